"""What a plan's shelf earns when demand is other than planned.

Purchasing follows demand: a product whose demand has changed is ordered again from the plan's own offers, on their
real terms. Demand past their limits is lost. Where the rules allow spare units and that earns more, the planned
orders are kept instead. So they are where a supplier would refuse the smaller ones.
"""

import math
from functools import cache

import numpy as np

from xlopt.analysis.supply.selling import Takings
from xlopt.optimize.buying.greedy import buy_each_product
from xlopt.optimize.buying.topping_up import topped_up
from xlopt.problem.halves import customers_of
from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem, round_down
from xlopt.problem.requirement import Requirement
from xlopt.problem.supply.delivery import delivery_breaches
from xlopt.problem.supply.interface import Supply
from xlopt.problem.supply.single_order import SingleOrder


class Resupply:
    """It works out what a plan's shelf earns when purchasing follows another demand."""

    def __init__(self, problem: Problem, statement: Statement) -> None:
        self._problem = problem
        self._statement = statement
        self.promised = statement.profit
        self.shelf = list(statement.plan.prices)
        self._planned = {product: dict[int, float]() for product in self.shelf}
        for offer, quantity in statement.plan.orders.items():
            self._planned[problem.offers[offer].product][offer] = quantity
        self._groups = self._sharing_suppliers()
        self._orders = cache(self._orders_for)
        self._cost = cache(self._cost_of)

    def sell(self, demands: np.ndarray, prices: np.ndarray) -> Takings:
        problem = self._problem
        need_of = customers_of(problem).need
        needs = np.reshape([need_of(units) for units in demands.ravel().tolist()], demands.shape)
        salvage = np.array([problem.products[product].salvage_value for product in self.shelf])
        profits = np.zeros(len(demands))
        for group in self._groups:
            at = [self.shelf.index(product) for product in group]
            covered, costs = zip(*(self._cost(group, tuple(need)) for need in needs[:, at].tolist()))
            sold = np.minimum(covered, demands[:, at])
            profits += sold @ problem.settings.net(prices[at]) + (covered - sold) @ salvage[at] - costs
        return Takings(profits)

    def _sharing_suppliers(self) -> list[tuple[int, ...]]:
        """Part the shelf into groups whose costs have no bearing on each other."""
        groups: list[tuple[set[int], list[int]]] = []
        for product, orders in self._planned.items():
            suppliers = {self._problem.offers[offer].supplier for offer in orders}
            products = [product]
            for group in [group for group in groups if group[0] & suppliers]:
                groups.remove(group)
                suppliers = suppliers | group[0]
                products = group[1] + products
            groups.append((suppliers, products))
        return [tuple(products) for _, products in groups]

    def _cost_of(self, products: tuple[int, ...], need: tuple[float, ...]) -> tuple[list[float], float]:
        """Give the units of the need that are covered, and the net cost of that."""
        following = [self._orders(product, units) for product, units in zip(products, need)]
        keeping = [
            self._planned[product] if self._may_keep(product, units) else orders
            for product, units, orders in zip(products, need, following)
        ]
        ways = [following] if keeping == following else [following, keeping]
        covered = [min(units, sum(orders.values())) for units, orders in zip(need, following)]
        requirement = Requirement.of_units(dict(zip(products, need)))
        supplies = [self._supply(requirement, way) for way in ways]
        deliverable = [supply for supply in supplies if self._is_deliverable(supply)]
        if not deliverable:
            raised = [
                max(orders, self._planned[product], key=lambda way: sum(way.values()))
                for product, orders in zip(products, following)
            ]
            deliverable = [self._supply(requirement, raised)]
        return covered, min(supply.net_cost for supply in deliverable)

    def _is_deliverable(self, supply: Supply) -> bool:
        return not any(any(delivery_breaches(self._problem, delivery)) for delivery in supply.deliveries)

    def _may_keep(self, product: int, units: float) -> bool:
        return product in self._problem.overbuyable and sum(self._planned[product].values()) >= units

    def _supply(self, requirement: Requirement, orders: list[dict[int, float]]) -> Supply:
        placed = {offer: units for mine in orders for offer, units in mine.items()}
        return SingleOrder(self._problem).with_orders(requirement, topped_up(self._problem, placed))

    def _orders_for(self, product: int, units: float) -> dict[int, float]:
        problem = self._problem
        statement = self._statement
        planned = self._planned[product]
        if math.isclose(units, statement.supply.requirement.need[product], rel_tol=1e-10):
            return planned
        most = {at: round_down(o.max_order, problem.order_step(o)) for at in planned for o in [problem.offers[at]]}
        orders = buy_each_product(problem, {product: units}, planned)
        return most if orders is None else orders

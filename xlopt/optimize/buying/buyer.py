"""What the search asks of supply: orders for a shelf, quickly or at best. It does not ask what form they take."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Protocol

import numpy as np

from xlopt.optimize.buying.bought import Bought
from xlopt.optimize.buying.exact import Shoppers, net_prices, serve
from xlopt.optimize.buying.greedy import buy_greedily
from xlopt.optimize.solvers.base import Request, Solver
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.buyer import ScheduleBuyer
from xlopt.problem.halves import requirement_of, supplying_of
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.supply.schedule import Schedule
from xlopt.problem.supply.single_order import SingleOrder

_CRUMB = 1e-6  # of the largest need. A solver cannot see a smaller one, which is bought as if it were this large.


class Buyer(Protocol):
    """It adds orders to a shelf, which is a plan without any."""

    def quickly(self, shelf: Plan, offers: Iterable[int]) -> Plan | None:
        """Buy by rule of thumb, from among these offers. The audit may yet refuse the plan."""

    def exactly(self, shelf: Plan, solver: Solver, clock: Clock, request: Request) -> Bought:
        """Buy at best. The request's cutoff is a profit."""

    def for_options(
        self, prices: Mapping[int, float], options: np.ndarray, solver: Solver, clock: Clock, request: Request
    ) -> Bought:
        """Buy at best, and settle ties. `options` marks for each segment the products open to it, and last nothing."""


class SingleOrderBuyer:
    """It buys one delivery from each supplier."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def quickly(self, shelf: Plan, offers: Iterable[int]) -> Plan | None:
        orders = buy_greedily(self._problem, requirement_of(self._problem, shelf).need, offers)
        return None if orders is None else replace(shelf, orders=orders)

    def exactly(self, shelf: Plan, solver: Solver, clock: Clock, request: Request) -> Bought:
        problem = self._problem
        requirement = requirement_of(problem, shelf)
        need = requirement.need
        crumb = _CRUMB * max(need.values(), default=0.0) if requirement.is_expectation else 0.0
        seen = {product: max(units, crumb) for product, units in need.items()}
        # The solver counts revenue on all that is needed, though part of a unit is only salvaged.
        unsold = sum(
            (units - requirement.demand[at]) * (requirement.net_prices[at] - problem.products[at].salvage_value)
            for at, units in seen.items()
        )
        shoppers = Shoppers.wanting(problem, seen, shelf.prices)
        served = serve(problem, shoppers, solver, clock, replace(request, cutoff=request.cutoff + unsold))
        plan = None
        if served.supply:
            plan = replace(shelf, orders=self._without_crumbs(served.supply.orders, need, seen))
        return Bought(plan, served.bound - unsold, served.finished)

    def for_options(
        self, prices: Mapping[int, float], options: np.ndarray, solver: Solver, clock: Clock, request: Request
    ) -> Bought:
        problem = self._problem
        # Segments with one option are pooled. The others are torn, and each goes whichever way earns more.
        torn = options.sum(axis=1) > 1
        keys = np.where(torn, options.shape[1] + np.arange(len(options)), options.argmax(axis=1))
        _, first, group = np.unique(keys, return_index=True, return_inverse=True)
        shoppers = Shoppers(np.bincount(group, problem.sizes), options[first], net_prices(problem, prices))
        served = serve(problem, shoppers, solver, clock, request)
        plan = None
        if served.supply:
            choices = tuple(served.choices[at] for at in group.tolist())
            plan = Plan({product: prices[product] for product in served.supply.sold}, choices, served.supply.orders)
        return Bought(plan, served.bound, served.finished)

    def _without_crumbs(
        self, orders: dict[int, float], need: dict[int, float], seen: dict[int, float]
    ) -> dict[int, float]:
        """Scale back the orders that were bought for more than their need."""
        scaled = dict(orders)
        for offer, quantity in orders.items():
            product = self._problem.offers[offer].product
            if seen[product] > need[product] and product not in self._problem.overbuyable:
                scaled[offer] = quantity * need[product] / seen[product]
        return scaled


_BUYERS: dict[type, Callable[[Problem], Buyer]] = {SingleOrder: SingleOrderBuyer, Schedule: ScheduleBuyer}


def buyer_of(problem: Problem) -> Buyer:
    """Give the buyer for the problem's way of supplying."""
    return _BUYERS[type(supplying_of(problem))](problem)

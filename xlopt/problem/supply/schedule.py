"""Supply by a schedule of deliveries, on top of the stock in hand. Running short is allowed, and has a price."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.requirement import Requirement
from xlopt.problem.supply.accounts import accounts_of, limit_breaches
from xlopt.problem.supply.delivery import Delivery, deliveries_of, delivery_breaches
from xlopt.problem.supply.interface import Supply
from xlopt.problem.supply.stock import StockRun, run_stock
from xlopt.problem.supply.stock_facts import stock_facts


@dataclass(frozen=True)
class ScheduledSupply(Supply):
    """Supply over several weeks. `stock` has a row for each carried product, in the order of `sold`."""

    stock: StockRun
    written_off: float  # the change in stock of the products that are not carried

    @property
    def stock_lines(self) -> dict[str, float]:
        """These take the place of salvage. Only the change in stock may be negative."""
        return {
            "holding": math.fsum(self.stock.holding),
            "shortage": math.fsum(self.stock.shortage),
            "stock_change": math.fsum(self.stock.stock_change) + self.written_off,
        }

    @property
    def breakdown(self) -> dict[str, float]:
        return super().breakdown | self.stock_lines

    @property
    def net_cost(self) -> float:
        lines = self.stock_lines
        return super().net_cost + lines["holding"] + lines["shortage"] - lines["stock_change"]


class Schedule:
    """Orders are placed in some weeks, and arrive a lead time later."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def supply(self, requirement: Requirement, plan: Plan) -> ScheduledSupply:
        problem = self._problem
        facts = stock_facts(problem)
        carried = list(requirement.demand)
        arrivals = np.zeros(facts.on_order.shape)
        ordered: dict[int, float] = defaultdict(float)
        for (week, offer), quantity in plan.schedule.items():
            product = problem.offers[offer].product
            ordered[product] += quantity
            if 1 <= week <= facts.weeks:
                arrivals[product, week - 1] += quantity
        demand = np.array(list(requirement.demand.values()), dtype=float)
        net_prices = np.array([requirement.net_prices[product] for product in carried], dtype=float)
        stock = run_stock(facts.of_products(carried), demand, net_prices, arrivals[carried])
        return ScheduledSupply(
            requirement=requirement,
            orders=dict(plan.orders),
            ordered=dict(ordered),
            sold=dict(zip(carried, map(math.fsum, stock.sold))),
            accounts=accounts_of(problem, self._deliveries(plan)),
            salvage=0.0,
            stock=stock,
            written_off=math.fsum(np.delete(facts.write_off, carried)),
        )

    def _deliveries(self, plan: Plan) -> list[Delivery]:
        by_week: dict[int, dict[int, float]] = defaultdict(dict)
        for (week, offer), quantity in sorted(plan.schedule.items()):
            by_week[week][offer] = quantity
        return [
            replace(delivery, week=week, order_week=week - self._problem.suppliers[delivery.supplier].lead_weeks)
            for week, orders in by_week.items()
            for delivery in deliveries_of(self._problem, orders)
        ]

    def breaches(self, supply: Supply) -> list[str]:
        problem = self._problem
        found = [
            f"{problem.products[product].name} is ordered but not carried"
            for product in sorted(supply.ordered.keys() - supply.sold.keys())
        ]
        for delivery in supply.deliveries:
            supplier = problem.suppliers[delivery.supplier]
            if delivery.week not in problem.arrival_weeks(supplier):
                found.append(f"no order from {supplier.name} can arrive in week {delivery.week}")
            found += delivery_breaches(problem, delivery)
        return [*found, *limit_breaches(problem, supply.accounts)]

"""Supply by one delivery from each supplier, which together meet all the demand."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.requirement import Requirement
from xlopt.problem.rounding import reaches, spare
from xlopt.problem.supply.accounts import limit_breaches, settle
from xlopt.problem.supply.delivery import delivery_breaches
from xlopt.problem.supply.interface import Supply


class SingleOrder:
    """Everything arrives before the selling period, and what is not sold is salvaged."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def supply(self, requirement: Requirement, plan: Plan) -> Supply:
        return self.with_orders(requirement, plan.orders)

    def with_orders(self, requirement: Requirement, orders: Mapping[int, float]) -> Supply:
        """Price these units by offer."""
        problem = self._problem
        ordered: dict[int, float] = defaultdict(float)
        for offer, quantity in orders.items():
            ordered[problem.offers[offer].product] += quantity
        salvage = math.fsum(
            problem.products[product].salvage_value * spare(units, requirement.demand.get(product, 0.0))
            for product, units in ordered.items()
        )
        return Supply(requirement, dict(orders), dict(ordered), requirement.demand, settle(problem, orders), salvage)

    def breaches(self, supply: Supply) -> list[str]:
        problem = self._problem
        found = list(self._uncovered(supply))
        for offer in (problem.offers[at] for at, quantity in supply.orders.items() if quantity <= 0):
            found.append(f"the order for {problem.products[offer.product].name} is out of bounds")
        for delivery in supply.deliveries:
            found += delivery_breaches(problem, delivery)
        return [*found, *limit_breaches(problem, supply.accounts)]

    def _uncovered(self, supply: Supply) -> Iterator[str]:
        need = supply.requirement.need
        for position in sorted(need.keys() | supply.ordered.keys()):
            name = self._problem.products[position].name
            ordered = supply.ordered.get(position, 0.0)
            if position not in need:
                if ordered:
                    yield f"{name} is ordered but not carried"
            elif not reaches(ordered, need[position]):
                yield f"the demand for {name} is not met"
            elif not reaches(need[position], ordered) and position not in self._problem.overbuyable:
                yield f"{name} is overbought"

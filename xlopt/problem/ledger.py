"""What a plan earns. Plain arithmetic without a solver. The search and the report both price plans with it."""

import math
from dataclasses import dataclass, field, replace

from xlopt.problem.customers.interface import Shares
from xlopt.problem.halves import customers_of, requirement_of, supplying_of
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.rounding import spare
from xlopt.problem.supply.accounts import Account
from xlopt.problem.supply.interface import Supply

COSTS = ("purchases", "offer_fixed", "supplier_fixed", "freight", "holding", "shortage")


@dataclass(frozen=True)
class Statement:
    """A plan with all that it earns and costs. The lines of `breakdown` are positive, but for `stock_change`."""

    plan: Plan
    supply: Supply
    breakdown: dict[str, float]
    shares: tuple[Shares, ...] = field(compare=False)  # where segments split between their options

    @property
    def demand(self) -> dict[int, float]:
        """These are the units sold, by product."""
        return self.supply.sold

    @property
    def ordered(self) -> dict[int, float]:
        return self.supply.ordered

    @property
    def accounts(self) -> tuple[Account, ...]:
        return self.supply.accounts

    @property
    def profit(self) -> float:
        return math.fsum(-amount if line in COSTS else amount for line, amount in self.breakdown.items())

    def extra_units(self, product: int) -> float:
        return spare(self.ordered.get(product, 0.0), self.demand.get(product, 0.0))


def price_plan(problem: Problem, plan: Plan) -> Statement:
    """Draw up a plan's statement. Whether the plan is allowed is the audit's question."""
    response = customers_of(problem).respond(plan)
    supply = supplying_of(problem).supply(requirement_of(problem, plan, response), plan)
    revenue = problem.settings.net(math.fsum(plan.prices[at] * units for at, units in supply.sold.items()))
    breakdown = {"revenue": revenue, **supply.breakdown}
    return Statement(replace(plan, choices=response.choices), supply, breakdown, response.shares)

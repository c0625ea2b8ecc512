"""From a shelf to a plan: its orders are bought, and the incumbent is offered the result."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlopt.optimize.arrays.rounding import tidy
from xlopt.optimize.buying.buyer import buyer_of
from xlopt.optimize.methods.incumbent import Incumbent
from xlopt.optimize.solvers.base import Request, Solver
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem


@dataclass(frozen=True)
class Trials:
    """What every method needs to try a shelf, which is a plan without orders."""

    problem: Problem
    solver: Solver
    clock: Clock
    incumbent: Incumbent

    def quickly(self, shelf: Plan, offers: Iterable[int]) -> bool:
        """Buy by rule of thumb from among these offers, and say whether they sufficed."""
        plan = buyer_of(self.problem).quickly(shelf, offers)
        if plan:
            self.incumbent.consider(plan)
        return plan is not None

    def exactly(self, shelf: Plan, request: Request) -> float:
        """Buy at best, and give a bound on every plan with this shelf."""
        asked = replace(request, cutoff=self.incumbent.cutoff)
        bought = buyer_of(self.problem).exactly(shelf, self.solver, self.clock, asked)
        if bought.plan:
            self.incumbent.consider(bought.plan)
        if bought.interrupted:
            raise KeyboardInterrupt
        return bought.bound


def shelf_at(prices: Mapping[int, float]) -> Plan:
    """Make a shelf for customers whose demand follows from the prices alone, with those as a user would write them."""
    tidied = tidy(np.array(list(prices.values()))).tolist()
    return Plan(dict(sorted(zip(prices, tidied))), (), {})

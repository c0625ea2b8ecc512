"""What every method of search is given, and what it must provide."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.rounding import tidy
from xlopt.optimize.buying.buyer import buyer_of
from xlopt.optimize.methods.incumbent import Incumbent
from xlopt.optimize.solution import Options, Solution
from xlopt.optimize.solvers.base import Request, Solver
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem


@dataclass(frozen=True)
class Trials:
    """The means to try a shelf, which is a plan without orders: they are bought, and the incumbent gets the result."""

    problem: Problem
    solver: Solver
    clock: Clock
    incumbent: Incumbent
    options: Options
    search_simpler: Callable[[Problem, Clock, Options], Solution]  # a whole search, whose plan can be a start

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
        return bought.bound


class Setup(NamedTuple):
    """A method that is ready to search one problem."""

    noise: float  # profits that differ by less are the same
    bound: float  # on the profit, before any search
    fits_licence: Callable[[int], bool]  # whether its models have at most so many variables and rows
    search: Callable[[Trials], bool]  # it says whether it ended by itself, where that is no proof


def shelf_at(prices: Mapping[int, float]) -> Plan:
    """Make a shelf for customers whose demand follows from the prices alone, with those as a user would write them."""
    tidied = tidy(np.array(list(prices.values()))).tolist()
    return Plan(dict(sorted(zip(prices, tidied))), (), {})

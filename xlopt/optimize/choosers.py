"""The search's and the analyses' copy of each customer model: many choices at once, and the best use of a shelf."""

from collections.abc import Mapping
from typing import Protocol

import numpy as np

from xlopt.optimize.arrays.choice import choose, demand_by_product
from xlopt.optimize.arrays.logit import inclusive_value, shares
from xlopt.optimize.arrays.market import outside_surplus
from xlopt.optimize.buying.bought import Bought
from xlopt.optimize.buying.buyer import buyer_of
from xlopt.optimize.solvers.base import Request, Solver
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.customers.spread import SpreadSegments
from xlopt.problem.customers.surplus import best_options, tie_tolerance
from xlopt.problem.customers.whole_segments import WholeSegments
from xlopt.problem.halves import customers_of
from xlopt.problem.plan import NOTHING, Plan
from xlopt.problem.problem import Problem


class Choosers(Protocol):
    """Arrays have an axis for the cases, one for the segments, and a last one for the products."""

    def __init__(self, problem: Problem) -> None: ...

    def beyond_rivals(self, plan: Plan, ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
        """Work out what a plan's products are worth beyond the best option elsewhere, from reservation prices."""

    def demands(self, surplus: np.ndarray) -> np.ndarray:
        """Add up the demand for each product in each case."""

    def serve_shelf(self, prices: Mapping[int, float], solver: Solver, clock: Clock, request: Request) -> Bought:
        """Find the best plan with these prices."""


class _WholeChoosers:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def beyond_rivals(self, plan: Plan, ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
        # A tie goes the way that the plan says, and that matters when the reservation prices are exact.
        choices = np.array(plan.choices)[:, None]
        planned = (choices == list(plan.prices)).astype(float) - (choices == NOTHING)
        tilt = planned * (tie_tolerance(self._problem, plan.prices) + 1e-300)[:, None]
        return ours - outside_surplus(theirs, list(self._problem.rival_prices.values())) + tilt

    def demands(self, surplus: np.ndarray) -> np.ndarray:
        return demand_by_product(choose(surplus), self._problem.sizes, surplus.shape[-1])

    def serve_shelf(self, prices: Mapping[int, float], solver: Solver, clock: Clock, request: Request) -> Bought:
        problem = self._problem
        count = len(problem.products)
        options = np.zeros((len(problem.segments), count + 1), dtype=bool)
        options[:, [*prices, NOTHING]] = best_options(problem, prices)
        return buyer_of(problem).for_options(prices, options, solver, clock, request)


class _SpreadChoosers:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._spread = np.asarray(problem.spreads)[:, None]

    def beyond_rivals(self, plan: Plan, ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
        return ours - inclusive_value(theirs - list(self._problem.rival_prices.values()), self._spread)

    def demands(self, surplus: np.ndarray) -> np.ndarray:
        return self._problem.sizes @ shares(surplus, self._spread)

    def serve_shelf(self, prices: Mapping[int, float], solver: Solver, clock: Clock, request: Request) -> Bought:
        return buyer_of(self._problem).exactly(Plan(dict(prices), (), {}), solver, clock, request)


_CHOOSERS: dict[type, type[Choosers]] = {WholeSegments: _WholeChoosers, SpreadSegments: _SpreadChoosers}


def choosers_of(problem: Problem) -> Choosers:
    """Give the copy of the problem's own customer model."""
    return _CHOOSERS[type(customers_of(problem))](problem)

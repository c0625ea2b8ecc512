"""The buyer of schedules: exact where they are few, and by annealing otherwise."""

import itertools
import math
from collections.abc import Iterable, Mapping

import numpy as np

from xlopt.optimize.buying.bought import Bought
from xlopt.optimize.solvers.base import Request, Solver
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.exact import schedule_exactly
from xlopt.optimize.stock.needs import Needs, is_small
from xlopt.problem.customers.choice_sets import is_a_shop
from xlopt.problem.ledger import price_plan
from xlopt.problem.plan import NOTHING, Plan
from xlopt.problem.problem import Problem
from xlopt.problem.terms import COMMON_TERMS, DELIVERY_THRESHOLDS, TIES_AND_MARGIN, TRUCK_VOLUME, WEEKS

# The terms that the annealer's own copy of the costs counts, or that do not bear on a schedule.
ANNEALED_TERMS = COMMON_TERMS | DELIVERY_THRESHOLDS | TIES_AND_MARGIN | TRUCK_VOLUME | WEEKS
_MOST_TIES = 16  # ways for torn segments to choose. With more, each takes the product with the best margin.


class ScheduleBuyer:
    """A shelf's own schedule, if it has one, is where the annealing starts."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def quickly(self, shelf: Plan, offers: Iterable[int]) -> Plan | None:
        return shelf.with_schedule({})

    def exactly(self, shelf: Plan, solver: Solver, clock: Clock, request: Request) -> Bought:
        if is_small(self._problem):
            return schedule_exactly(Needs.of(self._problem, shelf), solver, clock, request)
        # At length, a shop's takes as long as its plan. It is better made from the plan's, once there is one.
        return self.without_proof(shelf, solver, clock, 0.0 if is_a_shop(self._problem) else 1.0)

    def without_proof(self, shelf: Plan, solver: Solver, clock: Clock, effort: float, seed: int = 0) -> Bought:
        """Schedule a shelf by annealing, or by the MILP where it has a term that the annealer does not know.

        `effort` scales how long the annealing goes on without gain.
        """
        needs = Needs.of(self._problem, shelf)
        if not self._problem.has_only(ANNEALED_TERMS):
            return schedule_exactly(needs, solver, clock, Request(gap=self._problem.settings.gap))
        from xlopt.optimize.annealing.scheduling import schedule_by_annealing  # it loads the compiler

        return schedule_by_annealing(needs, clock, effort, seed)

    def for_options(
        self, prices: Mapping[int, float], options: np.ndarray, solver: Solver, clock: Clock, request: Request
    ) -> Bought:
        ways = self._ways_to_choose(prices, options)
        found = []
        for done, choices in enumerate(ways):
            shelf = Plan({at: price for at, price in prices.items() if at in choices}, choices, {})
            found.append(self.exactly(shelf, solver, clock.share(1 / (len(ways) - done)), request))
            if clock.was_stopped:
                break
        plans = [bought.plan for bought in found if bought.plan]
        tried_all = len(found) == math.prod(options.sum(axis=1).tolist())
        return Bought(
            plan=max(plans, key=lambda plan: price_plan(self._problem, plan).profit, default=None),
            bound=max(bought.bound for bought in found) if tried_all else math.inf,
            finished=tried_all and all(bought.finished for bought in found),
        )

    def _ways_to_choose(self, prices: Mapping[int, float], options: np.ndarray) -> list[tuple[int, ...]]:
        problem = self._problem
        products = [*range(len(problem.products)), NOTHING]
        open_to = [[product for product, is_open in zip(products, row) if is_open] for row in options]
        if is_small(problem) and math.prod(map(len, open_to)) <= _MOST_TIES:
            return list(itertools.product(*open_to))
        margins = {at: problem.settings.net(price) - problem.unit_values[at] for at, price in prices.items()}
        return [tuple(max(own, key=lambda product: margins.get(product, 0.0)) for own in open_to)]

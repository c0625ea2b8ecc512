"""What a given shelf earns: customers choose among its prices, and their demand is bought at best."""

import math
from collections.abc import Mapping
from contextlib import closing

from xlopt.analysis.comparisons import Variation
from xlopt.analysis.solving import Allowance
from xlopt.optimize.choosers import choosers_of
from xlopt.optimize.solvers.base import Request
from xlopt.optimize.solvers.choose import open_highs
from xlopt.problem.ledger import price_plan
from xlopt.problem.problem import Problem


def solve_shelf(name: str, problem: Problem, prices: Mapping[int, float], allowance: Allowance) -> Variation:
    """Find the best plan with these prices.

    The rules on prices and the assortment are set aside, since both are given. It gives a plan even without time.
    """
    clock = allowance.clock
    request = Request(problem.settings.gap)
    with closing(open_highs(allowance.cores)) as solver:
        served = choosers_of(problem).serve_shelf(prices, solver, clock, request)
    plan = served.plan
    unfinished = "interrupted" if clock.was_stopped else "time_limit"
    if plan is None:
        return Variation(name, problem, "infeasible" if served.finished else unfinished, None)
    allowance.shared.offer(plan)
    # A search for a schedule can end by itself without any bound.
    finished = "best_found" if problem.settings.weeks and math.isinf(served.bound) else "optimal"
    return Variation(name, problem, finished if served.finished else unfinished, price_plan(problem, plan))

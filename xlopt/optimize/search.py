"""From a category to its best plan: pick the solver, and the method that fits the market."""

import math
import time

import numpy as np

from xlopt.optimize.arrays.extremes import find_extreme, ruinous_term
from xlopt.optimize.arrays.presolve import presolved
from xlopt.optimize.bounds.probing import plain_bound
from xlopt.optimize.cores import one_blas_thread
from xlopt.optimize.methods.candidates import try_greedily
from xlopt.optimize.methods.context import Context
from xlopt.optimize.methods.few_segments import search_few_segments
from xlopt.optimize.methods.finishing import beat_the_empty_shelf, close_the_gap
from xlopt.optimize.methods.incumbent import Incumbent
from xlopt.optimize.methods.many_segments import has_many_segments, search_many_segments
from xlopt.optimize.methods.shelf_plans import ShelfPlans
from xlopt.optimize.milp.formulation import fits
from xlopt.optimize.solution import Options, Solution
from xlopt.optimize.solvers.base import Solver
from xlopt.optimize.solvers.choose import Ran, load_libraries, run_on_solver
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.category import Category
from xlopt.problem.numbers import ExtremeError

_TIME_TO_SEARCH = 0.98  # of the limit. The rest is for stopping, and for the last audit.


def search(category: Category, seconds: float | None = None, options: Options | None = None) -> Solution:
    """`seconds` takes the place of the category's own time limit."""
    load_libraries(category.settings.solver, with_scipy=category.spreads is not None)
    began = time.monotonic()
    clock = Clock.lasting(_TIME_TO_SEARCH * (category.settings.time_limit if seconds is None else seconds))
    method = _without_spread if category.spreads is None else _with_spread
    incumbent, ran, status = method(category, clock, options or Options())
    seconds = time.monotonic() - began - ran.loading_seconds
    stalled = status == "time_limit" and clock.left > seconds / 4
    status = "interrupted" if ran.interrupted else status
    plan = incumbent.statement
    bound = incumbent.stated_bound
    return Solution(plan, status, bound, ran.name, ran.reason, seconds, ran.trial_licence, stalled)


def _without_spread(given: Category, clock: Clock, options: Options) -> tuple[Incumbent, Ran, str]:
    category, market, lanes = presolved(given)
    if extreme := find_extreme(given, market, lanes):
        raise ExtremeError(extreme)
    incumbent = Incumbent(given, market.noise, options)
    most = given.settings.max_products
    incumbent.tighten(-math.inf if most is not None and market.must.sum() > most else plain_bound(market, lanes))

    def run(solver: Solver) -> None:
        context = Context(category, market, lanes, solver, clock, incumbent)
        if options.start:
            try_greedily(context, np.array(options.start.choices, dtype=int), options.start.orders)
        if not incumbent.proven:
            many = market.allowed.any() and has_many_segments(market)
            (search_many_segments if many else search_few_segments)(context)
            close_the_gap(context)
            beat_the_empty_shelf(context)

    ran = run_on_solver(given.settings.solver, options.cores, lambda limit: fits(category, market, lanes, limit), run)
    ruined = incumbent.proven and not ran.interrupted and incumbent.profit < -market.ruinous_cost / 2
    if ruined and (extreme := ruinous_term(given, market)):
        raise ExtremeError(extreme)
    return incumbent, ran, incumbent.status


def _with_spread(category: Category, clock: Clock, options: Options) -> tuple[Incumbent, Ran, str]:
    from xlopt.optimize.methods.with_spread import first_bound, presolved_with_spread, search_with_spread

    market, demand, lanes = presolved_with_spread(category)
    incumbent = Incumbent(category, demand.noise, options)
    finished = False
    incumbent.tighten(first_bound(category, market, lanes))

    def run(solver: Solver) -> None:
        nonlocal finished
        plans = ShelfPlans(category, solver, clock, incumbent, demand.stake)
        finished = search_with_spread(
            plans, market, lanes, options, lambda core, seconds: search(core, seconds, Options(options.cores))
        )

    # Only the orders for one shelf reach the solver, and those nearly always fit a limited licence.
    with one_blas_thread():
        ran = run_on_solver(category.settings.solver, options.cores, lambda limit: True, run)
    return incumbent, ran, "best_found" if finished and not incumbent.proven else incumbent.status

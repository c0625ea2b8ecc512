"""From a problem to its best plan: pick the solver, and the method that fits the market."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.extremes import find_extreme, ruinous_term
from xlopt.optimize.arrays.presolve import presolved
from xlopt.optimize.bounds.probing import first_bound
from xlopt.optimize.cores import one_blas_thread
from xlopt.optimize.methods.by_volume import start_by_weight
from xlopt.optimize.methods.candidates import try_greedily
from xlopt.optimize.methods.context import Context
from xlopt.optimize.methods.few_segments import FEW_SEGMENTS
from xlopt.optimize.methods.finishing import beat_the_empty_shelf, close_the_gap
from xlopt.optimize.methods.incumbent import Incumbent
from xlopt.optimize.methods.many_segments import MANY_SEGMENTS, has_many_segments
from xlopt.optimize.methods.tied_survey import start_with_a_spread
from xlopt.optimize.methods.trials import Trials
from xlopt.optimize.methods.whole_milp import search_whole_milp
from xlopt.optimize.methods.with_stock.steps import bound_with_stock, search_with_stock, will_anneal
from xlopt.optimize.milp.formulation import fits
from xlopt.optimize.solution import Options, Solution
from xlopt.optimize.solvers.base import Solver
from xlopt.optimize.solvers.choose import Ran, load_libraries, run_on_solver
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.needs import fits_with_stock
from xlopt.optimize.stock.shelf_spaces import shelf_space
from xlopt.problem.customers.choice_sets import is_a_shop
from xlopt.problem.customers.spread import SpreadSegments
from xlopt.problem.customers.whole_segments import WholeSegments
from xlopt.problem.halves import customers_of
from xlopt.problem.numbers import ExtremeError
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.supply.stock_facts import stock_facts

_TIME_TO_SEARCH = 0.98  # of the limit. The rest is for stopping, and for the last audit.
_NOISE = 1e-9  # of the money at stake. Profits that differ by less are the same.
_EFFORT_WITHOUT_STOCK = 0.3  # for a first shelf, which stock then changes anyway
_MOST_FOR_ONE_ORDER = 200  # products of a shop. Up to here, the search over them all at once is the better one.
_SPECIAL_METHODS = MANY_SEGMENTS, FEW_SEGMENTS  # the first that applies is used, and otherwise the whole MILP


class _Searched(NamedTuple):
    incumbent: Incumbent
    ran: Ran
    status: str


class _Search(NamedTuple):
    run: Callable[[Problem, Clock, Options], _Searched]
    needs_scipy: bool


def load_for(problem: Problem) -> None:
    """Import and compile what a search of this problem will need, so that no time limit is spent on it."""
    load_libraries(problem.settings.solver, with_scipy=_SEARCHES[type(customers_of(problem))].needs_scipy)
    if problem.settings.weeks and will_anneal(problem):
        from xlopt.optimize.annealing.scheduling import compile_annealing

        compile_annealing()


def search(problem: Problem, seconds: float | None = None, options: Options | None = None) -> Solution:
    """Find the problem's best plan. `seconds` takes the place of its own time limit."""
    load_for(problem)
    run = _with_stock if problem.settings.weeks else _SEARCHES[type(customers_of(problem))].run
    if is_a_shop(problem) and (problem.settings.weeks or len(problem.products) > _MOST_FOR_ONE_ORDER):
        run = _set_by_set
    began = time.monotonic()
    clock = Clock.lasting(_TIME_TO_SEARCH * (problem.settings.time_limit if seconds is None else seconds))
    incumbent, ran, status = run(problem, clock, options or Options())
    seconds = time.monotonic() - began - ran.loading_seconds
    return Solution(
        statement=incumbent.statement,
        status="interrupted" if ran.interrupted else status,
        bound=incumbent.stated_bound,
        solver=ran.name,
        solver_reason=ran.reason,
        seconds=seconds,
        trial_licence=ran.trial_licence,
        stalled=status == "time_limit" and clock.left > seconds / 4,
    )


def _without_spread(given: Problem, clock: Clock, options: Options) -> _Searched:
    problem, market, lanes = presolved(given)
    if extreme := find_extreme(given, market, lanes):
        raise ExtremeError(extreme)
    incumbent = Incumbent(given, market.noise, options)
    max_products = given.settings.max_products
    too_many_musts = max_products is not None and market.must.sum() > max_products
    incumbent.tighten(-math.inf if too_many_musts else first_bound(problem, market, lanes))

    def solve_simpler(simpler: Problem, seconds: float) -> Solution:
        return search(simpler, seconds, Options(options.cores))

    def solve_with_a_spread(blurred: Problem, seconds: float) -> Solution:
        """With a start, that search does not begin by asking this one for a plan."""
        return search(blurred, seconds, Options(options.cores, start=Plan({}, (), {})))

    def run(solver: Solver) -> None:
        context = Context(problem, solver, clock, incumbent, market, lanes)
        if options.start:
            try_greedily(context, np.array(options.start.choices, dtype=int), options.start.orders)
        start_by_weight(context, given, solve_simpler)
        if market.links and has_many_segments(market):
            start_with_a_spread(context, given, solve_with_a_spread)
        if not incumbent.proven:
            special = (method.search for method in _SPECIAL_METHODS if method.applies(context))
            next(special, search_whole_milp)(context)
            close_the_gap(context)
            beat_the_empty_shelf(context)

    ran = run_on_solver(given.settings.solver, options.cores, lambda limit: fits(problem, market, lanes, limit), run)
    ruined = incumbent.proven and not ran.interrupted and incumbent.profit < -market.ruinous_cost / 2
    if ruined and (extreme := ruinous_term(given, market)):
        raise ExtremeError(extreme)
    return _Searched(incumbent, ran, incumbent.status)


def _with_spread(problem: Problem, clock: Clock, options: Options) -> _Searched:
    from xlopt.optimize.methods.with_spread import bound_with_spread, presolved_with_spread, search_with_spread

    arrays = presolved_with_spread(problem)
    incumbent = Incumbent(problem, arrays.demand.noise, options)
    incumbent.tighten(bound_with_spread(problem, arrays.market, arrays.lanes))
    finished = False

    def solve_core(core: Problem, seconds: float) -> Solution:
        return search(core, seconds, Options(options.cores))

    def run(solver: Solver) -> None:
        nonlocal finished
        finished = search_with_spread(Trials(problem, solver, clock, incumbent), arrays, options, solve_core)

    # Only the orders for one shelf reach the solver, and those nearly always fit a limited licence.
    with one_blas_thread():
        ran = run_on_solver(problem.settings.solver, options.cores, lambda limit: True, run)
    return _Searched(incumbent, ran, "best_found" if finished and not incumbent.proven else incumbent.status)


def _with_stock(problem: Problem, clock: Clock, options: Options) -> _Searched:
    space = shelf_space(problem)
    bound = bound_with_stock(problem, space)
    facts = stock_facts(problem)
    stake = space.most_margin(np.zeros(len(problem.products))) + float(facts.worth @ facts.owned)
    incumbent = Incumbent(problem, _NOISE * stake, options)
    incumbent.tighten(bound + incumbent.noise)
    finished = False

    def without_stock(single_order: Problem, seconds: float) -> Solution:
        effort = min(options.effort, _EFFORT_WITHOUT_STOCK)
        return search(single_order, seconds, Options(options.cores, any_plan=options.any_plan, effort=effort))

    def run(solver: Solver) -> None:
        nonlocal finished
        finished = search_with_stock(Trials(problem, solver, clock, incumbent), space, options, without_stock)

    with one_blas_thread():
        ran = run_on_solver(problem.settings.solver, options.cores, lambda limit: fits_with_stock(problem, limit), run)
    return _Searched(incumbent, ran, "best_found" if finished and not incumbent.proven else incumbent.status)


def _set_by_set(problem: Problem, clock: Clock, options: Options) -> _Searched:
    from xlopt.optimize.shop.one_order import search_for_one_order
    from xlopt.optimize.shop.shelves import ShopShelves
    from xlopt.optimize.shop.with_deliveries import search_with_deliveries

    shelves = ShopShelves(problem)
    incumbent = Incumbent(problem, _NOISE * shelves.stake, options)
    method = search_with_deliveries if problem.settings.weeks else search_for_one_order
    finished = False

    def solve_alone(alone: Problem, seconds: float) -> Solution:
        return search(alone.with_settings(solver="highs"), seconds, Options(options.cores, effort=0.0))

    def run(solver: Solver) -> None:
        nonlocal finished
        first = shelves.first(options.start, solve_alone, clock)
        if first.is_impossible:
            incumbent.tighten(-math.inf)
        elif first.shelf:
            finished = method(Trials(problem, solver, clock, incumbent), shelves, first.shelf, options.effort)

    with one_blas_thread():  # a schedule needs no solver, and one order of a shop outgrows a limited licence
        ran = run_on_solver(problem.settings.solver, options.cores, lambda limit: bool(problem.settings.weeks), run)
    if not (problem.settings.weeks or finished or incumbent.proven or ran.interrupted or clock.over):
        start = incumbent.statement.plan if incumbent.statement else None
        return _with_spread(problem, clock, replace(options, start=start))
    return _Searched(incumbent, ran, "best_found" if finished and not incumbent.proven else incumbent.status)


_SEARCHES: dict[type, _Search] = {
    WholeSegments: _Search(_without_spread, needs_scipy=False),
    SpreadSegments: _Search(_with_spread, needs_scipy=True),
}

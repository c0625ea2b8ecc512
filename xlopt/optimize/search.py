"""From a problem to its best plan. One table says which method takes which shape of problem."""

import time
from collections.abc import Callable
from contextlib import nullcontext
from typing import NamedTuple

from xlopt.optimize.cores import one_blas_thread
from xlopt.optimize.methods.incumbent import Incumbent
from xlopt.optimize.methods.trials import Setup, Trials
from xlopt.optimize.methods.whole_segments import set_up_for_whole_segments
from xlopt.optimize.methods.with_stock.steps import set_up_with_stock, will_anneal
from xlopt.optimize.solution import Options, Solution
from xlopt.optimize.solvers.base import Solver
from xlopt.optimize.solvers.choose import load_libraries, run_on_solver
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.customers.choice_sets import is_a_shop
from xlopt.problem.problem import Problem

_TIME_TO_SEARCH = 0.98  # of the limit. The rest is for stopping, and for the last audit.
_MOST_FOR_ONE_ORDER = 200  # products of a shop. Up to here, the search over them all at once is the better one.


class _Method(NamedTuple):
    takes: Callable[[Problem], bool]
    set_up: Callable[[Problem], Setup]
    multiplies_matrices: bool = True  # small ones, on which further threads only spin


def _has_stock(problem: Problem) -> bool:
    return bool(problem.settings.weeks)


def _is_a_large_shop(problem: Problem) -> bool:
    return is_a_shop(problem) and len(problem.products) > _MOST_FOR_ONE_ORDER


def _has_a_spread(problem: Problem) -> bool:
    return problem.spreads is not None


def _set_up_for_one_order(problem: Problem) -> Setup:
    from xlopt.optimize.methods.shop_one_order import set_up_for_one_order  # it loads SciPy

    return set_up_for_one_order(problem)


def _set_up_with_spread(problem: Problem) -> Setup:
    from xlopt.optimize.methods.with_spread import set_up_with_spread  # it loads SciPy

    return set_up_with_spread(problem)


# The first that takes the problem is used.
_METHODS = (
    _Method(_has_stock, set_up_with_stock),
    _Method(_is_a_large_shop, _set_up_for_one_order),
    _Method(_has_a_spread, _set_up_with_spread),
    _Method(lambda problem: True, set_up_for_whole_segments, multiplies_matrices=False),
)


def load_for(problem: Problem) -> None:
    """Import and compile what a search of this problem will need, so that no time limit is spent on it."""
    load_libraries(problem.settings.solver, with_scipy=_has_a_spread(problem))
    if _has_stock(problem) and will_anneal(problem):
        from xlopt.optimize.annealing.scheduling import compile_annealing

        compile_annealing()


def search(problem: Problem, seconds: float | None = None, options: Options | None = None) -> Solution:
    """Find the problem's best plan. `seconds` takes the place of its own time limit."""
    load_for(problem)
    clock = Clock.lasting(problem.settings.time_limit if seconds is None else seconds)
    return search_within(problem, clock, options or Options())


def search_within(problem: Problem, limit: Clock, options: Options) -> Solution:
    """Find the problem's best plan in the time that is left on a clock."""
    load_for(problem)
    began = time.monotonic()
    clock = limit.share(_TIME_TO_SEARCH)
    method = next(method for method in _METHODS if method.takes(problem))
    setup = method.set_up(problem)
    incumbent = Incumbent(problem, setup.noise, options)
    incumbent.tighten(setup.bound)
    ended_by_itself = False

    def work(solver: Solver) -> None:
        nonlocal ended_by_itself
        ended_by_itself = setup.search(Trials(problem, solver, clock, incumbent, options, search_within))

    with one_blas_thread() if method.multiplies_matrices else nullcontext():
        ran = run_on_solver(problem.settings.solver, options.cores, setup.fits_licence, work, clock)
    if clock.was_stopped:
        status = "interrupted"
    elif ended_by_itself and not incumbent.proven:
        status = "best_found"
    else:
        status = incumbent.status
    seconds = time.monotonic() - began - ran.loading_seconds
    return Solution(
        statement=incumbent.statement,
        status=status,
        bound=incumbent.stated_bound,
        solver=ran.name,
        solver_reason=ran.reason,
        seconds=seconds,
        trial_licence=ran.trial_licence,
        stalled=status == "time_limit" and clock.left > seconds / 4,
    )

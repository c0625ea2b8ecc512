"""Which solver runs, and why."""

import importlib
import math
import time
from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

from xlopt.errors import SolverError
from xlopt.optimize.solvers.base import LicenceError, Solver
from xlopt.optimize.solvers.clock import Clock


class Ran(NamedTuple):
    """This records which solver did the work, and why that one."""

    name: str = "highs"
    reason: str = "it was asked for"
    trial_licence: bool = False
    loading_seconds: float = 0.0


def run_on_solver(
    asked: str, cores: int | None, fits: Callable[[int], bool], work: Callable[[Solver], None], clock: Clock
) -> Ran:
    """Open the solver that was asked for, hand it to `work`, and say which one ran. Ctrl-C stops the clock.

    With "auto", the work starts again on HiGHS whenever Gurobi's licence refuses it.
    """
    ran = Ran()
    with clock.stopping_on_ctrl_c():
        if asked != "highs":
            ran = Ran("gurobi", ran.reason if asked == "gurobi" else "its licence accepts this model")
            try:
                with closing(open_gurobi(fits, cores)) as solver:
                    ran = ran._replace(trial_licence=solver.size_limit < math.inf)
                    work(solver)
                return ran
            except LicenceError as error:
                if asked == "gurobi":
                    raise SolverError(f"Gurobi was asked for, but {error}. Set Solver to auto or highs.") from error
                paused = time.monotonic()
                load_libraries("highs")
                ran = Ran("highs", str(error), loading_seconds=time.monotonic() - paused)
        with closing(open_highs(cores)) as solver:
            work(solver)
    return ran


def load_libraries(name: str, with_scipy: bool = False) -> None:
    """Import what a solve will need, so that the time limit is not spent on it."""
    importlib.import_module("numpy.ma")
    importlib.import_module("numpy.random")
    if with_scipy:
        importlib.import_module("scipy.optimize")
    try:
        importlib.import_module(f"xlopt.optimize.solvers.{'highs' if name == 'highs' else 'gurobi'}")
    except ImportError:
        if name != "highs":
            load_libraries("highs")


def open_gurobi(fits: Callable[[int], bool], cores: int | None) -> Solver:
    """Start Gurobi, or raise LicenceError if it is missing or its licence is too small for the model.

    `fits` says whether the model has at most so many variables and rows.
    """
    try:
        from xlopt.optimize.solvers.gurobi import BUNDLED_LIMIT, TOO_LARGE, Gurobi
    except ImportError as error:
        raise LicenceError("Gurobi is not installed") from error
    solver = Gurobi(cores)
    try:
        if not fits(BUNDLED_LIMIT) and solver.size_limit <= BUNDLED_LIMIT:
            raise LicenceError(TOO_LARGE)
    except BaseException:
        solver.close()
        raise
    return solver


def has_own_licence() -> bool:
    """Say whether the user has a Gurobi licence. The one in its package is not for production use."""
    try:
        with closing(open_gurobi(lambda limit: True, 1)) as solver:
            return solver.size_limit == math.inf
    except SolverError:
        return False


def open_highs(cores: int | None) -> Solver:
    """Start HiGHS, or raise SolverError if it is not installed."""
    try:
        from xlopt.optimize.solvers.highs import Highs
    except ImportError as error:
        raise SolverError("HiGHS is not installed. Reinstall xlopt.") from error
    return Highs(cores)

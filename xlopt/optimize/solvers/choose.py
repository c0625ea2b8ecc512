"""Which solver runs, and why."""

import importlib
from collections.abc import Callable

from xlopt.errors import SolverError
from xlopt.optimize.solvers.base import LicenceError, Solver


def load_libraries(name: str) -> None:
    """Import what a solve will need, so that the time limit is not spent on it."""
    for part in ("numpy.ma", "numpy.random"):
        importlib.import_module(part)
    try:
        importlib.import_module(f"xlopt.optimize.solvers.{'highs' if name == 'highs' else 'gurobi'}")
    except ImportError:
        if name != "highs":
            load_libraries("highs")


def open_gurobi(fits: Callable[[int], bool], cores: int | None) -> Solver:
    """`fits` says whether the model has at most so many variables and rows."""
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


def open_highs(cores: int | None) -> Solver:
    try:
        from xlopt.optimize.solvers.highs import Highs
    except ImportError as error:
        raise SolverError("HiGHS is not installed. Reinstall xlopt.") from error
    return Highs(cores)

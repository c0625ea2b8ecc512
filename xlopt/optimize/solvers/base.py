"""What the search asks of a solver."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from xlopt.errors import SolverError
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.solvers.model import Matrix, Sparse


class LicenceError(SolverError):
    """Gurobi is missing, or its licence refuses the work."""


@dataclass(frozen=True)
class Request:
    """A request says how hard a solver should work on one model, and when it may stop."""

    gap: float = 0.0
    cutoff: float = -math.inf  # solutions no better than this are of no interest
    nodes: int | None = None
    exact: bool = False  # the tightest tolerances, at some cost in speed
    cuts: bool = False  # a model whose bound the solver's own cuts improve
    thorough: bool = False  # a long search, which repays set-up work and both cores


@dataclass(frozen=True)
class Outcome:
    """An outcome holds the best solution that a solver found, and the bound that it proved.

    `bound` holds for every solution, whatever the cutoff. It is minus infinity when there is none.
    """

    values: np.ndarray | None
    objective: float
    bound: float
    finished: bool


class LpSolution(NamedTuple):
    """An LP's optimum gives a value to each column, and a dual to each row."""

    values: np.ndarray
    duals: np.ndarray


class Relaxation(Protocol):
    """A relaxation is an LP that grows between solves and restarts from its last basis. It is maximised."""

    def add_columns(self, gain: np.ndarray, upper: np.ndarray, columns: Sparse) -> None: ...

    def add_rows(self, upper: np.ndarray, rows: Sparse) -> None: ...

    def drop_rows(self, rows: np.ndarray) -> None: ...

    def drop_columns(self, columns: np.ndarray) -> None: ...

    def solve(self, clock: Clock) -> LpSolution | None:
        """Return the optimum, or None when there is none in time."""

    def close(self) -> None: ...


class Solver(Protocol):
    """A solver solves MILPs and opens LP relaxations, whichever library stands behind it."""

    @property
    def size_limit(self) -> float:
        """Its licence accepts at most this many columns, and this many rows."""

    def solve(self, matrix: Matrix, request: Request, clock: Clock) -> Outcome: ...

    def relaxation(self, matrix: Matrix) -> Relaxation: ...

    def close(self) -> None: ...

"""Gurobi, on the licence that comes in its package or on the user's own."""

import itertools
import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple, TypeVar

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from xlopt.errors import SolverError
from xlopt.optimize.cores import usable_cores
from xlopt.optimize.solvers.base import LicenceError, LpSolution, Outcome, Request
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.solvers.model import Matrix, Sparse
from xlopt.optimize.solvers.threads import run_aside

BUNDLED_LIMIT = 2000
TOO_LARGE = f"the model is too large for Gurobi's licence, which allows {BUNDLED_LIMIT:,} variables and rows"


_Item = TypeVar("_Item")


class _Loaded(NamedTuple):
    model: gp.Model
    columns: list[gp.Var]
    rows: list[gp.Constr]


@contextmanager
def _translated() -> Iterator[None]:
    try:
        yield
    except gp.GurobiError as error:
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise LicenceError(TOO_LARGE) from error
        if error.errno in (GRB.Error.NO_LICENSE, GRB.Error.NETWORK):
            raise LicenceError(f"Gurobi's licence cannot be used ({error})") from error
        raise SolverError(f"Gurobi failed: {error}") from error


def _lines(sparse: Sparse, items: list[_Item]) -> Iterator[tuple[list[float], list[_Item]]]:
    start, position, value = (array.tolist() for array in sparse)
    for first, last in itertools.pairwise(start):
        yield value[first:last], [items[at] for at in position[first:last]]


def _load(environment: gp.Env, matrix: Matrix, integer: np.ndarray) -> _Loaded:
    model = gp.Model(env=environment)
    model.ModelSense = GRB.MAXIMIZE
    facts = zip(matrix.lower.tolist(), matrix.upper.tolist(), matrix.gain.tolist(), integer.tolist())
    columns = [model.addVar(low, high, gain, "I" if whole else "C") for low, high, gain, whole in facts]
    rows = []
    for line, low, high in zip(_lines(matrix.rows, columns), matrix.row_lower, matrix.row_upper):
        total = gp.LinExpr(*line)
        if low == high or math.isinf(low):
            rows.append(model.addLConstr(total, "=" if low == high else "<", high))
        else:
            rows.append(model.addLConstr(total, ">", low))
            if not math.isinf(high):
                model.addLConstr(total, "<", high)
    return _Loaded(model, columns, rows)


def _optimize(model: gp.Model) -> None:
    """Solve the model on a thread of its own.

    On the main thread Gurobi would catch Ctrl-C itself, and print to standard output.
    """
    run_aside(model.optimize, model.terminate, math.inf, wait=True)


class Gurobi:
    """This Solver runs Gurobi, and holds its licence until it is closed."""

    def __init__(self, cores: int | None = None) -> None:
        try:
            # Only a parameter given at creation silences the banner.
            self._environment = gp.Env(params={"OutputFlag": 0, "Threads": cores or usable_cores()})
        except gp.GurobiError as error:
            raise LicenceError(f"Gurobi's licence cannot be used ({error})") from error

    @cached_property
    def size_limit(self) -> float:
        """Gurobi tells its limit only by refusing, so offer it a trivial model just past the bundled one."""
        with _translated(), gp.Model(env=self._environment) as probe:
            probe.addVars(BUNDLED_LIMIT + 1)
            try:
                _optimize(probe)
            except gp.GurobiError as error:
                if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
                    raise
                return BUNDLED_LIMIT
        return math.inf

    def solve(self, matrix: Matrix, request: Request, clock: Clock) -> Outcome:
        with _translated():
            model, columns, _ = _load(self._environment, matrix, matrix.integer)
            with model:
                options = model.Params
                options.TimeLimit = clock.left
                options.MIPGap = request.gap
                options.MIPGapAbs = 1e-7
                options.IntFeasTol = options.FeasibilityTol = 1e-9 if request.exact else 1e-6
                if request.nodes:
                    options.NodeLimit = request.nodes
                if request.cutoff > -math.inf:
                    options.Cutoff = request.cutoff
                with clock.stopping_on_ctrl_c():
                    _optimize(model)
                return _outcome(model, columns, request)

    def relaxation(self, matrix: Matrix) -> "_GurobiRelaxation":
        with _translated():
            return _GurobiRelaxation(*_load(self._environment, matrix, np.zeros(len(matrix.gain))))

    def close(self) -> None:
        """Give the licence back, since a paid one has limited seats."""
        self._environment.close()


def _outcome(model: gp.Model, columns: list[gp.Var], request: Request) -> Outcome:
    status = model.Status
    if status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD, GRB.CUTOFF):
        return Outcome(None, -math.inf, request.cutoff, True)
    if status not in (GRB.OPTIMAL, GRB.TIME_LIMIT, GRB.NODE_LIMIT, GRB.INTERRUPTED, GRB.LOADED):
        raise SolverError(f"Gurobi stopped with status {status}. Try again with Solver set to highs.")
    values = np.array(model.getAttr("X", columns)) if model.SolCount else None
    objective = model.ObjVal if model.SolCount else -math.inf
    finished = status == GRB.OPTIMAL
    lp_bound = objective if finished else math.inf
    bound = getattr(model, "ObjBound", math.inf) if model.IsMIP else lp_bound
    bound = bound if abs(bound) < GRB.INFINITY else math.inf
    return Outcome(values, objective, max(bound, request.cutoff), finished)


class _GurobiRelaxation:
    def __init__(self, model: gp.Model, columns: list[gp.Var], rows: list[gp.Constr]) -> None:
        self._model = model
        self._columns = columns
        self._rows = rows

    def add_columns(self, gain: np.ndarray, upper: np.ndarray, columns: Sparse) -> None:
        self._model.update()
        for earns, high, line in zip(gain.tolist(), upper.tolist(), _lines(columns, self._rows)):
            self._columns.append(self._model.addVar(0.0, high, earns, column=gp.Column(*line)))

    def add_rows(self, upper: np.ndarray, rows: Sparse) -> None:
        for high, line in zip(upper.tolist(), _lines(rows, self._columns)):
            self._rows.append(self._model.addLConstr(gp.LinExpr(*line), "<", high))

    def drop_rows(self, rows: np.ndarray) -> None:
        dropped = set(rows.tolist())
        self._model.remove([self._rows[at] for at in dropped])
        self._rows = [row for at, row in enumerate(self._rows) if at not in dropped]

    def drop_columns(self, columns: np.ndarray) -> None:
        dropped = set(columns.tolist())
        self._model.remove([self._columns[at] for at in dropped])
        self._columns = [column for at, column in enumerate(self._columns) if at not in dropped]

    def solve(self, clock: Clock) -> LpSolution | None:
        model = self._model
        model.Params.TimeLimit = clock.left
        try:
            with _translated(), clock.stopping_on_ctrl_c():
                _optimize(model)
        except LicenceError:
            return None  # it has outgrown the licence, and the search can do without it
        if model.Status != GRB.OPTIMAL:
            return None
        return LpSolution(np.array(model.getAttr("X", self._columns)), np.array(model.getAttr("Pi", self._rows)))

    def close(self) -> None:
        self._model.dispose()

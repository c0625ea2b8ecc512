"""HiGHS, which is free for any use."""

import itertools
import math
from typing import TYPE_CHECKING

import highspy
import numpy as np

from xlopt.errors import SolverError
from xlopt.optimize.cores import usable_cores
from xlopt.optimize.solvers.base import LpSolution, Outcome, Request
from xlopt.optimize.solvers.branching import GaveUp, NodeOptimum, branch_and_bound
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.solvers.model import Matrix, Sparse
from xlopt.optimize.solvers.threads import run_aside

if TYPE_CHECKING:
    from highspy.highs import HighsCallbackEvent

_Options = dict[str, bool | int | float | str]
_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit, _Status.kIterationLimit)
_EMPTY = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible, _Status.kObjectiveBound)
# The most columns and nodes for plain branching. Past them, HiGHS's own is quicker.
_SMALL = 600
_NODES = 300
_MOST_CORES = 4  # its tree search gains little from more
_GRACE = 0.02  # seconds past the deadline that HiGHS is given to stop by itself

# The search brings its own plans and bounds, so these heuristics cost more than they find.
_LEAN = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_pscost_minreliable": 0,  # no strong branching
}


def _set(highs: highspy.Highs, options: _Options) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SolverError(f"This version of HiGHS refuses the option {name}. Reinstall xlopt.")


def _load(matrix: Matrix, integer: np.ndarray) -> highspy.Highs:
    """Hand the matrix to a new instance of HiGHS. It minimises here, since it reads a cutoff in that sense."""
    highs = highspy.Highs()
    _set(highs, {"output_flag": False, "threads": 1})
    rows = matrix.rows
    status = highs.passModel(
        *(len(matrix.gain), len(matrix.row_lower), len(rows.value), int(highspy.MatrixFormat.kRowwise)),
        *(int(highspy.ObjSense.kMinimize), 0.0, -matrix.gain, matrix.lower, matrix.upper),
        *(matrix.row_lower, matrix.row_upper, rows.start, rows.position, rows.value, integer.astype(np.int32)),
    )
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model. Look for an extremely large or small number in the input.")
    return highs


def _run(highs: highspy.Highs, clock: Clock) -> bool:
    """Run HiGHS, and say whether it came back before its clock was over. If not it is left to stop by itself."""

    def work() -> None:
        try:
            highs.run()
        finally:  # as highspy's own threads do. On Windows, a thread that ends with its pool alive can deadlock.
            highspy.Highs.resetThreadScheduler(False)

    with clock.stopping_on_ctrl_c():
        return run_aside(work, lambda: highs.setOptionValue("time_limit", 0.0), clock.left + _GRACE)
    return False


def _by_branching(matrix: Matrix, request: Request, clock: Clock) -> Outcome | None:
    """Solve a small model by plain branching. Return None if a few hundred nodes do not settle it."""
    highs = _load(matrix, np.zeros(len(matrix.gain)))
    integer = np.flatnonzero(matrix.integer).astype(np.int32)
    _set(highs, {"presolve": "off", "time_limit": clock.left})
    nodes = itertools.count()

    def solve_node(lower: np.ndarray, upper: np.ndarray, cutoff: float) -> NodeOptimum | None:
        if next(nodes) > _NODES or clock.over:
            raise GaveUp
        highs.changeColsBounds(len(integer), integer, lower, upper)
        highs.setOptionValue("objective_bound", -cutoff)
        highs.run()
        if (status := highs.getModelStatus()) in _EMPTY:
            return None
        if status != _Status.kOptimal:
            raise GaveUp
        return NodeOptimum(-highs.getObjectiveValue(), np.array(highs.getSolution().col_value))

    try:
        return branch_and_bound(matrix, request, solve_node)
    except GaveUp:
        return None


class Highs:
    """This Solver runs HiGHS, which has no limit on a model's size."""

    size_limit = math.inf

    def __init__(self, cores: int | None = None) -> None:
        self._cores = cores or min(usable_cores(), _MOST_CORES)
        self.close()

    def solve(self, matrix: Matrix, request: Request, clock: Clock) -> Outcome:
        small = len(matrix.gain) <= _SMALL and not request.exact
        outcome = _by_branching(matrix, request, clock) if small else None
        outcome = outcome or self._attempt(matrix, request, clock, {})
        outcome = outcome or self._attempt(matrix, request, clock, {"presolve": "off"})
        if outcome is None:
            raise SolverError("HiGHS failed on this model. Look for an extremely large or small number.")
        return outcome

    def _attempt(self, matrix: Matrix, request: Request, clock: Clock, extra: _Options) -> Outcome | None:
        highs = _load(matrix, matrix.integer)
        options: _Options = {**_LEAN, "time_limit": clock.left, "mip_rel_gap": request.gap, "mip_abs_gap": 1e-7}
        options["mip_feasibility_tolerance"] = 1e-9 if request.exact else 1e-6
        if not request.cuts:
            options["mip_pool_soft_limit"] = 1
        if request.nodes:
            options["mip_max_nodes"] = request.nodes
        if request.cutoff > -math.inf:
            options["objective_bound"] = -request.cutoff
        if request.thorough and self._cores > 1:
            options |= {"threads": self._cores, "parallel": "on"}
        _set(highs, options | extra)
        seen = _Progress(highs)
        if not _run(highs, clock):
            return seen.outcome(request)
        status = highs.getModelStatus()
        info = highs.getInfo()
        solution = highs.getSolution()
        if status in _EMPTY:
            return Outcome(None, -math.inf, request.cutoff, True)
        if status != _Status.kOptimal and status not in _STOPPED:
            return None
        finished = status == _Status.kOptimal
        found = solution.value_valid and info.primal_solution_status == highspy.kSolutionStatusFeasible
        objective = -info.objective_function_value if found else -math.inf
        lp_bound = objective if finished else math.inf
        bound = -info.mip_dual_bound if matrix.integer.any() else lp_bound
        values = np.array(solution.col_value) if found else None
        return Outcome(values, objective, max(bound, request.cutoff), finished)

    def relaxation(self, matrix: Matrix) -> "_HighsRelaxation":
        return _HighsRelaxation(matrix)

    def close(self) -> None:
        """End this thread's pool of HiGHS workers.

        HiGHS keeps a pool of one size for each calling thread, and the caller may use HiGHS with another.
        """
        highspy.Highs.resetGlobalScheduler(True)


class _Progress:
    """This keeps the best solution and bound so far, for a run that has to be left before it returns."""

    def __init__(self, highs: highspy.Highs) -> None:
        self.best: tuple[np.ndarray | None, float] = None, -math.inf
        self.bound = math.inf
        self.stop = False
        highs.cbMipImprovingSolution.subscribe(self._improved)
        highs.cbMipInterrupt.subscribe(self._polled)

    def _improved(self, event: "HighsCallbackEvent") -> None:
        self.best = np.array(event.data_out.mip_solution), -event.data_out.objective_function_value

    def _polled(self, event: "HighsCallbackEvent") -> None:
        self.bound = -event.data_out.mip_dual_bound
        if self.stop:
            event.interrupt()

    def outcome(self, request: Request) -> Outcome:
        self.stop = True
        return Outcome(*self.best, max(self.bound, request.cutoff), False)


class _HighsRelaxation:
    def __init__(self, matrix: Matrix) -> None:
        self._highs = _load(matrix, np.zeros(len(matrix.gain)))
        _set(self._highs, {"presolve": "off"})

    def add_columns(self, gain: np.ndarray, upper: np.ndarray, columns: Sparse) -> None:
        self._highs.addCols(len(gain), -gain, np.zeros(len(gain)), upper, len(columns.value), *columns)

    def add_rows(self, upper: np.ndarray, rows: Sparse) -> None:
        self._highs.addRows(len(upper), np.full(len(upper), -np.inf), upper, len(rows.value), *rows)

    def drop_rows(self, rows: np.ndarray) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))

    def drop_columns(self, columns: np.ndarray) -> None:
        self._highs.deleteCols(len(columns), columns.astype(np.int32))

    def solve(self, clock: Clock) -> LpSolution | None:
        highs = self._highs
        _set(highs, {"time_limit": highs.getRunTime() + clock.left})  # its limit counts all runs
        if highs.getNumRow() <= _SMALL:
            highs.run()  # too brief to be worth a thread
        elif not _run(highs, clock):
            return None
        if highs.getModelStatus() != _Status.kOptimal:
            return None
        solution = highs.getSolution()
        return LpSolution(np.array(solution.col_value), -np.array(solution.row_dual))

    def close(self) -> None:
        """Do nothing, since the garbage collector frees the model."""

"""Plain branch and bound over a warm LP. On a small model it ends before HiGHS's own has finished setting up."""

import heapq
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlopt.optimize.solvers.base import Outcome, Request
from xlopt.optimize.solvers.model import Matrix

_WHOLE = 1e-6


class NodeOptimum(NamedTuple):
    """This is the LP's optimum at one node of the tree."""

    objective: float
    values: np.ndarray


class GaveUp(Exception):
    """A node could not be solved, or the nodes or the time ran out, so plain branching ends with no answer."""


# Given the integer columns' bounds and a cutoff: the LP's optimum, or None if it is no better. May raise GaveUp.
SolveNode = Callable[[np.ndarray, np.ndarray, float], NodeOptimum | None]


def branch_and_bound(matrix: Matrix, request: Request, solve_node: SolveNode) -> Outcome:
    """Solve a MILP by branching, with `solve_node` for its LPs.

    It dives upward on the fractional column with the most at stake, then goes on from the best open node.
    """
    integer = np.flatnonzero(matrix.integer)
    stake = matrix.gain[integer] ** 2 + 1e-9
    best = None
    objective = -math.inf
    cutoff = request.cutoff
    count = 0
    waiting = [(-math.inf, count, matrix.lower[integer], matrix.upper[integer])]
    while waiting and -waiting[0][0] > cutoff:
        _, _, lower, upper = heapq.heappop(waiting)
        while (node := solve_node(lower, upper, cutoff)) and node.objective > cutoff:
            values = node.values[integer]
            distance = np.abs(values - np.round(values))
            if distance.max(initial=0.0) <= _WHOLE:
                best = node.values
                objective = node.objective
                cutoff = objective + max(request.gap * abs(objective), 1e-7)
                break
            at = np.where(distance > _WHOLE, distance * stake, -1.0).argmax()
            below = upper.copy()
            count = count + 1
            below[at] = math.floor(values[at])
            heapq.heappush(waiting, (-node.objective, count, lower.copy(), below))
            lower[at] = below[at] + 1
    return Outcome(best, objective, cutoff, True)

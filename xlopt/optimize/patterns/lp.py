"""The LP over some of a branch's patterns, with some of its rows and cuts."""

from typing import NamedTuple

import numpy as np

from xlopt.optimize.patterns.branch import Branch
from xlopt.optimize.patterns.cuts import Cuts, broken_cuts
from xlopt.optimize.patterns.pricing import Duals
from xlopt.optimize.patterns.space import Patterns
from xlopt.optimize.patterns.terms import Terms
from xlopt.optimize.solvers.base import Solver
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.solvers.model import Matrix, sparse_lines

_WAY_OUT = 2.0  # × the stake: what it costs to break a rule of the branch, so that the LP always has a solution
_LOOSE = 2.0  # no weight passes 1. With some limit on every column, the dual simplex needs no first phase.
# For each segment: added in a round, and kept. More slow each round, and fewer need more.
_CUTS = 2
_PATTERNS = 30
_USED = 1e-6


class Start(NamedTuple):
    """A start holds the patterns, cuts and rows that an LP begins with."""

    patterns: Patterns
    cuts: Cuts
    rows: np.ndarray  # which of the Rows are in


class Mix(NamedTuple):
    """A mix is a solution of the LP, which gives weights to patterns."""

    objective: float
    terms: np.ndarray  # the values of the Terms' columns
    patterns: Patterns  # those that it uses
    weights: np.ndarray


class PatternLp:
    """This LP bounds a branch by mixing patterns. Its columns are the Terms, the ways out, and then the patterns."""

    def __init__(self, branch: Branch, terms: Terms, start: Start, solver: Solver) -> None:
        self._space = branch.space
        self._rows = terms.rows
        self._terms = len(terms.gain)
        self._upper = terms.rows.upper(branch)
        self._segments = len(branch.buying)
        market = branch.space.market
        self._patterns = start.patterns.keeping(branch.holds(start.patterns))
        self._cuts = start.cuts
        ways_out = -1.0 * (np.flatnonzero(self._upper < 0)[:, None] == np.arange(terms.rows.count))
        self._fixed = np.vstack([terms.lines, ways_out])
        way_out_gain = np.full(len(ways_out), -_WAY_OUT * market.stake / market.profit_unit)
        self._gain = np.concatenate([terms.gain, way_out_gain, self._space.gain(self._patterns)])
        rows = np.flatnonzero(start.rows | terms.rows.first(branch))
        cuts = len(start.cuts.owner)
        # For each row of the LP, its position among the Rows, or -1 for the next cut.
        self._row = np.append(rows, np.full(cuts, -1))

        count = len(self._gain)
        row_upper = np.append(self._upper[rows], np.zeros(cuts))
        lower, upper = np.zeros(count), np.full(count, _LOOSE)
        lower[: self._terms], upper[: self._terms] = terms.bounds(branch)
        lines = sparse_lines(self._block(rows, start.cuts))
        row_lower = np.full(len(row_upper), -np.inf)
        matrix = Matrix(self._gain, lower, upper, np.zeros(count, dtype=bool), lines, row_lower, row_upper)
        self._relaxation = solver.relaxation(matrix)
        self._values = np.zeros(count)
        self._duals = np.zeros(len(row_upper))

    def close(self) -> None:
        self._relaxation.close()

    def solve(self, clock: Clock) -> tuple[Mix, Duals] | None:
        solved = None if clock.over else self._relaxation.solve(clock)
        if solved is None:
            return None
        self._values = solved.values
        self._duals = np.maximum(solved.duals, 0.0)
        used = self._weights > _USED
        is_cut = self._row < 0
        of_rows = np.zeros(self._rows.count)
        of_rows[self._row[~is_cut]] = self._duals[~is_cut]
        objective = float(self._values @ self._gain)
        terms = self._values[: self._terms]
        mix = Mix(objective, terms, self._patterns.keeping(used), self._weights[used])
        return mix, Duals(of_rows, self._cuts, self._duals[is_cut])

    def start(self) -> Start:
        """Make a start for a branch within this one: the rows that bind, and the patterns nearest to paying."""
        losses = self._lines(self._patterns) @ self._duals - self._gain[len(self._fixed) :] - self._weights
        binding = self._duals > 0
        is_cut = self._row < 0
        rows = np.isin(np.arange(self._rows.count), self._row[binding])
        patterns = self._patterns.keeping(np.argsort(losses)[: _PATTERNS * self._segments])
        return Start(patterns, self._cuts.keeping(binding[is_cut]), rows)

    def add_broken_rows(self, mix: Mix) -> bool:
        activity = self._values[: len(self._fixed)] @ self._fixed + mix.weights @ self._rows.coefficients(mix.patterns)
        rows = np.setdiff1d(np.flatnonzero(activity > self._upper + 10 * _USED), self._row)
        cuts = broken_cuts(self._space, mix.patterns, mix.weights, _CUTS * self._segments)
        added = np.append(rows, np.full(len(cuts.owner), -1))
        if len(added):
            upper = np.append(self._upper[rows], np.zeros(len(cuts.owner)))
            self._relaxation.add_rows(upper, sparse_lines(self._block(rows, cuts)))
            self._row = np.append(self._row, added)
            self._cuts = self._cuts.joined(cuts)
            self._duals = np.append(self._duals, np.zeros(len(added)))
        return bool(len(added))

    def add_patterns(self, patterns: Patterns) -> None:
        gain = self._space.gain(patterns)
        self._relaxation.add_columns(gain, np.full(len(gain), _LOOSE), sparse_lines(self._lines(patterns)))
        self._patterns = self._patterns.joined(patterns)
        self._gain = np.append(self._gain, gain)
        self._values = np.append(self._values, np.zeros(len(gain)))

    def drop_the_idle(self) -> None:
        """Drop the cuts that have room to spare, and the patterns that are furthest from paying."""
        lines = self._lines(self._patterns)
        first = len(self._fixed)
        slack = (self._row < 0) & (self._weights @ lines < -_USED)
        self._relaxation.drop_rows(np.flatnonzero(slack))
        losses = lines @ self._duals - self._gain[first:]
        idle = np.zeros(len(losses), dtype=bool)
        idle[np.argsort(losses)[_PATTERNS * self._segments :]] = True
        idle &= losses > 100 * _USED
        columns = first + np.flatnonzero(idle)
        self._relaxation.drop_columns(columns)
        self._cuts = self._cuts.keeping(~slack[self._row < 0])
        self._patterns = self._patterns.keeping(~idle)
        self._row = self._row[~slack]
        self._duals = self._duals[~slack]
        self._gain = np.delete(self._gain, columns)
        self._values = np.delete(self._values, columns)

    @property
    def _weights(self) -> np.ndarray:
        return self._values[len(self._fixed) :]

    def _lines(self, patterns: Patterns) -> np.ndarray:
        """Return each pattern's coefficients in the LP's rows."""
        found = self._rows.coefficients(patterns)[:, self._row]
        found[:, self._row < 0] = self._cuts.coefficients(self._space, patterns)
        return found

    def _block(self, rows: np.ndarray, cuts: Cuts) -> np.ndarray:
        """Return the coefficients of these rows and then these cuts, in the LP's columns."""
        fixed = np.hstack([self._fixed[:, rows], np.zeros((len(self._fixed), len(cuts.owner)))])
        patterns = self._rows.coefficients(self._patterns)[:, rows], cuts.coefficients(self._space, self._patterns)
        return np.vstack([fixed, np.hstack(patterns)]).T

"""A sparse MILP that belongs to no solver.

It is written in the user's own units. Solvers have absolute tolerances, so each column, each row and
the objective name a `unit` of a sane size, and the solver sees multiples of that.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

# Rows, columns and coefficients, broadcast together. No row may name a column twice.
Term = tuple[ArrayLike, ArrayLike, ArrayLike]


class Sparse(NamedTuple):
    """This holds compressed rows or columns: line k has the entries from start[k] to start[k + 1]."""

    start: np.ndarray
    position: np.ndarray
    value: np.ndarray


class Matrix(NamedTuple):
    """Maximise gain · x, with lower ≤ x ≤ upper and row_lower ≤ rows · x ≤ row_upper."""

    gain: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    rows: Sparse
    row_lower: np.ndarray
    row_upper: np.ndarray

    def holding(self, columns: np.ndarray, values: np.ndarray) -> "Matrix":
        """Return a copy with these integer columns fixed as they are in a solution."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = np.round(values[columns])
        return self._replace(lower=lower, upper=upper)


def _flatten(terms: "tuple[Term, ...] | list[Term]") -> list[np.ndarray]:
    shapes = [np.broadcast(*term).shape for term in terms]
    ends = np.cumsum([0, *(int(np.prod(shape)) if len(shape) != 1 else shape[0] for shape in shapes)])
    flat = [np.empty(ends[-1], dtype=kind) for kind in (np.int32, np.int32, float)]
    for term, shape, first, last in zip(terms, shapes, ends, ends[1:]):
        for whole, part in zip(flat, term):
            whole[first:last].reshape(shape)[...] = part
    return flat


def compress(count: int, *terms: Term) -> Sparse:
    """Gather terms into `count` compressed lines, leaving out the zeros."""
    line, position, value = _flatten(terms)
    kept = np.flatnonzero(value)
    kept = kept[np.argsort(line[kept], kind="stable")]
    start = np.searchsorted(line[kept], np.arange(count + 1)).astype(np.int32)
    return Sparse(start, position[kept], value[kept])


def sparse_lines(dense: np.ndarray) -> Sparse:
    """Compress the rows of a dense array."""
    line, position = np.nonzero(dense)
    start = np.searchsorted(line, np.arange(len(dense) + 1))
    return Sparse(start.astype(np.int32), position.astype(np.int32), dense[line, position])


class Model:
    """A model collects a MILP's columns and rows, block by block, and turns them into a Matrix.

    Columns are at least 0 unless told otherwise, and the objective is maximised.
    """

    def __init__(self, objective_unit: float = 1.0) -> None:
        self.objective_unit = objective_unit
        self.column_count = self.row_count = 0
        self._columns: list[np.ndarray] = [np.empty((5, 0))]
        self._rows: list[np.ndarray] = [np.empty((3, 0))]
        self._terms: list[Term] = []
        self._gains: list[tuple[ArrayLike, ArrayLike]] = []

    def add_columns(
        self,
        count: int,
        *,
        gain: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = 1.0,
        integer: ArrayLike = False,
        unit: ArrayLike = 1.0,
    ) -> np.ndarray:
        """Add columns, and return their numbers. An integer column takes whole multiples of its unit."""
        block = np.empty((5, count))
        block[0] = gain
        block[1] = lower
        block[2] = upper
        block[3] = integer
        block[4] = unit
        self._columns.append(block)
        self.column_count += count
        return np.arange(self.column_count - count, self.column_count)

    def add_rows(
        self, count: int, *terms: Term, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf, unit: ArrayLike = 1.0
    ) -> None:
        """Add `count` rows. The terms number them from 0 to count − 1."""
        block = np.empty((3, count))
        block[0] = lower
        block[1] = upper
        block[2] = unit
        self._rows.append(block)
        self._terms += [(np.add(row, self.row_count), column, value) for row, column, value in terms]
        self.row_count += count

    def add_gain(self, columns: ArrayLike, gain: ArrayLike) -> None:
        self._gains.append((columns, gain))

    @property
    def size(self) -> int:
        return max(self.column_count, self.row_count)

    @property
    def units(self) -> np.ndarray:
        return np.concatenate([block[4] for block in self._columns])

    def matrix(self) -> Matrix:
        gain, lower, upper, integer, unit = np.concatenate(self._columns, axis=1)
        row_lower, row_upper, row_unit = np.concatenate(self._rows, axis=1)
        for columns, extra in self._gains:
            gain[np.asarray(columns)] += extra
        rows = compress(self.row_count, *self._terms)
        value = rows.value * unit[rows.position] / np.repeat(row_unit, np.diff(rows.start))
        whole = integer > 0
        return Matrix(
            gain * unit / self.objective_unit,
            np.where(whole, np.ceil(lower / unit - 1e-7), lower / unit),
            np.where(whole, np.floor(upper / unit + 1e-7), upper / unit),
            whole,
            rows._replace(value=value),
            row_lower / row_unit,
            row_upper / row_unit,
        )

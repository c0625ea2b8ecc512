"""Stores and products that are only the sum of others, such as a whole market among its regions."""

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from xlopt.tables.words import has

_FEWEST_CELLS = 6  # in which a sum must hold, so that it is no accident
_MOST_CELLS = 400  # which are plenty to tell
_MOST_TO_UNMIX = 80  # members. Among more, only a sum of all the others is looked for.
_CLOSE = 0.005  # of the units. Market data are rounded.


def sums_among(names: list[str], member: np.ndarray, cell: np.ndarray, units: np.ndarray, by_name: bool) -> list[int]:
    """Find the members whose units are, in every cell, those of two or more smaller ones together.

    With `by_name`, one that is called a total need only be the largest, since a market may be more than its parts.
    """
    sizes = np.bincount(member, units, len(names))
    by_size = np.argsort(-sizes, kind="stable").tolist()
    cell, cells = pd.factorize(cell)
    sampled = cell % max(len(cells) // _MOST_CELLS, 1) == 0
    row, rows = pd.factorize(cell[sampled])
    table = np.zeros((len(rows), len(names)))
    np.add.at(table, (row, member[sampled]), units[sampled])
    found: list[int] = []
    for rank, at in enumerate(by_size[:-1]):
        smaller = by_size[rank + 1 :]
        is_the_largest = rank == len(found)
        is_named = (
            by_name and is_the_largest and has(names[at], "total") and sizes[at] >= 0.99 * sizes[smaller[:2]].sum()
        )
        may_be_part = len(names) <= _MOST_TO_UNMIX
        if (is_named and len(smaller) > 1) or (
            (is_the_largest or may_be_part) and _is_a_sum(table[:, at], table[:, smaller], may_be_part)
        ):
            found.append(at)
    return found


def _is_a_sum(own: np.ndarray, others: np.ndarray, may_be_of_some: bool) -> bool:
    if len(np.unique(own)) < _FEWEST_CELLS:
        return False
    parts = np.ones(others.shape[1])
    if may_be_of_some and np.abs(own - others @ parts).sum() > _CLOSE * own.sum() and len(own) > len(parts):
        parts = nnls(others, own, maxiter=100 * len(parts))[0].round()
    return bool(parts.sum() >= 2 and parts.max() == 1 and np.abs(own - others @ parts).sum() <= _CLOSE * own.sum())

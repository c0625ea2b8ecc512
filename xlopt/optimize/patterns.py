"""The best use of each lane when serving a segment has a known worth: a continuous knapsack for each."""

from typing import NamedTuple

import numpy as np


class Patterns(NamedTuple):
    """Two-dimensional arrays have a row for each lane and a column for each taker."""

    value: np.ndarray  # minus infinity where the lane's smallest order cannot be placed
    units: np.ndarray  # what each taker gets
    regret: np.ndarray  # at least this much value is lost by giving a taker all of its units


def best_patterns(gain: np.ndarray, size: np.ndarray, least: np.ndarray, most: np.ndarray) -> Patterns:
    """Takers want up to `size` units, each worth `gain`. A lane supplies between `least` and `most`."""
    units = np.where(gain > 0, size, 0.0)
    wanted = units.sum(axis=1)
    total, rate = np.clip(wanted, least, most), np.zeros(len(least))
    bound = np.flatnonzero(total != wanted)
    if len(bound):
        rows = bound[:, None]
        order = np.argsort(-gain[bound], axis=1)
        sizes = size[rows, order]
        filled = sizes.cumsum(axis=1)
        units[rows, order] = np.clip(total[rows] - filled + sizes, 0.0, sizes)
        marginal = (filled >= total[rows] * (1 - 1e-12)).argmax(axis=1)
        rate[bound] = gain[bound, order[np.arange(len(bound)), marginal]]
    value = np.where(size.sum(axis=1) >= least * (1 - 1e-12), (gain * units).sum(axis=1), -np.inf)
    return Patterns(value, units, np.maximum(rate[:, None] - gain, 0.0) * size)

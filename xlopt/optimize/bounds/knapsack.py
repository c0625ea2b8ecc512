"""The best use of each lane when serving a segment has a known worth: a continuous knapsack for each."""

from typing import NamedTuple

import numpy as np


class LaneUses(NamedTuple):
    """The best use of each lane. Two-dimensional arrays have a row for each lane and a column for each taker."""

    value: np.ndarray  # minus infinity where the lane's smallest order cannot be placed
    units: np.ndarray  # what each taker gets
    shortfall: np.ndarray  # at least this much value is lost on each unit given to a taker


def best_uses(gain: np.ndarray, size: np.ndarray, least: np.ndarray, most: np.ndarray) -> LaneUses:
    """Share out from `least` to `most` units a lane, among takers who want up to `size`, each worth `gain`."""
    units = (gain > 0) * size
    ones = np.ones(size.shape[1])  # a product with ones is the quickest sum of short rows
    wanted = units @ ones
    total = np.minimum(np.maximum(wanted, least), most)
    rate = np.zeros(len(least))
    bound = np.flatnonzero(total != wanted)
    if len(bound):
        order = np.argsort(-gain[bound], axis=1) + bound[:, None] * size.shape[1]
        sizes = size.take(order)
        needed = total[bound, None]
        filled = sizes.cumsum(axis=1)
        units.put(order, np.minimum(np.maximum(needed - filled + sizes, 0.0), sizes))
        marginal = (filled >= needed * (1 - 1e-12)).argmax(axis=1)
        rate[bound] = gain.take(order[np.arange(len(bound)), marginal])
    value = np.where(size @ ones >= least * (1 - 1e-12), (gain * units) @ ones, -np.inf)
    return LaneUses(value, units, rate[:, None] - gain)

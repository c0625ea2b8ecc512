"""A bound on profit, and how much of it a plan gives up by each thing that it does."""

from typing import NamedTuple

import numpy as np

from xlopt.optimize.job import Job, Part


class Losses(NamedTuple):
    """A plan that uses a pair or a lane, or leaves a segment unserved, earns at most `bound` less its loss."""

    bound: float
    pair: np.ndarray
    lane: np.ndarray
    unserved: np.ndarray

    def within(self, job: Job, allowance: float) -> Part:
        """The plans that lose no more than this."""
        pairs, lanes, buying = self.pair <= allowance, self.lane <= allowance, self.unserved > allowance
        left_out = np.concatenate([self.pair[~pairs], self.lane[~lanes], self.unserved[buying]])
        outside = self.bound - left_out.min(initial=np.inf)
        return Part(job.market.keeping(pairs), job.lanes.keeping(lanes), buying, outside)

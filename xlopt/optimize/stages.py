"""The search for categories with few segments: solve ever wider parts, in order of what the LP says they lose."""

from dataclasses import replace

import numpy as np

from xlopt.optimize.clock import Clock
from xlopt.optimize.formulation import Form
from xlopt.optimize.screen import Losses, screen
from xlopt.optimize.settle import Job, Part, settle
from xlopt.optimize.solvers.base import Request
from xlopt.problem.plan import NOTHING

_FIRST = 3  # pairs for each segment, in the first stage
_GROWTH = 2
_JUMP = 2
LOG = False


def search_in_stages(job: Job) -> None:
    record, segments = job.record, len(job.market.sizes)
    if not len(job.lanes):  # nothing can be ordered, but a segment of size 0 may still satisfy a Must
        settle(job, job.whole, Form(), Request())
        return
    losses = screen(job.category, job.market, job.lanes, job.solver, job.clock.share(0.5))
    record.tighten(losses.bound)
    rounded = np.where(losses.shares.sum(axis=1) >= 0.5, losses.shares.argmax(axis=1), NOTHING)
    record.consider_choices(rounded, job.lanes.offer[losses.lane_use > 1e-6])
    ladder, count = np.sort(losses.pair[np.isfinite(losses.pair)]), _FIRST * segments
    while not record.proven and not job.clock.over:
        enough = losses.bound - record.target
        last = np.searchsorted(ladder, enough) <= _JUMP * count
        part = _within(job, losses, enough if last else ladder[count] + record.noise)
        gap = job.category.settings.gap
        if LOG:
            print(
                "stage",
                last,
                part.market.allowed.sum(),
                len(part.lanes),
                record.profit,
                record.bound,
                np.searchsorted(ladder, enough),
                job.clock.left,
            )
        settle(job, part, Form(), Request(gap=gap / 2, thorough=part.market.allowed.sum() > 150))
        if last:
            return
        count *= _GROWTH


def close_the_gap(job: Job) -> None:
    """A short try at a gap of 0, once the gap that was asked for is reached."""
    record, asked = job.record, job.record.gap
    if record.statement and record.profit + record.noise < record.bound <= record.target < np.inf:
        record.gap = 0.0
        try:
            brief = replace(job, clock=Clock.lasting(min(job.clock.left, 1.0)))
            settle(brief, job.whole, Form(), Request(nodes=200))
        finally:
            record.gap = asked


def _within(job: Job, losses: Losses, allowance: float) -> Part:
    """The plans that lose no more than this."""
    pairs, lanes = losses.pair <= allowance, losses.lane <= allowance
    buying = losses.unserved > allowance
    left_out = np.concatenate([losses.pair[~pairs], losses.lane[~lanes], losses.unserved[buying]])
    outside = losses.bound - left_out.min(initial=np.inf)
    return Part(job.market.keeping(pairs), job.lanes.keeping(lanes), buying, outside)

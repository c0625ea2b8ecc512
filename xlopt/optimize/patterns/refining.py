"""Narrower tags, where a branch's bound owes much to their widths."""

import numpy as np

from xlopt.optimize.patterns.branch import Branch
from xlopt.optimize.patterns.generation import Bounded
from xlopt.optimize.patterns.lp import Start

_VAGUE = 0.2  # tags are halved while their widths may account for this share of the bound's lead on the target
_HALVED = 40  # tags at a time for each segment. With only those in use, the LP turns to the next wide ones.


def refined(found: Bounded, target: float) -> tuple[Branch, Start] | None:
    """Return the same plans with the tags that lose least halved, and their LP's start, or None if not worth it."""
    branch = found.branch
    mix = found.mix
    tags = found.branch.space.tags
    used = mix.patterns.tag
    sizes = branch.space.market.sizes
    widths = np.where(tags.wide(used) & np.isin(used, branch.tag), tags.high[used] - tags.low[used], 0.0)
    if (widths * mix.weights) @ mix.patterns.buyers @ sizes <= _VAGUE * (found.bound - target):
        return None
    losses = np.full(len(tags.product), np.inf)
    np.minimum.at(losses, branch.tag, found.losses)
    losses[used[widths > 0]] = -np.inf
    wide = np.flatnonzero(tags.wide(np.arange(len(losses))) & (losses < np.inf))
    halved = np.sort(wide[np.argsort(losses[wide])[: _HALVED * len(sizes)]])

    patterns = found.start.patterns
    old = patterns.keeping(np.isin(patterns.tag, halved))
    upper, lower = tags.halves_of(old.tag, halved)
    patterns = patterns.joined(old._replace(tag=upper)).joined(old._replace(tag=lower))
    return branch.halving(halved), found.start._replace(patterns=patterns)

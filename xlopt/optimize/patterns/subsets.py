"""The best set of buyers for each listing, when each segment adds a known worth and orders come in packs."""

import itertools
from functools import cache
from typing import NamedTuple

import numpy as np

from xlopt.optimize.bounds.knapsack import best_uses
from xlopt.optimize.patterns.sources import Sources

_COUNTS = (2, 4, 6, 8, 10, 13)  # segments whose every subset is tried, in turn while that leaves a doubt


class Offered(NamedTuple):
    """This says what each buyer is worth to each listing. Each array has a row for each listing."""

    sources: Sources
    takes: np.ndarray  # each segment's size, or 0 if it may not buy
    each_unit: np.ndarray  # what a unit that it buys is worth
    spare_unit: np.ndarray  # and one beyond demand
    fixed: np.ndarray  # what the listing costs besides

    def keeping(self, rows: np.ndarray) -> "Offered":
        return Offered(self.sources.keeping(rows), *(column[rows] for column in self[1:]))


class Best(NamedTuple):
    value: np.ndarray  # of the best set that was found
    buyers: np.ndarray
    order: np.ndarray
    most: np.ndarray  # no set is worth more


class BestBuyers(NamedTuple):
    kept: np.ndarray  # the listings that may be worth enough
    best: Best
    with_buyer: np.ndarray  # by kept listing and segment: no set with that segment is worth more


def best_buyers(offered: Offered, above: float, subsets: int) -> BestBuyers:
    """Find the listings that may be worth more than `above`, their best sets, and a limit on sets with each buyer.

    At each count, no more than about `subsets` are tried in all, for the most promising listings first.
    """
    sources = offered.sources
    split = best_uses(
        np.column_stack([offered.each_unit, offered.spare_unit]),
        np.column_stack([offered.takes, sources.spare]),
        sources.least,
        sources.most,
    )
    kept = np.flatnonzero(split.value - offered.fixed > above)
    offered = offered.keeping(kept)
    ceiling = split.value[kept] - offered.fixed
    shortfall = split.shortfall[kept, :-1] * offered.takes
    best = _among_the_doubtful(offered, ceiling, shortfall, _COUNTS[0])
    for count in _COUNTS[1:]:
        unsure = np.flatnonzero(best.most > np.maximum(best.value, above))
        unsure = unsure[np.argsort(-best.most[unsure])[: subsets >> count]]
        if not len(unsure):
            break
        wider = _among_the_doubtful(offered.keeping(unsure), ceiling[unsure], shortfall[unsure], count)
        for column, better in zip(best, wider):
            column[unsure] = better
    with_buyer = np.minimum(ceiling[:, None] - np.maximum(shortfall, 0.0), best.most[:, None])
    return BestBuyers(kept, best, np.where(offered.takes > 0, with_buyer, -np.inf))


def _among_the_doubtful(offered: Offered, ceiling: np.ndarray, shortfall: np.ndarray, count: int) -> Best:
    """Try every subset of the `count` segments that are most in doubt.

    `ceiling` is the worth when segments and packs may be split. A segment that goes against it loses `shortfall`.
    So every subset is tried of those that lose least, and the others do as they do there.
    """
    rows = np.arange(len(ceiling))[:, None]
    takes = offered.takes
    count = max(1, min(count, (takes > 0).sum(axis=1).max(initial=0)))
    doubt = np.where(takes > 0, np.abs(shortfall), np.inf)
    subsets = _subsets(count)
    ranked = np.argsort(doubt, axis=1)
    doubtful = ranked[:, :count]
    buyers = shortfall < 0
    buyers[rows, doubtful] = False
    gains = offered.each_unit * takes
    demand = (buyers * takes).sum(axis=1, keepdims=True) + takes[rows, doubtful] @ subsets.T
    order = offered.sources.order_for(demand)
    value = (buyers * gains).sum(axis=1, keepdims=True) + gains[rows, doubtful] @ subsets.T
    value += offered.spare_unit[:, None] * (order - demand) - offered.fixed[:, None]
    value[np.isnan(value)] = -np.inf
    at = value.argmax(axis=1)
    buyers[rows, doubtful] = subsets[at] * takes[rows, doubtful] > 0
    value = value[rows[:, 0], at]
    order = order[rows[:, 0], at]
    untried = ceiling - doubt[rows, ranked[:, count : count + 1]].min(axis=1, initial=np.inf)
    return Best(value, buyers, order, np.maximum(value, untried))


@cache
def _subsets(count: int) -> np.ndarray:
    return np.array(list(itertools.product([0.0, 1.0], repeat=count)))

"""Surplus cuts. If a product on sale offers a segment a surplus of at least t, the segment keeps at least t.

So take an onlooker and a threshold. The patterns that offer it so much, and that one other segment buys, weigh no
more than those in which it keeps so much. The same holds with one product in the place of the other segment. Unlike an
envy row, this cannot be met on average, by mixing a product that tempts the onlooker with one that does not.
"""

from typing import NamedTuple

import numpy as np

from xlopt.optimize.patterns.space import Patterns, Space
from xlopt.optimize.patterns.tags import Appeal

_BROKEN = 1e-3  # by less, a cut does not repay its row


class Cuts(NamedTuple):
    """These are surplus cuts, with an entry in each array for each cut."""

    owner: np.ndarray  # a segment, or a product if it is past the last segment
    onlooker: np.ndarray
    threshold: np.ndarray

    @classmethod
    def none(cls) -> "Cuts":
        return cls(np.empty(0, dtype=int), np.empty(0, dtype=int), np.empty(0))

    def keeping(self, cuts: np.ndarray) -> "Cuts":
        return Cuts(*(column[cuts] for column in self))

    def joined(self, more: "Cuts") -> "Cuts":
        return Cuts(*(np.concatenate(both) for both in zip(self, more)))

    def coefficients(self, space: Space, patterns: Patterns) -> np.ndarray:
        """Return the coefficients, with a row for each pattern and a column for each cut."""
        owned = _owners(space, patterns)
        appeal = space.appeal(patterns.tag)
        offers, gives = (side[:, self.onlooker] >= self.threshold for side in (appeal.offered, appeal.kept))
        return np.asarray(1.0 * (offers & owned[:, self.owner]) - (gives & owned[:, self.onlooker]))

    def charges(self, appeal: Appeal, product: np.ndarray, duals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Work out what these duals charge a pattern with each of some tags: for each buyer, and once."""
        segments = appeal.kept.shape[1]
        by_buyer = np.zeros(appeal.kept.shape)
        once = np.zeros(len(product))
        owners = max(self.owner.max(initial=0), segments + product.max(initial=0)) + 1
        for onlooker in np.unique(self.onlooker[duals > 0]).tolist():
            mine = np.flatnonzero((self.onlooker == onlooker) & (duals > 0))
            mine = mine[np.argsort(self.threshold[mine])]
            # Row k is what each owner is charged when the k lowest thresholds are reached.
            totals = np.zeros((len(mine) + 1, owners))
            totals[np.arange(len(mine)) + 1, self.owner[mine]] = duals[mine]
            totals = totals.cumsum(axis=0)
            thresholds = self.threshold[mine]
            tags = np.flatnonzero(appeal.kept[:, onlooker] >= thresholds[0])
            offers, gives = (
                np.searchsorted(thresholds, side[tags, onlooker], "right") for side in (appeal.offered, appeal.kept)
            )
            by_buyer[tags] += totals[offers, :segments]
            by_buyer[tags, onlooker] -= totals.sum(axis=1)[gives]
            once[tags] += totals[offers, segments + product[tags]]
        return by_buyer, once


def broken_cuts(space: Space, patterns: Patterns, weights: np.ndarray, most: int) -> Cuts:
    """Find the cuts that this mix of patterns breaks worst, with one threshold for each owner and onlooker."""
    if not len(weights):
        return Cuts.none()
    appeal = space.appeal(patterns.tag)
    slack = space.tags.slack
    owned = _owners(space, patterns) * weights[:, None]
    owners = np.flatnonzero(owned.any(axis=0))
    onlookers = np.arange(patterns.buyers.shape[1])
    order = np.argsort(-appeal.offered, axis=0)
    threshold = appeal.offered[order, onlookers] - slack / 2
    given = ((appeal.kept >= threshold[:, None]) * owned[:, onlookers]).sum(axis=1)
    excess = owned[:, owners][order].cumsum(axis=0) - given[:, :, None]  # by threshold, onlooker and owner
    excess[threshold <= slack] = 0.0  # a segment that is offered no surplus need not buy
    worst = excess.max(axis=0)
    at = excess.argmax(axis=0)
    picked = np.argsort(-worst, axis=None)[: min(most, (worst > _BROKEN).sum())]
    onlooker, owner = np.unravel_index(picked, worst.shape)
    return Cuts(owners[owner], onlooker, threshold[at[onlooker, owner], onlooker])


def _owners(space: Space, patterns: Patterns) -> np.ndarray:
    return np.hstack([patterns.buyers, space.tags.product[patterns.tag, None] == np.arange(len(space.market.must))])

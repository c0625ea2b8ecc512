"""The best pattern of each listing, at given duals.

A pattern's value is its gain less what the duals charge it, in the market's unit of profit.
"""

from typing import NamedTuple

import numpy as np

from xlopt.optimize.patterns.branch import Branch
from xlopt.optimize.patterns.cuts import Cuts
from xlopt.optimize.patterns.rows import Rows
from xlopt.optimize.patterns.space import Patterns
from xlopt.optimize.patterns.subsets import Offered, best_buyers

_LEVELLED = 0.7  # of its product's best promise is taken off a listing's, so that no product takes all those places


class Effort(NamedTuple):
    """An effort limits how much one search for patterns may look at."""

    cells: int  # listings × segments
    subsets: int


HURRIED = Effort(45_000, 10_000)  # a few milliseconds, and a few listings for each product
WIDE = Effort(600_000, 10_000)  # about 50 ms and 50 MB
CAREFUL = Effort(600_000, 400_000)


class Duals(NamedTuple):
    """These are the LP's dual values, for its rows and for its cuts."""

    of_rows: np.ndarray
    cuts: Cuts
    of_cuts: np.ndarray


class Priced(NamedTuple):
    """This holds the best pattern found for each listing, and limits on what any other could be worth."""

    # For each listing that was looked at, and may be worth enough:
    listing: np.ndarray
    patterns: Patterns  # the best that was found
    value: np.ndarray  # of that
    most: np.ndarray  # no pattern of the listing is worth more
    with_buyer: np.ndarray  # nor one that this segment buys
    # For each that there was no time for:
    skipped: np.ndarray
    skipped_most: np.ndarray

    by_product: np.ndarray  # at least 0, and no pattern of the product is worth more


class Pricer:
    """A pricer solves column generation's subproblem: it finds a branch's best patterns at given duals."""

    def __init__(self, branch: Branch, rows: Rows) -> None:
        space = branch.space
        self._branch = branch
        self._rows = rows
        used, self._tag = np.unique(branch.tag, return_inverse=True)
        self._product = space.tags.product[used]
        self._appeal = space.appeal(used)
        self._takes = (branch.allowed.T[self._product] & ~np.isnan(self._appeal.paid)) * space.market.sizes
        self._paid = np.nan_to_num(self._appeal.paid) / space.market.profit_unit
        self._open = branch.open_deals[space.sources.deal[branch.source]] & self._takes.any(axis=1)[self._tag]
        self._open_sources = np.unique(branch.source[self._open])

    def price(self, duals: Duals, above: float, effort: Effort) -> Priced:
        """Find the best pattern of each listing at these duals.

        Listings worth no more than `above`, which is not positive, are left out.
        """
        branch = self._branch
        space = self._branch.space
        charges = self._rows.charges(duals.of_rows)
        sources = space.sources
        sizes = space.market.sizes
        unit = space.market.profit_unit
        # By source.
        per_money = space.deals.paid[sources.deal] / unit + charges.invoice[sources.deal]
        cost = sources.unit_cost * per_money + sources.weight * charges.weight[sources.deal]
        cost += charges.unit[sources.offer]
        opening = sources.base_cost * per_money + sources.fixed_cost / unit + charges.product[sources.product]
        spare_unit = sources.salvage / unit - cost
        served_unit = cost[:, None] + charges.tie[sources.deal] / sizes
        # By tag.
        by_buyer, once = duals.cuts.charges(self._appeal, self._product, duals.of_cuts)
        worth = self._paid - (charges.buyer + by_buyer) / sizes

        # Most listings are worthless even at their product's lowest costs.
        lowest = np.full((len(branch.must), len(sizes)), np.inf)
        np.minimum.at(lowest, sources.product[self._open_sources], served_unit[self._open_sources])
        by_tag = (np.maximum(worth - lowest[self._product], 0.0) * self._takes).sum(axis=1) - once
        promise = by_tag[self._tag] - (opening - np.maximum(spare_unit, 0.0) * sources.spare)[branch.source]
        listing = np.flatnonzero((promise > above) & self._open)
        by_product = np.zeros(len(branch.must))
        listing, skipped = self._most_promising(listing, promise[listing], effort.cells // len(sizes))
        np.maximum.at(by_product, self.products(skipped), promise[skipped])

        tag = self._tag[listing]
        source = branch.source[listing]
        each_unit = worth[tag] - served_unit[source]
        fixed = once[tag] + opening[source]
        offered = Offered(sources.keeping(source), self._takes[tag], each_unit, spare_unit[source], fixed)
        kept, best, with_buyer = best_buyers(offered, above, effort.subsets)
        np.maximum.at(by_product, self._product[tag[kept]], best.most)
        patterns = Patterns(branch.tag[listing[kept]], source[kept], best.buyers, best.order)
        return Priced(listing[kept], patterns, best.value, best.most, with_buyer, skipped, promise[skipped], by_product)

    def products(self, listing: np.ndarray) -> np.ndarray:
        return np.asarray(self._product[self._tag[listing]])

    def _most_promising(self, listing: np.ndarray, promise: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Part the listings into the `count` most promising, and the rest."""
        if len(listing) <= count:
            return listing, listing[:0]
        best = np.zeros(len(self._branch.must))
        product = self.products(listing)
        np.maximum.at(best, product, promise)
        ranked = listing[np.argpartition(_LEVELLED * best[product] - promise, count)]
        return ranked[:count], ranked[count:]

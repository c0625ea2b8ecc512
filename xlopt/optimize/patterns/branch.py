"""A branch of the search: the plans that keep some rules."""

from dataclasses import dataclass, replace

import numpy as np

from xlopt.optimize.patterns.space import Patterns, Space
from xlopt.problem.plan import NOTHING


@dataclass(frozen=True, eq=False)
class Branch:
    """A branch is the set of plans that keep some rules on listings, choices, deals and trucks."""

    space: Space
    # A listing is a tag with a source. These are the listings that a better plan could still use.
    tag: np.ndarray
    source: np.ndarray
    allowed: np.ndarray  # a row for each segment, and a column for each product
    buying: np.ndarray  # the segments that have to buy
    must: np.ndarray  # the products that have to be bought
    open_deals: np.ndarray
    engaged: np.ndarray  # the suppliers that have to be used
    least_trucks: np.ndarray  # by supplier
    most_trucks: np.ndarray

    @classmethod
    def whole(cls, space: Space) -> "Branch":
        market = space.market
        suppliers = len(space.problem.suppliers)
        by_product = [
            (np.flatnonzero(space.tags.product == product), np.flatnonzero(space.sources.product == product))
            for product in range(len(market.must))
        ]
        return cls(
            space=space,
            tag=np.concatenate([np.repeat(tags, len(sources)) for tags, sources in by_product]).astype(np.int32),
            source=np.concatenate([np.tile(sources, len(tags)) for tags, sources in by_product]).astype(np.int32),
            allowed=market.allowed,
            buying=np.zeros(len(market.sizes), dtype=bool),
            must=market.must,
            open_deals=np.ones(len(space.deals), dtype=bool),
            engaged=np.zeros(suppliers, dtype=bool),
            least_trucks=np.zeros(suppliers),
            most_trucks=np.full(suppliers, np.inf),
        )

    def setting(self, rule: str, at: np.ndarray | int | tuple[int | slice, ...], value: float) -> "Branch":
        array = getattr(self, rule).copy()
        array[at] = value
        return replace(self, **{rule: array})

    def with_choice(self, segment: int, product: int) -> "Branch":
        closed = self.setting("allowed", segment, False)
        if product == NOTHING:
            return closed
        return closed.setting("allowed", (segment, product), True).setting("buying", segment, True)

    def without_choice(self, segment: int, product: int) -> "Branch":
        if product == NOTHING:
            return self.setting("buying", segment, True)
        return self.setting("allowed", (segment, product), False)

    def listing(self, kept: np.ndarray) -> "Branch":
        return replace(self, tag=self.tag[kept], source=self.source[kept])

    def halving(self, tags: np.ndarray) -> "Branch":
        """Return the same plans, with each of these tags in two halves. They are given in rising order."""
        halved = np.isin(self.tag, tags)
        upper, lower = self.space.tags.halves_of(self.tag[halved], tags)
        return replace(
            self,
            space=replace(self.space, tags=self.space.tags.halved(tags)),
            tag=np.concatenate([self.tag[~halved], upper, lower]).astype(np.int32),
            source=np.concatenate([self.source[~halved], self.source[halved], self.source[halved]]),
        )

    @property
    def undecided(self) -> np.ndarray:
        """List the segments that still have a choice."""
        return np.flatnonzero(self.allowed.sum(axis=1) + ~self.buying > 1)

    def holds(self, patterns: Patterns) -> np.ndarray:
        sources = self.space.sources
        count = np.int64(len(self.space.sources.deal))
        listed = np.isin(patterns.tag * count + patterns.source, self.tag * count + self.source)
        takers = self.allowed.T[sources.product[patterns.source]] & ~np.isnan(self.space.appeal(patterns.tag).paid)
        may_buy = (takers | ~patterns.buyers).all(axis=1)
        return np.asarray(listed & may_buy & self.open_deals[sources.deal[patterns.source]])

"""How the search with a spread moves prices that are tied to each other."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from xlopt.optimize.arrays.ladders import Ladders
from xlopt.optimize.arrays.links import Links
from xlopt.optimize.arrays.rounding import Grid

_CLOSE = 1e-12  # of a price


class TiedPrices(NamedTuple):
    """The tied products on one shelf. `at` are their positions on it, and the other fields are theirs alone."""

    at: np.ndarray
    links: Links
    lowest: np.ndarray
    highest: np.ndarray
    grid: Grid | None

    @classmethod
    def on(cls, products: np.ndarray, links: Links | None, ladders: Ladders) -> "TiedPrices | None":
        """Find those among these products, if there are any."""
        at = np.flatnonzero(links.among(products).tied) if links else np.empty(0, int)
        if links is None or not len(at):
            return None
        own = products[at]
        return cls(at, links.among(own), ladders.lowest[own], ladders.highest[own], ladders.grid)

    def are_valid(self, prices: np.ndarray) -> np.ndarray:
        """Say whether each list of the shelf's prices keeps the ties and the ladders."""
        own = prices[..., self.at]
        within = (own >= self.lowest * (1 - _CLOSE)) & (own <= self.highest * (1 + _CLOSE))
        return self.links.hold(own) & within.all(axis=-1)

    def stuck(self) -> np.ndarray:
        """Give the positions of the products that the ties push below their ladders, however the others are priced."""
        return self.at[self.links.lowered(self.highest, self.grid) < self.lowest * (1 - _CLOSE)]

    def repairs(self, prices: np.ndarray) -> np.ndarray:
        """Give the valid lists nearest to these prices, from below and from above. There may be none."""
        own = prices[self.at]
        least = self.links.raised(self.lowest, self.grid, self.highest)
        most = self.links.lowered(self.highest, self.grid)
        found = np.tile(prices, (2, 1))
        found[0, self.at] = self.links.lowered(np.maximum(own, least), self.grid)
        found[1, self.at] = self.links.raised(np.maximum(np.minimum(own, most), 0.0), self.grid, self.highest)
        return found[self.are_valid(found)]

    def dragged(self, prices: np.ndarray, moved: int, tried: np.ndarray) -> np.ndarray:
        """Give the valid lists in which one position has each price tried, and the others follow only as they must."""
        is_moved = self.at == moved
        most = self.links.lowered(np.where(is_moved, tried[:, None], np.inf), self.grid)
        least = self.links.raised(np.where(is_moved, tried[:, None], 0.0), self.grid, self.highest)
        found = np.tile(prices, (len(tried), 1))
        found[:, self.at] = np.minimum(np.maximum(prices[self.at], least), most)
        return found[self.are_valid(found)]

    def groups(self, count: int) -> np.ndarray:
        """Number the positions of a shelf so that those which must have one price share a number."""
        equal = np.zeros((count, count), bool)
        equal[np.ix_(self.at, self.at)] = (self.links.times == 1) & (self.links.times.T == 1)
        return connected_components(equal, directed=False)[1]

    def strain(self, prices: np.ndarray, stiffness: np.ndarray) -> tuple[float, np.ndarray]:
        """Give a penalty for the ties that these prices break, and its gradient. `stiffness` is by position."""
        rows, columns = np.nonzero(np.isfinite(self.links.times))
        times = self.links.times[rows, columns]
        product, other = self.at[rows], self.at[columns]
        excess = np.maximum(prices[product] - times * prices[other], 0.0)
        pull = np.minimum(stiffness[product], stiffness[other] / times**2) * excess
        slope = np.bincount(product, pull, len(prices)) - np.bincount(other, times * pull, len(prices))
        return float(pull @ excess) / 2, slope

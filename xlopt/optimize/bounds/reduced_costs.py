"""A bound on profit, and how much of it a plan gives up by each thing that it does."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.market import Market
from xlopt.optimize.arrays.subproblem import Subproblem
from xlopt.optimize.bounds.price_levels import Levels


class ReducedCosts(NamedTuple):
    """A plan that uses a pair or a lane, or leaves a segment unserved, earns at most `bound` less its loss."""

    bound: float
    pair: np.ndarray
    lane: np.ndarray
    unserved: np.ndarray
    levels: Levels | None = None  # if given, `pair` has a column for each of these instead of each product

    def _by_product(self, market: Market, combine: np.ufunc, values: np.ndarray, empty: float) -> np.ndarray:
        if self.levels is None:
            return values
        found = np.full(market.allowed.shape, empty)
        combine.at(found.T, self.levels.product, values.T)
        return found

    def ladder(self, market: Market) -> np.ndarray:
        """List the least that each usable pair loses, in rising order."""
        pair = self._by_product(market, np.minimum, self.pair, np.inf)
        return np.sort(pair[np.isfinite(pair)])

    def within(self, market: Market, lanes: Lanes, allowance: float) -> Subproblem:
        """Keep the plans that lose no more than this.

        A pair's price is at most the highest level that is left to it.
        """
        pairs = (self.pair <= allowance) & np.isfinite(self.pair)
        kept = self.lane <= allowance
        buying = self.unserved > allowance
        left_out = np.concatenate([self.pair[~pairs], self.lane[~kept], self.unserved[buying]])
        ceiling = np.where(pairs, (self.levels.market if self.levels else market).ceiling, -np.inf)
        ceiling = self._by_product(market, np.maximum, ceiling, -np.inf)
        market = replace(market, allowed=market.allowed & np.isfinite(ceiling), ceiling=ceiling)
        return Subproblem(market, lanes.keeping(kept), buying, self.bound - left_out.min(initial=np.inf))

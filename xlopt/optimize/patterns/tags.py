"""Price tags. A tag is a product at one price of the grid, or at any price in a narrow range."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.market import Market

_FIRST_WIDTH = 0.008  # of the usual price. A finer grid starts as ranges, which are halved where it matters.
_MOST_TAGS = 300  # for one product at first, however dear it is
_FINEST = 2e-4  # of the first width. Without a grid, a range is not halved below it.
_SLACK = 1e-6  # of the first width. Amounts that differ by less may be the same.


class Appeal(NamedTuple):
    """This says what segments make of some tags, with a row for each tag and a column for each segment."""

    offered: np.ndarray  # the least surplus that the tag offers
    kept: np.ndarray  # the most that a buyer keeps
    paid: np.ndarray  # the most that a buyer pays, or NaN if the segment would not buy


@dataclass(frozen=True, eq=False)
class Tags:
    """These are price tags, each a product with a price from `low` to `high`."""

    product: np.ndarray
    low: np.ndarray
    high: np.ndarray
    step: float  # of the grid, or 0
    width: float  # of the first ranges

    @classmethod
    def of(cls, market: Market) -> "Tags":
        """Make the first tags, which cover every allowed price."""
        step = market.grid[0] if market.grid else 0.0
        ceiling = np.where(market.allowed, market.ceiling, 0.0)
        width = _FIRST_WIDTH * float(np.median(ceiling.max(axis=1))) or step or 1.0
        top = ceiling.max(axis=0)
        stride = np.maximum(width, (top - market.floor) / _MOST_TAGS)
        if step:
            width = max(width, step)
            stride = np.maximum(np.floor(stride / step), 1.0) * step
        counts = np.where(market.sold, np.floor((top - market.floor) / stride + _SLACK) + 1, 0).astype(int)
        product = np.repeat(np.arange(len(counts)), counts)
        high = top[product] - stride[product] * (np.arange(len(product)) - (counts.cumsum() - counts)[product])
        return cls(product, high - stride[product] + step, high, step, width)

    @property
    def slack(self) -> float:
        return _SLACK * self.width

    def keeping(self, tags: np.ndarray) -> "Tags":
        return replace(self, product=self.product[tags], low=self.low[tags], high=self.high[tags])

    def appeal(self, market: Market, tags: np.ndarray) -> Appeal:
        product = self.product[tags]
        low = self.low[tags, None]
        high = self.high[tags, None]
        value = market.value.T[product]
        ceiling = market.ceiling.T[product]
        would_buy = market.allowed.T[product] & (ceiling >= low - self.slack)
        return Appeal(value - high, value - low + self.slack, np.where(would_buy, np.minimum(ceiling, high), np.nan))

    def wide(self, tags: np.ndarray) -> np.ndarray:
        """Say which of these tags can be halved."""
        return np.asarray(self.high[tags] - self.low[tags] > (self.step / 2 or _FINEST * self.width))

    def halves_of(self, tags: np.ndarray, halved: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Number the upper and lower halves of these tags, once those in `halved`, which rise, have been halved."""
        upper = len(self.product) + np.searchsorted(halved, tags)
        return upper, upper + len(halved)

    def halved(self, tags: np.ndarray) -> "Tags":
        """Return a copy with the upper halves of these after the last tag, and then their lower halves."""
        low, high = self.low[tags], self.high[tags]
        half = (high - low) / 2
        middle = high - (np.floor(half / self.step + 0.25) * self.step if self.step else half)
        return replace(
            self,
            product=np.concatenate([self.product, self.product[tags], self.product[tags]]),
            low=np.concatenate([self.low, middle, low]),
            high=np.concatenate([self.high, high, middle - self.step]),
        )

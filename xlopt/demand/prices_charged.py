"""The prices that one product's lines were charged. A shop may charge several at once, to trade and to the public."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlopt.demand.history import Sales, ratio

SAME = 0.01  # of a price. A smaller difference is rounding.
_MOST_VOTES = 5  # lines of one period in the vote on today's price, so that a busy week of deals does not win it
_VOTE_HALF_LIFE = 5  # periods. With fewer, a deal of three weeks would outvote the six before it.
_CHANGEOVERS = 2  # periods that may have two prices because a deal began in one and ended in the other


class PricesCharged(NamedTuple):
    """How many of a product's lines had which shelf price in which period. The three arrays are of one length."""

    period: np.ndarray
    price: np.ndarray
    lines: np.ndarray

    def in_periods(self, periods: np.ndarray) -> "PricesCharged":
        """Keep the lines from the first of these periods on."""
        is_kept = self.period >= periods[0]
        return PricesCharged(self.period[is_kept], self.price[is_kept], self.lines[is_kept])

    def most_charged(self, prices: np.ndarray) -> float | None:
        """Pick the one of these prices that most lines had, recent ones counting more. One line alone is too few."""
        age = self.period.max() - self.period
        lines_in_period = np.bincount(age, self.lines)[age]
        votes = self.lines * np.minimum(ratio(np.array(_MOST_VOTES), lines_in_period), 1.0)
        is_same = np.abs(self.price / prices[:, None] - 1) <= SAME
        best = (is_same @ (votes * 0.5 ** (age / _VOTE_HALF_LIFE))).argmax()
        return float(prices[best]) if self.lines[is_same[best]].sum() > 1 else None

    def often_side_by_side(self, one: float, other: float) -> bool:
        """Say whether both prices were charged in the same period more often than a change of price explains."""
        periods = (self.period[(np.abs(self.price / price - 1) <= SAME) & (self.lines > 0)] for price in (one, other))
        return len(np.intersect1d(*periods)) > _CHANGEOVERS


def prices_charged(rows: Sales) -> Iterator[tuple[int, PricesCharged]]:
    """Give each product that has a row, with the two commonest prices of each of its rows."""
    product = np.tile(rows.product, 2)
    period = np.tile(rows.period, 2)
    price = np.concatenate([rows.shelf_price, rows.second_price])
    lines = np.concatenate([rows.lines_at_shelf_price, rows.lines_at_second_price])
    priced = np.flatnonzero(np.isfinite(price))
    priced = priced[np.argsort(product[priced], kind="stable")]
    products, starts = np.unique(product[priced], return_index=True)
    for own, at in zip(products.tolist(), np.split(priced, starts[1:])):
        yield own, PricesCharged(period[at], price[at], lines[at])

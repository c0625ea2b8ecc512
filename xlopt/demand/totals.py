"""What each product sold in each period in all stores together, beside the chance that it had to sell."""

from dataclasses import dataclass, replace

import numpy as np

from xlopt.demand.history import Sales, ratio
from xlopt.demand.stock_outs import with_stock_outs
from xlopt.demand.stores import are_sparse, as_one_store, share_open, stocked
from xlopt.demand.timeline import Timeline, timeline_of
from xlopt.demand.zeros import lists_its_zeros, with_zeros

_HALF_A_YEAR = 183  # days
_FEWEST_PLAIN = 0.15  # of a product's periods in that time. With fewer, promotions are its usual trade.


@dataclass(frozen=True, eq=False)
class Totals:
    """Each array has a row for each period and a column for each product.

    `exposure` is 1 for a whole period in all the stores that stock the product today. It is less where some were
    closed, out of stock or on promotion, and `sold` leaves those out too. Before a product's first sale it is 0.
    """

    line: Timeline
    sold: np.ndarray
    exposure: np.ndarray
    one_off: np.ndarray  # the units of bulk orders and slips, which are not in `sold`
    is_listed: np.ndarray  # whether it was on a shelf, in stock or not

    def before(self, period: int) -> "Totals":
        """The totals as they stood before this period."""
        line = self.line._replace(middles=self.line.middles[:period])
        arrays = self.sold, self.exposure, self.one_off, self.is_listed
        return Totals(line, *(array[:period] for array in arrays))

    def times(self, index: np.ndarray) -> "Totals":
        """The totals where each period had so many times its usual chance to sell, by its season or its price."""
        return replace(self, exposure=self.exposure * index)

    @property
    def days_ago(self) -> np.ndarray:
        """The days from each period to the last."""
        return self.line.middles[-1] - self.line.middles

    @property
    def rates(self) -> np.ndarray:
        """What each period would have sold with an exposure of 1."""
        return ratio(self.sold, self.exposure)


def shelves_of(cells: Sales) -> Sales:
    """Give a row for all that was on a shelf, with its zeros and its stock-outs. Sparse stores become one."""
    are_listed = lists_its_zeros(cells)
    shelves = as_one_store(cells) if not are_listed and are_sparse(cells) else cells
    if not are_listed:
        shelves = with_zeros(shelves)
    return with_stock_outs(shelves) if np.isnan(shelves.in_stock).all() else shelves


def totals_of(cells: Sales, shelves: Sales) -> Totals:
    """Add the shelves of these cells up."""
    counts = shelves.counted & ~_is_passing_promotion(shelves)
    # A product with no row that counts still has to be forecast from something.
    counts |= (shelves.by_product(counts * shelves.units) == 0)[shelves.product] & (shelves.units > 0)
    time_in_stock = counts * _time_in_stock(shelves, counts)
    rate = ratio(shelves.by_pair(counts * shelves.units), shelves.by_pair(time_in_stock))
    rate = rate.reshape(len(shelves.stores), -1) + 1e-9
    today = (rate * stocked(shelves)).sum(axis=0)
    share = ratio(rate, np.where(today > 0, today, rate.sum(axis=0))).ravel()
    exposure = shelves.by_period_and_product(time_in_stock * share[shelves.pair])
    if len(shelves.stores) < len(cells.stores):
        exposure *= share_open(cells)[:, None]
    return Totals(
        line=timeline_of(shelves.periods),
        sold=shelves.by_period_and_product(counts * shelves.units),
        exposure=exposure,
        one_off=shelves.by_period_and_product(shelves.one_off),
        is_listed=shelves.by_period_and_product(np.ones(len(shelves))) > 0,
    )


def _is_passing_promotion(shelves: Sales) -> np.ndarray:
    is_promoted = shelves.is_promoted
    middles = timeline_of(shelves.periods).middles
    is_recent = middles[shelves.period] > middles[-1] - _HALF_A_YEAR
    plain = ratio(shelves.by_product(is_recent & ~is_promoted), shelves.by_product(is_recent), 1.0)
    return is_promoted & (plain >= _FEWEST_PLAIN)[shelves.product]


def _time_in_stock(shelves: Sales, counts: np.ndarray) -> np.ndarray:
    """A period that is marked out of stock, and yet sold, had stock for as long as those units usually take."""
    in_stock = np.nan_to_num(shelves.in_stock, nan=1.0)
    usual = ratio(shelves.by_pair(counts * shelves.units * (in_stock > 0)), shelves.by_pair(counts * in_stock))
    at_least = np.minimum(ratio(shelves.units, usual[shelves.pair], 1.0), 1.0) * (shelves.units > 0)
    return np.where(in_stock > 0, in_stock, at_least)

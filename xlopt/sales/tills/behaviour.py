"""What a column of money is, going by how it behaves from line to line."""

from typing import NamedTuple

import numpy as np

from xlopt.demand.history import ratio
from xlopt.sales.read.amounts import loose_amounts
from xlopt.sales.read.raw import Raw

_RUNS, _RUN = 200, 100  # of neighbouring lines, which are plenty to judge a long file by
_FEWEST_PAIRS = 5  # of lines that agree. Fewer can be chance.
_CLEARLY = 3  # times as many
_SOME = 0.2  # of the pairs
_CENT = 0.0101


def are_equal(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Compare amounts for each unit, allowing for their rounding."""
    return np.abs(one - other) <= np.minimum(_CENT, 0.02 * np.abs(one)) + 1e-3 * np.abs(one)


def share(lines: np.ndarray, among: np.ndarray) -> float:
    """Give the share of some lines that are marked, or 0 if there are none."""
    return float(lines[among].mean()) if among.any() else 0.0


class Neighbours(NamedTuple):
    """Lines that are sales, in order of product, store and time, so that neighbours often have one price."""

    raw: Raw
    product: np.ndarray
    units: np.ndarray
    units_before_returns: np.ndarray

    @classmethod
    def of(
        cls, raw: Raw, order: np.ndarray, product: np.ndarray, units: np.ndarray, before: np.ndarray
    ) -> "Neighbours":
        """Take them from all the lines. `order` sorts those."""
        order = order[units[order] > 0]
        if len(order) > _RUNS * _RUN:
            starts = np.linspace(0, len(order) - _RUN, _RUNS).astype(int)
            order = order[(starts[:, None] + np.arange(_RUN)).ravel()]
        return cls(raw.only(order), product[order], units[order], before[order])

    def amounts(self, at: int) -> np.ndarray:
        """Read a column, without its signs."""
        return np.abs(loose_amounts(self.raw.column(at)))

    def _pairs(self, values: np.ndarray) -> np.ndarray:
        return (self.product[1:] == self.product[:-1]) & (values[1:] > 0) & (values[:-1] > 0)

    def steadiness(self, prices: np.ndarray) -> float:
        """Give the share of neighbours that have the same price."""
        return share(are_equal(prices[1:], prices[:-1]), self._pairs(prices))

    def is_per_unit(self, values: np.ndarray) -> bool | None:
        """Say whether a column stays the same when the quantity changes, or grows with it. None is neither."""
        pairs = self._pairs(values) & (self.units[1:] != self.units[:-1])
        each = values / self.units
        stays = (are_equal(values[1:], values[:-1]) & pairs).sum()
        grows = (are_equal(each[1:], each[:-1]) & pairs).sum()
        if max(stays, grows) >= max(_FEWEST_PAIRS, _CLEARLY * min(stays, grows), _SOME * pairs.sum()):
            return bool(stays > grows)
        if pairs.sum() < _FEWEST_PAIRS / _SOME:
            return None
        # No price rises in step with the quantity, so one that seems to is a line's total.
        moves, moves_each = (np.median(np.abs(np.log(ratio(x[1:], x[:-1], 1.0)[pairs]))) for x in (values, each))
        return False if _CLEARLY * moves_each < moves else None


def is_of_the_order(raw: Raw, at: int, continues: np.ndarray, product: np.ndarray) -> bool:
    """Say whether a column is repeated, or left blank, on the later lines of each order.

    `continues` marks those lines. Without an order's number, many repeats from product to product must do.
    """
    column = raw.column(at)
    follows = np.r_[False, product[1:] != product[:-1]]
    is_nothing = np.nan_to_num(loose_amounts(column)) == 0
    repeats = np.r_[False, column.codes[1:] == column.codes[:-1]] & ~is_nothing
    if (continues & follows).sum() < _FEWEST_PAIRS:
        return share(repeats, follows) >= 0.25 and repeats[follows].sum() >= _FEWEST_PAIRS
    later = continues & follows & (~is_nothing | ~column.filled)
    return share(repeats | ~column.filled, later) >= 0.95


def looks_like_shelf_prices(prices: np.ndarray) -> float:
    """Score prices by how many are whole cents, and end as a shelf's do."""
    cents = 100 * prices[prices > 0]
    is_whole = np.abs(cents - cents.round()) < 0.02
    return share(is_whole, cents > 0) + share(is_whole & np.isin(cents.round() % 10, (0, 5, 9)), cents > 0)

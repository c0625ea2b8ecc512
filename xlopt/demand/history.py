"""A sales history: as its lines were read, and as tidy cells."""

import datetime
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlopt.demand.export import Export
from xlopt.problem.span import DAYS_IN, PERIOD

_HALF_LIFE_DAYS = 365  # on real weekly sales, a year forecast better than half of one
_SHORTEST_HALF_LIFE = 4  # periods. With fewer, a fit rests on a handful of them.
_FAINT = 0.05  # of a Promotion column's highest value. Less is a display in a store or two.
_ABOUT = 0.1  # of a unit's length, which takes in a month of 28 days


class Periods(NamedTuple):
    """The periods of a history, and how long each is."""

    labels: list[str]  # in order of time
    unit: str = PERIOD  # or a key of DAYS_IN
    dates: tuple[datetime.date, ...] = ()  # one for each label, where they are dates
    has_years: bool = False  # whether those dates give their year
    dated_by_end: bool = False  # whether each is its period's last day, as under "Week ending"
    # Only where days were added up into weeks:
    weekday_shares: tuple[float, ...] = ()  # of a week's units, from Monday on
    days_covered: tuple[datetime.date, datetime.date] | None = None  # the first and the last

    @property
    def half_life(self) -> float:
        """The periods over which a row's weight halves. Those of unknown length are taken for weeks."""
        return max(_HALF_LIFE_DAYS / DAYS_IN.get(self.unit, 7), _SHORTEST_HALF_LIFE)


def unit_of(days: float) -> str:
    """The name of a period that is about this long."""
    return next((unit for unit, length in DAYS_IN.items() if abs(days / length - 1) < _ABOUT), PERIOD)


@dataclass(frozen=True, eq=False)
class Sales:
    """The rows of a sales history.

    Each array has an entry for each row. Periods, stores and products are given by position in their lists.
    """

    periods: Periods
    stores: list[str]
    products: list[str]
    promotions: list[str]
    period: np.ndarray
    store: np.ndarray
    product: np.ndarray
    units: np.ndarray
    price: np.ndarray  # as paid, on average. It is NaN where it is not known.
    promotion: np.ndarray  # a column for each of `promotions`
    counted: np.ndarray  # False for a product that was on the shelf, but whose sales tell nothing
    line: np.ndarray  # the row of the file
    shelf_price: np.ndarray  # before discounts. Where lines are added up, it is the one that most of them had.
    in_stock: np.ndarray  # the share of the period with stock, or NaN where the history does not say
    lines_added: np.ndarray  # the lines with a sale that the row stands for
    lines_at_shelf_price: np.ndarray  # those of them that had its shelf price
    second_price: np.ndarray  # the shelf price that most of the other lines had, or NaN
    lines_at_second_price: np.ndarray
    one_off: np.ndarray  # the units of a bulk order or a slip, which were taken out of `units`
    export: Export | None = None  # how its file was read

    def __len__(self) -> int:
        return len(self.units)

    def rows(self, which: np.ndarray) -> "Sales":
        """The history with only these rows, which are given as a mask or by position."""
        arrays = {name: value[which] for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return replace(self, **arrays)

    def without(self, rows: np.ndarray) -> "Sales":
        """The history without these rows, and without the periods, stores and products that only they had."""
        if not rows.any():
            return self
        rest = self.rows(~rows)
        (periods, period), (stores, store), (products, product) = (
            np.unique(column, return_inverse=True) for column in (rest.period, rest.store, rest.product)
        )
        dates = tuple(self.periods.dates[at] for at in periods) if self.periods.dates else ()
        return replace(
            rest,
            periods=self.periods._replace(labels=[self.periods.labels[at] for at in periods], dates=dates),
            stores=[self.stores[at] for at in stores],
            products=[self.products[at] for at in products],
            period=period,
            store=store,
            product=product,
        )

    def before(self, period: int) -> "Sales":
        """The history as it stood before this period. It keeps all its products and stores."""
        periods = self.periods._replace(labels=self.periods.labels[:period], dates=self.periods.dates[:period])
        if periods.days_covered:
            last_day = self.periods.dates[period] - datetime.timedelta(days=1)
            periods = periods._replace(days_covered=(periods.days_covered[0], last_day))
        return replace(self.rows(self.period < period), periods=periods)

    @property
    def other_names(self) -> dict[str, tuple[str, ...]]:
        """Each product's codes and other names."""
        return {name: self.export.other_names.get(name, ()) if self.export else () for name in self.products}

    @property
    def pair(self) -> np.ndarray:
        """One number for each product in each store."""
        return self.store * len(self.products) + self.product

    @property
    def pair_count(self) -> int:
        return len(self.stores) * len(self.products)

    @property
    def is_promoted(self) -> np.ndarray:
        """Whether a Promotion column marks each row."""
        strength = np.abs(self.promotion)
        return np.count_nonzero(strength > _FAINT * strength.max(axis=0, initial=0.0), axis=1) > 0

    def weights(self, half_life: float) -> np.ndarray:
        """Each row's weight, which is more for a recent one.

        The floor keeps a product that left long ago from vanishing.
        """
        return self.counted * np.maximum(0.5 ** ((self.period.max() - self.period) / half_life), 1e-9)

    def by_product(self, values: np.ndarray) -> np.ndarray:
        """Add up a value of each row for each product."""
        return np.bincount(self.product, values, len(self.products))

    def by_pair(self, values: np.ndarray) -> np.ndarray:
        """Add up a value of each row for each product in each store."""
        return np.bincount(self.pair, values, self.pair_count)

    def by_period_and_product(self, values: np.ndarray) -> np.ndarray:
        """Add up a value of each row for each period and product."""
        shape = len(self.periods.labels), len(self.products)
        return np.bincount(self.period * shape[1] + self.product, values, shape[0] * shape[1]).reshape(shape)


def ratio(top: np.ndarray, bottom: np.ndarray, otherwise: float = 0.0) -> np.ndarray:
    """Divide, giving `otherwise` where the bottom is not above 0."""
    return np.divide(top, bottom, out=np.full(np.broadcast(top, bottom).shape, otherwise), where=bottom > 0)

"""The demand model: the plan's own logit segments, with a level for each product in each store.

A few segments of switchers choose among all the products on a shelf. Each product also has loyal customers, who buy
it or nothing. A segment has one spread in money, so switchers alone would tie a product's elasticity to its price.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from xlopt.demand.history import Sales
from xlopt.demand.season import SeasonCurves
from xlopt.demand.timeline import timeline_of

LOYAL_APPEAL = -3.0  # at the usual price, so 5% of them buy. That leaves room for a deep cut to sell 20 times as much.
_FAR = 30  # appeals are held within this, so that no price overflows


class Tastes(NamedTuple):
    """The numbers that the fit chooses. Sizes and slopes are logarithms, and a slope is one over a spread."""

    appeal: np.ndarray  # by segment of switchers and product, at the usual price
    size: np.ndarray  # by segment of switchers
    slope: np.ndarray
    loyal_size: np.ndarray  # by product
    loyal_slope: np.ndarray
    promotion: np.ndarray  # by kind of promotion and product


class Shelves:
    """Rows that are sorted by period and store, grouped into the shelves that customers chose from."""

    def __init__(self, sales: Sales, usual_price: np.ndarray, promotion_unit: np.ndarray) -> None:
        self.product = sales.product
        self.markup = sales.price - usual_price[sales.product]
        self.promotion = np.ascontiguousarray((sales.promotion / promotion_unit).T)
        self._starts = np.flatnonzero(np.diff(sales.period * len(sales.stores) + sales.store, prepend=-1))
        self._lengths = np.diff(self._starts, append=len(sales))

    def totals(self, values: np.ndarray) -> np.ndarray:
        """For each row, the sum over its shelf."""
        return np.repeat(np.add.reduceat(values, self._starts, axis=-1), self._lengths, axis=-1)


class Units(NamedTuple):
    """What each row sells in a store whose level is 1."""

    shares: np.ndarray  # by segment of switchers and row
    switchers: np.ndarray
    loyal_share: np.ndarray
    loyal: np.ndarray

    @property
    def total(self) -> np.ndarray:
        """What each row sells to switchers and loyal customers together."""
        return self.switchers + self.loyal


def units_on(shelves: Shelves, tastes: Tastes) -> Units:
    """What each row of these shelves sells to customers with these tastes."""
    product = shelves.product
    lift = np.clip((tastes.promotion.take(product, axis=1) * shelves.promotion).sum(axis=0), -_FAR, _FAR)
    shares = tastes.appeal.take(product, axis=1)
    shares -= np.exp(tastes.slope)[:, None] * shelves.markup
    shares += lift
    np.exp(np.clip(shares, -_FAR, _FAR, out=shares), out=shares)
    shares /= shelves.totals(shares) + 1
    loyal_share = expit(np.maximum(LOYAL_APPEAL - np.exp(tastes.loyal_slope)[product] * shelves.markup, -_FAR))
    loyal = np.exp(tastes.loyal_size[product] + lift) * loyal_share
    return Units(shares, np.einsum("i,in->n", np.exp(tastes.size), shares), loyal_share, loyal)


def gradient(shelves: Shelves, tastes: Tastes, units: Units, pull: np.ndarray) -> Tastes:
    """The gradient, in the tastes, of the sum of each row's units times its `pull`."""

    def by_product(rows: np.ndarray) -> np.ndarray:
        count = len(tastes.loyal_size)
        return np.array([np.bincount(shelves.product, row, count) for row in rows]).reshape(-1, count)

    sizes = np.exp(tastes.size)
    pulled = units.shares * pull
    appeal = (pulled - units.shares * shelves.totals(pulled)) * sizes[:, None]
    loyal = units.loyal * pull
    loyal_size, loyal_slope = by_product(np.array([loyal, loyal * (1 - units.loyal_share) * shelves.markup]))
    return Tastes(
        appeal=by_product(appeal),
        size=sizes * pulled.sum(axis=1),
        slope=-np.exp(tastes.slope) * np.einsum("in,n->i", appeal, shelves.markup),
        loyal_size=loyal_size,
        loyal_slope=-np.exp(tastes.loyal_slope) * loyal_slope,
        promotion=by_product(shelves.promotion * (appeal.sum(axis=0) + loyal)),
    )


@dataclass(frozen=True, eq=False)
class DemandModel:
    """The fitted tastes, the season, and the level of each product in each store."""

    tastes: Tastes
    usual_price: np.ndarray
    promotion_unit: np.ndarray
    store_level: np.ndarray
    level: np.ndarray  # by store and product, with the store's own level in it
    season: SeasonCurves

    def units(self, sales: Sales) -> Units:
        """What each row would sell in a store whose level is 1."""
        return units_on(Shelves(sales, self.usual_price, self.promotion_unit), self.tastes)

    def forecast(self, sales: Sales) -> np.ndarray:
        """The units to expect for each row, in its own store and season."""
        return self.units(sales).total * self.level[sales.store, sales.product] * in_season(self.season, sales)


def in_season(season: SeasonCurves, sales: Sales) -> np.ndarray:
    """Give each row's index."""
    if not season:
        return np.ones(len(sales))
    return season.indexes(timeline_of(sales.periods).middles, len(sales.products))[sales.period, sales.product]

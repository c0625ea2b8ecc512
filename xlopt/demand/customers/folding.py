"""A model of many stores to the switchers of one market."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, softmax

from xlopt.demand.customers.estimate import CustomersFit
from xlopt.demand.customers.model import LOYAL_APPEAL, DemandModel
from xlopt.demand.history import Sales, ratio
from xlopt.demand.segments import Switchers
from xlopt.demand.stores import stocked

_ROUNDS = 300  # of matching demand to the forecast. It settles in far fewer unless nearly everybody buys.
_STORE_GROUPS = 4  # at most. Each adds segments, which slow the search.


class PeriodUnits(NamedTuple):
    """What some stores sell in one usual period. Arrays are by product."""

    switchers: np.ndarray
    plain: float  # the sum of those, without the pairs' own levels
    loyal: np.ndarray
    loyal_share: np.ndarray  # of the loyal customers, who buy
    loyal_elasticity: np.ndarray

    @property
    def total(self) -> np.ndarray:
        return self.switchers + self.loyal


def units_today(fit: CustomersFit, prices: np.ndarray, on_sale: np.ndarray) -> PeriodUnits:
    """Give what the model forecasts for all open stores, at these prices of the products that are on sale."""
    return _forecast(fit.model, fit.sales, prices, stocked(fit.sales) & on_sale)


def fold(fit: CustomersFit, prices: np.ndarray, on_sale: np.ndarray, units: np.ndarray) -> Switchers:
    """Give the switchers that buy, at these prices, their part of so many `units` of each product."""
    model = replace(fit.model, level=fit.model.level * ratio(units, units_today(fit, prices, on_sale).total))
    where = stocked(fit.sales) & on_sale
    parts = [_switchers(model, fit.sales, prices, where & group[:, None]) for group in _alike(where, model)]
    return Switchers(
        np.concatenate([part.sizes for part in parts]),
        np.concatenate([part.spreads for part in parts]),
        np.vstack([part.reservation_prices for part in parts]),
    )


def _alike(where: np.ndarray, model: DemandModel) -> list[np.ndarray]:
    """Groups of open stores with about the same shelf. Customers switch only among what their own store has."""
    from scipy.cluster.hierarchy import fcluster, linkage  # it is slow to load

    stores = np.flatnonzero(where.any(axis=1))
    popularity = np.exp(model.tastes.size) @ softmax(model.tastes.appeal, axis=1)
    shelves, shelf_of = np.unique(where[stores] * np.sqrt(popularity / popularity.sum()), axis=0, return_inverse=True)
    groups = fcluster(linkage(shelves, "ward"), _STORE_GROUPS, "maxclust") if len(shelves) > 1 else np.ones(1)
    return [np.isin(np.arange(len(where)), stores[groups[shelf_of.ravel()] == group]) for group in np.unique(groups)]


def _switchers(model: DemandModel, sales: Sales, prices: np.ndarray, where: np.ndarray) -> Switchers:
    """The switchers of some stores."""
    tastes = model.tastes
    spreads = np.exp(-model.tastes.slope)
    today = _forecast(model, sales, prices, where)
    stores = model.store_level[where.any(axis=1)].sum() * (today.switchers.sum() / today.plain if today.plain else 1.0)
    worth = np.where(today.switchers > 0, model.usual_price + tastes.appeal * spreads[:, None], np.nan)
    segments = Switchers(np.maximum(np.ceil(stores * np.exp(tastes.size)), 1.0), spreads, worth)
    return _matched(segments, prices, today.switchers)


def _forecast(model: DemandModel, sales: Sales, prices: np.ndarray, where: np.ndarray) -> PeriodUnits:
    """What the stocked pairs of store and product sell in one period at these prices."""
    store, product = np.nonzero(where)
    loyal_slope = np.exp(model.tastes.loyal_slope)
    loyal_share = expit(LOYAL_APPEAL - loyal_slope * (prices - model.usual_price)).clip(1e-9, 0.999)
    loyal_elasticity = -loyal_slope * prices * (1 - loyal_share)
    if not len(store):
        return PeriodUnits(np.zeros(len(prices)), 0.0, np.zeros(len(prices)), loyal_share, loyal_elasticity)
    shelf = sales.rows(np.zeros(len(store), dtype=int))
    shelf = replace(shelf, store=store, product=product, price=prices[product], promotion=0 * shelf.promotion)
    units = model.units(shelf)
    level = model.level[store, product]
    return PeriodUnits(
        switchers=shelf.by_product(units.switchers * level),
        plain=float(units.switchers @ model.store_level[store]),
        loyal=shelf.by_product(units.loyal * level),
        loyal_share=loyal_share,
        loyal_elasticity=loyal_elasticity,
    )


def _matched(segments: Switchers, prices: np.ndarray, wanted: np.ndarray) -> Switchers:
    """Berry's contraction: each product's appeal moves by the log of its shortfall, until there is none."""
    for _ in range(_ROUNDS):
        shift = np.log(np.maximum(ratio(wanted, segments.demand(prices), 1.0), 1e-9)).clip(max=1.0)
        segments = replace(segments, reservation_prices=segments.reservation_prices + segments.spreads[:, None] * shift)
        if np.abs(shift).max() < 1e-7:
            break
    return segments

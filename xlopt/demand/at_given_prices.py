"""The units to expect on shelves that the history has not seen, at their own prices and promotions."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlopt.demand.customers.estimate import CustomersFit
from xlopt.demand.estimating import groups_to_model, with_models
from xlopt.demand.history import Sales, ratio
from xlopt.demand.shop_fit import ShopFit
from xlopt.demand.stores import open_now, stocked, store_shares
from xlopt.demand.sums import added_up
from xlopt.demand.timeline import middles_beside

_MOST_WITHOUT_A_CATEGORY = 100  # products. Up to here a model is tried, and its own test says whether it is used.
_LIFT_PRIOR = 20.0  # units' worth of belief that a promotion lifts a product as it lifts the others


def with_every_model(shop: ShopFit) -> ShopFit:
    """Fit the customers of every category that has had other prices or promotions, whether or not a plan would."""
    has_varied = shop.forecast.prices.moved | shop.forecast.prices.is_on_a_deal.any(axis=0)
    has_varied |= shop.sales.by_product(shop.sales.is_promoted) > 0
    groups = [group for group in groups_to_model(shop, _MOST_WITHOUT_A_CATEGORY) if has_varied[group.products].any()]
    return with_models(shop, groups, lambda stage: None)


def units_on_shelves(shop: ShopFit, lines: Sales, products: Sequence[int], stores: Sequence[int] | None) -> np.ndarray:
    """Give the units to expect for each line.

    `products` and `stores` give the history's position for each of the lines' own, or -1. An unknown product sells
    nothing, and an unknown store is an average one. Without stores, a line stands for all the stores that stock its
    product. Lines that share a period, store and product share its units.
    """
    history = shop.sales
    found = np.zeros(len(lines))
    product = np.array(products, dtype=int)[lines.product]
    given = dict(zip(lines.promotions, lines.promotion.T))
    promotion = np.array([given.get(name, found) for name in history.promotions]).reshape(-1, len(lines)).T
    lines = replace(
        lines, products=history.products, promotions=history.promotions, product=product, promotion=promotion
    )
    if not (known := product >= 0).any():
        return found
    sums = added_up(lines.rows(known))
    cells = sums.cells
    store = None if stores is None else np.array(stores)[cells.store]
    days = middles_beside(cells.periods, history.periods)
    share = np.ones(len(cells)) if store is None else _with_an_average_store(history)[store, cells.product]
    units = _by_own_forecast(shop, cells) * share * shop.forecast.indexes(days)[cells.period, cells.product]
    for members, fit in shop.models.values():
        if fit.beats_the_average and len(rows := np.flatnonzero(np.isin(cells.product, members))):
            own = replace(cells.rows(rows), product=np.searchsorted(members, cells.product[rows]))
            if store is not None and fit.sales.stores == history.stores:
                units[rows] = _in_stores(fit, own, store[rows])
            else:
                units[rows] = _in_all_stores(fit, own) * share[rows]
            units[rows] *= fit.model.season.indexes(days, len(members))[own.period, own.product]
    if shares := history.periods.weekday_shares:
        by_day = [shares[date.weekday()] for date in cells.periods.dates] or [1 / len(shares)] * len(days)
        units *= np.array(by_day)[cells.period]
    found[known] = (units / np.bincount(sums.cell_of_line))[sums.cell_of_line]
    return found


def _with_an_average_store(history: Sales) -> np.ndarray:
    shares = store_shares(history)
    return np.vstack([shares, shares[open_now(history)].mean(axis=0)])


def _by_own_forecast(shop: ShopFit, cells: Sales) -> np.ndarray:
    """Give each row's units in a usual period, for all the stores together."""
    forecast = shop.forecast
    level = np.where(forecast.is_delisted, forecast.level_on_sale, shop.level)
    at_its_price = _price_lift(shop, cells)
    is_promoted = cells.promotion.any(axis=1)
    return level[cells.product] * at_its_price * np.where(is_promoted, _promotion_lift(shop)[cells.product], 1.0)


def _price_lift(shop: ShopFit, rows: Sales) -> np.ndarray:
    forecast = shop.forecast
    times = np.nan_to_num(rows.price / forecast.prices.today[rows.product], nan=1.0)
    return np.maximum(times, 0.1) ** forecast.effects.elasticity[rows.product]


def _promotion_lift(shop: ShopFit) -> np.ndarray:
    """Give how many times as much each product sold on promotion as its price then explains."""
    shelves = shop.forecast.shelves
    plain = shelves.counted & ~shelves.is_promoted
    lift = _price_lift(shop, shelves)
    usual = ratio(shelves.by_pair(shelves.units * plain), shelves.by_pair(lift * plain))[shelves.pair]
    promoted = shelves.counted & shelves.is_promoted & (usual > 0)
    sold, expected = (shelves.by_product(units * promoted) for units in (shelves.units, usual * lift))
    of_all = ratio(sold.sum(), expected.sum(), 1.0)
    return (sold + _LIFT_PRIOR * of_all) / (expected + _LIFT_PRIOR)


def _in_stores(fit: CustomersFit, cells: Sales, store: np.ndarray) -> np.ndarray:
    average = fit.model.level[stocked(fit.sales).any(axis=1)].mean(axis=0)
    return fit.model.units(cells).total * np.vstack([fit.model.level, average])[store, cells.product]


def _in_all_stores(fit: CustomersFit, cells: Sales) -> np.ndarray:
    units = np.zeros(len(cells))
    for level, has in zip(fit.model.level, stocked(fit.sales)):
        shelf = cells.rows(has[cells.product])
        if len(shelf):
            units[has[cells.product]] += fit.model.units(shelf).total * level[shelf.product]
    return units

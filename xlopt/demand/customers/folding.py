"""A model of many stores to the segments of one market."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.special import softmax

from xlopt.demand.customers.model import DemandModel
from xlopt.demand.history import Sales, ratio

_RECENT = 1 / 26  # of the half-life: two weeks. A store or a product with no row in that time has gone.
_FEWEST_RECENT = 2  # periods, so that one missing period closes no store
_ROUNDS = 300  # of matching demand to the forecast. It settles in far fewer unless nearly everybody buys.
_STORE_GROUPS = 4  # at most. Each adds segments, which slow the search.
_LONGEST = 100  # characters of a name. A segment heads a column, and Excel allows 255 there.
_FIGURES = 6  # of a price or a spread, which is finer than a history can tell


@dataclass(frozen=True, eq=False)
class EstimatedSegments:
    """The segments that a history points to.

    The switchers come first, and then each product's loyal customers. NaN is a blank.
    """

    names: list[str]
    sizes: np.ndarray
    spreads: np.ndarray
    reservation_prices: np.ndarray  # by segment and product

    def shares(self, prices: np.ndarray) -> np.ndarray:
        """The share of each segment that buys each product. A price of NaN is a product that is not on the shelf."""
        weights = np.nan_to_num(np.exp(np.minimum((self.reservation_prices - prices) / self.spreads[:, None], 300)))
        return weights / (1 + weights.sum(axis=1, keepdims=True))

    def demand(self, prices: np.ndarray) -> np.ndarray:
        """The units of each product that sell at these prices."""
        return self.sizes @ self.shares(prices)


def stocked(sales: Sales) -> np.ndarray:
    """Whether each store stocks each product today.

    One that no open store has any more counts as stocked where it last was.
    """
    recent = max(_FEWEST_RECENT, round(_RECENT * sales.periods.half_life))
    last = np.full((len(sales.stores), len(sales.products)), -np.inf)
    np.maximum.at(last, (sales.store, sales.product), sales.period)
    is_open = last.max(axis=1) > last.max() - recent
    last[~is_open] = -np.inf
    return np.isfinite(last) & (last > last.max(axis=0) - recent)


def fold(
    model: DemandModel, sales: Sales, prices: np.ndarray, on_sale: np.ndarray, periods: float
) -> EstimatedSegments:
    """The segments that buy, at these prices, what the model forecasts for all the stores together."""
    where = stocked(sales)
    groups = _alike(where, model)
    switchers = [_switchers(model, sales, prices, on_sale, where & group[:, None], periods) for group in groups]
    names = [
        f"Switchers {number}" + f", store group {group}" * (len(groups) > 1)
        for group in range(1, len(groups) + 1)
        for number in range(1, len(model.tastes.size) + 1)
    ]
    spreads = np.exp(-model.tastes.loyal_slope)
    sizes = np.maximum(np.ceil(periods * np.exp(model.tastes.loyal_size) * (model.level * where).sum(axis=0)), 1)
    share = np.clip(periods * _forecast(model, sales, prices, where).loyal / sizes, 1e-12, 1 - 1e-12)
    worth = np.where(np.eye(len(prices), dtype=bool), prices + spreads * np.log(share / (1 - share)), np.nan)
    parts = [*switchers, EstimatedSegments([], sizes, spreads, worth)]
    return EstimatedSegments(
        [*names, *(_loyal_to(name, at) for at, name in enumerate(sales.products))],
        np.concatenate([part.sizes for part in parts]),
        _rounded(np.concatenate([part.spreads for part in parts])),
        _rounded(np.vstack([part.reservation_prices for part in parts])),
    )


def _loyal_to(product: str, at: int) -> str:
    return f"Loyal to {product}" if len(product) <= _LONGEST else f"Loyal to {product[:_LONGEST]}… ({at + 1})"


def _alike(where: np.ndarray, model: DemandModel) -> list[np.ndarray]:
    """Groups of open stores with about the same shelf. Customers switch only among what their own store has."""
    stores = np.flatnonzero(where.any(axis=1))
    popularity = np.exp(model.tastes.size) @ softmax(model.tastes.appeal, axis=1)
    shelves, shelf_of = np.unique(where[stores] * np.sqrt(popularity / popularity.sum()), axis=0, return_inverse=True)
    groups = fcluster(linkage(shelves, "ward"), _STORE_GROUPS, "maxclust") if len(shelves) > 1 else np.ones(1)
    return [np.isin(np.arange(len(where)), stores[groups[shelf_of.ravel()] == group]) for group in np.unique(groups)]


def _switchers(
    model: DemandModel, sales: Sales, prices: np.ndarray, on_sale: np.ndarray, where: np.ndarray, periods: float
) -> EstimatedSegments:
    """The switchers of some stores. Products that are not `on_sale` are matched on a shelf that holds every product."""
    tastes = model.tastes
    spreads = np.exp(-model.tastes.slope)
    today = _forecast(model, sales, prices, where & on_sale)
    stores = model.store_level[where.any(axis=1)].sum() * (today.switchers.sum() / today.plain if today.plain else 1.0)
    worth = np.where(where.any(axis=0), model.usual_price + tastes.appeal * spreads[:, None], np.nan)
    segments = EstimatedSegments([], np.ceil(periods * stores * np.exp(tastes.size)), spreads, worth)
    segments = _matched(segments, np.where(on_sale, prices, np.nan), periods * today.switchers, on_sale)
    return _matched(segments, prices, periods * _forecast(model, sales, prices, where).switchers, ~on_sale)


class _PeriodUnits(NamedTuple):
    switchers: np.ndarray  # by product
    plain: float  # the sum of those, without the pairs' own levels
    loyal: np.ndarray  # by product


def _forecast(model: DemandModel, sales: Sales, prices: np.ndarray, where: np.ndarray) -> _PeriodUnits:
    """What the stocked pairs of store and product sell in one period at these prices."""
    store, product = np.nonzero(where)
    if not len(store):
        return _PeriodUnits(np.zeros(len(prices)), 0.0, np.zeros(len(prices)))
    shelf = sales.rows(np.zeros(len(store), dtype=int))
    shelf = replace(shelf, store=store, product=product, price=prices[product], promotion=0 * shelf.promotion)
    units = model.units(shelf)
    level = model.level[store, product]
    plain = float(units.switchers @ model.store_level[store])
    return _PeriodUnits(shelf.by_product(units.switchers * level), plain, shelf.by_product(units.loyal * level))


def _matched(
    segments: EstimatedSegments, prices: np.ndarray, wanted: np.ndarray, which: np.ndarray
) -> EstimatedSegments:
    """Berry's contraction: each product's appeal moves by the log of its shortfall, until there is none."""
    which = which & (wanted > 0)
    for _ in range(_ROUNDS):
        shift = which * np.log(np.maximum(ratio(wanted, segments.demand(prices), 1.0), 1e-9)).clip(max=1.0)
        segments = replace(segments, reservation_prices=segments.reservation_prices + segments.spreads[:, None] * shift)
        if np.abs(shift).max() < 1e-7:
            break
    return segments


def _rounded(numbers: np.ndarray) -> np.ndarray:
    found = numbers.copy()
    filled = np.isfinite(numbers)
    found[filled] = [float(f"{number:.{_FIGURES}g}") for number in numbers[filled]]
    return found

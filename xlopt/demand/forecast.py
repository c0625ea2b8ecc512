"""Each product's own forecast: the units to expect at today's price, period by period, and how far off that may be."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlopt.demand.distribution import Scatter, scatter_of
from xlopt.demand.elasticity import PriceEffects, price_effects
from xlopt.demand.history import Sales, ratio
from xlopt.demand.level import QUARTER, Averages, PastForecast, averages_of, best_weights, past_forecasts
from xlopt.demand.regular_prices import RegularPrices, regular_prices
from xlopt.demand.season import YEAR, SeasonCurves, fit_season
from xlopt.demand.totals import Totals, shelves_of, totals_of
from xlopt.optimize.cores import one_blas_thread

_STOPPED = 0.2  # the chance that a product still sells, below which it is taken to have stopped
_UNSOLD_DAYS = 28  # and it has sold nothing for at least this long
_STOPPED_AFTER_A_QUARTER = 0.5  # the same chance, for one unsold that long. No buyer would order it on a lesser hope.
_UNTESTED_SHARED_ERROR = 0.15  # about what real shops show
_ONE_SEASON = 1.2  # times the doubt, where the season rests on under two years and so has fitted their noise


@dataclass(frozen=True, eq=False)
class Forecast:
    """What a history says of each of its products. Arrays are by product."""

    shelves: Sales  # its rows, with the zeros and the stock-outs
    in_season: Totals  # whose exposure has the season in it
    totals: Totals  # whose exposure has the regular prices in it too
    prices: RegularPrices
    effects: PriceEffects
    season: SeasonCurves
    averages: Averages
    past: list[PastForecast]
    weights: np.ndarray  # of the averages

    @cached_property
    def units_sold(self) -> np.ndarray:
        """By period and product, promotions and broken periods included."""
        return self.shelves.by_period_and_product(self.shelves.units)

    @cached_property
    def level(self) -> np.ndarray:
        """The units of a usual period. It is 0 for a product that has left the shelf."""
        return self.averages.blended(self.weights) * ~self.is_delisted

    @cached_property
    def level_on_sale(self) -> np.ndarray:
        """The units of a usual period while the product was on sale. It is the level, unless it has stopped."""
        if not self.has_stopped.any():
            return self.level
        is_until_last_sale = np.cumsum(self.totals.sold[::-1] > 0, axis=0)[::-1] > 0
        before = averages_of(self.totals.times(is_until_last_sale)).each
        return np.where(self.has_stopped, self.weights @ before, self.level)

    @cached_property
    def has_stopped(self) -> np.ndarray:
        """Whether a product has sold nothing for longer than chance, a stock-out or its season explains."""
        days_unsold = self._days_since(self.units_sold > 0)
        least_chance = np.select(
            [days_unsold >= QUARTER, days_unsold >= _UNSOLD_DAYS], [_STOPPED_AFTER_A_QUARTER, _STOPPED]
        )
        return self.is_delisted | (self.averages.still_sells < least_chance)

    @cached_property
    def is_delisted(self) -> np.ndarray:
        """Whether a history that lists its zeros has had no row for a product for a while."""
        return self._days_since(self.totals.is_listed) >= _UNSOLD_DAYS

    def _days_since(self, happened: np.ndarray) -> np.ndarray:
        return np.where(happened, self.totals.days_ago[:, None], np.inf).min(axis=0)

    @cached_property
    def scatter(self) -> Scatter:
        found = scatter_of(self.totals, self.averages, self.weights, self.past)
        if self.season and np.ptp(self.totals.line.middles) < 2 * YEAR:
            return replace(found, level_error=_ONE_SEASON * found.level_error)
        return found

    @cached_property
    def shared_error(self) -> float:
        """The standard deviation of the whole shop's total over a quarter, as a share."""
        if not self.past:
            return _UNTESTED_SHARED_ERROR
        forecast = np.array([own.averages.blended(self.weights) @ own.exposure for own in self.past])
        sold = np.array([own.sold.sum() for own in self.past])
        return min(float(np.sqrt((ratio(sold - forecast, forecast) ** 2).mean())), 1.0)

    @property
    def error_of_a_period(self) -> float:
        """The same for one period, which also has ups and downs of its own."""
        busy = ratio(self.totals.sold.sum(axis=1), self.totals.exposure @ self.level_on_sale)
        steps = np.diff(np.log(busy[busy > 0]))
        return float(np.sqrt(self.shared_error**2 + ((steps**2).mean() / 2 if len(steps) else 0.0)))

    def indexes(self, days: np.ndarray) -> np.ndarray:
        """Give the season of each product, in a row for each of these days."""
        return self.season.indexes(days, len(self.shelves.products))


def forecast_of(cells: Sales, categories: Mapping[str, list[int]]) -> Forecast:
    """Forecast every product of a tidied history. `categories` name the products that may share a season."""
    shelves = shelves_of(cells)
    totals = totals_of(cells, shelves)
    prices = regular_prices(cells)
    with one_blas_thread():  # more threads round differently, and the answer would vary with the cores
        # A first look at the prices keeps a cheap summer from being taken for a season.
        at_todays_prices = totals.times(price_effects(totals, prices).lift)
        expected = at_todays_prices.exposure * ratio(totals.sold.sum(axis=0), at_todays_prices.exposure.sum(axis=0))
        season = fit_season(totals.line, totals.sold, expected, categories)
        in_season = totals.times(season.indexes(totals.line.middles, len(cells.products)))
        effects = price_effects(in_season, prices)
        totals = in_season.times(effects.lift)
        past = past_forecasts(totals)
        weights = best_weights(past)
        return Forecast(shelves, in_season, totals, prices, effects, season, averages_of(totals), past, weights)

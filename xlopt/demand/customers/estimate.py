"""All that a sales history tells, and how far it can be trusted."""

import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from xlopt.demand.ahead import Ahead
from xlopt.demand.customers.backtest import FEWEST_PERIODS, Backtest, backtest
from xlopt.demand.customers.fitting import fit
from xlopt.demand.customers.folding import EstimatedSegments, fold
from xlopt.demand.customers.model import DemandModel
from xlopt.demand.dating import day_after
from xlopt.demand.errors import ForecastErrors, elasticity_errors, forecast_errors
from xlopt.demand.facts import ProductFacts, SeasonRow
from xlopt.demand.history import Sales, ratio
from xlopt.demand.prices_seen import PricesSeen, prices_seen
from xlopt.demand.season import can_show_a_season, on_days
from xlopt.demand.timeline import Timeline, timeline_of
from xlopt.problem.span import DAYS_IN, Span

Doubt = Literal[
    "too few periods",
    "its price never moved",
    "forecast no better than the average",
    "its category could not be fitted",
]
_BETTER = 0.97  # of the average's error. Chance alone often gives a little less than 1.
_IMPLAUSIBLE = -2.5  # a whole category's elasticity. People hardly eat 25% more when all prices fall by 10%.
_MANY_DEALS = 0.1  # of the units. With fewer, a steep elasticity does not come from deals.
_MOSTLY_DEALS = 0.5
_WEEK = DAYS_IN["week"]
_WEEKS_A_YEAR = 52
_MOST_PERIODS = 1000  # whose season is averaged. More go round the year many times.


class LostSales(NamedTuple):
    """Where a product's sales go when its price rises."""

    to_others: float
    most_to: int | None


class SeasonExtreme(NamedTuple):
    """The index of a season's lowest or highest week, and its month where the history has dates."""

    times_usual: float
    month: int | None


class _Responses(NamedTuple):
    units: np.ndarray  # by product
    slopes: np.ndarray  # how each product's units change with each product's price


@dataclass(frozen=True, eq=False)
class SalesFit:
    """A demand model that is fitted to a history, with its test and the segments that follow from it."""

    sales: Sales
    model: DemandModel
    seen: PricesSeen
    backtest: Backtest | None
    ahead: Ahead
    failure: str = ""  # why it is only the recent average

    @property
    def products(self) -> list[str]:
        return self.sales.products

    @cached_property
    def timeline(self) -> Timeline:
        return timeline_of(self.sales.periods)

    @property
    def span(self) -> Span:
        """The time that the sizes of its segments cover."""
        if self.ahead.weeks:
            return Span(self.ahead.weeks, "week")
        return Span(self.ahead.periods, "day" if self.sales.periods.days_covered else self.sales.periods.unit)

    @property
    def first_day(self) -> datetime.date | None:
        """The day on which that time starts, if it has one."""
        return self.ahead.start or day_after(self.sales.periods)

    @property
    def periods_to_plan(self) -> float:
        """That time in the periods that were fitted."""
        if self.ahead.weeks:
            return self.ahead.weeks * _WEEK / self.timeline.length
        return self.ahead.periods / (_WEEK if self.sales.periods.days_covered else 1)

    @cached_property
    def segments(self) -> EstimatedSegments:
        """The segments of all open stores together. They hold the season, unless Seasons can."""
        model = self.model
        if not self.ahead.weeks:
            count = min(math.ceil(self.periods_to_plan), _MOST_PERIODS)
            indexes = model.season.indexes(self.timeline.ahead(count, self.timeline.length), len(self.products))
            shares = np.minimum(self.periods_to_plan - np.arange(count), 1.0)
            model = replace(model, level=model.level * np.average(indexes, axis=0, weights=shares))
        return fold(model, self.sales, self.seen.latest, self.seen.on_sale, self.periods_to_plan)

    def season_rows(self, count: int) -> tuple[SeasonRow, ...]:
        """Give so many weeks of Seasons, from the first day."""
        season = self.model.season
        days = self.timeline.ahead(count, _WEEK, self.first_day)
        start = self.first_day
        weeks = [start + datetime.timedelta(weeks=at) if start else at + 1 for at in range(count)]
        curves = [(None, season.shared), *((self.products[at], curve) for at, curve in season.own.items())]
        return tuple(
            SeasonRow(week, product, round(index, 3))
            for product, curve in curves
            if curve is not None
            for week, index in zip(weeks, on_days(curve, days).tolist())
        )

    @property
    def is_long_enough_for_a_season(self) -> bool:
        return can_show_a_season(self.timeline.middles, self.timeline.length)

    @property
    def season_extremes(self) -> list[SeasonExtreme]:
        """The lowest and the highest week of the season that all products share, if there is one."""
        line = self.timeline
        days = line.ahead(_WEEKS_A_YEAR, _WEEK)
        indexes = on_days(self.model.season.shared, days)
        return [
            SeasonExtreme(indexes[at], datetime.date.fromordinal(int(days[at])).month if line.on_the_calendar else None)
            for at in (indexes.argmin(), indexes.argmax())
            if self.model.season.shared is not None
        ]

    @cached_property
    def errors(self) -> ForecastErrors:
        return forecast_errors(self.sales, self.model, self.periods_to_plan)

    @cached_property
    def deal_share(self) -> float:
        """The share of recent units that sold on a deal."""
        units = self.sales.units * self.sales.weights(self.sales.periods.half_life)
        return float(ratio((units * ~self.seen.regular).sum(), units.sum()))

    @property
    def sells_mostly_on_deals(self) -> bool:
        return self.deal_share > _MOSTLY_DEALS

    @property
    def distrusts_cuts(self) -> bool:
        """Whether what a cut would sell is known mainly from deals, on which shoppers stock up."""
        is_inflated = self.deal_share > _MANY_DEALS and self.category_elasticity < _IMPLAUSIBLE
        return is_inflated or self.sells_mostly_on_deals

    @cached_property
    def facts(self) -> tuple[ProductFacts, ...]:
        """What a plan needs to know of each product."""
        seen = self.seen
        unsure = elasticity_errors(self.sales, self.model, seen.regular, self.elasticities)
        may_be_cut = not self.distrusts_cuts
        return tuple(
            ProductFacts(
                product=name,
                price_today=float(seen.latest[at]),
                lowest=float(seen.lowest[at]),
                highest=float(seen.highest[at]),
                on_sale=bool(seen.on_sale[at]),
                in_doubt=self.doubts[at] is not None,
                may_be_cut=may_be_cut,
                may_be_dropped=self.doubts[at] is None and not self.sells_mostly_on_deals,
                forecast_error=round(float(self.errors.of_totals[at]), 3),
                shared_error=round(self.errors.shared, 3),
                elasticity_error=round(float(unsure[at]), 3),
            )
            for at, name in enumerate(self.products)
        )

    @property
    def beats_the_average(self) -> bool:
        """Whether the model forecast the last periods clearly better than the recent average did."""
        test = self.backtest
        return test is not None and test.error(test.forecast) < _BETTER * test.error(test.average)

    @cached_property
    def doubts(self) -> list[Doubt | None]:
        """For each product, why the history cannot support a change of its price."""
        test = self.backtest
        periods = (self.sales.by_period_and_product(self.sales.counted) > 0).sum(axis=0)
        no_better = (
            np.zeros(len(periods), bool) if test is None else test.errors(test.forecast) >= test.errors(test.average)
        )

        def doubt(at: int) -> Doubt | None:
            if self.failure:
                return "its category could not be fitted"
            if test is None or periods[at] < FEWEST_PERIODS:
                return "too few periods"
            if not self.seen.moved[at]:
                return "its price never moved"
            return "forecast no better than the average" if no_better[at] or not self.beats_the_average else None

        return [doubt(at) for at in range(len(periods))]

    @cached_property
    def _responses(self) -> _Responses:
        """What sells on today's shelf, and how that changes with its prices."""
        segments = self.segments
        shares = segments.shares(np.where(self.seen.on_sale, self.seen.latest, np.nan))
        pulled = shares * (segments.sizes / segments.spreads)[:, None]
        return _Responses(units=segments.sizes @ shares, slopes=pulled.T @ shares - np.diag(pulled.sum(axis=0)))

    @property
    def elasticities(self) -> np.ndarray:
        """Each product's own price elasticity today, or NaN for one that is not on sale."""
        units = self._responses.units
        slopes = self._responses.slopes
        return ratio(np.diag(slopes) * self.seen.latest, units, np.nan)

    @property
    def category_elasticity(self) -> float:
        """The elasticity of all units, when all prices move together."""
        units = self._responses.units
        slopes = self._responses.slopes
        return float(ratio(np.array((slopes @ self.seen.latest).sum()), np.array(units.sum())))

    def lost_sales(self, product: int) -> LostSales | None:
        """Where this product's sales go when its price rises, or None if it loses none."""
        slopes = self._responses.slopes[product]
        if not slopes[product]:
            return None
        gained = np.maximum(slopes, 0.0)
        return LostSales(float(gained.sum() / -slopes[product]), int(gained.argmax()) if gained.any() else None)


def estimate(sales: Sales, ahead: Ahead, tell: Callable[[str], None]) -> SalesFit:
    """Fit and test the model on tidied rows. `tell` hears how far the work has come."""
    test = backtest(sales, lambda done: tell(f"Testing the forecast, {done:.0%} done"))
    model = fit(sales, lambda done: tell(f"Estimating demand, {done:.0%} done"))
    return SalesFit(sales, model, prices_seen(sales), test, ahead)

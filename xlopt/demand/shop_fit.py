"""All that a history tells, for the time that is planned: the forecasts, and the customers that stand for them."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlopt.demand.ahead import Ahead
from xlopt.demand.backtest import Backtest, TotalsError, errors_of_totals, side_by_side, totals_test
from xlopt.demand.dating import day_after
from xlopt.demand.distribution import Band
from xlopt.demand.elasticity import Doubt
from xlopt.demand.export import Export
from xlopt.demand.facts import ProductFacts, SeasonRow
from xlopt.demand.forecast import Forecast
from xlopt.demand.history import Sales, ratio
from xlopt.demand.regular_prices import priced_alike
from xlopt.demand.season import on_days
from xlopt.demand.segments import LoyalCustomers, loyal_customers, market_sizes
from xlopt.demand.substitution import CategoryModel, Substitution, level_at_todays_prices, substitution_in
from xlopt.demand.timeline import Timeline
from xlopt.problem.span import DAYS_IN, Span

_WEEK = DAYS_IN["week"]
_MOST_PERIODS = 1000  # whose season is averaged. More go round the year many times.
_LEAST_ERROR, _MOST_ERROR = 0.03, 1.0  # of a total
_IMPLAUSIBLE = -2.5  # a whole category's elasticity. People hardly eat 25% more when all prices fall by 10%.
_MANY_DEALS = 0.1  # of the units. With fewer, a steep elasticity does not come from deals.
_MOSTLY_PROMOTED = 0.5


class Group(NamedTuple):
    """The products of one category that the shop gave, or all those without any, whose `category` is blank."""

    category: str
    products: list[int]


def categories_in(groups: tuple[Group, ...]) -> dict[str, list[int]]:
    """Give the products of each category that may have a season apart from the shop's."""
    return {group.category: group.products for group in groups if group.category and len(groups) > 1}


@dataclass(frozen=True, eq=False)
class ShopFit:
    """A history with its forecast. `models` and `failures` are by category, for those whose customers were fitted."""

    sales: Sales
    groups: tuple[Group, ...]
    forecast: Forecast
    ahead: Ahead
    models: Mapping[str, CategoryModel] = field(default_factory=dict)
    failures: Mapping[str, str] = field(default_factory=dict)
    substituting: frozenset[str] = frozenset()  # the categories whose model the plan uses

    @property
    def products(self) -> list[str]:
        return self.sales.products

    @property
    def export(self) -> Export:
        assert self.sales.export is not None
        return self.sales.export

    @property
    def timeline(self) -> Timeline:
        return self.forecast.totals.line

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
        """That time in the history's periods."""
        if self.ahead.weeks:
            return self.ahead.weeks * _WEEK / self.timeline.length
        return self.ahead.periods / (_WEEK if self.sales.periods.days_covered else 1)

    @cached_property
    def level(self) -> np.ndarray:
        """Each product's units in a usual period, at today's prices."""
        level = self.forecast.level.copy()
        for category in self.substituting:
            model = self.models[category]
            if model.floats(self.forecast):
                modelled = level_at_todays_prices(model, self.forecast, self._days_ahead)
                level[model.products] = np.where(modelled > 0, modelled, level[model.products])
        return level

    @property
    def _days_ahead(self) -> np.ndarray:
        """The middle of each week or period of the plan."""
        line = self.timeline
        if self.ahead.weeks:
            return line.ahead(self.ahead.weeks, _WEEK, self.first_day)
        return line.ahead(min(math.ceil(self.periods_to_plan), _MOST_PERIODS), line.length)

    @cached_property
    def _periods_ahead(self) -> np.ndarray:
        """How many usual periods each week or period of the plan is worth, by week or period and product."""
        days = self._days_ahead
        shares = np.ones(len(days)) if self.ahead.weeks else np.minimum(self.periods_to_plan - np.arange(len(days)), 1)
        return self.forecast.indexes(days) * (self.periods_to_plan * shares / shares.sum())[:, None]

    @property
    def units_ahead(self) -> np.ndarray:
        """The units to expect at today's prices, by week or period of the plan and product."""
        return self.level * self._periods_ahead

    @cached_property
    def band(self) -> Band:
        """The range in which each product's total over the plan should lie."""
        return self.forecast.scatter.band(self.units_ahead.sum(axis=0), self._periods_ahead.sum(axis=0))

    @property
    def _periods_in_sizes(self) -> np.ndarray | float:
        """The sizes hold the season, unless Seasons can."""
        return self.periods_to_plan if self.ahead.weeks else self._periods_ahead.sum(axis=0)

    @cached_property
    def substitutions(self) -> dict[str, Substitution]:
        """The switchers of each category that has any."""
        units = self.level * self._periods_in_sizes
        models = {name: model for name, model in self.models.items() if name in self.substituting}
        return {name: substitution_in(model, self.forecast, units[model.products]) for name, model in models.items()}

    @cached_property
    def loyal(self) -> LoyalCustomers:
        """Each product's own customers, who buy all of it that no switchers do."""
        forecast = self.forecast
        units = self.level * self._periods_in_sizes
        units_on_sale = np.where(forecast.has_stopped, forecast.level_on_sale * self._periods_in_sizes, units)
        sizes = market_sizes(np.maximum(units, units_on_sale))
        elasticity = forecast.effects.elasticity.copy()
        for own in self.substitutions.values():
            on_sale = ~forecast.has_stopped[own.products]
            products = np.array(own.products)[on_sale]
            units[products] = units_on_sale[products] = own.loyal_units[on_sale]
            sizes[products] = own.loyal_sizes[on_sale]
            elasticity[products] = own.loyal_elasticity[on_sale]
        return loyal_customers(sizes, units, units_on_sale, forecast.prices.today, elasticity)

    @cached_property
    def elasticities(self) -> np.ndarray:
        """Each product's own price elasticity today, as the plan has it."""
        found = self.forecast.effects.elasticity.copy()
        for own in self.substitutions.values():
            prices = self.forecast.prices.today[own.products]
            found[own.products] = ratio(np.diag(own.responses.slopes) * prices, own.responses.units, np.nan)
        return np.where(self.forecast.has_stopped, np.nan, found)

    def season_rows(self, count: int) -> tuple[SeasonRow, ...]:
        """Give so many weeks of Seasons, from the first day."""
        season = self.forecast.season
        days = self.timeline.ahead(count, _WEEK, self.first_day)
        start = self.first_day
        weeks = [start + datetime.timedelta(weeks=at) if start else at + 1 for at in range(count)]
        curves = [
            (None, None, season.shared),
            *((None, category, own.curve) for category, own in season.of_categories.items()),
            *((self.products[at], None, curve) for at, curve in season.own.items()),
        ]
        return tuple(
            SeasonRow(week, product, round(index, 3), category)
            for product, category, curve in curves
            if curve is not None
            for week, index in zip(weeks, on_days(curve, days).tolist())
        )

    @cached_property
    def totals_test(self) -> Backtest | None:
        """The forecast of the history's last periods, as many as are planned, from those before them."""
        return totals_test(self.sales, categories_in(self.groups), self.periods_to_plan)

    @cached_property
    def totals_errors(self) -> list[TotalsError]:
        return errors_of_totals(self.totals_test, self.timeline.length) if self.totals_test else []

    def test_by_period(self, products: list[int]) -> Backtest | None:
        """Give the test that knew the prices, if all these products are in a model. Or else give the forecast's."""
        wanted = set(products)
        models = [own for own in self.models.values() if wanted.issuperset(own.products) and own.fit.backtest]
        if sum(len(own.products) for own in models) == len(products):
            order = np.argsort(np.concatenate([own.products for own in models]))
            return side_by_side([own.fit.backtest for own in models if own.fit.backtest]).of_products(order.tolist())
        test = self.totals_test and self.totals_test.of_products(products)
        return test if test and test.sold.any() else None

    @cached_property
    def _sharing_a_price(self) -> list[list[int]]:
        """Without a category, only prices that have moved together show that products belong together."""
        prices = self.forecast.prices
        may_share = ~self.forecast.has_stopped
        has_moved = may_share & prices.moved
        return [
            alike
            for category, products in self.groups
            if any(self._own_doubts[at] is None for at in products)
            for alike in priced_alike(prices, [at for at in products if (may_share if category else has_moved)[at]])
        ]

    @cached_property
    def _own_doubts(self) -> list[Doubt | None]:
        found = list(self.forecast.effects.doubts)
        for category in self.substituting:
            for at in self.models[category].proven_products(self.forecast):
                found[at] = None
        for category, products in self.groups:
            for at in products if category in self.failures else ():
                found[at] = "its category could not be fitted"
        for at in np.flatnonzero(self.forecast.has_stopped).tolist():
            found[at] = found[at] or "too few sales"
        return found

    @cached_property
    def doubts(self) -> list[Doubt | None]:
        """For each product, why the history cannot support a change of its price."""
        found = list(self._own_doubts)
        for alike in self._sharing_a_price:
            for at in alike if any(found[at] for at in alike) else ():
                found[at] = found[at] or "it shares its price with a product that is held"
        return found

    def promoted_share(self, group: Group) -> float:
        """The share of a group's recent units that a Promotion column marks."""
        promoted, _, sold = self._recent_units[:, group.products].sum(axis=1)
        return float(ratio(promoted, sold))

    def sells_mostly_on_promotion(self, group: Group) -> bool:
        return self.promoted_share(group) > _MOSTLY_PROMOTED

    def distrusts_cuts(self, group: Group) -> bool:
        """Whether what a cut would sell may rest on deals, on which shoppers stock up."""
        _, dealt, sold = self._recent_units[:, group.products].sum(axis=1)
        if own := self.substitutions.get(group.category):
            lost = (own.responses.slopes @ self.forecast.prices.today[own.products]).sum()
            elasticity = ratio(lost, own.responses.units.sum())
        else:
            level = self.level[group.products]
            elasticity = ratio(level @ self.forecast.effects.elasticity[group.products], level.sum())
        return bool(dealt > _MANY_DEALS * sold and elasticity < _IMPLAUSIBLE) or self.sells_mostly_on_promotion(group)

    @cached_property
    def _recent_units(self) -> np.ndarray:
        """Each product's units on a marked promotion, on any deal, and in all."""
        sales = self.sales
        units = sales.units * sales.weights(sales.periods.half_life)
        is_dealt = sales.is_promoted | self.forecast.prices.is_on_a_deal[sales.period, sales.product]
        return np.array([sales.by_product(units * share) for share in (sales.is_promoted, is_dealt, 1.0)])

    @cached_property
    def facts(self) -> tuple[ProductFacts, ...]:
        """What a plan needs to know of each product, in the history's order."""
        forecast = self.forecast
        prices = forecast.prices
        scatter = forecast.scatter
        totals = self.units_ahead.sum(axis=0)
        errors = ratio(np.sqrt(scatter.variance(totals)), totals, _MOST_ERROR).clip(_LEAST_ERROR, _MOST_ERROR)
        families = {at: f"Priced like {self.products[alike[0]]}" for alike in self._sharing_a_price for at in alike}
        found = {}
        for group in self.groups:
            may_be_cut = not self.distrusts_cuts(group)
            for at in group.products:
                found[at] = ProductFacts(
                    product=self.products[at],
                    price_today=float(prices.today[at]),
                    lowest=float(prices.lowest[at]),
                    highest=float(prices.highest[at]),
                    on_sale=not forecast.has_stopped[at],
                    in_doubt=self.doubts[at] is not None,
                    may_be_cut=may_be_cut,
                    may_be_dropped=False,
                    forecast_error=round(float(errors[at]), 3),
                    shared_error=round(max(forecast.shared_error, _LEAST_ERROR), 3),
                    elasticity_error=round(float(forecast.effects.error[at]), 3),
                    category=group.category,
                    code=self.export.codes.get(self.products[at], ""),
                    has_own_forecast=True,
                    price_family="" if self.doubts[at] else families.get(at, ""),
                    revival=float(self.loyal.revival[at]),
                    dispersion=round(float(scatter.dispersion[at]), 3),
                    level_error=round(float(scatter.level_error[at]), 3),
                )
        return tuple(found[at] for at in range(len(found)))

"""The estimates of all a history's categories, as the customers of one plan."""

import datetime
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlopt.demand.ahead import Ahead
from xlopt.demand.customers.backtest import Backtest
from xlopt.demand.customers.estimate import SalesFit
from xlopt.demand.export import Export
from xlopt.demand.facts import ProductFacts, SeasonRow
from xlopt.demand.history import Sales
from xlopt.problem.span import Span
from xlopt.sales.shop.categories import Group
from xlopt.workbook.read.cells.text import label_key

_LONGEST = 100  # characters of a category in a segment's name. That heads a column, and Excel allows 255 there.


class CategoryFit(NamedTuple):
    """A group of products, and their estimate."""

    group: Group
    fit: SalesFit


class EstimatedSegment(NamedTuple):
    """One segment, with its reservation price for each product that it may buy."""

    name: str
    size: float
    spread: float
    prices: dict[str, float]


@dataclass(frozen=True, eq=False)
class ShopFit:
    """A whole history with the estimate of each of its categories, of which there may be just one."""

    sales: Sales
    categories: tuple[CategoryFit, ...]

    @property
    def fits(self) -> list[SalesFit]:
        return [own.fit for own in self.categories]

    @property
    def only(self) -> SalesFit | None:
        """This is the estimate, where there is just one."""
        return self.categories[0].fit if len(self.categories) == 1 else None

    @property
    def _longest(self) -> SalesFit:
        """This one has all the history's periods."""
        return max(self.fits, key=lambda fit: len(fit.sales.periods.labels))

    @property
    def products(self) -> list[str]:
        return self.sales.products

    @property
    def export(self) -> Export:
        assert self.sales.export is not None
        return self.sales.export

    @property
    def ahead(self) -> Ahead:
        return self._longest.ahead

    @property
    def span(self) -> Span:
        return self._longest.span

    @property
    def first_day(self) -> datetime.date | None:
        return self._longest.first_day

    @property
    def periods_to_plan(self) -> float:
        return self._longest.periods_to_plan

    def for_time(self, ahead: Ahead) -> "ShopFit":
        """Give the same estimates for another time ahead."""
        if ahead == self.ahead:
            return self
        return ShopFit(
            self.sales, tuple(CategoryFit(group, replace(fit, ahead=ahead)) for group, fit in self.categories)
        )

    @cached_property
    def facts(self) -> tuple[ProductFacts, ...]:
        """This is what a plan needs to know of each product, in the history's order."""
        found = {
            facts.product: replace(facts, category=group.category, code=self.export.codes.get(facts.product, ""))
            for group, fit in self.categories
            for facts in fit.facts
        }
        return tuple(found[name] for name in self.products)

    @cached_property
    def segments(self) -> list[EstimatedSegment]:
        """These are the segments of every category, under names that differ."""
        found: dict[str, EstimatedSegment] = {}
        for group, fit in self.categories:
            own = fit.segments
            for name, size, spread, worth in zip(own.names, own.sizes, own.spreads, own.reservation_prices.tolist()):
                name = name if self.only else f"{group.name[:_LONGEST]}: {name}"
                name = f"{name} ({len(found) + 1})" if label_key(name) in found else name
                prices = {product: price for product, price in zip(fit.products, worth) if not math.isnan(price)}
                found[label_key(name)] = EstimatedSegment(name, float(size), float(spread), prices)
        return list(found.values())

    def season_rows(self, weeks: int) -> tuple[SeasonRow, ...]:
        """Give so many weeks of Seasons, from the first day. A category's season is for its products alone."""
        found = []
        for group, fit in self.categories:
            for row in fit.season_rows(weeks):
                if self.only or row.product is not None:
                    found.append(row)
                elif group.is_whole:
                    found.append(replace(row, category=group.category))
                else:
                    found += [replace(row, product=product) for product in fit.products]
        return tuple(found)

    @cached_property
    def backtest(self) -> Backtest | None:
        """These are the tests of all the categories side by side, over the periods of the longest."""
        tests = [fit.backtest for fit in self.fits if fit.backtest]
        if not tests:
            return None
        periods = max((test.periods for test in tests), key=len)

        def joined(arrays: list[np.ndarray]) -> np.ndarray:
            return np.hstack([np.pad(array, ((len(periods) - len(array), 0), (0, 0))) for array in arrays])

        return Backtest(
            periods=periods,
            sold=joined([test.sold for test in tests]),
            forecast=joined([test.forecast for test in tests]),
            average=joined([test.average for test in tests]),
        )

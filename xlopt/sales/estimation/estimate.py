"""All that a sales history tells, and how far it can be trusted."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from xlopt.problem.span import Span
from xlopt.sales.estimation.backtest import FEWEST_PERIODS, Backtest, backtest
from xlopt.sales.estimation.fitting import fit
from xlopt.sales.estimation.folding import EstimatedSegments, fold
from xlopt.sales.estimation.model import DemandModel
from xlopt.sales.estimation.prices_seen import PricesSeen, prices_seen
from xlopt.sales.history import Sales, ratio

Doubt = Literal["too few periods", "its price never moved", "forecast no better than the average"]
_BETTER = 0.97  # of the average's error. Chance alone often gives a little less than 1.


class LostSales(NamedTuple):
    """Where a product's sales go when its price rises."""

    to_others: float
    most_to: int | None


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
    periods_to_plan: float
    weeks_to_plan: int = 0  # the same time in weeks, where it was asked for so

    @property
    def span(self) -> Span:
        """The time that the sizes of its segments cover."""
        if self.weeks_to_plan:
            return Span(self.weeks_to_plan, "week")
        return Span(self.periods_to_plan, self.sales.periods.unit)

    @cached_property
    def segments(self) -> EstimatedSegments:
        """The segments of all open stores together, sized for `periods_to_plan`."""
        return fold(self.model, self.sales, self.seen.latest, self.seen.on_sale, self.periods_to_plan)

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


def estimate(sales: Sales, periods_to_plan: float, tell: Callable[[str], None]) -> SalesFit:
    """Fit and test the model on tidied rows. `tell` hears how far the work has come."""
    test = backtest(sales, lambda done: tell(f"Testing the forecast, {done:.0%} done"))
    model = fit(sales, lambda done: tell(f"Estimating demand, {done:.0%} done"))
    return SalesFit(sales, model, prices_seen(sales), test, periods_to_plan)

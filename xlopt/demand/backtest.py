"""A test of the forecast: hide the last periods, forecast them from those before, and compare."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlopt.demand.distribution import FAST, MEDIUM, SLOW, speeds
from xlopt.demand.forecast import forecast_of
from xlopt.demand.history import Sales, ratio
from xlopt.demand.level import QUARTER
from xlopt.demand.timeline import timeline_of
from xlopt.problem.span import DAYS_IN

ALL = "all"
_FEWEST_PERIODS = 8  # with fewer, what is left to forecast from is unlike the whole
_MOST_HIDDEN = 1 / 3  # of the periods


class PeriodTotal(NamedTuple):
    """The units of all products together that were sold and forecast in one period."""

    period: str
    sold: float
    forecast: float


@dataclass(frozen=True, eq=False)
class Backtest:
    """What sold in the last periods, beside two forecasts of it.

    Each array is by period and product, for all stores together. Products that are new in those periods are left out.
    """

    periods: list[str]
    sold: np.ndarray
    forecast: np.ndarray
    average: np.ndarray  # the forecast "the same as lately"

    @property
    def totals(self) -> list[PeriodTotal]:
        """Each period, with the units sold and forecast for all products together."""
        return list(map(PeriodTotal, self.periods, self.sold.sum(axis=1).tolist(), self.forecast.sum(axis=1).tolist()))

    def of_products(self, products: list[int]) -> "Backtest":
        return Backtest(self.periods, self.sold[:, products], self.forecast[:, products], self.average[:, products])

    def error(self, expected: np.ndarray) -> float:
        """The units by which this forecast missed, period by period, as a share of all units sold."""
        return float(np.abs(self.sold - expected).sum() / self.sold.sum())

    def errors(self, expected: np.ndarray) -> np.ndarray:
        """The error of this forecast for each product, or NaN for one that sold nothing in these periods."""
        return ratio(np.abs(self.sold - expected).sum(axis=0), self.sold.sum(axis=0), np.nan)


def side_by_side(tests: list[Backtest]) -> Backtest:
    """Join the tests of different products over the same periods."""
    return Backtest(
        periods=tests[0].periods,
        sold=np.hstack([test.sold for test in tests]),
        forecast=np.hstack([test.forecast for test in tests]),
        average=np.hstack([test.average for test in tests]),
    )


class TotalsError(NamedTuple):
    """How far off the totals of the products of one speed were. Each figure is a share of their units sold."""

    sellers: str
    products: int
    sold: float
    error: float
    bias: float  # above 0 where the forecast was too high
    last_quarter_error: float
    last_quarter_bias: float


def totals_test(cells: Sales, categories: Mapping[str, list[int]], periods: float) -> Backtest | None:
    """Forecast so many of the last periods as a plan would, beside repeating the quarter before them.

    Both are held against all that sold, with its zeros, promotions, stock-outs and bulk orders.
    """
    end = int(cells.period[cells.counted].max(initial=0)) + 1
    first = end - int(np.clip(round(periods), 1, max(int(_MOST_HIDDEN * end), 1)))
    units = cells.by_period_and_product(cells.units + cells.one_off)
    sold = units[first:end] * (cells.by_product(cells.units * (cells.period < first)) > 0)
    if end < _FEWEST_PERIODS or not sold.any():
        return None
    forecast = forecast_of(cells.before(first), categories)
    line = timeline_of(cells.periods)
    in_quarter = max(round(QUARTER / line.length), 1)
    start = max(first - in_quarter, int(cells.period[cells.counted].min()))
    return Backtest(
        periods=cells.periods.labels[first:end],
        sold=sold,
        forecast=forecast.level * forecast.indexes(line.middles[first:end]),
        average=np.tile(units[min(start, first - 1) : first].mean(axis=0), (end - first, 1)),
    )


def errors_of_totals(test: Backtest, days_in_a_period: float) -> list[TotalsError]:
    """Judge each product's total over the hidden periods: for all products, and by how fast they sold before."""
    sold, forecast, repeated = (array.sum(axis=0) for array in (test.sold, test.forecast, test.average))
    speed = speeds(test.average[0] * DAYS_IN["week"] / days_in_a_period)
    is_tested = sold + forecast + repeated > 0
    found = []
    for name in (ALL, FAST, MEDIUM, SLOW):
        these = is_tested & ((speed == name) | (name == ALL))
        if units := float(sold[these].sum()):
            misses = [(expected - sold)[these] / units for expected in (forecast, repeated)]
            figures = (float(figure) for miss in misses for figure in (np.abs(miss).sum(), miss.sum()))
            found.append(TotalsError(name, int(these.sum()), units, *figures))
    return found

"""Fit on the earlier periods, and forecast the last fifth."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlopt.demand.customers.fitting import fit
from xlopt.demand.customers.levels import recent_weights
from xlopt.demand.customers.model import in_season
from xlopt.demand.history import Sales, ratio

FEWEST_PERIODS = 12  # with fewer, the last fifth is too short to judge by
_FITTED = 0.8  # of the periods. The rest are forecast, and the Fit sheet calls them the last fifth.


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
    average: np.ndarray  # the forecast "same as the recent average", in season

    @property
    def totals(self) -> list[PeriodTotal]:
        """Each period, with the units sold and forecast for all products together."""
        return list(map(PeriodTotal, self.periods, self.sold.sum(axis=1).tolist(), self.forecast.sum(axis=1).tolist()))

    def error(self, expected: np.ndarray) -> float:
        """The units by which this forecast missed, as a share of all units sold."""
        return float(np.abs(self.sold - expected).sum() / self.sold.sum())

    def errors(self, expected: np.ndarray) -> np.ndarray:
        """The error of this forecast for each product, or NaN for one that sold nothing in these periods."""
        return ratio(np.abs(self.sold - expected).sum(axis=0), self.sold.sum(axis=0), np.nan)


def backtest(sales: Sales, on_step: Callable[[float], None]) -> Backtest | None:
    """Test the model on the last periods, or return None if the history is too short for that."""
    labels = sales.periods.labels
    first = int(_FITTED * len(labels))
    early = sales.rows(sales.period < first)
    late = sales.rows((sales.period >= first) & (early.by_product(early.units * early.counted) > 0)[sales.product])
    if len(labels) < FEWEST_PERIODS or not (late.units * late.counted).any():
        return None
    model = fit(early, on_step)
    # The average gets the season too, so that only knowing the prices can beat it.
    weight = recent_weights(early)
    seasonal = weight * in_season(model.season, early)
    by_pair = ratio(early.by_pair(weight * early.units), early.by_pair(seasonal), np.nan)[late.pair]
    by_product = ratio(early.by_product(weight * early.units), early.by_product(seasonal))[late.product]

    def added_up(units: np.ndarray) -> np.ndarray:
        return late.by_period_and_product(units * late.counted)[first:]

    return Backtest(
        periods=labels[first:],
        sold=added_up(late.units),
        forecast=added_up(model.forecast(late)),
        average=added_up(np.where(np.isnan(by_pair), by_product, by_pair) * in_season(model.season, late)),
    )

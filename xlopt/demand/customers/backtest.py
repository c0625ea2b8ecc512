"""A test of the model of customers: fit it on the earlier periods, and forecast the last fifth from its prices."""

import numpy as np

from xlopt.demand.backtest import Backtest
from xlopt.demand.customers.fitting import fit
from xlopt.demand.customers.levels import recent_weights
from xlopt.demand.customers.model import in_season
from xlopt.demand.elasticity import FEWEST_PERIODS
from xlopt.demand.history import Sales, ratio

_FITTED = 0.8  # of the periods. The rest are forecast, and the Fit sheet calls them the last fifth.


def backtest(sales: Sales) -> Backtest | None:
    """Test the model on the last periods, or return None if the history is too short for that."""
    labels = sales.periods.labels
    first = int(_FITTED * len(labels))
    early = sales.rows(sales.period < first)
    late = sales.rows((sales.period >= first) & (early.by_product(early.units * early.counted) > 0)[sales.product])
    if len(labels) < FEWEST_PERIODS or not (late.units * late.counted).any():
        return None
    model = fit(early)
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

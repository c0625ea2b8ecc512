"""What a category that cannot be fitted is planned from: its recent average, at today's prices."""

import numpy as np
from scipy.special import expit

from xlopt.demand.ahead import Ahead
from xlopt.demand.customers.estimate import SalesFit
from xlopt.demand.customers.model import LOYAL_APPEAL, DemandModel, Tastes
from xlopt.demand.history import Sales, ratio
from xlopt.demand.prices_seen import prices_seen
from xlopt.demand.season import SeasonCurves
from xlopt.demand.timeline import timeline_of

_HALF_LIFE_DAYS = 28  # short, since no season is taken out
_ELASTICITY = 1.5  # usual for groceries. It counts only where the buyer lets a price move.
_NOBODY = -12.0  # the logarithm of a number of switchers, and of their liking for each product


def recent_average(sales: Sales, ahead: Ahead, failure: str) -> SalesFit:
    """Give each product customers of its own, who buy what it has lately sold. `failure` says why."""
    seen = prices_seen(sales)
    count = len(sales.products)
    weight = sales.weights(max(_HALF_LIFE_DAYS / timeline_of(sales.periods).length, 1.0))
    # Rows that do not count, such as a broken week, are still better than none.
    weight = np.where(sales.by_pair(weight)[sales.pair] > 0, weight, 1.0)
    level = np.maximum(ratio(sales.by_pair(weight * sales.units), sales.by_pair(weight)), 1e-9)
    slope = np.log(_ELASTICITY / seen.latest)
    tastes = Tastes(
        appeal=np.full((1, count), _NOBODY),
        size=np.array([_NOBODY]),
        slope=np.median(slope, keepdims=True),
        loyal_size=np.full(count, -np.log(expit(LOYAL_APPEAL))),
        loyal_slope=slope,
        promotion=np.zeros((len(sales.promotions), count)),
    )
    ones = np.ones(len(sales.promotions)), np.ones(len(sales.stores))
    model = DemandModel(tastes, seen.latest, *ones, level.reshape(len(sales.stores), count), SeasonCurves())
    return SalesFit(sales, model, seen, None, ahead, failure)

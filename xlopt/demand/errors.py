"""How far off a forecast of totals is likely to be, and how little is known of each price's effect."""

from typing import NamedTuple

import numpy as np

from xlopt.demand.customers.levels import calm, level_half_life
from xlopt.demand.customers.model import DemandModel
from xlopt.demand.history import Sales, ratio
from xlopt.demand.season import YEAR
from xlopt.demand.timeline import timeline_of

_MOST_ORIGINS = 52  # the latest periods from which a total is forecast
_FEWEST_BEHIND = 4  # periods before an origin
# The model has seen the periods that it is tested on, and errors have long tails. With this, the range from the 5th
# to the 95th percentile held about nine totals in ten on five real histories.
_WIDER = 1.3
_ONE_SEASON = 1.2  # times wider again where the season rests on under two years, and so has fitted their noise
_OWN_EVIDENCE = 3.0  # totals that do not overlap. With so many, a product's own errors count as much as the others'.
_UNTESTED = 0.3  # about what real histories show
_LEAST, _MOST = 0.03, 1.0
_UNKNOWN_ELASTICITY = 0.6  # the standard deviation of its logarithm, where the history says nothing


class ForecastErrors(NamedTuple):
    """Each is a standard deviation, as a share of the forecast."""

    of_totals: np.ndarray  # by product
    shared: float  # of the whole category's total
    of_a_period: float  # of the whole category, in one period


def forecast_errors(sales: Sales, model: DemandModel, periods: float) -> ForecastErrors:
    """Forecast the totals of so many periods from each of many origins, with the levels known at the time."""
    expected = model.forecast(sales) * sales.counted
    sold = sales.by_period_and_product(sales.units * sales.counted)
    fitted = sales.by_period_and_product(expected)
    weight = ratio(sales.by_period_and_product(expected * calm(sales, expected)), fitted)
    count = len(sold)
    length = int(np.clip(round(periods), 1, max(count // 3, 1)))
    origins = range(max(_FEWEST_BEHIND, count - length - _MOST_ORIGINS), count - length + 1)
    # Whatever else is known, a count of so few units varies this much.
    chance = 1 / np.maximum(periods * ratio(sold.sum(axis=0), (fitted > 0).sum(axis=0)), 1.0)
    if not origins:
        return ForecastErrors(np.sqrt(_UNTESTED**2 + chance).clip(max=_MOST), _UNTESTED / 2, _UNTESTED)
    fading = 0.5 ** (np.arange(count)[::-1, None] / level_half_life(sales))
    forecasts = []
    for origin in origins:
        say = fading[count - origin :] * weight[:origin]
        level = ratio((say * sold[:origin]).sum(axis=0), (say * fitted[:origin]).sum(axis=0))
        forecasts.append(fitted[origin : origin + length] * level)
    forecast = np.array(forecasts)  # by origin, period ahead and product
    came = np.array([sold[origin : origin + length] for origin in origins]) * (forecast > 0)
    variance = _by_product(came.sum(axis=1), forecast.sum(axis=1), length)
    if model.season and np.ptp(timeline_of(sales.periods).middles) < 2 * YEAR:
        variance *= _ONE_SEASON**2
    return ForecastErrors(
        of_totals=np.sqrt(np.maximum(_WIDER**2 * variance, chance)).clip(_LEAST, _MOST),
        shared=_together(came.sum(axis=(1, 2)), forecast.sum(axis=(1, 2))),
        of_a_period=_together(came.sum(axis=2), forecast.sum(axis=2)),
    )


def _squared_misses(came: np.ndarray, forecast: np.ndarray) -> np.ndarray:
    return np.minimum(ratio(came - forecast, forecast), _MOST) ** 2


def _by_product(came: np.ndarray, forecast: np.ndarray, length: int) -> np.ndarray:
    """Give each product's mean squared error, drawn toward that of the others where it has few totals of its own."""
    tests = (forecast > 0).sum(axis=0)
    own = ratio(_squared_misses(came, forecast).sum(axis=0), tests)
    usual = float(np.median(own[tests > 0])) if tests.any() else _UNTESTED**2
    say = tests / (tests + _OWN_EVIDENCE * length)
    return np.where(tests > 0, np.maximum(say * own + (1 - say) * usual, own / 2), max(usual, _UNTESTED**2))


def _together(came: np.ndarray, forecast: np.ndarray) -> float:
    return float(np.clip(_WIDER * np.sqrt(_squared_misses(came, forecast).mean()), _LEAST, _MOST))


def elasticity_errors(sales: Sales, model: DemandModel, regular: np.ndarray, elasticities: np.ndarray) -> np.ndarray:
    """Give the standard deviation of each elasticity's logarithm, as a regression on `regular` prices would."""
    sold, fitted = (sales.by_period_and_product(x * regular) for x in (sales.units, model.forecast(sales)))
    rows = sales.by_period_and_product(regular)
    periods = (rows > 0).sum(axis=0)

    def spread(values: np.ndarray) -> np.ndarray:
        return (((values - ratio((values * (rows > 0)).sum(axis=0), periods)) * (rows > 0)) ** 2).sum(axis=0)

    noise = ratio(spread(np.log((sold + 0.5) / (fitted + 0.5))), periods - 2, np.inf)
    moved = spread(ratio(sales.by_period_and_product(np.log(sales.price) * regular), rows))
    told = ratio(moved * np.nan_to_num(elasticities) ** 2, noise + 1e-9)
    return 1 / np.sqrt(1 / _UNKNOWN_ELASTICITY**2 + told)

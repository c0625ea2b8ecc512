"""How much each product sells in a usual period now: a blend of its recent and its older averages.

The weights of the blend are the whole shop's. They are chosen by forecasting the shop's own past quarters.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import betaln

from xlopt.demand.history import ratio
from xlopt.demand.totals import Totals
from xlopt.problem.span import DAYS_IN

_WEEK = DAYS_IN["week"]
QUARTER = 13 * _WEEK
_YEAR = DAYS_IN["year"]
# The figures below were chosen together on a gift wholesaler, a retail chain, car parts and a supermarket's coffee.
_HALF_LIVES = _WEEK * np.array([3, 6, 16, 52])  # of the averages. The plain average of the last quarter comes last.
_USUAL_WEIGHTS = np.array([0.25, 0.2, 0.2, 0.2, 0.15])
_PULL = 0.1  # toward those weights, against the error as a share of theirs
_STEPS = 200  # of the search for the weights. They settle in under 100.
_MOST_ORIGINS = 8  # from which the past is forecast
_FEWEST_BEHIND = 4  # periods before an origin
_CAP = 1.25  # times a product's third best period of the year. No period counts for more.
_TELLING = 0.3  # of the usual exposure
_DEATHS = 0.01  # the share of products that stop selling in a week
_LUCKY_PERIODS = 1.0  # without a sale, which are added to a product's record since a short one is often lucky
_LEFT_WHEN_STOPPED = 0.5  # of its averages, which fade by themselves too. With less, forecasts jump at each sale.
_TIMES_THE_QUARTER = 2.0  # no product is forecast to sell more than this many times its last quarter, and one sale
_LAST_SALES = 3  # periods, whose average is the size of that one sale
_SHOP_SWING = 1.03  # times. Within this, a swing of the whole shop is as likely to turn back as to last.
_UNSEEN_WEEKS = 8.0  # that a product with one sale is taken to have waited for it


@dataclass(frozen=True, eq=False)
class Averages:
    """What a product's past says of its next period. The last axis of each array is the product."""

    each: np.ndarray  # by kind of average
    most: np.ndarray  # that its last quarter leaves believable
    highest: np.ndarray  # of the averages as they are, before any allowance for lumps or for a stop
    still_sells: np.ndarray  # the chance that it has not stopped
    periods: np.ndarray  # how many the averages rest on

    def blended(self, weights: np.ndarray) -> np.ndarray:
        """Give the units to expect in a usual period."""
        return np.minimum(weights @ self.each, self.most)


class PastForecast(NamedTuple):
    """The averages at some time in the past, and what came in the quarter after it, by product."""

    averages: Averages
    sold: np.ndarray
    one_off: np.ndarray
    exposure: np.ndarray


def averages_of(totals: Totals) -> Averages:
    """Work the averages out, at the end of these totals."""
    days_ago = totals.days_ago
    length = totals.line.length
    exposure = totals.exposure
    sold = np.minimum(totals.sold, _cap(totals) * exposure)
    in_quarter = days_ago < max(QUARTER - length / 2, length / 2)
    fading = np.maximum(0.5 ** (days_ago / np.maximum(_HALF_LIVES, length)[:, None]), 1e-100)
    # The trace of a weight gives an average to a product that was not on the shelf in the last quarter.
    weights = np.vstack([fading, in_quarter + 1e-9 * fading[2]])
    each = ratio(weights @ sold, weights @ exposure)
    # Weeks out of season or out of stock say little, so an average that has only those leans on the year's.
    say = np.minimum(ratio(weights @ exposure, _TELLING * (weights @ totals.is_listed), 1.0), 1.0)
    each = say * each + (1 - say) * each[len(_HALF_LIVES) - 1]
    highest = ratio(weights @ totals.sold, weights @ exposure).max(axis=0)
    each *= _at_the_shops_level(sold, exposure, weights)[:, None]
    still_sells = _still_sells(totals, fading[2])
    each *= _LEFT_WHEN_STOPPED + (1 - _LEFT_WHEN_STOPPED) * still_sells
    each *= _beginners_share(totals)
    one_sale = ratio(still_sells * _size_of_a_sale(sold, in_quarter), weights[-1] @ exposure)
    most = _TIMES_THE_QUARTER * ratio(weights[-1] @ sold, weights[-1] @ exposure) + one_sale
    most = np.where(say[-1] < 1, np.inf, most)
    return Averages(each, most, highest, still_sells, fading[2] @ np.minimum(exposure, 1.0))


def _at_the_shops_level(sold: np.ndarray, exposure: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Scale each average, so that a busy or a quiet time of the whole shop that is over does not linger in it."""
    expected = exposure @ ratio(sold.sum(axis=0), exposure.sum(axis=0))
    busy = ratio(weights @ sold.sum(axis=1), weights @ expected, 1.0)
    lately = busy[[0, -1]]
    return ratio(np.clip(busy, lately.min() / _SHOP_SWING, lately.max() * _SHOP_SWING), busy, 1.0)


def _cap(totals: Totals) -> np.ndarray:
    """Give the most that a period counts for. With fewer than six periods with a sale, the second best sets it."""
    rates = -np.sort(-totals.rates[totals.days_ago < _YEAR], axis=0)
    selling = (rates > 0).sum(axis=0)
    rank = np.select([selling >= 6, selling >= 2], [2, 1], 0)
    return np.where(selling > 0, _CAP * rates[rank, np.arange(len(rank))], totals.rates.max(axis=0))


def _still_sells(totals: Totals, fading: np.ndarray) -> np.ndarray:
    """Weigh two causes of the periods since a product's last sale: chance, and that it has stopped.

    Its chance of a sale in a period is itself in doubt, and so has a beta distribution. A product with a few sales
    may well be slower than they suggest, and needs a far longer silence than a steady seller to count as stopped.
    """
    sells = totals.sold > 0
    is_since = np.cumsum(sells[::-1], axis=0)[::-1] == 0
    exposure = np.minimum(totals.exposure, 1.0)
    at_last_sale = (fading[:, None] * sells).max(axis=0)
    with_a_sale = ratio(fading @ sells, at_last_sale, 1.0)
    without = ratio(fading @ (exposure * ~sells * ~is_since), at_last_sale) + _LUCKY_PERIODS
    # Squared, since the edges of a season are its least certain part.
    silence = exposure**2 * is_since
    silent_so_far = np.cumsum(silence, axis=0)
    deaths = min(_DEATHS * totals.line.length / _WEEK, 0.5)

    log_beta = betaln(with_a_sale, without)

    def alive_and_unsold(products: np.ndarray, periods: np.ndarray) -> np.ndarray:
        by_chance = np.exp(betaln(with_a_sale[products], without[products] + periods) - log_beta[products])
        return by_chance * (1 - deaths) ** periods

    alive = alive_and_unsold(np.arange(len(without)), silent_so_far[-1])
    period, product = np.nonzero(silence)
    until_then = alive_and_unsold(product, (silent_so_far - silence)[period, product])
    stopped = deaths * np.bincount(product, silence[period, product] * until_then, len(without))
    return alive / (alive + stopped)


def _beginners_share(totals: Totals) -> np.ndarray:
    """Counting from its first sale flatters a product with few, which may have waited on the shelf before it."""
    weeks = totals.line.length / _WEEK
    is_before = np.cumsum(totals.is_listed, axis=0) == 0
    selling = np.maximum((totals.sold > 0).sum(axis=0), 1)
    waited = np.minimum(weeks * is_before.sum(axis=0), _UNSEEN_WEEKS / selling**2)
    age = weeks * (~is_before).sum(axis=0)
    return ratio(age, age + waited)


def _size_of_a_sale(sold: np.ndarray, in_quarter: np.ndarray) -> np.ndarray:
    """A product that has only trickled since its season is not expected to sell its season's lumps.

    One that has sold nothing for a quarter is not expected to sell more at once than the shop's usual product.
    """
    is_among_the_last = (sold > 0) & (np.cumsum(sold[::-1] > 0, axis=0)[::-1] <= _LAST_SALES)
    size = ratio((sold * is_among_the_last).sum(axis=0), is_among_the_last.sum(axis=0))
    largest = sold[in_quarter].max(axis=0)
    usual = np.median(size[size > 0]) if size.any() else 0.0
    return np.minimum(size, np.where(largest > 0, largest, usual))


def past_forecasts(totals: Totals) -> list[PastForecast]:
    """Go back to several times in the last year, each with a quarter after it, or a third of a shorter history."""
    count = len(totals.sold)
    ahead = int(np.clip(round(QUARTER / totals.line.length), 1, max(count // 3, 1)))
    step = max(round(ahead / 3), 1)
    found = []
    for origin in range(count - ahead, max(_FEWEST_BEHIND, ahead) - 1, -step)[:_MOST_ORIGINS]:
        past = totals.before(origin)
        is_known = past.sold.any(axis=0)
        came = (array[origin : origin + ahead] for array in (totals.sold, totals.one_off, totals.exposure))
        found.append(PastForecast(averages_of(past), *(array.sum(axis=0) * is_known for array in came)))
    return found


def best_weights(tests: list[PastForecast]) -> np.ndarray:
    """Find the weights that would have missed the fewest units, drawn toward the usual ones.

    Each quarter is first scaled to what the whole shop sold, since its ups and downs will not come again in that order.
    """
    if not tests:
        return _USUAL_WEIGHTS
    each = np.hstack([np.minimum(own.averages.each, own.averages.most) * own.exposure for own in tests])
    sold = np.hstack([_scaled_to_the_forecast(own) for own in tests])
    usual_miss = np.abs(sold - _USUAL_WEIGHTS @ each).sum()
    if not usual_miss > 1e-9 * sold.sum():
        return _USUAL_WEIGHTS
    soft = 0.05 * sold + 1e-9 * usual_miss  # a miss below this counts as its square, so that the loss is smooth
    weights = _USUAL_WEIGHTS
    for _ in range(_STEPS):
        say = 1 / (usual_miss * np.hypot(sold - weights @ each, soft))
        curvature = (each * say) @ each.T + 2 * _PULL * np.eye(len(weights))
        better = _least_on_the_simplex(curvature, (each * say) @ sold + 2 * _PULL * _USUAL_WEIGHTS)
        if np.abs(better - weights).max() < 1e-4:
            break
        weights = better
    weights = weights.round(2)  # so that rounding in the sales moves no forecast
    return weights / weights.sum()


def _scaled_to_the_forecast(test: PastForecast) -> np.ndarray:
    forecast = test.averages.blended(_USUAL_WEIGHTS) * test.exposure
    return test.sold * ratio(np.array(forecast.sum()), np.array(test.sold.sum()), 1.0)


def _least_on_the_simplex(curvature: np.ndarray, pull: np.ndarray) -> np.ndarray:
    """Minimise a quadratic over weights that add up to 1. One that comes out below 0 is held at 0."""
    is_free = np.ones(len(pull), dtype=bool)
    while True:
        both = np.column_stack([pull[is_free], np.ones(is_free.sum())])
        free, of_ones = np.linalg.solve(curvature[is_free][:, is_free], both).T
        weights = np.zeros(len(pull))
        weights[is_free] = free + of_ones * (1 - free.sum()) / of_ones.sum()
        if weights.min() >= 0:
            return weights
        is_free[weights.argmin()] = False

"""How far a product's total may be from its forecast. It is a negative binomial count.

Its variance has two parts: the lumps in which the product sells, and the doubt about its level, which no number of
weeks averages away. Both are scaled so that the shop's own past totals lie within their band nine times in ten.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc

from xlopt.demand.history import ratio
from xlopt.demand.level import QUARTER, Averages, PastForecast
from xlopt.demand.totals import Totals
from xlopt.problem.span import DAYS_IN

_LOW, _HIGH = 0.05, 0.95  # the ends of the band
FAST, MEDIUM, SLOW = "fast", "medium", "slow"
_FAST_FROM = 10.0  # units a week
_MEDIUM_FROM = 1.0

# The next quarter brings surprises that the last ones did not. With this share of past totals within the band, 85 to
# 95% of the next ones were, in four real shops.
_AIMED_AT = 0.93
_SCALES = 2.0 ** np.arange(-2, 4.1, 0.25)  # of the variance, which are tried
_COMEBACK = 0.45  # for each doubling of the variance
_UNTESTED_SCALE = 1.5
_FEWEST_TESTS = 40  # totals that do not overlap. With so many, the scale that they ask for counts half.
_UNTESTED_DOUBT = 0.25  # about the level, as a share. Real histories show about this much.
_LEAST_DOUBT = 0.02
_OWN_EVIDENCE = 3.0  # totals that do not overlap. With so many, a product's own errors count as much as the others'.
_LUMPS_EVIDENCE = 4.0  # periods. Until then a product's lumps are taken to be like those of others of its speed.
_MOST_TESTED = 3000  # totals of each speed, which is plenty to choose a scale by
_HALVINGS = 40  # of the range in which a percentile is looked for


class Band(NamedTuple):
    """Nine totals in ten lie from `low` to `high`."""

    low: np.ndarray
    high: np.ndarray


@dataclass(frozen=True, eq=False)
class Scatter:
    """Each array is by product."""

    dispersion: np.ndarray  # the variance of a period's units, over their mean
    level_error: np.ndarray  # the standard deviation of its level, as a share
    is_counted: np.ndarray  # whether it sells in whole units
    comeback: np.ndarray  # units a period that it may add, as when a dying product finds buyers again

    def variance(self, units: np.ndarray) -> np.ndarray:
        """Give the variance of totals with these means."""
        return self.dispersion * units + (self.level_error * units) ** 2

    def band(self, units: np.ndarray, periods: np.ndarray) -> Band:
        """Give the 5th and 95th percentiles of totals with these forecasts, over so many usual periods."""
        return Band(self._percentile(units, _LOW), self._percentile(units + self.comeback * periods, _HIGH))

    def _percentile(self, units: np.ndarray, share: float) -> np.ndarray:
        """Give the least total that is not exceeded with this chance."""
        unit = np.where(self.is_counted, 1.0, np.maximum(units, 1e-9) / 1000)
        mean = units / unit
        variance = self.variance(units) / unit**2
        below = np.full(len(units), -1.0)
        above = np.ceil(mean + np.sqrt(variance * share / (1 - share)))  # by Cantelli's inequality
        for _ in range(_HALVINGS):
            middle = np.ceil((below + above) / 2)
            is_enough = _at_most(middle, mean, variance) >= share
            below = np.where(is_enough, below, middle)
            above = np.where(is_enough, middle, above)
            if (above - below <= 1).all():
                break
        return np.abs(above) * unit  # rounding -0.5 up gives -0.0


class _Tested(NamedTuple):
    """Past totals, by origin and product."""

    sold: np.ndarray
    one_off: np.ndarray
    forecast: np.ndarray
    highest: np.ndarray  # by the highest of the averages
    lumps: np.ndarray  # the variance that the lumps explain, over the mean
    is_tested: np.ndarray
    independent: np.ndarray  # by product: how many totals that do not overlap they are worth


def speeds(weekly_units: np.ndarray) -> np.ndarray:
    """Call each product a fast, a medium or a slow seller."""
    return np.select([weekly_units >= _FAST_FROM, weekly_units >= _MEDIUM_FROM], [FAST, MEDIUM], SLOW)


def scatter_of(totals: Totals, now: Averages, weights: np.ndarray, tests: list[PastForecast]) -> Scatter:
    """Measure how much each product varies."""
    level = now.blended(weights)
    speed = speeds(level * DAYS_IN["week"] / totals.line.length)
    is_counted = (totals.sold % 1 == 0).all(axis=0)
    dispersion = _dispersion(totals, level, speed)
    dispersion = np.where(is_counted, np.maximum(dispersion, 1.0), dispersion)
    doubt = np.full(len(level), _UNTESTED_DOUBT**2)
    scale = np.full(len(level), _UNTESTED_SCALE)
    if tests:
        tested = _tested(tests, weights, dispersion)
        past_speed = speeds(np.array([own.averages.blended(weights) for own in tests]) * 7 / totals.line.length)
        own_doubt = _own_doubts(tested)
        for name in np.unique(speed):
            peers = speed == name
            doubt[peers], usual = _doubts(own_doubt[peers], tested.independent[peers])
            # A product's own doubt comes from these very totals, so they would seem to fit it too well.
            scale[peers] = _scale(tested, usual, tested.is_tested & (past_speed == name), is_counted)
    # The level is an average of a few lumps, and is off by their part too.
    of_the_average = ratio(dispersion, np.maximum(now.periods, 1.0) * np.maximum(level, 1e-9))
    scaled = np.maximum(scale * dispersion, np.where(is_counted, 1.0, 0.0))
    return Scatter(
        dispersion=scaled,
        level_error=np.sqrt(scale * (doubt + np.minimum(of_the_average, 1.0))),
        is_counted=is_counted,
        comeback=_comeback_share(scale) * np.maximum(now.highest - level, 0.0),
    )


def _dispersion(totals: Totals, level: np.ndarray, speed: np.ndarray) -> np.ndarray:
    """Compare each period with the one before, so that a drift in the level is not taken for lumps."""
    exposure = totals.exposure
    rates = totals.rates
    both = ratio(exposure[1:] * exposure[:-1], exposure[1:] + exposure[:-1])
    fading = 0.5 ** (totals.days_ago[1:] / (2 * QUARTER))
    means = ratio(totals.sold[1:] + totals.sold[:-1], exposure[1:] + exposure[:-1]) * (both > 0)
    own = ratio(fading @ (both * np.diff(rates, axis=0) ** 2), fading @ means, np.nan)
    periods = (means > 0).sum(axis=0)
    usual = 1 + _UNTESTED_DOUBT**2 * level
    for name in np.unique(speed):
        if (is_known := (speed == name) & (periods > _LUMPS_EVIDENCE)).any():
            usual[speed == name] *= np.median(own[is_known] / usual[is_known])
    say = periods / (periods + _LUMPS_EVIDENCE)
    return say * np.nan_to_num(own) + (1 - say) * usual


def _tested(tests: list[PastForecast], weights: np.ndarray, dispersion: np.ndarray) -> _Tested:
    exposure = np.array([own.exposure for own in tests])
    forecast = np.array([own.averages.blended(weights) for own in tests]) * exposure
    behind = np.maximum([own.averages.periods for own in tests], 1.0)
    highest = np.maximum(np.array([own.averages.highest for own in tests]) * exposure, forecast)
    lumps = dispersion * (1 + exposure / behind)
    is_tested = exposure > 0
    independent = is_tested.any(axis=0) + np.maximum(is_tested.sum(axis=0) - 1, 0) / 3
    sold = np.array([own.sold for own in tests])
    one_off = np.array([own.one_off for own in tests])
    return _Tested(sold, one_off, forecast, highest, lumps, is_tested, independent)


def _own_doubts(tested: _Tested) -> np.ndarray:
    """Give the variance that each product's past errors had beyond its lumps, as a squared share."""
    of_lumps = tested.lumps * tested.forecast
    squared = np.minimum((tested.sold - tested.forecast) ** 2, 4 * tested.forecast**2 + of_lumps)
    return ratio((squared - of_lumps).sum(axis=0), (tested.forecast**2).sum(axis=0)).clip(0.0, 1.0)


def _doubts(own: np.ndarray, independent: np.ndarray) -> tuple[np.ndarray, float]:
    """Draw the doubts of products of one speed toward their usual one, and give that too."""
    is_known = independent > 0
    if not is_known.any():
        return np.full(len(own), _UNTESTED_DOUBT**2), _UNTESTED_DOUBT**2
    usual = max(float(np.median(own[is_known])), _LEAST_DOUBT**2)
    say = independent / (independent + _OWN_EVIDENCE)
    blended = say * own + (1 - say) * usual
    if is_known.sum() >= _FEWEST_TESTS:  # then the scale, which is chosen for the usual doubt, makes up for the rest
        blended *= usual / blended[is_known].mean()
    return np.where(is_known, blended, max(usual, _UNTESTED_DOUBT**2)), usual


def _scale(tested: _Tested, doubt: float, which: np.ndarray, is_counted: np.ndarray) -> float:
    """Find how much more these totals varied than their lumps and doubts say."""
    if not which.any():
        return _UNTESTED_SCALE
    some = slice(None, None, which.sum() // _MOST_TESTED + 1)
    product = np.nonzero(which)[1][some]
    sold, one_off, forecast, highest, lumps = (own[which][some] for own in tested[:5])
    unit = np.where(is_counted[product], 1.0, np.maximum(highest, 1e-9) / 1000)

    def at_most(count: np.ndarray, mean: np.ndarray, scale: float) -> np.ndarray:
        return _at_most(count, mean / unit, scale * (lumps * mean + doubt * mean**2) / unit**2)

    sold = np.round((sold + one_off) / unit)
    within = []
    for scale in _SCALES:
        hopeful = forecast + _comeback_share(scale) * (highest - forecast)
        within.append(((at_most(sold, forecast, scale) >= _LOW) & (at_most(sold - 1, hopeful, scale) < _HIGH)).mean())
    best = _SCALES[np.argmax(np.array(within) >= min(_AIMED_AT, max(within) - 0.01))]
    count = tested.independent[which.any(axis=0)].sum()
    say = count / (count + _FEWEST_TESTS)
    return float(best**say * _UNTESTED_SCALE ** (1 - say))


def _comeback_share(scale: ArrayLike) -> np.ndarray:
    """Give how much of the way to its highest average a product may go. A shop full of surprises gets more."""
    return np.clip(_COMEBACK * np.log2(2 * np.asarray(scale)), 0.0, 1.0)


def _at_most(count: np.ndarray, mean: np.ndarray, variance: np.ndarray) -> np.ndarray:
    """Give the chance that a negative binomial count is at most this."""
    mean = np.maximum(mean, 1e-9)
    variance = np.maximum(variance, 1.001 * mean)
    return np.where(count < 0, 0.0, betainc(mean**2 / (variance - mean), np.maximum(count, 0) + 1, mean / variance))

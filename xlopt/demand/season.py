"""The season: how much more or less than usual sells at each time of year.

The log of sold ÷ expected is taken for a Gaussian process: a drifting level, yearly waves, sharp yearly peaks, passing
spells and noise. The data choose how strong each is, so a history without a season gets none. Only the yearly parts
are kept.
"""

import itertools
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve, eigh
from scipy.optimize import minimize

from xlopt.demand.history import ratio
from xlopt.demand.timeline import Timeline
from xlopt.problem.span import DAYS_IN

YEAR = DAYS_IN["year"]
_DAYS = np.linspace(0, YEAR, 365, endpoint=False)  # at which a curve is kept
_MOST_YEARS = 4  # older sales tell little, and the work grows with the cube of the periods
_LONGEST_PERIOD = 100  # days. Longer ones cannot show a season.
# Widths and lifetimes in days, chosen by the mean order error of five real weekly histories.
_WAVE = 25
_PEAK = 3
_SPELL = 25
_DRIFT = 3000
# The usual standard deviation of the drift, waves, peaks, spells and noise, on the same histories.
_USUAL = np.log([0.2, 0.2, 0.05, 0.02, 0.08])
_IS_YEARLY = np.array([0, 1, 1, 0, 0])
_PEAK_PERIODS = 0.45  # a narrower peak would fall between two periods
_FARTHEST = 4.0  # from those, in logs, which keeps the matrix well conditioned
_FAINTEST = 0.02  # a curve that never moves sales by this share is no season
_FLOOR = 0.02  # of the expected units, so that a period without sales has a logarithm
_FEWEST_FOR_OWN = 48  # periods. With three years of months, products' own seasons forecast worse than none.
_OWN_DRIFTS = (0.1, 0.35, 2.5)  # the standard deviations that are tried for one product. The last is a dying one.
_OWN_WAVES = (0.0, 0.1, 0.3, 0.8)
_OWN_EVIDENCE = 4.0  # in log likelihood. With less, chance gave real products seasons that then forecast worse.


@dataclass(frozen=True, eq=False)
class SeasonCurves:
    """The index at each of the year's days. A product's `own` curve multiplies the one that all share."""

    shared: np.ndarray | None = None
    own: dict[int, np.ndarray] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.shared is not None or bool(self.own)

    def indexes(self, days: np.ndarray, products: int) -> np.ndarray:
        """Give the index of each product, in a row for each of these days."""
        found = np.repeat(on_days(self.shared, days)[:, None], products, axis=1)
        for product, curve in self.own.items():
            found[:, product] *= on_days(curve, days)
        return found


def on_days(curve: np.ndarray | None, days: np.ndarray) -> np.ndarray:
    """Read a curve on these days. No curve is 1 on all of them."""
    return np.ones(len(days)) if curve is None else np.interp(days, _DAYS, curve, period=YEAR)


def can_show_a_season(middles: np.ndarray, length: float) -> bool:
    """Say whether periods with these middles cover more than a year."""
    return len(middles) > 1 and length < _LONGEST_PERIOD and np.ptp(middles) >= YEAR - length / 2


def fit_season(line: Timeline, sold: np.ndarray, expected: np.ndarray) -> SeasonCurves:
    """Find the season in what sold beyond what was expected. Both are by period and product."""
    used = expected.sum(axis=1) > 0
    used &= line.middles > line.middles[used].max(initial=0.0) - _MOST_YEARS * YEAR
    days = line.middles[used]
    if not can_show_a_season(days, line.length):
        return SeasonCurves()
    sold = sold[used]
    expected = expected[used]
    together = (sold.sum(axis=1) / expected.sum(axis=1) + _FLOOR) / (1 + _FLOOR)
    shared = _shared_curve(days, np.log(together), 1 / expected.sum(axis=1), line.length)
    own: dict[int, np.ndarray] = {}
    parts = _parts(days[:, None] - days, _PEAK)
    for product in range(sold.shape[1]):
        on_shelf = expected[:, product] > 0
        if on_shelf.sum() >= _FEWEST_FOR_OWN and can_show_a_season(days[on_shelf], line.length):
            usual = (expected[:, product] * together)[on_shelf]
            # Half a unit and a tenth of the usual keep one bad week of a slow seller from counting for much.
            beyond = np.log((sold[on_shelf, product] + 0.5 + 0.1 * usual) / (1.1 * usual + 0.5))
            if on_shelf.all():
                curve = _own_curve(days, beyond, parts, _spectra(tuple(days.tolist())))
            else:
                curve = _own_curve(days[on_shelf], beyond, parts[:, on_shelf][..., on_shelf])
            own |= {} if curve is None else {product: curve}
    return SeasonCurves(shared, own)


def _yearly(apart: np.ndarray, width: float) -> np.ndarray:
    return np.exp(-2 * (np.sin(np.pi * apart / YEAR) * YEAR / (2 * np.pi * width)) ** 2)


def _parts(apart: np.ndarray, peak: float) -> np.ndarray:
    """Give the correlation of the drift, waves, peaks, spells and noise, between days so far apart."""
    fading = [np.exp(-np.abs(apart) / days) for days in (_DRIFT, _SPELL)]
    return np.array([fading[0], _yearly(apart, _WAVE), _yearly(apart, peak), fading[1], apart == 0])


def _surprise(covariance: np.ndarray, values: np.ndarray) -> tuple[float, tuple[np.ndarray, bool]]:
    """Give minus the log likelihood of these values, and the covariance's factor. The mean is left free."""
    factor = cho_factor(covariance + 1, check_finite=False)
    return float(values @ cho_solve(factor, values, check_finite=False) / 2 + np.log(np.diag(factor[0])).sum()), factor


def _shared_curve(days: np.ndarray, beyond: np.ndarray, counting: np.ndarray, length: float) -> np.ndarray | None:
    """`counting` is the variance that each period has from its units being a count."""
    peak = max(_PEAK, _PEAK_PERIODS * length)
    # A few dozen months can be fitted by chance, so longer periods start from a fainter season.
    usual = _USUAL - _IS_YEARLY * np.log(max(length / DAYS_IN["week"], 1.0))
    parts = _parts(days[:, None] - days, peak)

    def covariance(deviations: np.ndarray) -> np.ndarray:
        return np.tensordot(np.exp(2 * deviations), parts, 1) + np.diag(np.minimum(counting, 1.0))

    def loss(deviations: np.ndarray) -> tuple[float, np.ndarray]:
        surprise, factor = _surprise(covariance(deviations), beyond)
        inverse = cho_solve(factor, np.eye(len(days)))
        pull = inverse @ beyond
        slope = np.tensordot(parts, inverse - np.outer(pull, pull), 2) * np.exp(2 * deviations)
        shift = deviations - usual
        return surprise + shift @ shift / 2, slope + shift

    bounds = np.c_[usual - _FARTHEST, usual + _FARTHEST]
    deviations = minimize(loss, usual, jac=True, method="L-BFGS-B", bounds=bounds).x
    pull = cho_solve(_surprise(covariance(deviations), beyond)[1], beyond)
    _, waves, peaks, _, _ = np.exp(2 * deviations)
    apart = _DAYS[:, None] - days
    return _as_curve((waves * _yearly(apart, _WAVE) + peaks * _yearly(apart, peak)) @ pull)


class _OwnKind(NamedTuple):
    """One way in which a product may differ from its category."""

    drift: float
    has_spells: bool
    wave: float

    def slow(self, parts: np.ndarray) -> np.ndarray:
        return self.drift**2 * parts[0] + self.wave**2 * parts[1]

    def quick(self, parts: np.ndarray) -> np.ndarray:
        """Give the rest of the covariance, for a noise of 1."""
        return self.has_spells * parts[3] + parts[4]


_OWN_KINDS = [_OwnKind(*kind) for kind in itertools.product(_OWN_DRIFTS, (False, True), _OWN_WAVES)]


class _Spectra(NamedTuple):
    """Each kind's covariance in a basis that makes it diagonal at any noise, so that no product factors it again."""

    values: np.ndarray
    bases: np.ndarray
    log_scales: np.ndarray

    def surprises(self, beyond: np.ndarray, noise: float) -> np.ndarray:
        variances = self.values + noise
        return ((beyond @ self.bases) ** 2 / variances + np.log(variances)).sum(axis=1) / 2 + self.log_scales


@lru_cache(maxsize=4)  # a shop's categories have the same periods: all of them, and those of the backtest
def _spectra(days: tuple[float, ...]) -> _Spectra:
    parts = _parts(np.subtract.outer(days, days), _PEAK)
    values, bases = zip(*(eigh(kind.slow(parts) + 1, kind.quick(parts)) for kind in _OWN_KINDS))
    log_scales = [np.linalg.slogdet(kind.quick(parts))[1] / 2 for kind in _OWN_KINDS]
    return _Spectra(np.maximum(values, 0.0), np.array(bases), np.array(log_scales))


def _own_curve(
    days: np.ndarray, beyond: np.ndarray, parts: np.ndarray, spectra: _Spectra | None = None
) -> np.ndarray | None:
    noise = max(float(np.var(np.diff(beyond))) / 2, 1e-4)

    def tried(kind: _OwnKind) -> tuple[float, tuple[np.ndarray, bool]]:
        return _surprise(kind.slow(parts) + noise * kind.quick(parts), beyond)

    surprises = spectra.surprises(beyond, noise) if spectra else np.array([tried(kind)[0] for kind in _OWN_KINDS])
    best = _OWN_KINDS[np.argmin(surprises + [_OWN_EVIDENCE * bool(kind.wave) for kind in _OWN_KINDS])]
    if not best.wave:
        return None
    _, factor = tried(best)
    return _as_curve(best.wave**2 * _yearly(_DAYS[:, None] - days, _WAVE) @ cho_solve(factor, beyond))


def _as_curve(logs: np.ndarray) -> np.ndarray | None:
    """Scale it so that a year averages 1."""
    curve = ratio(np.exp(logs), np.exp(logs).mean())
    return curve if np.abs(curve - 1).max() >= _FAINTEST else None

"""The season: how much more or less than usual sells at each time of year.

The log of sold ÷ expected is taken for a Gaussian process: a drifting level, yearly waves, sharp yearly peaks, passing
spells and noise. The data choose how strong each is, so a history without a season gets none. Only the yearly parts
are kept.
"""

import itertools
from collections.abc import Mapping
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
_LEAST_FOR_OWN = 100  # units a year. A slower seller's lumps pass for a season.
_LEAST_FOR_A_CATEGORY = 20  # units a period
_STARTS_APART = 8  # periods
_OFF_SEASON = 0.5  # of what the smooth curve gives. A product that sells less at that time of year is out of season.
_OFF_SEASON_WIDTH = 12  # days
_OFF_SEASON_UNITS = 1.0  # are added to both sides, so that a few units that did not sell prove nothing
_OWN_DRIFTS = (0.1, 0.35, 2.5)  # the standard deviations that are tried for one product. The last is a dying one.
_OWN_WAVES = (0.0, 0.1, 0.3, 0.8)
_OWN_EVIDENCE = 4.0  # in log likelihood. With less, chance gave real products seasons that then forecast worse.


class CategorySeason(NamedTuple):
    """How the season of these products differs from the shop's."""

    products: list[int]
    curve: np.ndarray


@dataclass(frozen=True, eq=False)
class SeasonCurves:
    """The index at each of the year's days. A category's curve and a product's `own` multiply the `shared` one."""

    shared: np.ndarray | None = None
    of_categories: dict[str, CategorySeason] = field(default_factory=dict)
    own: dict[int, np.ndarray] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.shared is not None or bool(self.of_categories) or bool(self.own)

    def indexes(self, days: np.ndarray, products: int) -> np.ndarray:
        """Give the index of each product, in a row for each of these days."""
        found = np.repeat(on_days(self.shared, days)[:, None], products, axis=1)
        for members, curve in self.of_categories.values():
            found[:, members] *= on_days(curve, days)[:, None]
        for product, curve in self.own.items():
            found[:, product] *= on_days(curve, days)
        return found


def on_days(curve: np.ndarray | None, days: np.ndarray) -> np.ndarray:
    """Read a curve on these days. No curve is 1 on all of them."""
    return np.ones(len(days)) if curve is None else np.interp(days, _DAYS, curve, period=YEAR)


def can_show_a_season(middles: np.ndarray, length: float) -> bool:
    """Say whether periods with these middles cover more than a year."""
    return len(middles) > 1 and length < _LONGEST_PERIOD and np.ptp(middles) >= YEAR - length / 2


def fit_season(
    line: Timeline, sold: np.ndarray, expected: np.ndarray, categories: Mapping[str, list[int]] | None = None
) -> SeasonCurves:
    """Find the season in what sold beyond what was expected. Both are by period and product."""
    used = expected.sum(axis=1) > 0
    used &= line.middles > line.middles[used].max(initial=0.0) - _MOST_YEARS * YEAR
    days = line.middles[used]
    if not can_show_a_season(days, line.length):
        return SeasonCurves()
    sold = sold[used]
    expected = expected[used]
    together = _sold_over_expected(sold, expected)
    shared = _shared_curve(days, np.log(together), 1 / expected.sum(axis=1), line.length)
    expected = expected * together[:, None]
    of_categories: dict[str, CategorySeason] = {}
    for name, members in (categories or {}).items():
        in_all = expected[:, members].sum(axis=1)
        on_shelf = in_all > 0
        is_large = len(members) > 1 and in_all.mean() >= _LEAST_FOR_A_CATEGORY
        if is_large and can_show_a_season(days[on_shelf], line.length):
            beyond = _sold_over_expected(sold[:, members], expected[:, members])
            curve = _shared_curve(days[on_shelf], np.log(beyond[on_shelf]), 1 / in_all[on_shelf], line.length)
            of_categories |= {} if curve is None else {name: CategorySeason(members, curve)}
            expected[:, members] *= beyond[:, None]
    return SeasonCurves(shared, of_categories, _own_curves(days, sold, expected, line.length))


def _sold_over_expected(sold: np.ndarray, expected: np.ndarray) -> np.ndarray:
    return (ratio(sold.sum(axis=1), expected.sum(axis=1), 1.0) + _FLOOR) / (1 + _FLOOR)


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
    parts, toward_the_year = _correlations(tuple(days.tolist()), peak)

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
    return _as_curve(np.array([waves, peaks]) @ (toward_the_year @ pull))


@lru_cache(maxsize=2)  # most of a shop's categories have the same periods
def _correlations(days: tuple[float, ...], peak: float) -> tuple[np.ndarray, np.ndarray]:
    """Give those of every part among these days, and those of the waves and peaks with each day of the year."""
    apart = np.subtract.outer(_DAYS, days)
    return _parts(np.subtract.outer(days, days), peak), np.array([_yearly(apart, _WAVE), _yearly(apart, peak)])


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

    def surprises(self, beyond: np.ndarray, noise: np.ndarray) -> np.ndarray:
        """Give minus the log likelihood by kind and product. `beyond` has a row for each product."""
        found = []
        for values, basis, log_scale in zip(*self):
            variances = values + noise[:, None]
            found.append(((beyond @ basis) ** 2 / variances + np.log(variances)).sum(axis=1) / 2 + log_scale)
        return np.array(found)

    def solved(self, kind: int, beyond: np.ndarray, noise: float) -> np.ndarray:
        """Divide one product's values by this kind's covariance."""
        return self.bases[kind] @ (beyond @ self.bases[kind] / (self.values[kind] + noise))


@lru_cache(maxsize=4)  # the rounds of a fit have the same periods
def _spectra(days: tuple[float, ...]) -> _Spectra:
    parts = _parts(np.subtract.outer(days, days), _PEAK)
    values, bases = zip(*(eigh(kind.slow(parts) + 1, kind.quick(parts)) for kind in _OWN_KINDS))
    log_scales = [np.linalg.slogdet(kind.quick(parts))[1] / 2 for kind in _OWN_KINDS]
    return _Spectra(np.maximum(values, 0.0), np.array(bases), np.array(log_scales))


def _own_curves(days: np.ndarray, sold: np.ndarray, expected: np.ndarray, length: float) -> dict[int, np.ndarray]:
    """Give a curve to each product whose sales clearly differ from the expected ones in the same way each year."""
    on_shelf = expected > 0
    # Half a unit and a tenth of the usual keep one bad week of a slow seller from counting for much.
    beyond = np.log((sold + 0.5 + 0.1 * expected) / (1.1 * expected + 0.5))
    is_enough = (on_shelf.sum(axis=0) >= _FEWEST_FOR_OWN) & (sold.sum(axis=0) >= _LEAST_FOR_OWN * np.ptp(days) / YEAR)
    # Products that start at about the same time share their periods, and so most of the work.
    starts = -(-on_shelf.argmax(axis=0) // _STARTS_APART) * _STARTS_APART
    found: dict[int, np.ndarray] = {}
    for start in np.unique(starts[is_enough]).tolist():
        own_days = days[start:]
        if not can_show_a_season(own_days, length):
            continue
        products = np.flatnonzero(is_enough & (starts == start)).tolist()
        values = np.array([np.interp(own_days, days[on_shelf[:, at]], beyond[on_shelf[:, at], at]) for at in products])
        noise = np.array([max(np.var(np.diff(beyond[on_shelf[:, at], at])) / 2, 1e-4) for at in products])
        spectra = _spectra(tuple(own_days.tolist()))
        evidence = np.array([_OWN_EVIDENCE * bool(kind.wave) for kind in _OWN_KINDS])
        kinds = (spectra.surprises(values, noise) + evidence[:, None]).argmin(axis=0)
        waves = _yearly(_DAYS[:, None] - own_days, _WAVE)
        for at, (product, kind) in enumerate(zip(products, kinds.tolist())):
            if wave := _OWN_KINDS[kind].wave:
                logs = wave**2 * waves @ spectra.solved(kind, values[at], noise[at])
                curve = _as_curve(logs + _off_season(days, sold[:, product], expected[:, product], logs))
                found |= {} if curve is None else {product: curve}
    return found


def _off_season(days: np.ndarray, sold: np.ndarray, expected: np.ndarray, logs: np.ndarray) -> np.ndarray:
    """Give what to add to a curve where the product sells next to nothing, which a smooth wave cannot reach."""
    fitted = expected * on_days(np.exp(logs), days)
    fitted *= sold.sum() / fitted.sum()
    near = _near_in_the_year(tuple(days.tolist()))
    share = (near @ sold + _OFF_SEASON_UNITS) / (near @ fitted + _OFF_SEASON_UNITS)
    return np.log(np.minimum(share / _OFF_SEASON, 1.0))


@lru_cache(maxsize=2)
def _near_in_the_year(days: tuple[float, ...]) -> np.ndarray:
    return _yearly(_DAYS[:, None] - np.array(days), _OFF_SEASON_WIDTH)


def _as_curve(logs: np.ndarray) -> np.ndarray | None:
    """Scale it so that a year averages 1."""
    curve = ratio(np.exp(logs), np.exp(logs).mean())
    return curve if np.abs(curve - 1).max() >= _FAINTEST else None

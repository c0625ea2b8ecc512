"""Fit the model to a history: a Poisson loss in which recent periods weigh more, with a prior on every number."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from xlopt.demand.customers.levels import calm, recent_weights
from xlopt.demand.customers.model import LOYAL_APPEAL, DemandModel, Shelves, Tastes, gradient, in_season, units_on
from xlopt.demand.history import Sales, ratio
from xlopt.demand.season import SeasonCurves, fit_season
from xlopt.demand.timeline import timeline_of
from xlopt.optimize.cores import one_blas_thread

_SEGMENTS = 6  # of switchers. Four forecast as well, but make slightly worse plans.
# The most steps of L-BFGS-B in each round, before which the levels and the noise are measured again. A round that is
# cut short ends wherever rounding has led it, so the last one has room to settle, as it does in a few hundred.
_ROUNDS = (15, 25, 60, 2000)
_SETTLED = 1e-3  # the steepest slope of the loss that is left. Rounding then moves an elasticity by about 0.01%.
_SEED = 0  # any will do, but a fixed one gives the same estimate each time
_LEVEL_ROUNDS = 5  # of sizing stores and products in turn. They only centre the priors, so rough figures will do.
_LEVEL_PRIOR = 1.0  # units' worth of belief that a product sells in a store as the store's size suggests
_RECENT_PRIOR = 10.0  # units' worth of belief that it sells now as it has in the long run, which steadies slow sellers
# Of groceries, before the data speak.
_LOYAL_PART = 0.3
_LOYAL_ELASTICITY = 1.5
_SWITCHER_ELASTICITY = 3.0
_TOLD = 0.01  # about how much of what its sales tell bears on any one of a product's numbers
_MOST_DEVIATIONS = 8  # from the prior's centre, which keeps a trial step from overflowing
# The prior's standard deviations, chosen on real sales and simulated markets: of each number alone, and of a shift
# of all products together.
_ALONE = {"appeal": 1.0, "size": 1.5, "slope": 1.0, "loyal_size": 1.5, "loyal_slope": 1.1, "promotion": 0.4}
_TOGETHER = {"appeal": 1.5, "size": 0.0, "slope": 0.0, "loyal_size": 0.5, "loyal_slope": 1.0, "promotion": 1.0}


def fit(sales: Sales) -> DemandModel:
    """Fit the demand model to rows that each have a price."""
    objective = _Objective(sales)
    tastes = objective.centre
    with one_blas_thread():  # more threads round differently, and the answer would vary with the cores
        for steps in _ROUNDS:
            objective.measure(tastes)
            tastes = objective.solve(tastes, steps)
        return objective.model(tastes)


class _Levels(NamedTuple):
    store: np.ndarray
    product: np.ndarray


def _store_levels(sales: Sales, weight: np.ndarray) -> _Levels:
    """Each store's size and each product's units, whose product is what the pair sells. An unseen store has size 1."""
    store = np.ones(len(sales.stores))
    product = np.ones(len(sales.products))
    count = len(sales.stores)
    for _ in range(_LEVEL_ROUNDS):
        sold, expected = (np.bincount(sales.store, weight * x, count) for x in (sales.units, product[sales.product]))
        store = np.maximum(ratio(sold, expected, np.nan), 1e-9)
        store = np.nan_to_num(store / np.nanmean(store), nan=1.0)
        product = ratio(sales.by_product(weight * sales.units), sales.by_product(weight * store[sales.store]))
        product = np.maximum(product, 1e-6 * product.max() + 1e-12)
    return _Levels(store, product)


class _Objective:
    """The loss of one history, with the levels and the noise that are held fixed during a round."""

    def __init__(self, sales: Sales) -> None:
        self._sales = sales
        self._pair = sales.pair
        self._weight = sales.weights(sales.periods.half_life)
        price = ratio(sales.by_product(self._weight * sales.price), sales.by_product(self._weight), np.nan)
        self.usual_price = np.nan_to_num(price, nan=float(np.median(sales.price)))
        largest = np.abs(sales.promotion).max(axis=0)
        self.promotion_unit = np.where(largest > 0, largest, 1.0)
        self.shelves = Shelves(sales, self.usual_price, self.promotion_unit)
        levels = _store_levels(sales, self._weight)
        self.store_level = levels.store
        self._expected_level = np.repeat(self.store_level, len(sales.products))
        self.centre = self._prior_centre(levels.product)

    def _prior_centre(self, units: np.ndarray) -> Tastes:
        """Each segment of switchers starts out fond of one band of prices, and half of it buys."""
        price = self.usual_price
        random = np.random.default_rng(_SEED)
        order = np.argsort(price)
        reach = np.cumsum(np.sqrt(units[order])) / np.sqrt(units).sum()
        band = price[order][np.searchsorted(reach, (np.arange(_SEGMENTS) + 0.5) / _SEGMENTS)]
        fondness = np.exp(-2 * np.log(price / band[:, None]) ** 2 + random.normal(0, 0.5, (_SEGMENTS, len(price))))
        bought = (1 - _LOYAL_PART) * units * fondness / (fondness.sum(axis=0) + 1e-2) + 1e-9 * units
        return Tastes(
            appeal=np.log(bought / bought.sum(axis=1, keepdims=True)),
            size=np.log(2 * bought.sum(axis=1)),
            slope=np.log(_SWITCHER_ELASTICITY / band),
            loyal_size=np.log(_LOYAL_PART * units / expit(LOYAL_APPEAL)),
            loyal_slope=np.log(_LOYAL_ELASTICITY / price),
            promotion=np.zeros((len(self.promotion_unit), len(price))),
        )

    def _levels(self, units: np.ndarray, weight: np.ndarray, usual: np.ndarray, belief: float) -> np.ndarray:
        """The best level for each pair has a closed form, given the rest. Thin data leave it near the `usual`."""
        sold, expected = (self._sales.by_pair(weight * x) for x in (self._sales.units, units))
        prior = belief * np.minimum(self._sales.by_pair(weight), 1.0) + 1e-12
        return (sold + prior) / (expected + prior / usual)

    def _long_run(self, units: np.ndarray) -> np.ndarray:
        return self._levels(units, self._weight, self._expected_level, _LEVEL_PRIOR)

    def _season(self, units: np.ndarray) -> SeasonCurves:
        sales = self._sales
        expected = units * self._long_run(units)[self._pair]
        sold, expected = (sales.by_period_and_product(x * sales.counted) for x in (sales.units, expected))
        return fit_season(timeline_of(sales.periods), sold, expected)

    def model(self, tastes: Tastes) -> DemandModel:
        """Complete these tastes with the season, and with levels that follow recent sales."""
        sales = self._sales
        plain = units_on(self.shelves, tastes).total
        season = self._season(plain)
        units = plain * in_season(season, sales)
        weight = recent_weights(sales) * calm(sales, plain)
        level = self._levels(units, weight, self._long_run(units), _RECENT_PRIOR).reshape(len(sales.stores), -1)
        return DemandModel(tastes, self.usual_price, self.promotion_unit, self.store_level, level, season)

    def measure(self, tastes: Tastes) -> None:
        """The season, each pair's level, and how much more each product varies than a Poisson count.

        A level says only how a store differs from the others. What a product sells in all must be in the tastes,
        since the plan has nothing else. For the noise, stores are added up, since they err together.
        """
        sales = self._sales
        units = units_on(self.shelves, tastes).total
        self._calm = np.sqrt(calm(sales, units))  # halfway, since deals also tell most about prices
        index = in_season(self._season(units), sales)
        units = units * index
        level = self._long_run(units)[self._pair]
        weighed = self._weight * units
        plain = sales.by_product(weighed * self.store_level[sales.store])
        self._level = index * level * ratio(plain, sales.by_product(weighed * level), 1.0)[sales.product]
        expected = units * level * sales.counted
        missed, total = (sales.by_period_and_product(x) for x in (sales.units * sales.counted - expected, expected))
        weight = ratio(sales.by_period_and_product(self._weight), sales.by_period_and_product(sales.counted))
        noise = ratio((weight * missed**2).sum(axis=0), (weight * total).sum(axis=0))
        least = 1e-3 * ratio((weight * total).sum(axis=0), weight.sum(axis=0))  # no period is known to within 3%
        self._trust = 1 / np.maximum(np.maximum(noise, least), 1e-9)

    def solve(self, start: Tastes, steps: int) -> Tastes:
        """Take this many steps from `start` toward the tastes with the least loss."""
        sales = self._sales
        prior = _Prior(self.centre)
        trusted = self._weight * self._calm * self._trust[sales.product]
        unit = prior.unit(sales.by_product(trusted * sales.units))
        sold = trusted * sales.units
        scale = trusted * self._level
        perfect = np.maximum(ratio(sales.units, self._level), 1e-100)

        def loss(scaled: np.ndarray) -> tuple[float, np.ndarray]:
            tastes = prior.tastes(scaled * unit)
            units = units_on(self.shelves, tastes)
            total = units.total
            slope = gradient(self.shelves, tastes, units, scale - sold / total)
            penalty, pull = prior.penalty(scaled * unit)
            # Measured from a perfect fit, the loss is small, and so rounding hides none of its last gains.
            deviance = (scale * total - sold - sold * np.log(total / perfect)).sum()
            return float(deviance + penalty), (_flat(slope) + pull) * unit

        limits = _MOST_DEVIATIONS * prior.deviation / unit
        options = {"maxfun": steps, "ftol": 0.0, "gtol": _SETTLED, "maxcor": 20}
        shifts = (_flat(start) - _flat(self.centre)) / unit
        found = minimize(loss, shifts, jac=True, method="L-BFGS-B", bounds=np.c_[-limits, limits], options=options)
        return prior.tastes(found.x * unit)


def _flat(tastes: Tastes) -> np.ndarray:
    return np.concatenate([part.ravel() for part in tastes])


class _Prior:
    """A normal prior around a centre.

    The products of one row may also shift together, so each learns from the others.
    """

    def __init__(self, centre: Tastes) -> None:
        self._centre = centre
        self._ends = np.cumsum([part.size for part in centre])[:-1]
        self.deviation = np.concatenate([np.full(part.size, _ALONE[name]) for name, part in centre._asdict().items()])

    def _parts(self, shifts: np.ndarray) -> list[np.ndarray]:
        return [part.reshape(like.shape) for part, like in zip(np.split(shifts, self._ends), self._centre)]

    def tastes(self, shifts: np.ndarray) -> Tastes:
        return Tastes(*(centre + shift for centre, shift in zip(self._centre, self._parts(shifts))))

    def penalty(self, shifts: np.ndarray) -> tuple[float, np.ndarray]:
        """The prior's penalty for these shifts from its centre, and its gradient."""
        pulls = []
        for name, part in zip(Tastes._fields, self._parts(shifts)):
            alone = _ALONE[name]
            together = _TOGETHER[name]
            shared = part.sum(axis=-1, keepdims=True) * together**2 / (alone**2 + part.shape[-1] * together**2)
            pulls.append((part - shared) / alone**2)
        pull = _flat(Tastes(*pulls))
        return float((shifts * pull).sum()) / 2, pull

    def unit(self, information: np.ndarray) -> np.ndarray:
        """For each number, a step in which the loss curves about alike. `information` is by product."""
        of_a_segment = information.sum() / _SEGMENTS
        known = Tastes(information, of_a_segment, of_a_segment, information, information, information)
        told = _flat(Tastes(*(np.broadcast_to(each, part.shape) for each, part in zip(known, self._centre))))
        return 1 / np.sqrt(1 / self.deviation**2 + _TOLD * told)

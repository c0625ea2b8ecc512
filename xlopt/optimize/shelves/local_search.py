"""Good prices without a solver: move one price at a time to where segments switch, and shake when stuck.

It only proposes choices. Exact prices, orders and profit are worked out afterwards, so its costs may be
estimates. Its effort is counted in moves, never in seconds, so the same input gives the same answer.
"""

from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.choice import choose, highest_prices
from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.market import Market
from xlopt.optimize.arrays.rounding import onto_grid
from xlopt.optimize.buying.estimate import CostEstimate
from xlopt.optimize.shelves.smoothing import smoothed_prices
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.plan import NOTHING
from xlopt.problem.settings import Settings

_TILT = 1e-9  # this share of the margin is added to a surplus, so that ties go the retailer's way
_KEENEST = 50  # in a large market, one move wins at most this many more than twice the best seller's buyers
_SHIFT = 0.1  # how far a shake moves a group of prices, as a share of the usual margin
# The chances of these shakes. The rest win a segment for another product.
_DROP = 0.25
_DROP_OR_SHIFT = 0.5


class State(NamedTuple):
    """A state is a set of prices, with what each segment chooses at them and an estimate of the profit."""

    score: float
    prices: np.ndarray  # infinite for a product that is not carried
    choices: np.ndarray
    unit_cost: np.ndarray


class LocalSearch:
    """This search improves prices by moving them to where segments switch, for customers with no spread."""

    def __init__(self, market: Market, lanes: Lanes, settings: Settings) -> None:
        self._products = np.flatnonzero(market.allowed.any(axis=0))
        self._market = market = market.among(self._products)
        self._cost = CostEstimate(lanes, self._products)
        self._value = np.ascontiguousarray(market.value.T)
        self._highest = market.ceiling.max(axis=0, initial=0.0)
        self._max_products = np.inf if settings.max_products is None else settings.max_products
        self._budget = np.inf if settings.budget is None else settings.budget
        self._penalty = (
            2 * float(market.sizes.sum()) * (self._highest.max(initial=0.0) + self._cost.unit_cost.max(initial=0.0)) + 1
        )
        self._segments = np.arange(len(market.sizes))
        self.random = np.random.default_rng(0)

    def choices(self, state: State) -> np.ndarray:
        """Return what each segment chooses, in the problem's own numbering of products."""
        return np.append(self._products, NOTHING)[state.choices]

    def from_empty_shelf(self, clock: Clock) -> State:
        return self._climb(self._at(np.full(len(self._products), np.inf)), clock)

    def from_smoothed(self, noise: float, clock: Clock) -> State:
        """Climb from the prices that are best for customers who choose a little at random, with margins jolted."""
        cost = self._cost.unit_cost
        margins = smoothed_prices(self._market, cost, self.random, clock) - cost
        return self._climb(self._at(cost + margins * np.abs(self.random.normal(1, noise, len(cost)))), clock)

    def crossed(self, first: State, second: State, clock: Clock) -> State:
        """Climb from the first's prices, with the second's for a group of products that compete for a segment."""
        prices = first.prices.copy()
        segment = self.random.integers(len(self._segments))
        liked = np.argsort(np.minimum(prices, second.prices) - self._value[:, segment])
        group = liked[: self.random.integers(1, max(2, np.isfinite(prices).sum()))]
        prices[group] = second.prices[group]
        return self._climb(self._at(prices), clock)

    def polished(self, state: State, shakes: int, clock: Clock) -> State:
        for _ in range(shakes):
            if not clock.over:
                prices, held = self._shaken(state)
                state = max(state, self._climb(self._at(prices), clock, held), key=lambda found: found.score)
        return state

    def _shaken(self, state: State) -> tuple[np.ndarray, int]:
        """Return other prices, and a product whose price the next move must leave alone."""
        random = self.random
        market = self._market
        prices = state.prices.copy()
        segment = random.integers(len(self._segments))
        surplus = self._value[:, segment] - prices
        kind = random.random()
        if kind < _DROP and state.choices[segment] != NOTHING:
            prices[state.choices[segment]] = np.inf
            return prices, state.choices[segment]
        # Win the segment for one of the products that it suits best.
        promise = self._value[:, segment] - self._cost.unit_cost
        promise[~market.allowed[segment]] = -np.inf
        product = int(np.argsort(-promise)[min(random.geometric(0.4), max(1, np.isfinite(promise).sum())) - 1])
        if kind < _DROP_OR_SHIFT and state.choices[segment] != NOTHING:
            # Shift the prices of what this segment likes, together.
            group = np.argsort(-surplus)[: random.integers(2, 2 + np.isfinite(prices).sum())]
            prices[group] += random.normal() * _SHIFT * abs(state.score) / (market.sizes.sum() or 1.0)
        elif np.isfinite(promise[product]):
            prices[product] = self._value[product, segment] - max(0.0, surplus.max()) - market.margin
            prices[product] -= 1e-7 * abs(prices[product])
        return prices, product

    def _climb(self, state: State, clock: Clock, held: int | None = None) -> State:
        """Make the best move of one price until none helps. The first leaves the `held` product alone."""
        while not clock.over:
            gain, price = self._moves(state)
            if held is not None:
                gain[held] = -np.inf
            ranked = np.argsort(-gain)[: (gain > 1e-9 * abs(state.score)).sum()]
            # Moves seldom get in each other's way, so first try the better half of them at once.
            together = [ranked[: len(ranked) // 2 + 1]] if len(ranked) > 2 else []
            for products in together + list(ranked[:3]):
                prices = state.prices.copy()
                prices[products] = price[products]
                moved = self._at(prices)
                if moved.score > state.score + 1e-10 * abs(moved.score):
                    state = moved
                    break
            else:
                if held is None:
                    break
            held = None
        return state

    def _surplus(self, prices: np.ndarray, unit_cost: np.ndarray) -> np.ndarray:
        return self._value - (prices * (1 - _TILT) + _TILT * unit_cost)[:, None]

    def _at(self, prices: np.ndarray) -> State:
        """Find what segments choose at these prices, and reprice to the most that those choices allow."""
        market = self._market
        prices = np.where(np.isinf(prices), np.inf, np.clip(prices, market.floor, self._highest))
        surplus = self._surplus(onto_grid(prices, market.grid), self._cost.unit_cost)
        return self._state(choose(surplus, axis=0))

    def _state(self, choices: np.ndarray) -> State:
        market = self._market
        prices = np.full(len(self._products), np.inf)
        found = highest_prices(market, choices)
        if found is None:
            return State(-1e300, prices, np.full(len(choices), NOTHING), self._cost.unit_cost)
        carried, highest = found
        prices[carried] = highest
        demand = np.bincount(choices + 1, market.sizes, len(prices) + 1)[1:]
        cost = self._cost(demand[:, None])[:, 0]
        spend = min(cost.sum(), 1e200)
        broken = market.must.sum() - market.must[carried].sum() + max(0.0, len(carried) - self._max_products)
        score = highest @ demand[carried] - spend - self._penalty * broken - 10 * max(0.0, spend - self._budget)
        unit_cost = np.divide(cost, demand, self._cost.unit_cost.copy(), where=(demand > 0) & (cost < 1e20))
        return State(score - (self._penalty if spend > self._budget else 0.0), prices, choices, unit_cost)

    @staticmethod
    def _keenest(switch: np.ndarray, choices: np.ndarray) -> np.ndarray:
        """Rank each product's segments, keenest first. In a large market, keep those that one move may win."""
        buyers = np.bincount(choices + 1, minlength=2)[1:]
        count = _KEENEST + 2 * int(buyers.max())
        if 2 * count > len(choices) or not buyers.any():
            return np.argsort(-switch, axis=1)
        top = np.argpartition(-switch, count, axis=1)[:, :count]
        return np.take_along_axis(top, np.argsort(-np.take_along_axis(switch, top, axis=1), axis=1), axis=1)

    def _moves(self, state: State) -> tuple[np.ndarray, np.ndarray]:
        """Find about what each product gains at its best price with the others held, and that price."""
        market = self._market
        segments = self._segments
        choices = state.choices
        surplus = self._surplus(state.prices, self._cost.unit_cost)
        buyers = np.flatnonzero(choices != NOTHING)
        own = choices[buyers], buyers
        margin = np.append(state.prices - state.unit_cost, 0.0)
        first = np.zeros(len(segments))
        first[buyers] = surplus[own]
        surplus[own] = -np.inf
        runner_up = surplus.argmax(axis=0)
        second = surplus[runner_up, segments]
        # The price at which each segment turns to the product, and what it earns us otherwise.
        switch = self._value - first
        switch[own] = self._value[own] - np.maximum(second[buyers], 0.0)
        otherwise = np.tile(margin[choices] * market.sizes, (len(switch), 1))
        otherwise[own] = (margin[np.where(second >= 0, runner_up, NOTHING)] * market.sizes)[buyers]
        rows = np.arange(len(switch))
        order = self._keenest(switch, choices)
        switch = switch[rows[:, None], order]
        price = onto_grid(np.minimum(switch - market.margin, self._highest[:, None]), market.grid)
        valid = price >= market.floor[:, None]
        if market.margin or market.grid:
            valid[:, :-1] &= switch[:, 1:] + market.margin <= price[:, :-1]
        else:
            valid[:, :-1] &= switch[:, 1:] < price[:, :-1]
        valid[:, -1] &= order.shape[1] == len(segments)
        demand = market.sizes[order].cumsum(axis=1)
        earns = (
            np.where(valid, price, 0.0) * demand - self._cost(demand) - otherwise[rows[:, None], order].cumsum(axis=1)
        )
        earns[~valid] = -np.inf
        at = earns.argmax(axis=1)
        earns = earns[rows, at]
        price = price[rows, at] * (1 - 1e-8) if not market.grid else price[rows, at]
        earns += self._penalty * market.must
        now = np.bincount(own[0], margin[own[0]] * market.sizes[buyers] - otherwise[own], len(rows))
        carried = np.isfinite(state.prices)
        now = now + self._penalty * market.must * carried
        if carried.sum() > self._max_products:
            return np.where(carried, self._penalty - now, -np.inf), np.full(len(rows), np.inf)
        if carried.sum() == self._max_products:
            earns[~carried] = -np.inf
        return np.maximum(earns, 0.0) - now, np.where(earns > 0, price, np.inf)

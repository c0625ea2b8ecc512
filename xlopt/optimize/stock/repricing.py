"""Better shelves: move, add or drop one price at a time, by some way of valuing shelves."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.shelf_spaces import ShelfRows, ShelfSpace, shelf_space
from xlopt.problem.customers.choice_sets import choice_sets
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem

_ROUNDS = 12  # over all the products. It mostly ends by itself after a few.
_GAIN = 1e-7  # a move must gain this share, which is far above rounding


class Valuation(Protocol):
    """A way to value many shelves at once."""

    def __call__(self, demand: np.ndarray, net_prices: np.ndarray, carried: np.ndarray) -> np.ndarray:
        """Value each shelf. The last axis of each array is the products."""

    def of_products(self, products: list[int]) -> "Valuation":
        """Give the valuation of these products alone."""


class Repricer:
    """It moves prices within their rules. A price moves demand only within its choice set, so each set moves alone."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._sets = [(own, shelf_space(own.alone)) for own in choice_sets(problem)]
        self._next = 0  # where time cuts a round short, the next one goes on from there

    @property
    def whole_space(self) -> ShelfSpace | None:
        """These are the shelves of the whole problem, unless it has several choice sets."""
        return self._sets[0][1] if len(self._sets) == 1 else None

    def most_margin(self, cost: np.ndarray, in_season: np.ndarray | None = None) -> float:
        """Bound what all customers pay above these unit costs, where each product's demand is so many times usual."""
        in_season = np.ones(len(cost)) if in_season is None else in_season
        return sum(
            float(in_season[own.products].max(initial=0.0)) * space.most_margin(cost[own.products])
            for own, space in self._sets
        )

    def repriced(self, shelf: Plan, value: Valuation, clock: Clock, only: Sequence[int] = ()) -> Plan | None:
        """Climb from a shelf to one that no single price improves. There is none if it is such a shelf already.

        With `only`, just the prices of those products move, unless there are several choice sets.
        """
        if space := self.whole_space:
            return _climbed(self._problem, space, shelf, value, clock, only or space.movable)
        most = self._problem.settings.max_products
        prices = dict(shelf.prices)
        for _ in self._sets:
            if clock.over:
                break
            choice_set, space = self._sets[self._next]
            self._next = (self._next + 1) % len(self._sets)
            if not space.movable:
                continue
            own = dict(choice_set.own_prices(prices))
            alone = choice_set.alone.with_settings(max_products=most and most - len(prices) + len(own))
            own_value = value.of_products(choice_set.products)
            if found := _climbed(alone, space, Plan(own, (), {}), own_value, clock, space.movable):
                for product in choice_set.in_the_whole(own):
                    del prices[product]
                prices |= choice_set.in_the_whole(found.prices)
        return None if prices == shelf.prices else Plan(dict(sorted(prices.items())), (), {})


def valued(problem: Problem, space: ShelfSpace, shelves: ShelfRows, value: Valuation) -> np.ndarray:
    """Value each shelf. One that breaks a Must or Max products is worth minus infinity."""
    carried = np.isfinite(shelves.prices)
    max_products = problem.settings.max_products
    is_valid = (carried | ~space.must).all(axis=1)
    if max_products is not None:
        is_valid &= carried.sum(axis=1) <= max_products
    net_prices = problem.settings.net(np.where(carried, shelves.prices, 0.0))
    return np.where(is_valid, value(shelves.demand * carried, net_prices, carried), -np.inf)


def _climbed(
    problem: Problem, space: ShelfSpace, shelf: Plan, value: Valuation, clock: Clock, movable: Sequence[int]
) -> Plan | None:
    prices = np.array([shelf.prices.get(at, np.inf) for at in range(len(problem.products))])
    found = None
    for _ in range(_ROUNDS):
        before = found
        for product in movable:
            if clock.over:
                return found
            moves = space.moves(prices, product)
            values = valued(problem, space, moves, value)
            best = int(values.argmax())
            gains = best > 0 and values[best] - _GAIN * abs(values[best]) > values[0]
            if gains and (plan := space.plan(moves, best)):
                prices = moves.prices[best]
                found = plan
        if found is before:
            break
    return found

"""Better shelves for a problem with stock: move, add or drop one price at a time, by some way of valuing shelves."""

from collections.abc import Callable, Sequence

import numpy as np

from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.shelf_spaces import ShelfRows, ShelfSpace
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem

Valuation = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]  # of demands, net prices and what is carried

_ROUNDS = 12  # over all the products. It mostly ends by itself after a few.
_GAIN = 1e-7  # a move must gain this share, which is far above rounding


def valued(problem: Problem, space: ShelfSpace, shelves: ShelfRows, value: Valuation) -> np.ndarray:
    """Value each shelf. One that breaks a Must or Max products is worth minus infinity."""
    carried = np.isfinite(shelves.prices)
    max_products = problem.settings.max_products
    is_valid = (carried | ~space.must).all(axis=1)
    if max_products is not None:
        is_valid &= carried.sum(axis=1) <= max_products
    net_prices = problem.settings.net(np.where(carried, shelves.prices, 0.0))
    return np.where(is_valid, value(shelves.demand * carried, net_prices, carried), -np.inf)


def repriced(
    problem: Problem, space: ShelfSpace, shelf: Plan, value: Valuation, clock: Clock, only: Sequence[int] = ()
) -> Plan | None:
    """Climb from a shelf to one that no single price improves. There is none if it is such a shelf already.

    With `only`, just the prices of those products move.
    """
    prices = np.array([shelf.prices.get(at, np.inf) for at in range(len(problem.products))])
    found = None
    for _ in range(_ROUNDS):
        before = found
        for product in only or range(len(prices)):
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

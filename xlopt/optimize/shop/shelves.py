"""A shop's shelves. A price moves demand only within its choice set, so each set is repriced alone."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.logit import LogitMarket
from xlopt.optimize.methods.trials import shelf_at
from xlopt.optimize.solution import Solution
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.repricing import Valuation, repriced
from xlopt.optimize.stock.shelf_spaces import ShelfSpace, shelf_space
from xlopt.problem.customers.choice_sets import ChoiceSet, choice_sets
from xlopt.problem.plan import Plan
from xlopt.problem.price_rules import broken_links
from xlopt.problem.problem import Problem
from xlopt.problem.without_stock import as_unlimited_order

ValuesOf = Callable[[list[int]], Valuation]  # given the products of one set
SolveAlone = Callable[[Problem, float], Solution]  # given the seconds that it may take

_TIME_FOR_TIES = 0.2  # for all the sets whose price rules today's prices break
_LAST_RESORT = 0.05  # seconds for one of those, however short the limit


class FirstShelf(NamedTuple):
    """A shelf that keeps all the rules. There is none if they allow none, or if time ran out."""

    shelf: Plan | None
    is_impossible: bool = False


class _Aisle(NamedTuple):
    choice_set: ChoiceSet
    market: LogitMarket
    space: ShelfSpace


class ShopShelves:
    """It moves the prices of a shop, within the rules on its shelf."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._aisles = [_Aisle(own, LogitMarket.of(own.alone), shelf_space(own.alone)) for own in choice_sets(problem)]
        self._next = 0  # where time cuts a round short, the next one goes on from there
        self.stake = self.most_margin(np.zeros(len(problem.products)), np.ones(len(problem.products)))

    def most_margin(self, cost: np.ndarray, in_season: np.ndarray) -> float:
        """Bound what all customers pay above these unit costs, where each product's demand is so many times usual."""
        return sum(
            float(in_season[own.products].max()) * space.most_margin(cost[own.products])
            for own, _, space in self._aisles
        )

    def first(self, start: Plan | None, solve_alone: SolveAlone, clock: Clock) -> FirstShelf:
        """Give the valid shelf that is nearest to the start, or without one to today's prices."""
        products = self._problem.products
        most = self._problem.settings.max_products
        musts = sum(product.carry == "Must" for product in products)
        is_shut_out = any((aisle.market.must & ~aisle.market.ladders.open).any() for aisle in self._aisles)
        if is_shut_out or (most is not None and musts > most):
            return FirstShelf(None, is_impossible=True)
        today = {at: product.current_price for at, product in enumerate(products) if product.current_price is not None}
        wanted = start.prices if start else today
        prices: dict[int, float] = {}
        for done, aisle in enumerate(self._aisles):
            alone = aisle.choice_set.alone
            own = _on_the_ladders(aisle, wanted)
            if any(broken_links(alone, own)):
                seconds = max(clock.left * _TIME_FOR_TIES / (len(self._aisles) - done), _LAST_RESORT)
                solution = solve_alone(as_unlimited_order(alone).with_settings(max_products=None), seconds)
                if solution.status == "interrupted":
                    raise KeyboardInterrupt
                if solution.statement is None:
                    return FirstShelf(None, is_impossible=solution.status == "infeasible")
                own = solution.statement.plan.prices
            prices |= aisle.choice_set.in_the_whole(own)
        shelf = shelf_at(self._within_max_products(prices))
        return FirstShelf(replace(shelf, orders=start.orders, schedule=start.schedule) if start else shelf)

    def repriced(self, shelf: Plan, values_of: ValuesOf, clock: Clock) -> Plan | None:
        """Climb in each set to prices that no single move improves. There is no plan if none has moved."""
        most = self._problem.settings.max_products
        prices = dict(shelf.prices)
        for _ in self._aisles:
            if clock.over:
                break
            choice_set, market, space = self._aisles[self._next]
            self._next = (self._next + 1) % len(self._aisles)
            own = dict(choice_set.own_prices(prices))
            alone = choice_set.alone.with_settings(max_products=most and most - len(prices) + len(own))
            ladders = market.ladders
            movable = np.flatnonzero(ladders.open & ((ladders.lowest < ladders.highest) | ~market.must)).tolist()
            if movable and (
                found := repriced(alone, space, Plan(own, (), {}), values_of(choice_set.products), clock, movable)
            ):
                for product in choice_set.in_the_whole(own):
                    del prices[product]
                prices |= choice_set.in_the_whole(found.prices)
        return None if prices == shelf.prices else shelf_at(prices)

    def _within_max_products(self, prices: dict[int, float]) -> dict[int, float]:
        """Drop the products whose margin is missed least, at most one from a set at a time."""
        most = self._problem.settings.max_products
        while most is not None and len(prices) > most:
            idlest = sorted(filter(None, (_least_missed(aisle, prices) for aisle in self._aisles)))
            # The better half waits, since a poor set may have a second product that is missed less.
            for _, product in idlest[: min(len(prices) - int(most), (len(idlest) + 1) // 2)]:
                del prices[product]
        return prices


def _on_the_ladders(aisle: _Aisle, wanted: dict[int, float]) -> dict[int, float]:
    """Give the allowed prices nearest to these. A Must that has none starts in the middle of its range."""
    ladders = aisle.market.ladders
    given = aisle.choice_set.own_prices(wanted)
    middle = (ladders.lowest + ladders.highest) / 2
    carried = (at for at in np.flatnonzero(ladders.open).tolist() if at in given or aisle.market.must[at])
    return shelf_at({at: float(ladders.snap(at, np.array(given.get(at, middle[at])))) for at in carried}).prices


def _least_missed(aisle: _Aisle, prices: dict[int, float]) -> tuple[float, int] | None:
    """Give the least margin that dropping one of a set's products loses, and that product."""
    choice_set, market, _ = aisle
    own = choice_set.own_prices(prices)
    carried = np.array(list(own), dtype=int)
    if market.must[carried].all():
        return None
    listed = np.array(list(own.values()))
    margins = market.kept * listed - np.array(choice_set.alone.unit_values)[carried]
    without_each = np.where(np.eye(len(carried), dtype=bool), np.inf, listed)
    left = market.sizes @ market.shares(carried, without_each) @ margins
    lost = np.where(market.must[carried], np.inf, market.sizes @ market.shares(carried, listed) @ margins - left)
    return float(lost.min()), choice_set.products[carried[lost.argmin()]]

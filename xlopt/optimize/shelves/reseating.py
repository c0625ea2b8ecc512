"""Good choices for few segments: take some segments out, seat each again where it earns most, and anneal.

Unlike the search over prices, it counts packs, trucks and rebates nearly as the ledger does. Its effort is counted in
moves, never in seconds, so the same input gives the same answer.
"""

from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.market import Market
from xlopt.optimize.shelves.seating import OUT, Seater
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.plan import NOTHING
from xlopt.problem.problem import Problem

_MOST_OUT = 7  # segments in one move. Moving a Must to another buyer takes several.
_RIVALS = 0.7  # the share of moves that take out segments which nearly envy each other. The rest take any.
_OFFERS = 35  # that a segment tries, by their margin, besides the Musts and what is carried
_HEAT = 0.1  # of a segment's usual profit: the loss that an early move may take. Cooler runs get stuck.
_JOLT = 0.06  # of what a segment would pay, at random, on each seating but a move's last


class Seating(NamedTuple):
    """A seating gives each segment a product, and the offer that it is bought on."""

    profit: float  # an estimate, with a penalty for each rule that is broken
    choices: np.ndarray
    offers: np.ndarray


class Reseating:
    """This search anneals the segments' choices, a few at a time. It is for markets without an empty segment."""

    def __init__(self, problem: Problem, market: Market, lanes: Lanes) -> None:
        self._market = market
        self._seater = Seater(problem, market, lanes)
        self._random = np.random.default_rng(0)
        cost = self._seater.cost
        self._most_paid = np.where(market.allowed, market.ceiling, 0.0) * market.sizes[:, None]
        self._options = []
        for allowed, ceiling in zip(market.allowed[:, cost.product], market.ceiling[:, cost.product]):
            offers = np.flatnonzero(allowed)
            best = offers[np.argsort((cost.landed_cost - ceiling)[offers])[:_OFFERS]]
            self._options.append(np.union1d(best, offers[market.must[cost.product[offers]]]))
        nobody = np.full(len(market.sizes), OUT)
        self.best = Seating(-np.inf, nobody, nobody)

    @property
    def best_offers(self) -> list[int]:
        """List the offers that the best seating buys on, in the problem's own numbering."""
        return self._seater.cost.offer[self.best.offers[self.best.choices >= 0]].tolist()

    def anneal(self, moves: int, clock: Clock) -> None:
        now = self.best
        for move in range(moves):
            if clock.over and move:
                return
            tried = self._reseated(now, self._leaving(now))
            self.best = max(self.best, tried, key=lambda seating: seating.profit)
            usual = min(abs(self.best.profit), self._market.stake) / len(tried.choices)
            if tried.profit > now.profit - _HEAT * usual * (1 - move / moves) * self._random.exponential():
                now = tried

    def _leaving(self, seating: Seating) -> np.ndarray:
        random = self._random
        choices = seating.choices
        value = self._seater.value
        everyone = random.permutation(len(choices))
        if seating.profit == -np.inf:
            return everyone
        first = everyone[0]
        count = random.integers(2, _MOST_OUT + 1)
        if random.random() > _RIVALS or choices[first] == NOTHING:
            return everyone[:count]
        # What the first and each other would lose between them by swapping.
        loss = value[first, choices[first]] - value[first, choices] + value[np.arange(len(choices)), choices]
        loss = np.where(choices == NOTHING, 0.0, loss - value[:, choices[first]])
        return random.permutation(np.argsort(loss * random.uniform(0.3, 1.0, len(loss)))[:count])

    def _reseated(self, seating: Seating, leaving: np.ndarray) -> Seating:
        seater = self._seater
        product = self._seater.cost.product
        profit = -np.inf
        choices = seating.choices.copy()
        offers = seating.offers.copy()
        choices[leaving] = OUT
        for segment in leaving.tolist():
            source = np.full(len(self._market.must), OUT)
            source[choices[choices >= 0]] = offers[choices >= 0]
            options = self._options[segment]
            candidates = np.append(options[source[product[options]] == OUT], source[source != OUT])
            revenues = seater.revenues(segment, choices, candidates)
            profits = revenues - seater.costs(segment, choices, candidates)
            jolt = np.append(self._most_paid[segment, product[candidates]], 0.0) * self._random.random(len(profits))
            jolt *= _JOLT * (segment != leaving[-1])
            at = int((profits + jolt).argmax())
            checked = set()
            # Ties only lower a revenue, so only the leader's need be worked out with them.
            while self._market.links and at not in checked and profits[at] > -np.inf:
                checked.add(at)
                choices[segment] = product[candidates[at]] if at < len(candidates) else NOTHING
                profits[at] -= seater.lost_to_ties(choices, revenues[at])
                at = int((profits + jolt).argmax())
            profit = float(profits[at])
            if profit == -np.inf:
                break
            if at < len(candidates):
                choices[segment] = product[candidates[at]]
                offers[segment] = candidates[at]
            else:
                choices[segment] = NOTHING
                offers[segment] = OUT
        return Seating(profit, choices, offers)

"""Local search over shelves, for customers with a spread.

Profit is smooth in the prices between the suppliers' thresholds, so a gradient moves all prices together. It jumps
at each threshold, which no gradient sees, so single prices also move along their ladders, at close to true costs.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from xlopt.optimize.arrays.logit import LogitMarket, inclusive_value, shares
from xlopt.optimize.buying.estimate import CostEstimate
from xlopt.optimize.buying.sourced import Bill, SourcedCost
from xlopt.optimize.shelves.tied_prices import TiedPrices
from xlopt.optimize.solvers.clock import Clock

_NEARBY = np.array([way * 2 ** (power / 2) for way in (-1, 1) for power in range(-8, 7)])  # moves, in spreads
_RUNGS = np.array([-3, -2, -1, 0, 1, 2, 3])
_UNDERCUTS = np.array([-8, 1, 3, 6, 10])  # spreads below the price at which a segment turns to a product
_FINEST = 1e-12  # of a price. A smaller undercut is lost in rounding.
_SWITCHES = 12  # such prices for each product, picked evenly from among the segments'
_ZOOM = np.linspace(0, 1, 25)  # between the neighbours of the best price tried, which finds a threshold's edge
_CLIMB_STEPS = 40  # of L-BFGS-B. Its costs are only marginal ones, so more precision is wasted.
_TRIED_ADDS = 3  # in a row without gain, before adding stops
_GAIN = 1e-6  # a round that gains less than this share is the last
_INVALID = -1e30  # the score of a shelf whose ties no prices can keep
_STIFFNESS = 30  # of a tie in a climb, against the curve of the profit. A stiffer one slows the climb.


class Shelf(NamedTuple):
    """A shelf gives each product that it carries a price, and one offer as SourcedCost numbers them."""

    score: float
    offers: np.ndarray
    prices: np.ndarray


class ShelfSearch:
    """This search scores shelves, and improves them by repricing, adding and dropping products and offers."""

    def __init__(
        self, market: LogitMarket, costs: SourcedCost, alone: CostEstimate, max_products: float | None, clock: Clock
    ) -> None:
        """`alone` has a row for every product."""
        self.market = market
        self.costs = costs
        self._alone = alone
        self.clock = clock
        self._max_products = np.inf if max_products is None else max_products
        self.offers_of = [np.flatnonzero(costs.product == product) for product in range(len(market.must))]
        self.products = np.unique(costs.product)
        self.usual_spread = float(np.median(market.spread)) if len(market.spread) else 1.0

    def products_on(self, shelf: Shelf) -> np.ndarray:
        return self.costs.product[shelf.offers]

    def demand(self, shelf: Shelf) -> np.ndarray:
        return self.market.sizes @ self.market.shares(self.products_on(shelf), shelf.prices)

    def bill(self, shelf: Shelf) -> Bill:
        return self.costs.bill(shelf.offers, self.market.need(self.demand(shelf))[None])

    def _scores(self, offers: np.ndarray, prices: np.ndarray, demand: np.ndarray) -> np.ndarray:
        need = self.market.need(demand)
        salvage = (need - demand) @ self.costs.salvage(offers)
        return self.market.kept * (prices * demand).sum(axis=1) + salvage - self.costs.bill(offers, need).cost

    def shelf(self, offers: np.ndarray, prices: np.ndarray) -> Shelf:
        """Make and score a shelf, with the prices moved onto their ladders, and so that they keep their ties."""
        shelf = Shelf(_INVALID, offers, self.market.ladders.snap(self.costs.product[offers], prices))
        if (tied := self.tied(shelf)) and not tied.are_valid(shelf.prices):
            return self._best_of(shelf, tied.repairs(shelf.prices))
        score = self._scores(offers, shelf.prices, self.demand(shelf)[None])[0] if len(offers) else 0.0
        return shelf._replace(score=float(score))

    def tied(self, shelf: Shelf) -> TiedPrices | None:
        return TiedPrices.on(self.products_on(shelf), self.market.links, self.market.ladders)

    def _best_of(self, shelf: Shelf, lists: np.ndarray) -> Shelf:
        """Give the shelf the best of these lists of prices, unless its own are better."""
        if not len(lists):
            return shelf
        scores = self._scores(
            shelf.offers, lists, self.market.sizes @ self.market.shares(self.products_on(shelf), lists)
        )
        return best([shelf, Shelf(float(scores.max()), shelf.offers, lists[scores.argmax()])])

    def untangled(self, shelf: Shelf) -> Shelf:
        """Drop products until prices can keep the ties of the rest."""
        while shelf.score == _INVALID and (tied := self.tied(shelf)):
            spare = np.intersect1d(self.droppable(shelf), tied.at)
            stuck = tied.stuck()
            near = np.isfinite(np.minimum(tied.links.times, tied.links.times.T))[np.isin(tied.at, stuck)].any(axis=0)
            spare = next(
                (some for some in (np.intersect1d(spare, [*stuck, *tied.at[near]]), spare) if len(some)), spare
            )
            if not len(spare):
                break
            shelf = best(self.without(shelf, at) for at in spare[np.argsort(self.demand(shelf)[spare])])
        return shelf

    def without(self, shelf: Shelf, positions: np.ndarray | int) -> Shelf:
        return self.shelf(np.delete(shelf.offers, positions), np.delete(shelf.prices, positions))

    def droppable(self, shelf: Shelf) -> np.ndarray:
        return np.flatnonzero(~self.market.must[self.products_on(shelf)])

    def improved(self, shelf: Shelf) -> Shelf:
        """Try every kind of move in turn, until none gains."""
        shelf = self.untangled(shelf)
        while len(shelf.offers) > self._max_products and len(spare := self.droppable(shelf)):
            shelf = best(self.without(shelf, at) for at in spare)
        while not self.clock.over:
            before = shelf.score
            shelf = self._resourced(best([shelf, self.climbed(shelf)]))
            for at in reversed(range(len(shelf.offers))):
                if not self.clock.over:
                    shelf = self.repriced(shelf, at, may_drop=True)
            shelf = self._grown(shelf)
            if shelf.score <= before + _GAIN * abs(before):
                break
        return shelf

    def climbed(self, shelf: Shelf, rebate: np.ndarray | float = 0.0, blur: float = 0.0) -> Shelf:
        """Move all prices up the gradient, at marginal costs less the share `rebate`, and no spread below `blur`."""
        market = self.market.blurred(blur)
        products = self.products_on(shelf)
        lowest, highest = market.ladders.lowest[products], market.ladders.highest[products]
        if (lowest == highest).all() or shelf.score == _INVALID:
            return shelf
        cost = self.bill(shelf).marginal * (1 - rebate) / market.kept
        pull = market.sizes / market.spread[:, 0]
        tied = self.tied(shelf)
        group = tied.groups(len(products)) if tied else np.arange(len(products))
        curvature = pull @ market.shares(products, shelf.prices)
        curvature = np.maximum(curvature, 1e-3 * curvature.max()) + 1e-300
        # Each family's price is counted in a unit in which profit curves about alike.
        unit = 1 / np.sqrt(np.bincount(group, curvature))
        stiffness = _STIFFNESS / unit[group] ** 2

        def loss(scaled: np.ndarray) -> tuple[float, np.ndarray]:
            prices = (scaled * unit)[group]
            margin = prices - cost
            share = market.shares(products, prices)
            earned = share @ margin
            slope = market.sizes @ share - margin * (pull @ share) + (pull * earned) @ share
            strain, push = tied.strain(prices, stiffness) if tied else (0.0, 0.0)
            return strain - float(market.sizes @ earned), np.bincount(group, push - slope) * unit

        bounds = np.tile([-np.inf, np.inf], (len(unit), 1))
        np.maximum.at(bounds[:, 0], group, lowest)
        np.minimum.at(bounds[:, 1], group, highest)
        start = np.bincount(group, shelf.prices) / np.bincount(group)
        options = {"maxfun": _CLIMB_STEPS, "ftol": 1e-7}
        bounds = np.sort(bounds) / unit[:, None]
        top = minimize(loss, start / unit, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
        return self.shelf(shelf.offers, np.nan_to_num(top * unit)[group])

    def repriced(self, shelf: Shelf, at: int, may_drop: bool = False) -> Shelf:
        """Give one product its best price, with the others held, but for those that are tied to it."""
        market = self.market
        products = self.products_on(shelf)
        ladders = market.ladders
        product = products[at]
        found = [shelf]
        if may_drop and not market.must[product]:
            found.append(self.without(shelf, at))
        tried = self._worth_trying(shelf, at) if ladders.lowest[product] < ladders.highest[product] else ()
        tried = () if shelf.score == _INVALID else tried
        for _ in range(2 if len(tried) else 0):
            tried = np.unique(ladders.snap(product, np.asarray(tried)))
            prices, demand = self._along(shelf, at, tried)
            if not len(prices):
                break
            tried = prices[:, at]
            scores = self._scores(shelf.offers, prices, demand)
            top = int(scores.argmax())
            if scores[top] > shelf.score + 1e-12 * abs(shelf.score):
                found.append(Shelf(float(scores[top]), shelf.offers, prices[top]))
            below, above = tried[max(top - 1, 0)], tried[min(top + 1, len(tried) - 1)]
            if ladders.grid and above - below < 2.5 * ladders.grid[0]:
                break
            tried = below + _ZOOM * (above - below)
        return best(found)

    def _along(self, shelf: Shelf, at: int, tried: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give a list of prices for each that is tried and can be had, with its demand."""
        market = self.market
        products = self.products_on(shelf)
        if (tied := self.tied(shelf)) and at in tied.at:
            prices = tied.dragged(shelf.prices, at, tried)
            return prices, market.sizes @ market.shares(products, prices)
        prices = np.tile(shelf.prices, (len(tried), 1))
        prices[:, at] = tried
        return prices, market.demand_along(products, shelf.prices, at, tried)

    def _worth_trying(self, shelf: Shelf, at: int) -> np.ndarray:
        market = self.market
        products = self.products_on(shelf)
        price = shelf.prices[at]
        others = np.delete(market.value[:, products] - shelf.prices, at, axis=1)
        switch = market.value[:, products[at], None] - inclusive_value(others, market.spread)
        picked = _evenly(np.argsort(-switch[:, 0])[: np.isfinite(switch).sum()])
        spread = np.maximum(market.spread[picked], _FINEST * np.abs(switch[picked]))
        undercut = (switch[picked] - _UNDERCUTS * spread).ravel()
        step = market.ladders.grid[0] if market.ladders.grid else 0.0
        ends = market.ladders.lowest[products[at]], market.ladders.highest[products[at]]
        return np.concatenate(
            [price + _NEARBY * self.usual_spread, price + _RUNGS * step, undercut, undercut - step / 2, ends]
        )

    def _resourced(self, shelf: Shelf) -> Shelf:
        """Buy each product on the offer that suits it best."""
        if shelf.score == _INVALID:
            return shelf
        demand = self.demand(shelf)[None]
        for at, product in enumerate(self.products_on(shelf)):
            for offer in self.offers_of[product] if len(self.offers_of[product]) > 1 else ():
                offers = np.where(np.arange(len(shelf.offers)) == at, offer, shelf.offers)
                if offer != shelf.offers[at] and (score := self._scores(offers, shelf.prices, demand)[0]) > shelf.score:
                    shelf = Shelf(float(score), offers, shelf.prices)
        return shelf

    def promise(self, shelf: Shelf) -> tuple[np.ndarray, np.ndarray]:
        """Estimate what adding each product gains, and at what price. The gain is -inf if it cannot be added."""
        market = self.market
        products = self.products_on(shelf)
        surplus = market.value[:, products] - shelf.prices
        marginal = self.bill(shelf).marginal if len(products) else np.empty(0)
        earned = shares(surplus, market.spread) @ (market.kept * shelf.prices - marginal)
        switch = market.value - inclusive_value(surplus, market.spread)
        # A segment's own best price is where it turns, less a discount that grows with what it has to give.
        floor = (self._alone.unit_cost + earned[:, None]) / market.kept
        room = np.maximum(switch - floor, 0.0)
        own_best = np.maximum(switch - market.spread * np.log1p(room / market.spread), floor + market.spread)
        picked = np.argsort(-(switch - floor), axis=0)[_evenly(np.arange(len(switch)))]
        tried = market.ladders.snap(np.arange(len(market.must)), np.take_along_axis(own_best, picked, axis=0))
        won = shares((switch - tried[:, None, :])[..., None], market.spread[..., None])[..., 0]
        demand = market.sizes @ won
        gain = market.kept * tried * demand - self._alone(market.need(demand).T).T - (market.sizes * earned) @ won
        gain[:, products] = -np.inf
        return gain.max(axis=0), np.take_along_axis(tried, gain.argmax(axis=0)[None], axis=0)[0]

    def with_product(self, shelf: Shelf, product: int, price: float) -> Shelf:
        ways = (
            self.shelf(np.append(shelf.offers, at), np.append(shelf.prices, price)) for at in self.offers_of[product]
        )
        return self.repriced(best(ways), len(shelf.offers))

    def _grown(self, shelf: Shelf) -> Shelf:
        if len(shelf.offers) >= min(self._max_products, len(self.products)):
            return shelf
        gain, price = self.promise(shelf)
        failures = 0
        for product in np.argsort(-gain)[: np.isfinite(gain).sum()]:
            larger = self.with_product(shelf, product, price[product])
            if larger.score > shelf.score:
                shelf = larger
                failures = 0
            else:
                failures += 1
            if failures == _TRIED_ADDS or len(shelf.offers) >= self._max_products or self.clock.over:
                break
        return shelf


def best(shelves: Iterable[Shelf]) -> Shelf:
    """Pick the shelf with the highest score, and the first where they tie."""
    return max(shelves, key=lambda shelf: shelf.score)


def _evenly(ranked: np.ndarray) -> np.ndarray:
    """Pick a few from a ranking, more among the first, since a product is seldom priced for most of a large market."""
    if len(ranked) <= _SWITCHES:
        return ranked
    return ranked[np.unique((np.linspace(0, 1, _SWITCHES) ** 2 * (len(ranked) - 1)).astype(int))]

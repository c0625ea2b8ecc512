"""The shelves of each customer model, as the search with stock needs them: all of them, or the moves of one price.

A shelf is an array of prices, in which a product that is not carried has an infinite one.
"""

import itertools
import math
from typing import NamedTuple, Protocol

import numpy as np

from xlopt.optimize.arrays.choice import best_prices, choose, demand_by_product
from xlopt.optimize.arrays.logit import LogitMarket, inclusive_value
from xlopt.optimize.arrays.market import Market
from xlopt.optimize.arrays.rounding import onto_grid, tidy
from xlopt.optimize.bounds.logit import own_prices_margin
from xlopt.problem.customers.spread import SpreadSegments
from xlopt.problem.customers.whole_segments import WholeSegments
from xlopt.problem.halves import customers_of
from xlopt.problem.plan import NOTHING, Plan
from xlopt.problem.problem import Problem

_MOST_CHOICES = 4096  # ways for the segments to choose. Pricing each takes a tenth of a millisecond.
_MOST_SHELVES = 20_000  # with a spread. Valuing them all takes about a tenth of a second.
_NEARBY = np.array([way * 2.0**power for way in (-1, 1) for power in range(-5, 4)])  # moves of a price, in spreads
_FEW_SALES = np.arange(2, 9)  # spreads below the price of one sale, where from 7 to 3,000 units sell
_TRIED = 12  # other prices for a product, from over its whole range
_UNDERCUT = 1e-9  # of a price, so that a segment which would be torn takes the product


class ShelfRows(NamedTuple):
    """Each array has a row for each shelf, and a column for each product. Without a spread they have `choices`."""

    prices: np.ndarray
    demand: np.ndarray
    choices: np.ndarray | None = None


class ShelfSpace(Protocol):
    """The shelves that keep a problem's rules on prices."""

    must: np.ndarray
    movable: list[int]  # the products that can have another price, or be dropped
    are_few: bool

    def __init__(self, problem: Problem) -> None: ...

    def every(self) -> ShelfRows:
        """Give every shelf, where they are few."""

    def moves(self, prices: np.ndarray, product: int) -> ShelfRows:
        """Give other prices for one product that are worth a try. The first shelf is this one."""

    def plan(self, shelves: ShelfRows, at: int) -> Plan | None:
        """Turn one of these shelves into a plan without orders, if it can be one."""

    def most_margin(self, cost: np.ndarray) -> float:
        """Bound what all customers pay above these unit costs, without VAT."""


class _WholeShelves:
    def __init__(self, problem: Problem) -> None:
        self._net = Market.of(problem)
        self._market = self._net.with_vat or self._net
        self.must = self._market.must
        self.movable = list(range(len(self.must)))
        self._options = self._open_options()
        self.are_few = math.prod(map(len, self._options)) <= _MOST_CHOICES

    def _open_options(self) -> list[list[int]]:
        market = self._market
        # A segment that a Must tempts at any price buys something.
        highest = market.ceiling.max(axis=0, initial=-np.inf)
        sure = (market.must & market.sold & (market.value > highest * (1 + _UNDERCUT) + _UNDERCUT)).any(axis=1)
        return [
            [*np.flatnonzero(row).tolist(), *([NOTHING] if not buys else [])] for row, buys in zip(market.allowed, sure)
        ]

    def every(self) -> ShelfRows:
        market = self._market
        options = self._options
        priced = [(way, best_prices(market, np.array(way, dtype=int))) for way in itertools.product(*options)]
        valid = [(way, found) for way, found in priced if found is not None]
        choices = np.array([way for way, _ in valid], dtype=int).reshape(len(valid), len(market.sizes))
        prices = np.full((len(valid), len(self.must)), np.inf)
        for row, (_, found) in zip(prices, valid):
            row[list(found)] = list(found.values())
        return ShelfRows(prices, demand_by_product(choices, market.sizes, len(self.must)), choices)

    def moves(self, prices: np.ndarray, product: int) -> ShelfRows:
        market = self._market
        surplus = market.value - prices * (1 - _UNDERCUT)
        now = choose(surplus)
        surplus[:, product] = -np.inf
        otherwise = choose(surplus)
        turns_at = market.value[:, product] - surplus.max(axis=1, initial=0.0)
        tried = onto_grid(np.minimum(turns_at - market.margin, market.ceiling[:, product]), market.grid)
        tried = np.unique(tried[tried >= market.floor[product]])
        if len(tried) > 2 * _TRIED:
            tried = tried[np.linspace(0, len(tried) - 1, 2 * _TRIED).astype(int)]
        tried = np.append(tried, np.inf)
        takes = turns_at >= tried[:, None] * (1 - 2 * _UNDERCUT)
        choices = np.vstack([now, np.where(takes, product, otherwise)])
        moved = np.tile(prices, (len(choices), 1))
        moved[1:, product] = tried * (1 - _UNDERCUT)
        is_bought = demand_by_product(choices, np.ones(len(market.sizes)), len(prices)) > 0
        demand = demand_by_product(choices, market.sizes, len(prices))
        found = ShelfRows(np.where(is_bought, moved, np.inf), demand, choices)
        return self._tied(found) if market.links else found

    def _tied(self, shelves: ShelfRows) -> ShelfRows:
        """Give the moves the prices that their choices allow under the ties, and leave out those that have none."""
        choices = np.asarray(shelves.choices)
        kept = [0]
        for at in range(1, len(choices)):
            if (prices := best_prices(self._market, choices[at])) is not None:
                shelves.prices[at, list(prices)] = list(prices.values())
                kept.append(at)
        return ShelfRows(shelves.prices[kept], shelves.demand[kept], choices[kept])

    def plan(self, shelves: ShelfRows, at: int) -> Plan | None:
        choices = np.asarray(shelves.choices)[at]
        prices = best_prices(self._market, choices)
        return None if prices is None else Plan(prices, tuple(choices.tolist()), {})

    def most_margin(self, cost: np.ndarray) -> float:
        net = self._net
        return float(net.sizes @ np.where(net.allowed, net.ceiling - cost, 0.0).max(axis=1, initial=0.0))


class _SpreadShelves:
    def __init__(self, problem: Problem) -> None:
        self._market = LogitMarket.of(problem)
        self.must = self._market.must
        self._products = np.arange(len(self.must))
        ladders = self._market.ladders
        self.movable = np.flatnonzero(ladders.open & ((ladders.lowest < ladders.highest) | ~self.must)).tolist()
        counts = np.where(ladders.open, ladders.rung_counts(), 0) + ~self.must
        self.are_few = math.prod(counts.tolist()) <= _MOST_SHELVES

    def every(self) -> ShelfRows:
        market = self._market
        ladders = market.ladders
        options = [
            [*(ladders.rungs(at).tolist() if ladders.open[at] else []), *([np.inf] if not self.must[at] else [])]
            for at in self._products.tolist()
        ]
        prices = np.array(list(itertools.product(*options)), dtype=float).reshape(-1, len(options) or 1)
        prices = prices[market.links.hold(prices)] if market.links else prices
        demand = np.array([market.sizes @ market.shares(self._products, shelf) for shelf in prices])
        return ShelfRows(prices, demand.reshape(prices.shape))

    def moves(self, prices: np.ndarray, product: int) -> ShelfRows:
        market = self._market
        ladders = market.ladders
        tried = np.array([prices[product], np.inf])
        if ladders.open[product]:
            spread = float(np.median(market.spread))
            unsold = np.clip(
                self._price_of_one_sale(prices, product), ladders.lowest[product], ladders.highest[product]
            )
            others = np.concatenate(
                [np.linspace(ladders.lowest[product], unsold, _TRIED), unsold - _FEW_SALES * spread]
            )
            if np.isfinite(prices[product]):
                step = ladders.grid[0] if ladders.grid else 0.0
                others = np.concatenate(
                    [others, prices[product] + _NEARBY * spread, prices[product] + np.array([-step, step])]
                )
            tried = np.append(tried, np.unique(ladders.snap(product, others)))
        moved = np.tile(prices, (len(tried), 1))
        moved[:, product] = tried
        if market.links is None or not market.links.tied[product]:
            return ShelfRows(moved, market.demand_along(self._products, prices, product, tried))
        moved = np.vstack([moved[:2], self._dragged(prices, product, tried[2:])])
        return ShelfRows(moved, market.sizes @ market.shares(self._products, moved))

    def _dragged(self, prices: np.ndarray, product: int, tried: np.ndarray) -> np.ndarray:
        from xlopt.optimize.shelves.tied_prices import TiedPrices  # it loads SciPy

        carried = np.flatnonzero(np.isfinite(prices) | (self._products == product))
        at = int(np.searchsorted(carried, product))
        tied = TiedPrices.on(carried, self._market.links, self._market.ladders)
        own = np.where(carried == product, 0.0, prices[carried])
        lists = (
            tied.dragged(own, at, tried)
            if tied and at in tied.at
            else np.where(carried == product, tried[:, None], own)
        )
        found = np.tile(prices, (len(lists), 1))
        found[:, carried] = lists
        return found

    def _price_of_one_sale(self, prices: np.ndarray, product: int) -> float:
        """Give about the price at which the product would sell just one unit. Stock may be cleared far up there."""
        market = self._market
        surplus = market.value - prices
        surplus[:, product] = -np.inf
        even = market.value[:, [product]] - inclusive_value(surplus, market.spread)
        return float((even + market.spread * np.log(np.maximum(market.sizes[:, None], 1.0))).max())

    def plan(self, shelves: ShelfRows, at: int) -> Plan | None:
        carried = np.flatnonzero(np.isfinite(shelves.prices[at]))
        return Plan(dict(zip(carried.tolist(), tidy(shelves.prices[at, carried]).tolist())), (), {})

    def most_margin(self, cost: np.ndarray) -> float:
        return own_prices_margin(self._market, np.where(self._market.ladders.open, cost, np.inf))


_SPACES: dict[type, type[ShelfSpace]] = {WholeSegments: _WholeShelves, SpreadSegments: _SpreadShelves}


def shelf_space(problem: Problem) -> ShelfSpace:
    """Give the shelves of the problem's own customer model."""
    return _SPACES[type(customers_of(problem))](problem)

"""A bound and losses that need no LP: the most that each segment could earn us, if it were alone."""

import math

import numpy as np

from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.market import Market
from xlopt.optimize.bounds.reduced_costs import ReducedCosts
from xlopt.problem.problem import Problem
from xlopt.problem.terms import COMMON_TERMS, DELIVERY_THRESHOLDS, TIES_AND_MARGIN

_HANDLES = COMMON_TERMS | DELIVERY_THRESHOLDS | TIES_AND_MARGIN


def _cheapest(market: Market, lanes: Lanes) -> np.ndarray:
    """A product that cannot be ordered sells only to segments of size 0, so its cost does not matter."""
    cheapest = lanes.cheapest(len(market.floor))
    return np.where(np.isinf(cheapest), market.ceiling.max(axis=0, initial=0.0), cheapest)


def _margins(market: Market, prices: np.ndarray, cost: np.ndarray) -> np.ndarray:
    return np.where(market.allowed, prices - cost, 0.0)


def first_bound(problem: Problem, market: Market, lanes: Lanes) -> float:
    """Bound the profit before any search. With a term that it does not know, it counts no costs."""
    return plain_bound(market, lanes if problem.has_only(_HANDLES) else lanes.free_of_charge())


def plain_bound(market: Market, lanes: Lanes) -> float:
    """Bound the profit by letting every segment pay its ceiling for what suits us best, at the lowest cost there is."""
    if (market.must & ~market.allowed.any(axis=0)).any():
        return -math.inf
    best = _margins(market, market.ceiling, _cheapest(market, lanes)).max(axis=1, initial=0.0)
    return float(market.sizes @ best - np.minimum(lanes.spare_cost, 0.0) @ lanes.spare)


def probe(market: Market, lanes: Lanes) -> ReducedCosts:
    """Find reduced costs without an LP.

    A product that one segment buys costs at most its ceiling, which hands a surplus to all who value it more.
    """
    cost = _cheapest(market, lanes)
    sizes = market.sizes
    margins = _margins(market, market.ceiling, cost)
    best = margins.max(axis=1, initial=0.0)
    # A segment can keep this much surplus before its best margin suffers.
    slack = _margins(market, market.value, cost).max(axis=1, initial=0.0) - best
    buyer, product = np.nonzero(market.allowed)
    handed = np.maximum(market.value[:, product] - market.ceiling[buyer, product] - slack[:, None], 0.0)
    handed[buyer, np.arange(len(buyer))] = 0.0
    pair = np.full(market.allowed.shape, np.inf)
    pair[buyer, product] = sizes[buyer] * (best[buyer] - margins[buyer, product]) + sizes @ handed
    return ReducedCosts(plain_bound(market, lanes), pair, np.zeros(len(lanes)), sizes * best)


def surplus_bounds(market: Market, lanes: Lanes, surplus: np.ndarray) -> np.ndarray:
    """For each row of surpluses, bound the plans in which every segment keeps at least so much."""
    cost = _cheapest(market, lanes)
    best = _margins(market, market.ceiling, cost).max(axis=1, initial=0.0)
    with_none = _margins(market, market.value, cost).max(axis=1, initial=0.0)
    return np.asarray(plain_bound(market, lanes) - (best - np.clip(with_none - surplus, 0.0, best)) @ market.sizes)

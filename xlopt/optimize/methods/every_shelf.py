"""A proof for customers with a spread, where the ladders are few and short enough to try every shelf."""

import math

import numpy as np

from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.logit import LogitMarket
from xlopt.optimize.bounds.logit import least_costs
from xlopt.optimize.methods.trials import Trials, shelf_at
from xlopt.optimize.solvers.base import Request

# What takes about half a second.
_MOST_SHELVES = 500_000
_MOST_SHARES = 10_000_000
_CHUNK = 500_000  # shares at a time, which bounds the memory
_MOST_BOUGHT = 3000  # different needs. Each takes a few milliseconds.
_TIME_TO_PROVE = 0.5  # the rest is for the local search, in case the proof fails


def try_every_shelf(trials: Trials, market: LogitMarket, lanes: Lanes) -> None:
    """Bound them all at once, and buy for them in order of their bounds, until no other can be better."""
    products = np.unique(lanes.product)
    incumbent = trials.incumbent
    count = math.prod((market.ladders.rung_counts()[products] + ~market.must[products]).tolist())
    if incumbent.proven or count > _MOST_SHELVES or count * len(products) * len(market.sizes) > _MOST_SHARES:
        return
    ladders = [np.append(market.ladders.rungs(at), [np.inf] if not market.must[at] else []) for at in products]
    shelves = np.stack(np.meshgrid(*ladders), axis=-1).reshape(-1, len(products))
    if (most := trials.problem.settings.max_products) is not None:
        shelves = shelves[np.isfinite(shelves).sum(axis=1) <= most]
    if market.links:
        shelves = shelves[market.links.among(products).hold(shelves)]
    carried = np.isfinite(shelves)
    chunks = np.array_split(shelves, 1 + shelves.size * len(market.sizes) // _CHUNK)
    demand = np.concatenate([market.sizes @ market.shares(products, chunk) for chunk in chunks]) * carried
    need = market.need(demand) * carried
    salvage = [trials.problem.products[at].salvage_value for at in products]
    income = market.kept * (np.where(carried, shelves, 0.0) * demand).sum(axis=1) + (need - demand) @ salvage
    bounds = income - least_costs(trials.problem, lanes, products, need)

    clock = trials.clock.share(_TIME_TO_PROVE)
    bought = set[bytes]()
    proven = -math.inf
    for at in np.argsort(-bounds):
        if bounds[at] <= incumbent.target or clock.over or len(bought) == _MOST_BOUGHT:
            proven = max(proven, bounds[at])
            break
        if (key := need[at].tobytes()) not in bought:  # an earlier shelf with the same need earns more
            bought.add(key)
            prices = dict(zip(products[carried[at]].tolist(), shelves[at, carried[at]].tolist()))
            proven = max(proven, min(bounds[at], trials.exactly(shelf_at(prices), Request(gap=incumbent.gap / 4))))
    incumbent.tighten(float(proven))

"""What no plan can beat when customers have a spread."""

import itertools

import numpy as np

from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.logit import LogitMarket
from xlopt.problem.problem import Problem
from xlopt.problem.stakes import salvage_gains
from xlopt.problem.terms import COMMON_TERMS, DELIVERY_THRESHOLDS, TIES_AND_MARGIN

# With any other term, both bounds take the goods to be free.
_HANDLES = COMMON_TERMS | DELIVERY_THRESHOLDS | TIES_AND_MARGIN
_HALVINGS = 60  # to the last digit of a float
_FAR = 2000  # spreads. Such a lead outweighs the logarithm of any float.
_FEW_SUPPLIERS = 4  # with no more, each set of them is tried


def own_prices_bound(problem: Problem, market: LogitMarket, lanes: Lanes) -> float:
    """Bound the profit by giving each segment its own shelf, at the lowest landed costs and no fixed ones."""
    if not problem.has_only(_HANDLES):
        lanes = lanes.free_of_charge()
    cost = lanes.cheapest(len(market.must))
    # Demand is rounded up to the need, and that part of a unit is salvaged.
    rounding = np.zeros(len(market.must))
    np.maximum.at(rounding, lanes.product, lanes.salvage - lanes.landed_cost)
    spare = rounding.sum() + sum(salvage_gains(problem, np.isfinite(cost)).values())
    return own_prices_margin(market, cost) + spare


def own_prices_margin(market: LogitMarket, cost: np.ndarray) -> float:
    """Give the most that segments pay above these costs if each has its own shelf. An infinite cost keeps one off it.

    A shelf earns R a head if Σ (margin − R) × weight = R. So the best R is where the most that this sum can be made
    falls to R, which bisection finds. Each term is largest one spread above cost plus R, or at the nearest bound.
    """
    sold = np.isfinite(cost)
    value = market.value[:, sold]
    cost = cost[sold] / market.kept
    spread = market.spread
    lowest, highest = market.ladders.lowest[sold], market.ladders.highest[sold]
    low, high = np.zeros_like(spread), np.full_like(spread, (highest - cost).max(initial=0.0))
    # In a shop most segments want one product, so only the columns that each wants are kept.
    is_wanted = np.isfinite(value)
    wanted = np.argsort(~is_wanted, axis=1, kind="stable")[:, : is_wanted.sum(axis=1).max(initial=0)]
    value = np.take_along_axis(value, wanted, axis=1)
    cost, lowest, highest = cost[wanted], lowest[wanted], highest[wanted]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        # In logarithms, so that a tiny spread is neither lost beside a price nor overflows a weight.
        extra = np.clip(spread, lowest - cost - middle, highest - cost - middle)
        lead = np.clip(value - cost - middle - extra, -_FAR * spread, _FAR * spread) / spread
        with np.errstate(divide="ignore"):
            terms = np.log(np.maximum(extra, 0.0)) + lead
            enough = np.logaddexp.reduce(terms, axis=1, keepdims=True) >= np.log(middle)
        low, high = np.where(enough, middle, low), np.where(enough, high, middle)
    return market.kept * float(market.sizes @ high[:, 0])


def least_costs(problem: Problem, lanes: Lanes, products: np.ndarray, need: np.ndarray) -> np.ndarray:
    """Bound from below the net cost of each row of needs, where 0 is a product that is not carried.

    However an order is split, it costs at least as much as all of it would on the cheapest lane that it uses.
    """
    if not problem.has_only(_HANDLES):
        lanes = lanes.free_of_charge()
    suppliers = np.unique(lanes.supplier).tolist()
    settings = problem.settings
    by_supplier = np.full((len(problem.suppliers), *need.shape), np.inf)
    invoices = np.full(need.shape, np.inf)
    for lane, at in zip(*np.nonzero(lanes.product[:, None] == products)):
        units = need[:, at]
        extra = np.maximum(lanes.least[lane] - need[:, at], 0.0)
        cost = lanes.opening_cost[lane] + lanes.landed_cost[lane] * units
        cost += max(0.0, lanes.landed_cost[lane] - lanes.salvage[lane]) * extra
        possible = (extra <= 1e-9 * units) | (products[at] in problem.overbuyable)
        mine = by_supplier[lanes.supplier[lane], :, at]
        np.minimum(mine, np.where(possible, cost, np.inf), out=mine)
        invoice = lanes.base_cost[lane] + lanes.unit_cost[lane] * (units + extra)
        np.minimum(invoices[:, at], np.where(possible, invoice, np.inf), out=invoices[:, at])

    def cost_from(among: tuple[int, ...]) -> np.ndarray:
        return np.where(need > 0, by_supplier[list(among)].min(axis=0, initial=np.inf), 0.0).sum(axis=1)

    if len(suppliers) > _FEW_SUPPLIERS:
        found = cost_from(tuple(suppliers))
    else:
        most = len(suppliers) if settings.max_suppliers is None else int(min(len(suppliers), settings.max_suppliers))
        sets = (among for count in range(most + 1) for among in itertools.combinations(suppliers, count))
        found = np.min(
            [cost_from(among) + sum(problem.suppliers[at].fixed_cost for at in among) for among in sets], axis=0
        )
    too_dear = settings.budget is not None and np.where(need > 0, invoices, 0.0).sum(axis=1) > settings.budget * (
        1 + 1e-9
    )
    sold = np.isin(np.arange(len(problem.products)), products)
    return np.where(too_dear, np.inf, found) - sum(salvage_gains(problem, sold).values())

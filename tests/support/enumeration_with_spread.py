"""The optimum with a spread, by trying every shelf, written straight from the model's definition."""

import itertools
import math
from fractions import Fraction
from functools import cache

from tests.support.enumeration import cheapest_supply, exact, price_bounds, rivals_of, ties_among


def demand_at(problem, prices):
    rivals = rivals_of(problem)
    demand = dict.fromkeys(prices, 0.0)
    for size, spread, row in zip(problem.sizes, problem.spreads, problem.reservation_prices):
        weights = {j: math.exp((row[j] - p) / spread) for j, p in (prices | rivals).items() if not math.isnan(row[j])}
        for j in prices:
            demand[j] += size * weights.get(j, 0.0) / (1 + sum(weights.values()))
    return demand


def _ladder(problem, j):
    """None stands for leaving it out. Every product must have a highest price."""
    product, settings = problem.products[j], problem.settings
    offered = any(offer.product == j for offer in problem.offers)
    wanted = not all(math.isnan(row[j]) for row in problem.reservation_prices)
    rungs = [] if product.carry == "Must" else [None]
    if not offered or not wanted or product.carry == "Never":
        return rungs
    lowest, highest = price_bounds(problem, j)
    if product.min_price == product.max_price:
        return rungs + [product.min_price] * (lowest <= highest)
    step, ending = exact(settings.price_step) or Fraction(1), exact(settings.price_ending) or 0
    steps = range(math.ceil((lowest - ending) / step), math.floor((highest - ending) / step) + 1)
    return rungs + [float(ending + count * step) for count in steps]


def every_shelf_with_spread(problem):
    """The prices of each shelf that the rules allow. Prices must be on a grid."""
    most = problem.settings.max_products
    for shelf in itertools.product(*(_ladder(problem, j) for j in range(len(problem.products)))):
        prices = {j: price for j, price in enumerate(shelf) if price is not None}
        tied = all(exact(prices[j]) <= times * exact(prices[k]) for j, k, times in ties_among(problem, prices))
        if tied and (most is None or len(prices) <= most):
            yield prices


def best_profit_with_spread(problem):
    """None when the rules allow no plan. Sizes must be whole, and prices on a grid."""
    cheapest = cache(lambda need: cheapest_supply(problem, dict(need)))
    profits = []
    for prices in every_shelf_with_spread(problem):
        demand = demand_at(problem, prices)
        need = {j: max(1, math.ceil(units - 1e-9)) for j, units in demand.items()}
        if (cost := cheapest(tuple(need.items()))) is not None:
            revenue = sum(prices[j] * demand[j] for j in prices) / (1 + problem.settings.vat)
            salvage = sum(problem.products[j].salvage_value * max(0, need[j] - demand[j]) for j in prices)
            profits.append(revenue + salvage - float(cost))
    return max(profits, default=None)

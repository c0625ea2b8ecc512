"""Which rule or bound holds each price, and which rules keep a product off the shelf."""

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from xlopt.problem.price_rules import links
from xlopt.problem.problem import PriceGap, PriceLimit, Problem
from xlopt.problem.terms import TIES_AND_MARGIN

_OWN_BOUNDS = ("Min price", "Max price", "Max price change")


def _limits_beside(problem: Problem, prices: Mapping[int, float]) -> dict[int, list[PriceLimit]]:
    """List the limits on each product's price, with the others at these prices."""
    found = defaultdict(list, {at: problem.price_limits(product) for at, product in enumerate(problem.products)})
    for product, other, times, gap in links(problem) if problem.has_price_links else ():
        rule = "PriceGaps" if gap else f"the Price family {problem.products[product].price_family}"
        if other in prices:
            found[product].append(PriceLimit(rule, 0.0, times * prices[other], gap))
        if product in prices:
            found[other].append(PriceLimit(rule, prices[product] / times, math.inf, gap))
    return found


def _named(problem: Problem, at: int, limit: PriceLimit) -> str:
    gap: PriceGap | None = limit.gap
    if gap is None:
        return limit.rule
    return f"the gap to {problem.products[gap.compared_with if gap.product == at else gap.product].name}"


def what_holds_prices(problem: Problem, prices: Mapping[int, float]) -> dict[str, str]:
    """Name, for each product by its name, the rules that would not let its price move one more step."""
    limits = _limits_beside(problem, prices)
    step = problem.price_grid[0] * (1 - 1e-6) if problem.price_grid else 0.0
    found = {}
    for at, price in prices.items():
        room = step + 1e-9 * price
        tight = [
            own for own in limits[at] if (own.lowest and price - own.lowest <= room) or own.highest - price <= room
        ]
        words = "; ".join(dict.fromkeys(_named(problem, at, limit) for limit in tight))
        found[problem.products[at].name] = words[:1].upper() + words[1:]
    return found


def kept_off_the_shelf(
    problem: Problem, prices: Mapping[int, float], without_rules: Mapping[int, float] | None
) -> dict[int, list[str]]:
    """Give the products that the price rules keep off, each with those rules.

    Those are the ones that a plan `without_rules` carries at a price which they forbid, and those that they leave no
    price at which to sell.
    """
    if not problem.terms & TIES_AND_MARGIN:
        return {}
    found = {}
    for at, limits in _limits_beside(problem, prices).items():
        product = problem.products[at]
        lowest, highest = problem.price_range(product)
        if at in prices or not problem.offers_of[at] or product.carry == "Never" or lowest > highest:
            continue  # the last has had its note as the input was read
        rules = [limit for limit in limits if limit.rule not in _OWN_BOUNDS]
        most_paid = (
            math.inf if problem.has_spread else np.nan_to_num(problem.reservation_prices[:, at]).max(initial=0.0)
        )
        floor = max(limit.lowest for limit in limits)
        ceiling = min(most_paid, *(limit.highest for limit in limits))
        if without_rules and at in without_rules:
            broken = [limit for limit in rules if not limit.lowest <= without_rules[at] <= limit.highest]
        elif without_rules is None and floor > ceiling * (1 + 1e-9):
            broken = [limit for limit in rules if limit.lowest == floor or limit.highest == ceiling]
        else:
            broken = []
        if broken:
            found[at] = list(dict.fromkeys(_named(problem, at, limit) for limit in broken))
    return found

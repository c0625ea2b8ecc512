"""A product that is run down sells while its stock and open orders last, and is never ordered."""

from collections.abc import Collection
from dataclasses import replace

from xlopt.problem.problem import Problem

RUN_DOWN = "Run down"


def run_down(problem: Problem, products: Collection[int]) -> Problem:
    """Run these products down. That is put in the rules which every search knows: its shelf, and a Max order of 0."""
    if not products:
        return problem
    on_order = {order.product for order in problem.on_order}
    changed = list(problem.products)
    for at in products:
        has_units = bool(problem.settings.weeks) and (changed[at].stock > 0 or at in on_order)
        carry = "Never" if not has_units else "Must" if _can_always_stay(problem, at) else None
        changed[at] = replace(changed[at], carry=carry, is_run_down=True)
    offers = (replace(offer, max_order=0.0) if offer.product in products else offer for offer in problem.offers)
    return replace(problem, products=tuple(changed), offers=tuple(offers))


def _can_always_stay(problem: Problem, at: int) -> bool:
    """Say whether no rule could clash with keeping it on the shelf. Otherwise it stays only where that pays."""
    lowest, highest = problem.price_range(problem.products[at])
    has_a_price = lowest == highest or (lowest < highest and problem.settings.price_grid is None)
    can_sell = problem.has_spread and bool(problem.offers_of[at]) and bool(problem.is_wanted[at])
    return can_sell and has_a_price and problem.settings.max_products is None

"""A product that is run down sells while its stock and open orders last, and is never ordered."""

from collections.abc import Collection
from dataclasses import replace

from xlopt.problem.category import Category

RUN_DOWN = "Run down"


def run_down(category: Category, products: Collection[int]) -> Category:
    """Run these products down. That is put in the rules which every search knows: its shelf, and a Max order of 0."""
    if not products:
        return category
    on_order = {order.product for order in category.on_order}
    changed = list(category.products)
    for at in products:
        has_units = bool(category.settings.weeks) and (changed[at].stock > 0 or at in on_order)
        carry = "Never" if not has_units else "Must" if _can_always_stay(category, at) else None
        changed[at] = replace(changed[at], carry=carry, is_run_down=True)
    offers = (replace(offer, max_order=0.0) if offer.product in products else offer for offer in category.offers)
    return replace(category, products=tuple(changed), offers=tuple(offers))


def _can_always_stay(category: Category, at: int) -> bool:
    """Say whether no rule could clash with keeping it on the shelf. Otherwise it stays only where that pays."""
    lowest, highest = category.price_range(category.products[at])
    has_a_price = lowest == highest or (lowest < highest and category.settings.price_grid is None)
    can_sell = category.has_spread and bool(category.offers_of[at]) and bool(category.is_wanted[at])
    return can_sell and has_a_price and category.settings.max_products is None

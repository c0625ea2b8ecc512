"""The rules that tie one price to another: families, and gaps. A gap to a rival is a bound, in `price_range`."""

import itertools
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from xlopt.problem.category import Category, PriceGap
from xlopt.problem.rounding import reaches


class Link(NamedTuple):
    """While both are on the shelf, the price of `product` is at most `times` that of `other`."""

    product: int
    other: int
    times: float
    gap: PriceGap | None = None  # none, where they are one family


def families(category: Category) -> dict[str, list[int]]:
    """Give the products of each Price family that has several of our own."""
    members = defaultdict(list)
    for at, product in enumerate(category.products):
        if product.price_family is not None and category.offers_of[at]:
            members[product.price_family].append(at)
    return {name: own for name, own in members.items() if len(own) > 1}


def links(category: Category) -> list[Link]:
    """List the ties between our own products' prices."""
    pairs = (pair for members in families(category).values() for pair in itertools.permutations(members, 2))
    found = [Link(product, other, 1.0) for product, other in pairs]
    for gap in category.price_gaps:
        if category.offers_of[gap.product] and category.offers_of[gap.compared_with]:
            found += [Link(gap.product, gap.compared_with, gap.max_ratio, gap)] * gap.has_a_max
            found += [Link(gap.compared_with, gap.product, 1 / gap.min_ratio, gap)] if gap.min_ratio else []
    return found


def broken_links(category: Category, prices: Mapping[int, float]) -> list[str]:
    """Name, in words, each family and gap that these prices break."""
    if not category.has_price_links:
        return []
    found = []
    for product, other, times, gap in links(category):
        if product in prices and other in prices and not reaches(times * prices[other], prices[product]):
            family = category.products[product].price_family
            found.append(gap_in_words(category, gap) if gap else f"the Price family {family} has several prices")
    return list(dict.fromkeys(found))


def gap_in_words(category: Category, gap: PriceGap) -> str:
    """Say that a gap is broken."""
    first, second = (category.products[at].name for at in (gap.product, gap.compared_with))
    return f"the price of {first} is outside its PriceGaps ratios to {second}"

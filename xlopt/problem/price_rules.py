"""The rules that tie one price to another: families, and gaps. A gap to a rival is a bound, in `price_range`."""

import itertools
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from xlopt.problem.problem import PriceGap, Problem
from xlopt.problem.rounding import reaches


class Link(NamedTuple):
    """While both are on the shelf, the price of `product` is at most `times` that of `other`."""

    product: int
    other: int
    times: float
    gap: PriceGap | None = None  # none, where they are one family


def families(problem: Problem) -> dict[str, list[int]]:
    """Give the products of each Price family that has several of our own."""
    members = defaultdict(list)
    for at, product in enumerate(problem.products):
        if product.price_family is not None and problem.offers_of[at]:
            members[product.price_family].append(at)
    return {name: own for name, own in members.items() if len(own) > 1}


def links(problem: Problem) -> list[Link]:
    """List the ties between our own products' prices."""
    pairs = (pair for members in families(problem).values() for pair in itertools.permutations(members, 2))
    found = [Link(product, other, 1.0) for product, other in pairs]
    for gap in problem.price_gaps:
        if problem.offers_of[gap.product] and problem.offers_of[gap.compared_with]:
            found += [Link(gap.product, gap.compared_with, gap.max_ratio, gap)] if gap.has_a_max else []
            found += [Link(gap.compared_with, gap.product, 1 / gap.min_ratio, gap)] if gap.min_ratio else []
    return found


def broken_links(problem: Problem, prices: Mapping[int, float]) -> list[str]:
    """Name, in words, each family and gap that these prices break."""
    if not problem.has_price_links:
        return []
    found = []
    for product, other, times, gap in links(problem):
        if product in prices and other in prices and not reaches(times * prices[other], prices[product]):
            family = problem.products[product].price_family
            found.append(gap_in_words(problem, gap) if gap else f"the Price family {family} has several prices")
    return list(dict.fromkeys(found))


def gap_in_words(problem: Problem, gap: PriceGap) -> str:
    """Say that a gap is broken."""
    first, second = (problem.products[at].name for at in (gap.product, gap.compared_with))
    return f"the price of {first} is outside its PriceGaps ratios to {second}"

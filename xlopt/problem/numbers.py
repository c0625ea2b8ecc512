"""A problem's numbers one by one, so that one which is too large can be named."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from xlopt.errors import InputError
from xlopt.problem.problem import Problem

LARGE = 1e6  # a smaller number is never refused


class Extreme(NamedTuple):
    """A number of the problem: the names of what it belongs to, and its field."""

    owners: tuple[str, ...]
    field: str
    value: float


class ExtremeError(InputError):
    """A number is too large to calculate with."""

    def __init__(self, extreme: Extreme) -> None:
        super().__init__(f"{' / '.join(extreme.owners)}: {extreme.value:,.15g} is too large to calculate with.")
        self.extreme = extreme


def _numbers_of(problem: Problem, position: int) -> list[Extreme]:
    """List all the numbers that bear on one offer."""
    offer = problem.offers[position]
    product = problem.products[offer.product]
    supplier = problem.suppliers[offer.supplier]
    both = product.name, supplier.name
    groups = [
        (both, vars(offer)),
        *((both, {"min_quantity": tier.min_quantity}) for tier in offer.tiers),
        ((product.name,), vars(product)),
        ((supplier.name,), vars(supplier)),
        *(((supplier.name,), tier._asdict()) for tier in supplier.rebates),
    ]
    return [
        Extreme(owners, field, value)
        for owners, fields in groups
        for field, value in fields.items()
        if isinstance(value, int | float) and math.isfinite(value)
    ]


def largest(problem: Problem, offer: int, fields: Collection[str]) -> Extreme:
    """Find the largest number in these fields, among those that bear on one offer."""
    return max((number for number in _numbers_of(problem, offer) if number.field in fields), key=lambda n: n.value)


def has_large_numbers(problem: Problem) -> bool:
    """Say whether any number is large enough that it may have to be refused."""
    if max(np.nanmax(problem.reservation_prices, initial=0.0), problem.sizes.max(initial=0.0)) >= LARGE:
        return True
    members = [*problem.offers, *problem.products, *problem.suppliers]
    numbers = [value for member in members for value in vars(member).values() if isinstance(value, int | float)]
    numbers += [tier.min_quantity for offer in problem.offers for tier in offer.tiers]
    numbers += [tier.min_spend for supplier in problem.suppliers for tier in supplier.rebates]
    return any(LARGE <= number < math.inf for number in numbers)

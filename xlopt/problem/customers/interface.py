"""What the rest of xlopt asks of customers, whichever way they choose."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from xlopt.problem.plan import Plan
from xlopt.problem.problem import Product


class Shares(NamedTuple):
    """How the segments of one choice set split between their options. Each array has a row for each segment."""

    spreads: np.ndarray
    ours: np.ndarray  # with a column for each of `products`
    nothing: np.ndarray
    rivals: np.ndarray  # all of them together
    products: list[int]  # the set's priced ones, in the plan's order


class Response(NamedTuple):
    """What customers do about a shelf. There are no `shares` where each segment chooses as one."""

    demand: dict[int, float]
    choices: tuple[int, ...]
    shares: tuple[Shares, ...] = ()  # for each choice set


class Customers(Protocol):
    """One way in which a problem's customers choose."""

    demand_is_expectation: bool  # so it is seldom a whole number, even of people
    has_ties: bool  # so a plan can count on customers who would as soon choose otherwise

    def respond(self, plan: Plan) -> Response:
        """Work out the demand for a plan's shelf."""

    def need(self, demand: float) -> float:
        """Work out the units that the orders of a carried product have to cover."""

    def breaches(self, plan: Plan) -> Iterator[str]:
        """Name each segment that would not do as the plan says."""

    def is_free_of_the_grid(self, product: Product) -> bool:
        """Say whether this product's price may lie off the price step and ending."""

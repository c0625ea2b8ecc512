"""What the retailer decides, and what customers do about it."""

from dataclasses import dataclass

NOTHING = -1


@dataclass(frozen=True)
class Plan:
    """A plan is prices, choices and orders.

    Products and offers are given by position. A segment that buys none of ours chooses NOTHING.

    With a spread, `choices` are the segments' most popular options, and the ledger fills them in.
    """

    prices: dict[int, float]
    choices: tuple[int, ...]
    orders: dict[int, float]

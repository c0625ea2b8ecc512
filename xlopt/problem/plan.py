"""What the retailer decides, and what customers do about it."""

from dataclasses import dataclass

NOTHING = -1


@dataclass(frozen=True)
class Plan:
    """Products and offers are given by position. A segment that buys none of ours chooses NOTHING."""

    prices: dict[int, float]
    choices: tuple[int, ...]
    orders: dict[int, float]

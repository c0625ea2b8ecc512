"""What the retailer decides, and what customers do about it."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

NOTHING = -1


class Arrival(NamedTuple):
    """An order on this offer arrives in this week, counted from 1."""

    week: int
    offer: int


@dataclass(frozen=True)
class Plan:
    """A plan is prices, choices and orders.

    Products and offers are given by position. A segment that buys none of ours chooses NOTHING.

    With a spread, `choices` are the segments' most popular options, and the ledger fills them in.
    """

    prices: dict[int, float]
    choices: tuple[int, ...]
    orders: dict[int, float]  # units by offer. With a schedule, they are its totals.
    schedule: dict[Arrival, float] = field(default_factory=dict)  # units, where there are Weeks to plan

    def with_schedule(self, schedule: Mapping[Arrival, float]) -> "Plan":
        """Give the same shelf with these deliveries."""
        kept = {arrival: units for arrival, units in sorted(schedule.items()) if units > 0}
        by_offer = defaultdict(list)
        for arrival, units in kept.items():
            by_offer[arrival.offer].append(units)
        return replace(self, orders={offer: math.fsum(by_offer[offer]) for offer in sorted(by_offer)}, schedule=kept)

"""What it costs to move a weight. The ledger asks for one weight, and the search for arrays of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlopt.problem.problem import Supplier
from xlopt.problem.rounding import ROUNDING

Numbers = Any  # one number, or an array of them


class Loading(NamedTuple):
    """How a weight travels."""

    trucks: Numbers
    ltl_weight: Numbers
    cost: Numbers


class Tariff(NamedTuple):
    """One supplier's freight terms, or an array for each term with an entry for each supplier."""

    capacity: Numbers  # 0 without trucks
    trucks_per_weight: Numbers
    truck_rate: Numbers
    ltl_rate: Numbers  # 0 without LTL
    only_trucks: Numbers
    part_filled_trucks: Numbers

    @classmethod
    def of(cls, supplier: Supplier, part_filled_trucks: bool) -> "Tariff":
        capacity = supplier.truck_capacity or 0.0
        return cls(
            capacity=capacity,
            trucks_per_weight=1 / capacity if capacity else 0.0,
            truck_rate=supplier.truck_rate,
            ltl_rate=supplier.ltl_rate or 0.0,
            only_trucks=supplier.ltl_rate is None,
            part_filled_trucks=part_filled_trucks,
        )

    @classmethod
    def of_all(cls, suppliers: Sequence[Supplier], part_filled_trucks: bool) -> "Tariff":
        each = [cls.of(supplier, part_filled_trucks) for supplier in suppliers]
        return cls(*(np.array([tariff[term] for tariff in each]) for term in range(len(cls._fields))))

    def among(self, suppliers: np.ndarray) -> "Tariff":
        return Tariff(*[term[suppliers] for term in self])

    def cheapest(self, weight: Numbers) -> Loading:
        """Fill all trucks but the last. The rest goes by truck or by LTL, whichever is allowed and cheaper."""
        needed = np.ceil(weight * self.trucks_per_weight * (1 - ROUNDING))
        full = np.maximum(needed - 1, 0.0)
        rest = weight - full * self.capacity
        may_take_a_truck = self.part_filled_trucks | (rest >= self.capacity - ROUNDING * weight)
        truck_pays = may_take_a_truck & (self.truck_rate <= rest * self.ltl_rate)
        by_truck = (needed > 0) & (self.only_trucks | truck_pays)
        trucks = full + by_truck
        ltl_weight = rest * ~by_truck
        return Loading(trucks, ltl_weight, trucks * self.truck_rate + ltl_weight * self.ltl_rate)


@dataclass(frozen=True)
class Shipment:
    """The freight of one delivery, or of several added up."""

    weight: float  # that freight is charged on. With a Truck volume, bulky goods count as heavier than they are.
    trucks: int
    ltl_weight: float
    cost: float


def ship(supplier: Supplier, weight: float, part_filled_trucks: bool) -> Shipment:
    """Find the cheapest way to move this weight."""
    if not supplier.charges_freight:
        return Shipment(weight, 0, 0.0, 0.0)
    loading = Tariff.of(supplier, part_filled_trucks).cheapest(weight)
    return Shipment(weight, int(loading.trucks), float(loading.ltl_weight), float(loading.cost))

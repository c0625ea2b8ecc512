"""The suppliers' side of a problem as arrays.

A lane is one offer at one tier: a range of quantities over which the invoice is a straight line.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from fractions import Fraction

import numpy as np

from xlopt.optimize.arrays.demand import Demand
from xlopt.problem.problem import Offer, Problem, Supplier, round_down, round_up

_CRUMB = 1e-4  # of the smallest segment. A lane on which not even this much is affordable is left out.


@dataclass(frozen=True, eq=False)
class Lanes:
    """These are all the lanes that a best plan can need. Each array has an entry for each lane."""

    offer: np.ndarray
    product: np.ndarray
    supplier: np.ndarray
    least: np.ndarray  # the smallest order
    most: np.ndarray  # the largest order that an optimal plan can need
    step: np.ndarray  # orders are multiples of it; 0 for any quantity
    unit_cost: np.ndarray  # invoice = base_cost + unit_cost × quantity
    base_cost: np.ndarray
    fixed_cost: np.ndarray
    weight: np.ndarray
    bulk: np.ndarray  # with a Truck volume, the weight that takes as much room
    spare: np.ndarray  # how many units beyond demand an optimal plan can need
    salvage: np.ndarray
    # Lower bounds on the true cost, with the best rebate and the cheapest freight:
    landed_cost: np.ndarray
    opening_cost: np.ndarray

    @classmethod
    def of(cls, problem: Problem, demand: Demand) -> "Lanes":
        most = (demand.sizes @ demand.allowed).tolist()
        crumb = _CRUMB * demand.sizes[demand.sizes > 0].min(initial=1.0)
        rows = [
            row
            for position in sorted(at for product in np.flatnonzero(demand.sold) for at in problem.offers_of[product])
            if problem.usable(offer := problem.offers[position])
            for row in _offer_lanes(problem, position, most[offer.product], demand.ruinous_cost, crumb)
        ]
        table = np.array(rows, dtype=float).reshape(-1, len(fields(cls))).T
        return cls(*table[:3].astype(int), *table[3:])

    def __len__(self) -> int:
        return len(self.offer)

    def keeping(self, lanes: np.ndarray) -> "Lanes":
        return Lanes(*(getattr(self, column.name)[lanes] for column in fields(self)))

    def serving(self, demand: Demand) -> "Lanes":
        """Cut the lanes down to what this demand can need."""
        most = np.minimum(self.most, (demand.sizes @ demand.allowed)[self.product] + self.spare)
        steps = np.where(self.step > 0, self.step, 1.0)
        most = np.where(self.step > 0, np.minimum(np.floor(most / steps + 1e-9) * steps, self.most), most)
        useful = demand.sold[self.product] & (most >= self.least * (1 - 1e-12)) & (most > 0)
        return replace(self, most=np.maximum(most, self.least)).keeping(useful)

    def free_of_charge(self) -> "Lanes":
        """Set the lower bounds on cost to 0, where they hold whatever the terms."""
        return replace(self, landed_cost=np.zeros(len(self)), opening_cost=np.zeros(len(self)))

    def cheapest(self, products: int) -> np.ndarray:
        """Give each product's lowest landed cost, which is infinite for one without a lane."""
        found = np.full(products, np.inf)
        np.minimum.at(found, self.product, self.landed_cost)
        return found

    @property
    def spare_cost(self) -> np.ndarray:
        """This is a lower bound on the net cost of a unit beyond demand. It is infinite where none is bought."""
        return np.where(self.spare > 0, self.landed_cost - self.salvage, np.inf)


def _offer_lanes(
    problem: Problem, position: int, demand: float, ruinous: float, crumb: float
) -> Iterator[tuple[float, ...]]:
    offer = problem.offers[position]
    supplier = problem.suppliers[offer.supplier]
    product = problem.products[offer.product]
    step = problem.order_step(offer)
    paid = problem.least_share_paid(supplier)
    freight = product.weight * supplier.least_rate
    overbuy = offer.product in problem.overbuyable
    tiers = [(0.0, offer.unit_cost), *offer.tiers]
    base_cost = 0.0
    for at, (start, unit_cost) in enumerate(tiers):
        if offer.incremental and at:
            base_cost += (tiers[at - 1][1] - unit_cost) * start
        least = round_up(max(start, offer.min_order), step)
        end = tiers[at + 1][0] if at + 1 < len(tiers) else math.inf
        if step and end < math.inf:
            end = round_up(end, step) - step
        elif supplier.spend_thresholds and not offer.incremental:
            end *= 1 - 1e-7  # a dearer invoice can reach a better term, so the tier's start is out of this lane
        spare = _spare_units(problem, offer, least, unit_cost) if overbuy else 0.0
        landed_cost = unit_cost * paid + freight
        opening_cost = base_cost * paid + offer.fixed_cost
        smallest = max(least, step) or crumb
        left = ruinous - opening_cost - supplier.fixed_cost
        net_cost = landed_cost - product.salvage_value * overbuy
        affordable = left / net_cost if net_cost > 0 else math.inf
        most = round_down(min(end, offer.max_order, demand + spare, affordable), step)
        too_dear = affordable < smallest or _least_freight(supplier, smallest * product.weight) > left
        if most >= least * (1 - 1e-12) and most > 0 and not too_dear:
            yield (
                *(position, offer.product, offer.supplier, least, max(most, least), step),
                *(unit_cost, base_cost, offer.fixed_cost, product.weight, supplier.bulk_weight(product)),
                *(min(spare, most), product.salvage_value, landed_cost, opening_cost),
            )


def _least_freight(supplier: Supplier, weight: float) -> float:
    by_truck = supplier.truck_rate if supplier.truck_capacity and weight else math.inf
    by_ltl = math.inf if supplier.ltl_rate is None else weight * supplier.ltl_rate
    return min(by_truck, by_ltl) if supplier.least_rate and weight else 0.0


def _spare_units(problem: Problem, offer: Offer, least: float, unit_cost: float) -> float:
    """Past this many units beyond demand, a smaller order in the same lane does at least as well."""
    supplier = problem.suppliers[offer.supplier]
    product = problem.products[offer.product]
    step = problem.order_step(offer)
    net_cost = problem.spare_unit_cost(offer)
    if net_cost < 0:
        return offer.max_order
    to_threshold = max(supplier.spend_thresholds, default=0.0) / unit_cost if unit_cost else 0.0
    spare = max(least, to_threshold) + (step if offer.case_pack or to_threshold else 0.0)
    capacity = supplier.truck_capacity
    if supplier.truck_volume:
        return spare + _spare_by_volume(problem, offer)
    if not capacity or not product.weight:
        return spare
    lighter_can_cost_more = supplier.ltl_rate is not None and not problem.settings.part_filled_trucks
    if not lighter_can_cost_more and net_cost >= product.weight * supplier.bulk_rate:
        return spare
    # Taking away an exact number of truckloads never loses; nor does taking away more than a truck is worth.
    exact = capacity / product.weight
    if step:
        exact = step * (Fraction(str(product.weight)) * Fraction(str(step)) / Fraction(str(capacity))).denominator
    worth = max(supplier.truck_rate, capacity * (supplier.ltl_rate or 0.0))
    return spare + min(exact, worth / net_cost + step if net_cost else math.inf)


def _spare_by_volume(problem: Problem, offer: Offer) -> float:
    """Count the further spare units that freight can call for, where taking some away may not lower its weight."""
    supplier = problem.suppliers[offer.supplier]
    product = problem.products[offer.product]
    capacity = supplier.truck_capacity or 0.0
    load = max(product.weight, supplier.bulk_weight(product))
    net_cost = offer.lowest_cost * problem.least_share_paid(supplier) - product.salvage_value
    lighter_can_cost_more = supplier.ltl_rate is not None and not problem.settings.part_filled_trucks
    if not load or (net_cost >= 0 and not lighter_can_cost_more):
        return 0.0
    step = problem.order_step(offer)
    if net_cost > 0:  # taking away more than a truck is worth never loses
        return max(supplier.truck_rate, capacity * (supplier.ltl_rate or 0.0)) / net_cost + step
    # It pays to fill whatever room the supplier's other orders leave.
    others = (other for other in problem.offers if other.supplier == offer.supplier)
    room = capacity
    for other in others:
        carried = problem.products[other.product]
        units = max(problem.sizes.sum(), other.min_order, *(tier.min_quantity for tier in other.tiers))
        room += units * max(carried.weight, supplier.bulk_weight(carried))
    return room / load + step

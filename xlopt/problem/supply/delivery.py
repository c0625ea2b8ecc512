"""A delivery is all that one supplier brings at one time. This is what it costs, and which rules it must keep."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from xlopt.problem.problem import Offer, Problem
from xlopt.problem.rounding import is_multiple, reaches
from xlopt.problem.supply.freight import Shipment, ship


@dataclass(frozen=True)
class OrderLine:
    """So many units on one offer, and their invoice."""

    offer: int
    quantity: float
    cost: float
    tier: int  # how many of the offer's tiers the order reaches


@dataclass(frozen=True)
class Delivery:
    """One supplier's lines that travel together. `purchases` is after discounts."""

    supplier: int
    lines: tuple[OrderLine, ...]
    purchases: float
    offer_fixed: float
    supplier_fixed: float
    shipment: Shipment
    week: int = 0  # in which it arrives. A single order has none.
    order_week: int = 0

    @property
    def cost(self) -> float:
        return self.purchases + self.offer_fixed + self.supplier_fixed + self.shipment.cost


def tiers_reached(offer: Offer, quantity: float) -> int:
    """Count the tiers that an order of this size reaches."""
    return sum(reaches(quantity, tier.min_quantity) for tier in offer.tiers)


def order_cost(offer: Offer, quantity: float) -> float:
    """Work out the invoice for one order, after its discount."""
    reached = offer.tiers[: tiers_reached(offer, quantity)]
    if not offer.incremental:
        return quantity * (reached[-1].unit_cost if reached else offer.unit_cost)
    cost = 0.0
    counted = 0.0
    unit_cost = offer.unit_cost
    for tier in reached:
        cost += (tier.min_quantity - counted) * unit_cost
        counted, unit_cost = tier
    return cost + (quantity - counted) * unit_cost


def deliveries_of(problem: Problem, orders: Mapping[int, float]) -> tuple[Delivery, ...]:
    """Price orders that are placed together, as a delivery from each of their suppliers."""
    lines = defaultdict(list)
    for position, quantity in sorted(orders.items()):
        offer = problem.offers[position]
        if quantity > 0:
            line = OrderLine(position, quantity, order_cost(offer, quantity), tiers_reached(offer, quantity))
            lines[offer.supplier].append(line)
    return tuple(_delivery(problem, supplier, lines[supplier]) for supplier in sorted(lines))


def _delivery(problem: Problem, position: int, lines: list[OrderLine]) -> Delivery:
    supplier = problem.suppliers[position]
    offers = [problem.offers[line.offer] for line in lines]
    purchases = math.fsum(line.cost for line in lines)
    products = [problem.products[offer.product] for offer in offers]
    weight = math.fsum(line.quantity * product.weight for line, product in zip(lines, products))
    if supplier.truck_volume:
        bulk = math.fsum(line.quantity * supplier.bulk_weight(product) for line, product in zip(lines, products))
        weight = max(weight, bulk)
    shipment = ship(supplier, weight, problem.settings.part_filled_trucks)
    if supplier.free_freight_from is not None and reaches(purchases, supplier.free_freight_from):
        shipment = replace(shipment, cost=0.0)
    offer_fixed = math.fsum(offer.fixed_cost for offer in offers)
    return Delivery(position, tuple(lines), purchases, offer_fixed, supplier.fixed_cost, shipment)


def delivery_breaches(problem: Problem, delivery: Delivery) -> Iterator[str]:
    """Name each of its supplier's rules that a delivery breaks."""
    supplier = problem.suppliers[delivery.supplier]
    if not reaches(delivery.purchases, supplier.min_order_value):
        yield f"the order from {supplier.name} is below its Min order value"
    for line in delivery.lines:
        offer = problem.offers[line.offer]
        order = f"the order for {problem.products[offer.product].name}"
        if not (reaches(line.quantity, offer.min_order) and reaches(offer.max_order, line.quantity)):
            yield f"{order} is out of bounds"
        if offer.case_pack and not is_multiple(line.quantity, offer.case_pack):
            yield f"{order} is not in whole cases"
        if problem.whole_units and line.quantity != round(line.quantity):
            yield f"{order} is not in whole units"

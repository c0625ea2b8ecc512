"""What a set of orders costs: the buying half of the ledger."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from xlopt.problem.category import Category, Offer, Supplier

# Sums of decimal fractions miss by rounding, so a threshold is reached within this share of it.
ROUNDING = 1e-10


def reaches(amount: float, threshold: float) -> bool:
    return amount >= threshold * (1 - ROUNDING)


@dataclass(frozen=True)
class OrderLine:
    offer: int
    quantity: float
    cost: float
    tier: int  # how many of the offer's tiers the order reaches


@dataclass(frozen=True)
class Shipment:
    weight: float
    trucks: int
    ltl_weight: float
    cost: float


@dataclass(frozen=True)
class Account:
    """The business done with one supplier."""

    supplier: int
    lines: tuple[OrderLine, ...]
    purchases: float
    offer_fixed: float
    supplier_fixed: float
    shipment: Shipment
    rebate: float
    payment_credit: float

    @property
    def net_cost(self) -> float:
        costs = self.purchases + self.offer_fixed + self.supplier_fixed + self.shipment.cost
        return costs - self.rebate - self.payment_credit


@dataclass(frozen=True)
class Supply:
    """Orders that are placed for a need. `orders` are units by offer, and the others are units by product."""

    need: dict[int, float]
    orders: dict[int, float]
    ordered: dict[int, float]
    accounts: tuple[Account, ...]
    salvage: float  # earned on the units beyond the need

    @property
    def net_cost(self) -> float:
        return math.fsum(account.net_cost for account in self.accounts) - self.salvage


def price_supply(category: Category, need: Mapping[int, float], orders: Mapping[int, float]) -> Supply:
    ordered: dict[int, float] = defaultdict(float)
    for offer, quantity in orders.items():
        ordered[category.offers[offer].product] += quantity
    salvage = math.fsum(
        category.products[product].salvage_value * spare(units, need.get(product, 0.0))
        for product, units in ordered.items()
    )
    return Supply(dict(need), dict(orders), dict(ordered), settle(category, orders), salvage)


def spare(ordered: float, demand: float) -> float:
    return 0.0 if math.isclose(ordered, demand, rel_tol=ROUNDING) else max(0.0, ordered - demand)


def tiers_reached(offer: Offer, quantity: float) -> int:
    return sum(reaches(quantity, tier.min_quantity) for tier in offer.tiers)


def order_cost(offer: Offer, quantity: float) -> float:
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


def ship(supplier: Supplier, weight: float, part_filled_trucks: bool) -> Shipment:
    """The cheapest way to move this weight."""
    capacity = supplier.truck_capacity
    ltl_rate = supplier.ltl_rate
    if capacity is None:
        return Shipment(weight, 0, 0.0 if ltl_rate is None else weight, weight * (ltl_rate or 0.0))
    loads = weight / capacity
    exactly_full = math.isclose(loads, round(loads), rel_tol=ROUNDING)
    needed = round(loads) if exactly_full else math.ceil(loads)
    ways = []
    if ltl_rate is None or part_filled_trucks or exactly_full:
        ways.append(Shipment(weight, needed, 0.0, needed * supplier.truck_rate))
    if ltl_rate is not None and needed:
        rest = min(capacity, weight - (needed - 1) * capacity)
        ways.append(Shipment(weight, needed - 1, rest, (needed - 1) * supplier.truck_rate + rest * ltl_rate))
    return min(ways, key=lambda way: way.cost)


def rebate_share(supplier: Supplier, purchases: float) -> float:
    return max((tier.rebate for tier in supplier.rebates if reaches(purchases, tier.min_spend)), default=0.0)


def settle(category: Category, orders: Mapping[int, float]) -> tuple[Account, ...]:
    """An account for each supplier that is ordered from."""
    lines = defaultdict(list)
    for position, quantity in sorted(orders.items()):
        offer = category.offers[position]
        if quantity > 0:
            line = OrderLine(position, quantity, order_cost(offer, quantity), tiers_reached(offer, quantity))
            lines[offer.supplier].append(line)
    return tuple(_account(category, supplier, lines[supplier]) for supplier in sorted(lines))


def _account(category: Category, position: int, lines: list[OrderLine]) -> Account:
    supplier = category.suppliers[position]
    offers = [category.offers[line.offer] for line in lines]
    purchases = math.fsum(line.cost for line in lines)
    weight = math.fsum(line.quantity * category.products[o.product].weight for line, o in zip(lines, offers))
    return Account(
        supplier=position,
        lines=tuple(lines),
        purchases=purchases,
        offer_fixed=math.fsum(offer.fixed_cost for offer in offers),
        supplier_fixed=supplier.fixed_cost,
        shipment=ship(supplier, weight, category.settings.part_filled_trucks),
        rebate=purchases * rebate_share(supplier, purchases),
        payment_credit=purchases * category.credit_share(supplier),
    )

"""For each order, how far it is from the next tier, rebate, free freight or full truck, and what that is worth."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlopt.optimize.buying.topping_up import order_that_adds
from xlopt.problem.category import Category, Offer, round_down, round_up
from xlopt.problem.ledger import Statement, price_plan
from xlopt.problem.plan import Plan
from xlopt.problem.rounding import reaches
from xlopt.problem.supply.accounts import Account, rebate_share, settle
from xlopt.problem.supply.delivery import OrderLine


@dataclass(frozen=True)
class Threshold:
    """A better rate that an order falls short of. `level` is the quantity, spend or weight that reaches it."""

    offer: int
    kind: str  # "tier", "rebate", "free_freight" or "truck"
    level: float
    units: float  # how many more of this product reach it
    if_granted: float  # the gain if the supplier gave its rate on today's order
    if_bought: float | None  # the gain from buying those units and leaving them unsold; None past Max order or Budget


def thresholds(category: Category, statement: Statement) -> list[Threshold]:
    """Find each better rate that one of the plan's orders falls short of."""
    found = []
    budget = category.settings.budget
    for account in statement.accounts:
        for line in account.lines:
            ways = (
                *_tier(category, account, line),
                *_rebate(category, account, line),
                *_free_freight(category, account, line),
                *_truck(category, account, line),
            )
            for kind, level, quantity, if_granted in ways:
                units = quantity - line.quantity
                larger = price_plan(category, with_more(statement.plan, line.offer, units))
                affordable = budget is None or reaches(budget, larger.breakdown["purchases"])
                allowed = affordable and quantity <= category.offers[line.offer].max_order
                if_bought = larger.profit - statement.profit if allowed else None
                found.append(Threshold(line.offer, kind, level, units, if_granted, if_bought))
    return found


def with_more(plan: Plan, offer: int, units: float) -> Plan:
    """Give the plan with so many more units on one offer."""
    return replace(plan, orders=plan.orders | {offer: plan.orders[offer] + units})


class _Way(NamedTuple):
    kind: str
    level: float
    quantity: float  # the order that reaches it
    if_granted: float


def _tier(category: Category, account: Account, line: OrderLine) -> Iterator[_Way]:
    offer = category.offers[line.offer]
    paid = offer.tiers[line.tier - 1].unit_cost if line.tier else offer.unit_cost
    for tier in [tier for tier in offer.tiers[line.tier :] if tier.unit_cost < paid][:1]:
        # An incremental tier's rate never applies to the units below it.
        granted = offer if offer.incremental else replace(offer, unit_cost=tier.unit_cost, tiers=())
        (cheaper,) = settle(with_offer(category, line.offer, granted), {x.offer: x.quantity for x in account.lines})
        quantity = round_up(tier.min_quantity, category.order_step(offer))
        yield _Way("tier", tier.min_quantity, quantity, account.net_cost - cheaper.net_cost)


def with_offer(category: Category, position: int, offer: Offer) -> Category:
    """Give the category with one offer replaced."""
    return replace(category, offers=(*category.offers[:position], offer, *category.offers[position + 1 :]))


def _rebate(category: Category, account: Account, line: OrderLine) -> Iterator[_Way]:
    offer = category.offers[line.offer]
    supplier = category.suppliers[account.supplier]
    share = rebate_share(supplier, account.purchases)
    for tier in [tier for tier in supplier.rebates if tier.rebate > share][:1]:
        if quantity := order_that_adds(category, offer, line, tier.min_spend - account.purchases):
            yield _Way("rebate", tier.min_spend, quantity, (tier.rebate - share) * account.purchases)


def _free_freight(category: Category, account: Account, line: OrderLine) -> Iterator[_Way]:
    offer = category.offers[line.offer]
    spend = category.suppliers[account.supplier].free_freight_from
    freight = account.shipment.cost
    if spend and freight and (quantity := order_that_adds(category, offer, line, spend - account.purchases)):
        yield _Way("free_freight", spend, quantity, freight)


def _truck(category: Category, account: Account, line: OrderLine) -> Iterator[_Way]:
    offer = category.offers[line.offer]
    supplier = category.suppliers[account.supplier]
    shipment = account.shipment
    weight = category.products[offer.product].weight
    dearer_than_full_trucks = shipment.cost > shipment.weight * supplier.bulk_rate * (1 + 1e-9)
    if supplier.truck_capacity and weight and dearer_than_full_trucks:
        full = supplier.truck_capacity * math.ceil(shipment.weight / supplier.truck_capacity * (1 - 1e-10))
        room = round_down((full - shipment.weight) / weight, category.order_step(offer))
        if room > 1e-9 * line.quantity:
            yield _Way("truck", full, line.quantity + room, shipment.cost - shipment.weight * supplier.bulk_rate)

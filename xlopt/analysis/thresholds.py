"""For each order, how far it is from the next tier, rebate or full truck, and what that is worth."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from xlopt.problem.category import Category, Offer, round_down, round_up
from xlopt.problem.ledger import Statement, price_plan
from xlopt.problem.plan import Plan
from xlopt.problem.rounding import reaches
from xlopt.problem.supply.accounts import Account, rebate_share, settle
from xlopt.problem.supply.delivery import OrderLine, order_cost


@dataclass(frozen=True)
class Threshold:
    """`kind` is "tier", "rebate" or "truck", and `level` the quantity, spend or weight that reaches it."""

    offer: int
    kind: str
    level: float
    units: float  # how many more of this product reach it
    if_granted: float  # the gain if the supplier gave its rate on today's order
    if_bought: float | None  # the gain from buying those units and leaving them unsold; None past Max order or Budget


def thresholds(category: Category, statement: Statement) -> list[Threshold]:
    found = []
    budget = category.settings.budget
    for account in statement.accounts:
        for line in account.lines:
            ways = (
                *_tier(category, account, line),
                *_rebate(category, account, line),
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
    return replace(plan, orders=plan.orders | {offer: plan.orders[offer] + units})


_Way = tuple[str, float, float, float]  # the kind, the level, the order that reaches it, and the gain if granted


def _tier(category: Category, account: Account, line: OrderLine) -> Iterator[_Way]:
    offer = category.offers[line.offer]
    paid = offer.tiers[line.tier - 1].unit_cost if line.tier else offer.unit_cost
    for tier in [tier for tier in offer.tiers[line.tier :] if tier.unit_cost < paid][:1]:
        # An incremental tier's rate never applies to the units below it.
        granted = offer if offer.incremental else replace(offer, unit_cost=tier.unit_cost, tiers=())
        (cheaper,) = settle(with_offer(category, line.offer, granted), {x.offer: x.quantity for x in account.lines})
        quantity = round_up(tier.min_quantity, category.order_step(offer))
        yield "tier", tier.min_quantity, quantity, account.net_cost - cheaper.net_cost


def with_offer(category: Category, position: int, offer: Offer) -> Category:
    return replace(category, offers=(*category.offers[:position], offer, *category.offers[position + 1 :]))


def _rebate(category: Category, account: Account, line: OrderLine) -> Iterator[_Way]:
    offer = category.offers[line.offer]
    supplier = category.suppliers[account.supplier]
    share = rebate_share(supplier, account.purchases)
    for tier in [tier for tier in supplier.rebates if tier.rebate > share][:1]:
        invoice = tier.min_spend - account.purchases + line.cost
        step = category.order_step(offer)
        # The invoice is a straight line within each of the offer's own tiers, so try where each would get there.
        lines = [(0.0, offer.unit_cost), *offer.tiers]
        tries = [start + max(0.0, invoice - order_cost(offer, start)) / cost for start, cost in lines if cost]
        enough = [q for q in (round_up(q, step) for q in tries) if q > line.quantity]
        enough = [q for q in enough if reaches(order_cost(offer, q), invoice)]
        if enough:
            yield "rebate", tier.min_spend, min(enough), (tier.rebate - share) * account.purchases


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
            yield ("truck", full, line.quantity + room, shipment.cost - shipment.weight * supplier.bulk_rate)

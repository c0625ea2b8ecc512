"""For each order, how far it is from the next tier, rebate, free freight or full truck, and what that is worth.

With stock, the orders are those to place now. A rebate counts all the weeks, and is reached by an offer's last order.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import NamedTuple

from xlopt.analysis.supply.larger_order import account_with_more, earned_by_more
from xlopt.optimize.buying.topping_up import order_that_adds
from xlopt.problem.ledger import Statement, price_plan
from xlopt.problem.plan import Arrival, Plan
from xlopt.problem.problem import Offer, Problem, Product, Supplier, round_down, round_up
from xlopt.problem.rounding import reaches
from xlopt.problem.supply.accounts import Account, accounts_of, rebate_share
from xlopt.problem.supply.delivery import Delivery, OrderLine, deliveries_of

_MEASURES = {"truck": attrgetter("weight"), "truck_volume": attrgetter("volume")}  # in which a truck can be full


@dataclass(frozen=True)
class Threshold:
    """A better rate that an order falls short of. `level` is the quantity, spend, weight or volume that reaches it."""

    offer: int
    kind: str  # "tier", "rebate", "free_freight", "truck" or "truck_volume"
    level: float
    units: float  # how many more of this product reach it
    if_granted: float  # the gain if the supplier gave its rate on today's order
    if_bought: float | None  # the gain from buying those units as well; None past Max order or Budget
    spend_short: float | None  # how far the purchases are below a level that is a spend
    week: int  # in which the order arrives. A single order has none.


def thresholds(problem: Problem, statement: Statement) -> list[Threshold]:
    """Find each better rate that one of the plan's orders falls short of."""
    found = []
    budget = problem.settings.budget
    for order in _orders(problem, statement):
        line = order.line
        week = order.delivery.week
        for way in _ways(problem, order):
            units = way.quantity - line.quantity
            larger = _with_larger_order(problem, statement, order, units)
            affordable = budget is None or reaches(budget, larger.purchases)
            allowed = affordable and way.quantity <= order.offer.max_order
            if_bought = larger.gain if allowed else None
            found.append(Threshold(line.offer, way.kind, way.level, units, way.if_granted, if_bought, way.short, week))
    return found


def with_more(plan: Plan, offer: int, units: float, week: int) -> Plan:
    """Give the plan with so many more units on one offer, in that week's delivery if it has a week."""
    if week:
        arrival = Arrival(week, offer)
        return plan.with_schedule(plan.schedule | {arrival: plan.schedule[arrival] + units})
    return replace(plan, orders=plan.orders | {offer: plan.orders[offer] + units})


def with_offer(problem: Problem, position: int, offer: Offer) -> Problem:
    """Give the problem with one offer replaced."""
    return replace(problem, offers=(*problem.offers[:position], offer, *problem.offers[position + 1 :]))


class _Order(NamedTuple):
    account: Account
    delivery: Delivery
    line: OrderLine
    offer: Offer
    supplier: Supplier
    is_last: bool  # of those on its offer


class _Way(NamedTuple):
    kind: str
    level: float
    quantity: float  # the order that reaches it
    if_granted: float
    short: float | None = None  # in money


class _LargerPlan(NamedTuple):
    gain: float
    purchases: float  # from all suppliers


def _with_larger_order(problem: Problem, statement: Statement, order: _Order, units: float) -> _LargerPlan:
    offer = order.line.offer
    week = order.delivery.week
    if not week:
        larger = price_plan(problem, with_more(statement.plan, offer, units, week))
        return _LargerPlan(larger.profit - statement.profit, larger.breakdown["purchases"])
    account = account_with_more(problem, order.account, order.delivery, offer, units)
    earned = earned_by_more(problem, statement, Arrival(week, offer), units)
    purchases = statement.breakdown["purchases"] + account.purchases - order.account.purchases
    return _LargerPlan(earned - (account.net_cost - order.account.net_cost), purchases)


def _orders(problem: Problem, statement: Statement) -> Iterator[_Order]:
    for account in statement.accounts:
        supplier = problem.suppliers[account.supplier]
        last = {line.offer: delivery for delivery in account.deliveries for line in delivery.lines}
        for delivery in account.deliveries:
            for line in delivery.lines:
                yield _Order(
                    account, delivery, line, problem.offers[line.offer], supplier, last[line.offer] is delivery
                )


def _ways(problem: Problem, order: _Order) -> Iterator[_Way]:
    is_placed_now = order.delivery.order_week <= 1
    if is_placed_now:
        yield from _tier(problem, order)
    if order.is_last:
        yield from _rebate(problem, order)
    if is_placed_now:
        yield from _free_freight(problem, order)
        yield from _truck(problem, order)


def _tier(problem: Problem, order: _Order) -> Iterator[_Way]:
    account, delivery, line, offer = order.account, order.delivery, order.line, order.offer
    paid = offer.tiers[line.tier - 1].unit_cost if line.tier else offer.unit_cost
    for tier in [tier for tier in offer.tiers[line.tier :] if tier.unit_cost < paid][:1]:
        # An incremental tier's rate never applies to the units below it.
        granted = offer if offer.incremental else replace(offer, unit_cost=tier.unit_cost, tiers=())
        repriced = deliveries_of(
            with_offer(problem, line.offer, granted), {x.offer: x.quantity for x in delivery.lines}
        )
        others = [other for other in account.deliveries if other is not delivery]
        (cheaper,) = accounts_of(problem, [*repriced, *others])
        quantity = round_up(tier.min_quantity, problem.order_step(offer))
        yield _Way("tier", tier.min_quantity, quantity, account.net_cost - cheaper.net_cost)


def _rebate(problem: Problem, order: _Order) -> Iterator[_Way]:
    purchases = order.account.purchases
    share = rebate_share(order.supplier, purchases)
    for tier in [tier for tier in order.supplier.rebates if tier.rebate > share][:1]:
        short = tier.min_spend - purchases
        if quantity := order_that_adds(problem, order.offer, order.line, short):
            yield _Way("rebate", tier.min_spend, quantity, (tier.rebate - share) * purchases, short)


def _free_freight(problem: Problem, order: _Order) -> Iterator[_Way]:
    spend = order.supplier.free_freight_from
    freight = order.delivery.shipment.cost
    if spend and freight:
        short = spend - order.delivery.purchases
        if quantity := order_that_adds(problem, order.offer, order.line, short):
            yield _Way("free_freight", spend, quantity, freight, short)


def _truck(problem: Problem, order: _Order) -> Iterator[_Way]:
    supplier = order.supplier
    shipment = order.delivery.shipment
    dearer_than_full_trucks = shipment.cost > shipment.weight * supplier.bulk_rate * (1 + 1e-9)
    if not (supplier.truck_capacity and dearer_than_full_trucks):
        return
    trucks = math.ceil(shipment.weight / supplier.truck_capacity * (1 - 1e-10))
    full = {"truck": trucks * supplier.truck_capacity}
    if supplier.truck_volume:
        full["truck_volume"] = trucks * supplier.truck_volume
    rooms = {kind: _room(problem, order, level, _MEASURES[kind]) for kind, level in full.items()}
    kind = min(rooms, key=lambda kind: rooms[kind])
    room = round_down(rooms[kind], problem.order_step(order.offer))
    if 1e-9 * order.line.quantity < room < math.inf:
        yield _Way(kind, full[kind], order.line.quantity + room, shipment.cost - shipment.weight * supplier.bulk_rate)


def _room(problem: Problem, order: _Order, full: float, measure: Callable[[Product], float]) -> float:
    """Count the further units of the order's product that bring its delivery to this weight or volume."""

    def of_a_unit(line: OrderLine) -> float:
        return measure(problem.products[problem.offers[line.offer].product])

    loaded = math.fsum(line.quantity * of_a_unit(line) for line in order.delivery.lines)
    return (full - loaded) / of_a_unit(order.line) if of_a_unit(order.line) else math.inf

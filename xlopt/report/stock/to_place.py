"""The deliveries as a buyer places them: those to order now in whole units, and the later ones as forecast."""

import math
from dataclasses import replace
from typing import NamedTuple

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem, round_up
from xlopt.problem.supply.delivery import Delivery, OrderLine, deliveries_of
from xlopt.report.stock.weeks import start_of
from xlopt.report.words import counted, money


class Placing(NamedTuple):
    """This is a delivery as the plan has it, and as its purchase order does."""

    planned: Delivery
    sent: Delivery


def is_due_now(delivery: Delivery) -> bool:
    """Say whether a delivery is to be ordered now, as that of a single order always is."""
    return delivery.order_week <= 1


def in_order_of_arrival(statement: Statement) -> list[Delivery]:
    """List a plan's deliveries by week, and then by supplier."""
    return sorted(statement.supply.deliveries, key=lambda delivery: (delivery.week, delivery.supplier))


def cases_of(problem: Problem, line: OrderLine) -> int | None:
    """Count the cases of a line, if its offer has a Case pack."""
    pack = problem.offers[line.offer].case_pack
    return round(line.quantity / pack) if pack else None


def rounded_up(problem: Problem, delivery: Delivery) -> Delivery:
    """Round a delivery up to whole units. An order in cases is left as it is, since a case may hold 2.5 kg."""
    orders = {
        line.offer: line.quantity if problem.offers[line.offer].case_pack else round_up(line.quantity, 1)
        for line in delivery.lines
    }
    (rounded,) = deliveries_of(problem, orders)
    return replace(rounded, week=delivery.week, order_week=delivery.order_week)


def as_placed(problem: Problem, statement: Statement) -> list[Placing]:
    """List all the deliveries in order of arrival. Only those that get a purchase order are rounded."""
    rounds = problem.settings.purchase_orders
    return [
        Placing(delivery, rounded_up(problem, delivery) if rounds and is_due_now(delivery) else delivery)
        for delivery in in_order_of_arrival(statement)
    ]


def to_order_now(problem: Problem, statement: Statement) -> list[Placing]:
    """List the deliveries to order now, of which a supplier has at most one."""
    return [placing for placing in as_placed(problem, statement) if is_due_now(placing.planned)]


def order_now_sentence(problem: Problem, statement: Statement) -> str:
    """Say in one sentence what to order now, or else when the first order is due."""
    settings = problem.settings
    now = [placing.sent for placing in to_order_now(problem, statement)]
    if not now:
        first = min((delivery.order_week for delivery in statement.supply.deliveries), default=None)
        if not any(problem.arrival_weeks(problem.suppliers[offer.supplier]) for offer in problem.offers):
            return f"No order can arrive within the plan's {counted(settings.weeks, 'week')}. Raise Weeks to plan."
        if first is None:
            return f"Order nothing now. The plan has no order in its {counted(settings.weeks, 'week')}."
        return f"Order nothing now. The first order is forecast for {start_of(settings, first)}."
    who = counted(len(now), "supplier") if now[1:] else problem.suppliers[now[0].supplier].name
    goods = money(math.fsum(delivery.purchases for delivery in now))
    earliest, latest = (start_of(settings, delivery.week) for delivery in (now[0], now[-1]))
    on = "on" if settings.plan_starts else "in"
    when = f"{on} {earliest}" if earliest == latest else f"between {earliest} and {latest}"
    return f"Order now from {who}: goods for {goods}, arriving {when}."

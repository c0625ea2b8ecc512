"""The schedule and the stock as records, for the JSON, the data frames and the sheets."""

import datetime
import math
from typing import NamedTuple

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.problem.supply.delivery import Delivery, OrderLine
from xlopt.report.loads import freight_shares
from xlopt.report.records import Record, whole, with_codes
from xlopt.report.stock.outlook import outlooks
from xlopt.report.stock.reasons import Reasons
from xlopt.report.stock.to_place import cases_of, in_order_of_arrival, to_order_now


class DeliveryLineRecord(NamedTuple):
    """The columns of the record for one line of a delivery."""

    supplier: str
    order_week: int
    week: int
    order_date: datetime.date | None
    date: datetime.date | None
    product: str
    quantity: float
    cost: float
    freight: float  # its share


class StockWeekRecord(NamedTuple):
    """The columns of the record for one product in one week."""

    product: str
    week: int
    date: datetime.date | None
    arrivals: float
    demand: float
    sold: float
    lost: float
    waste: float
    closing: float
    floor: float
    cover: float | None  # in weeks


def _when(problem: Problem, delivery: Delivery) -> Record:
    return {
        "supplier": problem.suppliers[delivery.supplier].name,
        "order_week": delivery.order_week,
        "week": delivery.week,
        "order_date": problem.settings.date_of(delivery.order_week),
        "date": problem.settings.date_of(delivery.week),
    }


def _line(problem: Problem, line: OrderLine) -> Record:
    product = problem.products[problem.offers[line.offer].product]
    return {"product": product.name, "quantity": whole(line.quantity), "cost": line.cost}


def deliveries(problem: Problem, statement: Statement) -> list[Record]:
    """Give a record for each delivery, with its lines inside it."""
    return [
        {
            "supplier": problem.suppliers[delivery.supplier].name,
            "order_week": delivery.order_week,
            "week": delivery.week,
            "trucks": delivery.shipment.trucks,
            "freight": delivery.shipment.cost,
            "lines": with_codes(problem, [_line(problem, line) for line in delivery.lines]),
        }
        for delivery in in_order_of_arrival(statement)
    ]


def delivery_lines(problem: Problem, statement: Statement) -> list[Record]:
    """Give a record for each line of each delivery, with its share of the freight. A single order has none."""
    found = []
    for delivery in in_order_of_arrival(statement) if problem.settings.weeks else []:
        freight = freight_shares(problem, delivery)
        when = _when(problem, delivery)
        for line in delivery.lines:
            found.append(DeliveryLineRecord(**when, **_line(problem, line), freight=freight[line.offer])._asdict())
    return found


def lines_to_order_now(problem: Problem, statement: Statement) -> list[Record]:
    """Give a record for each line to order now, as its purchase order has it, with the reason for its size."""
    reasons = Reasons(problem, statement)
    return [
        {
            **_when(problem, sent),
            **_line(problem, line),
            "cases": cases_of(problem, line),
            "why": reasons.sentence(planned, exact),
        }
        for planned, sent in to_order_now(problem, statement)
        for exact, line in zip(planned.lines, sent.lines)
    ]


def stock(problem: Problem, statement: Statement) -> list[Record]:
    """Give a record for each carried product, with its closing stock in each week."""
    return [
        {
            "product": outlook.product.name,
            "closing": outlook.run.closing.tolist(),
            "lost": math.fsum(outlook.run.lost),
            "waste": math.fsum(outlook.run.waste),
        }
        for outlook in outlooks(problem, statement).values()
    ]


def stock_weeks(problem: Problem, statement: Statement) -> list[Record]:
    """Give a record for each carried product and week."""
    found = []
    for outlook in outlooks(problem, statement).values():
        run = outlook.run
        for at, closing in enumerate(run.closing.tolist()):
            week = at + 1
            record = StockWeekRecord(
                product=outlook.product.name,
                week=week,
                date=problem.settings.date_of(week),
                arrivals=float(run.arrivals[at]),
                demand=float(run.demand[at]),
                sold=float(run.sold[at]),
                lost=float(run.lost[at]),
                waste=float(run.waste[at]),
                closing=closing,
                floor=float(run.floor[at]),
                cover=outlook.cover(closing, week),
            )
            found.append(record._asdict())
    return found

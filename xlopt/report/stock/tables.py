"""The schedule and the stock as records, for the JSON, the data frames and the sheets."""

import math

from xlopt.problem.category import Category
from xlopt.problem.ledger import Statement
from xlopt.problem.supply.delivery import Delivery, OrderLine
from xlopt.report.loads import freight_shares
from xlopt.report.records import Record, whole, with_codes
from xlopt.report.stock.outlook import outlooks
from xlopt.report.stock.reasons import Reasons
from xlopt.report.stock.to_place import cases_of, in_order_of_arrival, to_order_now

# The keys of the frames' records, so that an empty frame still has its columns.
DELIVERY_LINE_KEYS = "supplier order_week week order_date date product quantity cost freight"
STOCK_WEEK_KEYS = "product week date arrivals demand sold lost waste closing floor cover"


def _when(category: Category, delivery: Delivery) -> Record:
    return {
        "supplier": category.suppliers[delivery.supplier].name,
        "order_week": delivery.order_week,
        "week": delivery.week,
        "order_date": category.settings.date_of(delivery.order_week),
        "date": category.settings.date_of(delivery.week),
    }


def _line(category: Category, line: OrderLine) -> Record:
    product = category.products[category.offers[line.offer].product]
    return {"product": product.name, "quantity": whole(line.quantity), "cost": line.cost}


def deliveries(category: Category, statement: Statement) -> list[Record]:
    """Give a record for each delivery, with its lines inside it."""
    return [
        {
            "supplier": category.suppliers[delivery.supplier].name,
            "order_week": delivery.order_week,
            "week": delivery.week,
            "trucks": delivery.shipment.trucks,
            "freight": delivery.shipment.cost,
            "lines": with_codes(category, [_line(category, line) for line in delivery.lines]),
        }
        for delivery in in_order_of_arrival(statement)
    ]


def delivery_lines(category: Category, statement: Statement) -> list[Record]:
    """Give a record for each line of each delivery, with its share of the freight. A single order has none."""
    found = []
    for delivery in in_order_of_arrival(statement) if category.settings.weeks else []:
        freight = freight_shares(category, delivery)
        when = _when(category, delivery)
        found += [{**when, **_line(category, line), "freight": freight[line.offer]} for line in delivery.lines]
    return found


def lines_to_order_now(category: Category, statement: Statement) -> list[Record]:
    """Give a record for each line to order now, as its purchase order has it, with the reason for its size."""
    reasons = Reasons(category, statement)
    return [
        {
            **_when(category, sent),
            **_line(category, line),
            "cases": cases_of(category, line),
            "why": reasons.sentence(planned, exact),
        }
        for planned, sent in to_order_now(category, statement)
        for exact, line in zip(planned.lines, sent.lines)
    ]


def stock(category: Category, statement: Statement) -> list[Record]:
    """Give a record for each carried product, with its closing stock in each week."""
    return [
        {
            "product": outlook.product.name,
            "closing": outlook.run.closing.tolist(),
            "lost": math.fsum(outlook.run.lost),
            "waste": math.fsum(outlook.run.waste),
        }
        for outlook in outlooks(category, statement).values()
    ]


def stock_weeks(category: Category, statement: Statement) -> list[Record]:
    """Give a record for each carried product and week."""
    found = []
    for outlook in outlooks(category, statement).values():
        run = outlook.run
        figures = zip(run.arrivals, run.demand, run.sold, run.lost, run.waste, run.closing, run.floor)
        for week, units in enumerate(figures, start=1):
            cover = outlook.cover(float(run.closing[week - 1]), week)
            row = (outlook.product.name, week, category.settings.date_of(week), *map(float, units), cover)
            found.append(dict(zip(STOCK_WEEK_KEYS.split(), row, strict=True)))
    return found

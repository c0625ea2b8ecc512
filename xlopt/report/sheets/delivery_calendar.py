"""The Delivery calendar: what arrives in each week, from whom, and the cash that it takes."""

import math

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.problem.supply.delivery import Delivery
from xlopt.report.records import Record
from xlopt.report.sheets.page import TEXT, WHOLE, Heading, Page
from xlopt.report.sheets.plan import UNITS, Shown, grouping_columns, show
from xlopt.report.shop.groupings import Groupings
from xlopt.report.stock.to_place import as_placed, is_due_now
from xlopt.report.stock.weeks import start_cell, week_label
from xlopt.workbook.sheet import Sheet, Value


def delivery_record(problem: Problem, delivery: Delivery) -> Record:
    """Describe a delivery for a table, with its weeks in words."""
    settings = problem.settings
    return {
        "supplier": problem.suppliers[delivery.supplier].name,
        "arrives": start_cell(settings, delivery.week),
        "ordered": start_cell(settings, delivery.order_week),
        "status": "Order now" if is_due_now(delivery) else "Forecast",
        "lines": len(delivery.lines),
        "trucks": delivery.shipment.trucks,
        "goods": delivery.purchases,
        "charges": delivery.cost - delivery.purchases,
        "cash": delivery.cost,
    }


def delivery_calendar(problem: Problem, statement: Statement, amounts: str) -> Sheet:
    """Lay out the Delivery calendar sheet."""
    subtitle = "Only what is marked Order now is to be placed. The rest is a forecast, and will change."
    page = Page("Delivery calendar", "Delivery calendar", subtitle)
    deliveries = [placing.sent for placing in as_placed(problem, statement)]
    if not deliveries:
        page.text("The plan has no delivery.", muted=True)
        return page.finish()
    _each_delivery(page, problem, deliveries, amounts)
    _cash_by_week(page, problem, deliveries, amounts)
    _each_line(page, problem, deliveries, amounts, Groupings(problem, statement))
    return page.finish()


def _each_delivery(page: Page, problem: Problem, deliveries: list[Delivery], amounts: str) -> None:
    found = [delivery_record(problem, delivery) for delivery in deliveries]
    columns: list[Shown | None] = [
        ("arrives", "Arrives", TEXT, False),
        ("supplier", "Supplier", TEXT, False),
        ("status", "Status", TEXT, False),
        ("ordered", "To be ordered", TEXT, False),
        ("lines", "Lines", WHOLE, True),
        ("trucks", "Trucks", WHOLE, True) if any(record["trucks"] for record in found) else None,
        ("goods", "Goods", amounts, True),
        ("charges", "Freight and\nfixed costs", amounts, True),
        ("cash", "Cash", amounts, True),
    ]
    show(page, found, columns, frozen=False)
    page.text(
        "Cash is before rebates, and stands in the week of arrival whatever the Payment days. "
        "What is already on order is taken as paid for, and is not shown.",
        muted=True,
    )


def _cash_by_week(page: Page, problem: Problem, deliveries: list[Delivery], amounts: str) -> None:
    page.heading("Cash by week and supplier, forecast included")
    suppliers = sorted({delivery.supplier for delivery in deliveries})
    cash = {(delivery.week, delivery.supplier): delivery.cost for delivery in deliveries}
    weeks = range(1, problem.settings.weeks + 1)
    rows: list[list[Value]] = []
    for week in weeks:
        own = [cash.get((week, supplier)) for supplier in suppliers]
        rows.append([week_label(problem.settings, week), math.fsum(filter(None, own)) if any(own) else None, *own])
    totals = [math.fsum(cash.get((week, supplier), 0.0) for week in weeks) for supplier in suppliers]
    rows.append(["Total", math.fsum(totals), *totals])
    titles = ["All suppliers", *(problem.suppliers[supplier].name for supplier in suppliers)]
    page.table([Heading("Week"), *(Heading(title, amounts) for title in titles)], rows, total=True)


def _each_line(page: Page, problem: Problem, deliveries: list[Delivery], amounts: str, groupings: Groupings) -> None:
    page.heading("What each delivery brings")
    lines = []
    for delivery in deliveries:
        record = delivery_record(problem, delivery)
        for line in delivery.lines:
            product = problem.products[problem.offers[line.offer].product]
            lines.append(record | {"product": product.name, "quantity": line.quantity, "cost": line.cost})
    columns: list[Shown | None] = [
        ("arrives", "Arrives", TEXT, False),
        ("supplier", "Supplier", TEXT, False),
        ("status", "Status", TEXT, False),
        ("product", "Product", TEXT, False),
        *grouping_columns(groupings, with_suppliers=False),
        ("quantity", "Units", UNITS, True),
        ("cost", "Cost", amounts, True),
    ]
    show(page, groupings.added_to(lines), columns, frozen=False, filtered=True)

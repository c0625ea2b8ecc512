"""What to order now: by supplier for the Summary, and line by line with reasons on a sheet of its own."""

import math

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.report.sheets.delivery_calendar import delivery_record
from xlopt.report.sheets.page import TEXT, WHOLE, Page
from xlopt.report.sheets.plan import UNITS, Shown, grouping_columns, show
from xlopt.report.shop.groupings import Groupings
from xlopt.report.stock.tables import lines_to_order_now
from xlopt.report.stock.to_place import order_now_sentence, to_order_now
from xlopt.report.stock.weeks import start_cell
from xlopt.workbook.sheet import Sheet

_LATER = "Later orders are a forecast, on the Delivery calendar. Plan again with fresh stock before you place them."


def suppliers_to_order_from(
    page: Page, problem: Problem, statement: Statement, amounts: str, most: int | None = None
) -> None:
    """Add a table of the deliveries to order now, if there are any. Beyond the `most` largest, they are added up."""
    found = [delivery_record(problem, placing.sent) for placing in to_order_now(problem, statement)]
    if not found:
        return
    if most and len(found) > most:
        found.sort(key=lambda record: -record["cash"])
        rest = found[most - 1 :]
        sums = {key: math.fsum(record[key] for record in rest) for key in ("goods", "charges", "cash", "lines")}
        found[most - 1 :] = [{"supplier": f"and {len(rest):,} more", "arrives": None, **sums}]
    page.heading("Order now")
    columns: list[Shown | None] = [
        ("supplier", "From", TEXT, False),
        ("goods", "Goods", amounts, True),
        ("charges", "Freight and\nfixed costs", amounts, True),
        ("cash", "Cash", amounts, True),
        ("lines", "Lines", WHOLE, True),
        ("arrives", "Arrives", TEXT, False),
    ]
    show(page, found, columns, frozen=False)
    sent = ", and each supplier has a purchase order" if problem.settings.purchase_orders else ""
    page.text(f"The Order now sheet has every line{sent}. {_LATER}", muted=True)


def order_now(problem: Problem, statement: Statement, amounts: str) -> Sheet:
    """Lay out the Order now sheet, which says why each line is the size that it is."""
    page = Page("Order now", "What to order now, and why", order_now_sentence(problem, statement))
    lines = [
        line | {"arrives": start_cell(problem.settings, line["week"])}
        for line in lines_to_order_now(problem, statement)
    ]
    groupings = Groupings(problem, statement)
    if lines:
        columns: list[Shown | None] = [
            ("supplier", "Supplier", TEXT, False),
            ("product", "Product", TEXT, False),
            *grouping_columns(groupings, with_suppliers=False),
            ("cases", "Cases", WHOLE, True) if any(line["cases"] for line in lines) else None,
            ("quantity", "Units", UNITS, True),
            ("cost", "Cost", amounts, True),
            ("arrives", "Arrives", TEXT, False),
            ("why", "Why this much", TEXT, False),
        ]
        show(page, groupings.added_to(lines), columns)
        page.text(
            "How long a line lasts counts your stock and what is on order, and no later order. "
            "This sheet is for you, not for your suppliers.",
            _LATER,
            muted=True,
        )
    return page.finish()

"""The Stock cover sheet: stock by product and week, how long it would last, and the floor that it is held to."""

from collections.abc import Callable, Sequence

import numpy as np

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.report.sheets.page import WHOLE, Heading, Page
from xlopt.report.shop.groupings import Groupings, has_many_products
from xlopt.report.stock.outlook import Outlook, outlooks
from xlopt.report.stock.troubles import Trouble, trouble_groups, trouble_sentence
from xlopt.report.stock.weeks import short_start, week_label
from xlopt.workbook.sheet import Sheet, Value

_TENTHS = "#,##0.0"
_FEW_UNITS = 10  # a week. A product that sells fewer needs a decimal, or its figures would not seem to move.
_TOTALS = {
    "closing": "Stock",
    "floor": "Floor",
    "arrivals": "Arrivals",
    "sold": "Sold",
    "lost": "Lost sales",
    "waste": "Waste",
}


def stock_cover(problem: Problem, statement: Statement, troubles: list[Trouble]) -> Sheet:
    """Lay out the Stock cover sheet."""
    page = Page(
        "Stock cover", "Stock and weeks of cover", "Units at the end of each week, if every forecast order is placed."
    )
    carried = list(outlooks(problem, statement).values())
    if not carried:
        page.text("The plan carries no product.", muted=True)
        return page.finish()
    weeks = range(1, problem.settings.weeks + 1)
    units = _TENTHS if any(0 < outlook.demand < _FEW_UNITS * len(weeks) for outlook in carried) else WHOLE

    groupings = Groupings(problem, statement)
    grouped_by = groupings.titles()

    def labels(outlook: Outlook) -> list[Value]:
        return [outlook.product.name, *(groupings.of(outlook.product.name)[key] for key in grouped_by)]

    def by_product(title: str, number_format: str, figures: Callable[[Outlook], Sequence[Value]]) -> None:
        page.heading(title)
        titles = ["Now", *(week_label(problem.settings, week, "\n") for week in weeks)]
        rows = [[*labels(outlook), *figures(outlook)] for outlook in carried]
        headings = [
            *map(Heading, ["Product", *grouped_by.values()]),
            *(Heading(title, number_format) for title in titles),
        ]
        # A sheet has one filter, which the first table gets.
        page.table(headings, rows, filtered=page.sheet.filtered is None)

    has_floor = any(outlook.run.floor.any() for outlook in carried)
    has_stock = any(outlook.weeks_with(outlook.run.closing) for outlook in carried)
    room = page.room_below() if has_floor or has_stock else None
    by_product("Closing stock", units, lambda outlook: [outlook.product.stock, *outlook.run.closing.tolist()])
    if any(outlook.product.shelf_life is not None for outlook in carried):
        spoils = "Units that could not be sold within their Shelf life are waste at once, and are not counted here."
        page.text(f"{spoils} With a life of 7 days or less, every week closes at 0.", muted=True)
    by_product("Weeks of cover", _TENTHS, _covers)
    page.text("Cover is how many weeks the stock would last without another delivery, seasons included.", muted=True)
    if has_floor:
        by_product("Floor", units, lambda outlook: [None, *outlook.run.floor.tolist()])
        page.text(
            "The floor is Min stock, plus Buffer times the demand so far. It grows, since a forecast's errors add up. "
            "The plan goes below it where that is cheaper.",
            muted=True,
        )
    else:
        page.text("The floor is 0, so the plan lets stock run right down before a delivery.", muted=True)
    page.heading("All products together")
    totals = np.array([sum(getattr(outlook.run, name) for outlook in carried) for name in _TOTALS]).T
    rows = [[short_start(problem.settings, week), *own] for week, own in zip(weeks, totals.tolist())]
    table = page.table([Heading("Week"), *(Heading(title, units) for title in _TOTALS.values())], rows)
    if room:
        page.line_chart("Closing stock against its floor, in units of all products", table._replace(right=3), room)
    if not has_many_products(problem) and (groups := trouble_groups(troubles)):  # or else Exceptions has them
        page.heading("Lost sales, waste and large leftovers")
        page.text(*(trouble_sentence(problem, group, most_named=len(group)) for group in groups))
    return page.finish()


def _covers(outlook: Outlook) -> list[Value]:
    sellable = [min(outlook.product.stock, float(outlook.sells_in_time[0])), *outlook.run.closing.tolist()]
    covers = [outlook.cover(units, week) for week, units in enumerate(sellable)]
    return ["No sales" if cover is None else cover for cover in covers]

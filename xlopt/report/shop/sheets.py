"""The one-page Summary of a large plan, and the sheets that hold what it leaves out."""

import math
from collections.abc import Sequence

from xlopt.analysis.outcome import Decision
from xlopt.errors import Fault
from xlopt.report.findings import findings, headline, how_solved, made_from_sentences, today_sentences
from xlopt.report.records import Record
from xlopt.report.sheets.order_now import suppliers_to_order_from
from xlopt.report.sheets.page import TEXT, WHOLE, Page
from xlopt.report.sheets.plan import PRICE, Shown, grouping_columns, show
from xlopt.report.sheets.summary import CHANGE, add_key_figures, add_profit_with_stock, money_format, warn_of_notes
from xlopt.report.shop.exceptions import AT_STAKE, exceptions
from xlopt.report.shop.groupings import Groupings
from xlopt.report.stock.to_place import order_now_sentence
from xlopt.report.stock.troubles import Trouble
from xlopt.report.stock.warnings import out_of_reach, without_a_floor
from xlopt.report.to_send.price_changes import price_changes
from xlopt.report.words import counted, money
from xlopt.workbook.sheet import Sheet

# Rows, so that the Summary stays on one page.
_MOST_SUPPLIERS = 12
_MOST_EXCEPTIONS = 8


def leading_sheets(decision: Decision, notes: Sequence[Fault], troubles: list[Trouble]) -> list[Sheet]:
    """Lay out the Summary, which has the profit in B6, and then Exceptions, Price changes and Profit."""
    groupings = Groupings(decision.problem, decision.statement)
    found = groupings.added_to(exceptions(decision, troubles))
    changes = groupings.added_to(price_changes(decision))
    return [
        _summary(decision, notes, found, changes),
        _exceptions(decision, found, groupings),
        _price_changes(changes, groupings),
        _profit(decision),
    ]


def _summary(decision: Decision, notes: Sequence[Fault], found: list[Record], changes: list[Record]) -> Sheet:
    problem = decision.problem
    page = Page("Summary", "Plan summary", order_now_sentence(problem, decision.statement))
    amounts = money_format(decision)
    add_key_figures(page, decision, amounts)
    suppliers_to_order_from(page, problem, decision.statement, amounts, _MOST_SUPPLIERS)
    page.heading("Exceptions, the costliest first")
    if found:
        columns: list[Shown | None] = [
            ("product", "Product", TEXT, False),
            ("stake", "At stake", amounts, False),
            ("units", "Units", WHOLE, False),
            ("kind", "What", TEXT, False),
            ("code", "Code", TEXT, False) if problem.codes else None,
        ]
        show(page, found[:_MOST_EXCEPTIONS], columns, frozen=False)
        total = money(math.fsum(record["stake"] or 0.0 for record in found))
        page.text(f"The Exceptions sheet has all {len(found):,}, for {total}, each with its cause.", muted=True)
    else:
        page.text("None.")
    page.heading("Before you act")
    page.text(*out_of_reach(problem), warning=True)
    warn_of_notes(page, notes)
    rises = sum((record["change"] or 0.0) > 0 for record in changes)
    cuts = sum((record["change"] or 0.0) < 0 for record in changes)
    prices = f"The Price changes sheet has {counted(rises, 'rise')} and {counted(cuts, 'cut')}."
    unfinished = " Some analyses did not finish." if decision.failed or decision.skipped else ""
    rest = f"The Profit sheet says what the profit is made of, and how far to trust it.{unfinished}"
    page.text(f"{prices} {rest}", *today_sentences(decision), *made_from_sentences(decision))
    return page.finish()


def _exceptions(decision: Decision, found: list[Record], groupings: Groupings) -> Sheet:
    page = Page("Exceptions", "Exceptions, the costliest first", AT_STAKE)
    columns: list[Shown | None] = [
        ("product", "Product", TEXT, False),
        *grouping_columns(groupings),
        ("kind", "What", TEXT, False),
        ("stake", "At stake", money_format(decision), False),
        ("units", "Units", WHOLE, False),
        ("why", "When and why", TEXT, False),
    ]
    if found:
        show(page, found, columns)
    else:
        page.text("None.", muted=True)
    return page.finish()


def _price_changes(changes: list[Record], groupings: Groupings) -> Sheet:
    page = Page("Price changes", "Price changes", "The orders count on these prices from the first day of the plan.")
    columns: list[Shown | None] = [
        ("product", "Product", TEXT, False),
        *grouping_columns(groupings),
        ("today", "Price today", PRICE, False),
        ("price", "New price", PRICE, False),
        ("change", "Change", CHANGE, False),
    ]
    if changes:
        show(page, changes, columns)
    else:
        page.text("None.", muted=True)
    return page.finish()


def _profit(decision: Decision) -> Sheet:
    page = Page("Profit", "The profit, and how far to trust it", headline(decision))
    page.heading("Before you act")
    page.text(*without_a_floor(decision.problem, decision.statement), *findings(decision))
    add_profit_with_stock(page, decision, how_solved(decision))
    return page.finish()

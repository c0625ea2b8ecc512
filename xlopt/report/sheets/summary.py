"""Summary, and the sheets of notes and problems."""

import math
import textwrap
from collections.abc import Sequence

from xlopt.analysis.outcome import Decision
from xlopt.analysis.today import current_prices
from xlopt.analysis.validation import FOLDS, Validation
from xlopt.errors import Alert, Fault
from xlopt.report import records
from xlopt.report.findings import findings, headline, how_solved
from xlopt.report.sheets.order_now import suppliers_to_order_from
from xlopt.report.sheets.page import MONEY, SHARE, TEXT, WHOLE, Heading, Page, exact_format
from xlopt.report.sheets.plan import PRICE, Shown, show, units_format
from xlopt.report.stock.outlook import demand_met
from xlopt.report.stock.to_place import order_now_sentence
from xlopt.report.stock.troubles import Trouble
from xlopt.report.stock.warnings import stock_warnings
from xlopt.report.words import LINES, OF_STOCK, STOCK_NOTE, counted, figure, ratio, signed
from xlopt.workbook.sheet import Cells, Sheet

PROBLEMS = "Problems"
# So that the Summary stays on one page.
_LEADING = 12  # products
_DROPPED = 4
_MOST_ALERTS = 4
_LONGEST_ALERT = 280  # characters, which is three lines
_BREAKDOWN = "From revenue to profit"
CHANGE = "+0.0%;-0.0%;0.0%"
_AUDITED = "The plan's figures were worked out again, and checked against your rules, without the solver."


def money_format(decision: Decision) -> str:
    """Choose the number format for amounts: cents, unless the whole problem is counted in less."""
    revenue = decision.statement.breakdown["revenue"]
    return exact_format([revenue, decision.statement.profit]) if 0 < revenue < 10 else MONEY


def summary_of_one_order(decision: Decision, notes: Sequence[Fault]) -> Sheet:
    """Lay out the key figures, the plan, its profit, what to check, and how it was solved."""
    page = Page("Summary", "Plan summary", headline(decision))
    amounts = money_format(decision)
    figures = add_key_figures(page, decision, amounts)
    _prices(page, decision, only_changes=False)
    breakdown = _breakdown(page, decision, amounts)
    _before_you_act(page, decision, notes)
    _how_solved(page, decision, how_solved(decision))
    if steps := _steps(decision):
        page.waterfall(_BREAKDOWN, steps, "Profit", page.room_beside(breakdown._replace(top=figures.top)))
    return page.finish()


def summary_with_stock(decision: Decision, notes: Sequence[Fault], troubles: list[Trouble]) -> Sheet:
    """Lay out what to order now, price changes and warnings, and only then the profit's lines and the proof."""
    problem = decision.problem
    page = Page("Summary", "Plan summary", order_now_sentence(problem, decision.statement))
    amounts = money_format(decision)
    add_key_figures(page, decision, amounts)
    suppliers_to_order_from(page, problem, decision.statement, amounts)
    has_prices_today = bool(current_prices(problem))
    if has_prices_today or decision.statement.plan.prices:
        page.heading("Price changes" if has_prices_today else "Prices")
        _prices(page, decision, only_changes=True)
    if warnings := stock_warnings(problem, decision.statement, troubles):
        page.heading("Warnings")
        page.text(*warnings)
    _before_you_act(page, decision, notes)
    add_profit_with_stock(page, decision, [headline(decision), *how_solved(decision)])
    return page.finish()


def add_profit_with_stock(page: Page, decision: Decision, proof: list[str]) -> None:
    """End a page with the profit's lines, their chart, and these sentences on how it was solved."""
    page.heading(f"The profit over {counted(decision.problem.settings.weeks, 'week')}")
    _breakdown(page, decision, money_format(decision))
    page.text(STOCK_NOTE, muted=True)
    room = page.room_below()
    _how_solved(page, decision, proof)
    page.waterfall(_BREAKDOWN, _steps(decision), "Profit", room)


def _steps(decision: Decision) -> list[tuple[str, float]]:
    lines = decision.statement.breakdown.items()
    return [(LINES[line], signed(line, amount)) for line, amount in lines if amount or line in OF_STOCK]


def _breakdown(page: Page, decision: Decision, amounts: str) -> Cells:
    statement = decision.statement
    lines = [*_steps(decision), ("Profit", statement.profit)]
    rows = [(name, amount, ratio(amount, statement.breakdown["revenue"])) for name, amount in lines]
    headings = [Heading(_BREAKDOWN), Heading("Amount", amounts), Heading("% of revenue", SHARE)]
    return page.table(headings, rows, total=True)


def _before_you_act(page: Page, decision: Decision, notes: Sequence[Fault]) -> None:
    found = findings(decision)
    if found or notes:
        page.heading("Before you act")
        page.text(*found)
    warn_of_notes(page, notes)


def warn_of_notes(page: Page, notes: Sequence[Fault]) -> None:
    """Repeat the first of the notes that must be seen, and point to the rest."""
    alerts = [note.message for note in notes if isinstance(note, Alert)]
    page.text(
        *(textwrap.shorten(alert, _LONGEST_ALERT, placeholder=" …") for alert in alerts[:_MOST_ALERTS]), warning=True
    )
    if notes:
        page.text(f"Read the {counted(len(notes), 'note')} on your input, on the Notes sheet.", warning=True)


def _how_solved(page: Page, decision: Decision, sentences: list[str]) -> None:
    if decision.validation:
        _validation(page, decision.validation, money_format(decision))
    page.heading("How it was solved")
    page.text(*sentences, _AUDITED)


def add_key_figures(page: Page, decision: Decision, amounts: str) -> Cells:
    """Add the table whose first figure, in B6, is the profit."""
    problem = decision.problem
    statement = decision.statement
    validation = decision.validation
    revenue = statement.breakdown["revenue"]
    sold = sum(statement.demand.values())
    figures: list[tuple[str, float | None, str]] = [
        ("Profit on these respondents" if validation else "Profit", statement.profit, amounts),
        *([("Profit to expect", validation.profit, amounts)] if validation else []),
        ("Revenue, without VAT" if problem.settings.vat else "Revenue", revenue, amounts),
    ]
    if problem.settings.weeks:  # so few, that the orders are on the first screen
        figures.append(("Demand met", demand_met(statement), SHARE))
    else:
        figures += [
            ("Profit % of revenue", ratio(statement.profit, revenue), SHARE),
            ("Products carried", len(statement.plan.prices), WHOLE),
            ("Suppliers used", len(statement.accounts), WHOLE),
        ]
        if not decision.from_sales:  # a history hardly shows how many people bought nothing
            figures.append(("Customers served", ratio(sold, float(problem.sizes.sum())), SHARE))
    table = page.table([Heading("Key figures"), Heading("This plan", amounts)], [row[:2] for row in figures])
    for row, (_, _, number_format) in enumerate(figures, start=1):
        if number_format != amounts:
            page.restyle(table, row, number_format)
    page.set_off(table, 2 if validation else 1)
    return table


def _prices(page: Page, decision: Decision, only_changes: bool) -> None:
    problem = decision.problem
    statement = decision.statement
    today = {problem.products[at].name: price for at, price in current_prices(problem).items()}
    carried = sorted(records.carried(problem, statement), key=lambda record: -record["revenue"])
    for record in carried:
        before = today.get(record["product"])
        record["change"] = "New" if before is None else ratio(record["price"] - before, before)
    columns: list[Shown | None] = [
        ("product", "Product" if only_changes else "Carry", TEXT, False),
        ("price", "Price", PRICE, False),
        ("change", "From today", CHANGE, False) if today else None,
        ("units", "Units", units_format(problem), False),
    ]
    kept = {r["product"] for r in carried if only_changes and math.isclose(today.get(r["product"], -1), r["price"])}
    listed = [record for record in carried if record["product"] not in kept]
    rows = listed[:_LEADING]
    if rest := listed[_LEADING:]:
        units = math.fsum(record["units"] for record in rest)
        rows.append({"product": f"and {len(rest)} more: see Assortment", "price": None, "change": None, "units": units})
    names = {record["product"] for record in carried}
    dropped = [name for name in today if name not in names]
    rows += [{"product": name, "price": None, "change": "Drop", "units": None} for name in dropped[:_DROPPED]]
    if dropped[_DROPPED:]:
        rows.append({"product": f"and {len(dropped) - _DROPPED} more", "price": None, "change": "Drop", "units": None})
    if rows:
        show(page, rows, columns, frozen=False)
    if kept:
        page.text(f"No change for {counted(len(kept), 'other product')}." if rows else "None.", muted=bool(rows))


def _validation(page: Page, validation: Validation, amounts: str) -> None:
    page.heading("How the spread was chosen")
    page.text(
        f"The respondents were split into {FOLDS} groups. For each spread, a plan was made without each group in turn, "
        "and that group then chose from its shelf. This is what those plans earned, scaled to the whole market."
    )
    rows = [
        (figure(spread), profit, "Chosen" if spread == validation.spread else None)
        for spread, profit in validation.curve.items()
    ]
    table = page.table([Heading("Spread"), Heading("Validated profit", amounts), Heading("")], rows)
    page.chart("Validated profit at each spread", table._replace(right=2), beside=True)


def _faults(page: Page, title: str, faults: Sequence[Fault]) -> Sheet:
    columns = {
        "Sheet": [fault.sheet for fault in faults],
        "Cell": [fault.cell for fault in faults],
        "For": [fault.label for fault in faults],
        title: [fault.message for fault in faults],
    }
    if not any(columns["For"]):
        del columns["For"]
    page.table([Heading(heading) for heading in columns], list(zip(*columns.values())), frozen=True)
    return page.finish()


def notes_sheet(notes: Sequence[Fault]) -> Sheet:
    """Lay out the Notes sheet, which lists the remarks on the input that did not stop the plan."""
    return _faults(
        Page("Notes", "Notes on your input", "None of these stopped the plan. Check that they are what you meant."),
        "Note",
        notes,
    )


def problems_sheet(title: str, problems: Sequence[Fault], retry: str = "press the button again") -> Sheet:
    """Lay out the Problems sheet, which lists what must be mended before a plan can be made."""
    page = Page(PROBLEMS, title, f"Nothing in your input was changed. Mend what is listed, and {retry}.")
    return _faults(page, "What is wrong, and what to do", problems)

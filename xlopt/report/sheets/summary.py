"""Summary, and the sheets of notes and problems."""

import math
from collections.abc import Sequence

from xlopt.analysis.outcome import Decision
from xlopt.analysis.today import current_prices
from xlopt.analysis.validation import FOLDS, Validation
from xlopt.errors import Fault
from xlopt.report import records
from xlopt.report.findings import findings, headline, how_solved
from xlopt.report.sheets.page import MONEY, SHARE, TEXT, WHOLE, Heading, Page, exact_format
from xlopt.report.sheets.plan import PRICE, Shown, show, units_format
from xlopt.report.words import LINES, counted, figure, ratio, signed
from xlopt.workbook.sheet import Cells, Sheet

PROBLEMS = "Problems"
# Products, so that the Summary stays on one page.
_LEADING = 12
_DROPPED = 4
_CHANGE = "+0.0%;-0.0%;0.0%"
_AUDITED = "The plan's figures were worked out again, and checked against your rules, without the solver."


def money_format(decision: Decision) -> str:
    """Choose the number format for amounts: cents, unless the whole category is counted in less."""
    revenue = decision.statement.breakdown["revenue"]
    return exact_format([revenue, decision.statement.profit]) if 0 < revenue < 10 else MONEY


def summary(decision: Decision, notes: Sequence[Fault]) -> Sheet:
    """Lay out the Summary sheet: key figures, the plan, its profit, what to check, and how it was solved."""
    page = Page("Summary", "Plan summary", headline(decision))
    amounts = money_format(decision)
    figures = _key_figures(page, decision, amounts)
    _the_plan(page, decision)
    statement = decision.statement
    revenue = decision.statement.breakdown["revenue"]
    lines = [(LINES[line], signed(line, amount)) for line, amount in statement.breakdown.items() if amount]
    rows = [(name, amount, ratio(amount, revenue)) for name, amount in [*lines, ("Profit", statement.profit)]]
    headings = [Heading("From revenue to profit"), Heading("Amount", amounts), Heading("% of revenue", SHARE)]
    breakdown = page.table(headings, rows, total=True)
    found = findings(decision)
    if found or notes:
        page.heading("Before you act")
        page.text(*found)
    if notes:
        page.text(f"Read the {counted(len(notes), 'note')} on your input, on the Notes sheet.", warning=True)
    if decision.validation:
        _validation(page, decision.validation, amounts)
    page.heading("How it was solved")
    page.text(*how_solved(decision), _AUDITED)
    if lines:
        page.waterfall("From revenue to profit", lines, "Profit", beside=breakdown._replace(top=figures.top))
    return page.finish()


def _key_figures(page: Page, decision: Decision, amounts: str) -> Cells:
    category = decision.category
    statement = decision.statement
    validation = decision.validation
    revenue = statement.breakdown["revenue"]
    sold = sum(statement.demand.values())
    figures = [
        ("Profit on these respondents" if validation else "Profit", statement.profit, amounts),
        *([("Profit to expect", validation.profit, amounts)] if validation else []),
        ("Revenue, without VAT" if category.settings.vat else "Revenue", revenue, amounts),
        ("Profit % of revenue", ratio(statement.profit, revenue), SHARE),
        ("Products carried", len(statement.plan.prices), WHOLE),
        ("Suppliers used", len(statement.accounts), WHOLE),
    ]
    if not decision.from_sales:  # a history hardly shows how many people bought nothing
        figures.append(("Customers served", ratio(sold, float(category.sizes.sum())), SHARE))
    table = page.table([Heading("Key figures"), Heading("This plan", amounts)], [row[:2] for row in figures])
    for row, (_, _, number_format) in enumerate(figures, start=1):
        if number_format != amounts:
            page.restyle(table, row, number_format)
    page.set_off(table, 2 if validation else 1)
    return table


def _the_plan(page: Page, decision: Decision) -> None:
    category = decision.category
    statement = decision.statement
    today = {category.products[at].name: price for at, price in current_prices(category).items()}
    carried = sorted(records.assortment(category, statement), key=lambda record: -record["revenue"])
    for record in carried:
        before = today.get(record["product"])
        record["change"] = "New" if before is None else ratio(record["price"] - before, before)
    columns: list[Shown | None] = [
        ("product", "Carry", TEXT, False),
        ("price", "Price", PRICE, False),
        ("change", "From today", _CHANGE, False) if today else None,
        ("units", "Units", units_format(category), False),
    ]
    rows = carried[:_LEADING]
    if rest := carried[_LEADING:]:
        units = math.fsum(record["units"] for record in rest)
        rows.append({"product": f"and {len(rest)} more: see Assortment", "price": None, "change": None, "units": units})
    dropped = [name for name in today if name not in {record["product"] for record in carried}]
    rows += [{"product": name, "price": None, "change": "Drop", "units": None} for name in dropped[:_DROPPED]]
    if dropped[_DROPPED:]:
        rows.append({"product": f"and {len(dropped) - _DROPPED} more", "price": None, "change": "Drop", "units": None})
    if rows:
        show(page, rows, columns, frozen=False)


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

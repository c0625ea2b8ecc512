"""Notes on the input of a plan by weeks: what it leaves out, and what it cannot see."""

from collections import defaultdict

from xlopt.problem.problem import Problem
from xlopt.problem.settings import Settings
from xlopt.problem.span import DAYS_IN
from xlopt.tables.findings import Findings
from xlopt.workbook.read.doubts import note_rows
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.read.stock.weeks import due_week, week_of
from xlopt.workbook.schema import WEEKS_TO_PLAN

_FEWEST_WEEKS_TO_SELL = 4  # with fewer, an order is sized by the worth of its leftovers more than by its sales
_LARGE_INDEX = 10  # few weeks sell ten times the usual, but an index that has 100 for the usual often is this large


def note_stock(problem: Problem, tables: Tables, findings: Findings) -> None:
    """Add the notes on a checked workbook that has Weeks to plan."""
    offered = {product.name for product, offers in zip(problem.products, problem.offers_of) if offers}
    _note_products(tables["Products"], offered, findings)
    _note_lead_times(problem, tables["Suppliers"], findings)
    _note_open_orders(tables["OnOrder"], offered, problem.settings, findings)
    _note_seasons([row for row in tables["Seasons"] if not row.defaults], problem, findings)


def _note_products(rows: list[Row], offered: set[str], findings: Findings) -> None:
    negative = [row for row in rows if row.values.get("Stock", 0) < 0]
    note_rows(negative, "Stock", "Stock is negative, and counts as 0.", findings)
    idle = [row for row in rows if row.values.get("Stock", 0) > 0 and row.values["Product"] not in offered]
    note_rows(idle, "Stock", "This Stock is ignored, since the product has no offer.", findings)
    brief = [row for row in rows if row.values.get("Shelf life", DAYS_IN["week"]) < DAYS_IN["week"]]
    message = "Shelf life is under 7 days, which a weekly plan cannot see. It counts as 7, so expect more waste."
    note_rows(brief, "Shelf life", message, findings)


def _note_lead_times(problem: Problem, rows: list[Row], findings: Findings) -> None:
    with_offers = {offer.supplier for offer in problem.offers}
    for at, (row, supplier) in enumerate(zip(rows, problem.suppliers)):
        left = problem.settings.weeks - supplier.lead_weeks
        if at not in with_offers or not supplier.lead_weeks or left >= _FEWEST_WEEKS_TO_SELL:
            continue
        effect = f"leaves only {left} week{'s' if left > 1 else ''} to sell in"
        effect = effect if left > 0 else "ends after the plan does, so nothing can be ordered there"
        enough = supplier.lead_weeks + _FEWEST_WEEKS_TO_SELL
        advice = f"Set Weeks to plan to {enough} or more."
        if enough > (WEEKS_TO_PLAN.most or 0):
            advice = f"That would take {enough} weeks to plan, which is more than a plan can have."
        findings.note(row.place("Lead time"), f'The Lead time of "{supplier.name}" {effect}. {advice}')


def _note_open_orders(rows: list[Row], offered: set[str], settings: Settings, findings: Findings) -> None:
    by_message = defaultdict(list)
    for row in rows:
        week = due_week(row, settings)
        if row.values["Product"] not in offered:
            by_message["Product", "This open order is ignored, since the product has no offer."].append(row)
        elif week > settings.weeks:
            by_message["Due", f"This open order is ignored, since it is due after week {settings.weeks}."].append(row)
        elif week < 1 and row.values.get("Assume on time"):
            by_message["Due", "This open order is overdue, and is ignored: it is taken to be in Stock."].append(row)
        elif week < 1:
            by_message["Due", "This open order is overdue, and is taken to arrive in week 1."].append(row)
    for (column, message), found in by_message.items():
        note_rows(found, column, message, findings)


def _note_seasons(rows: list[Row], problem: Problem, findings: Findings) -> None:
    settings = problem.settings
    within = [row for row in rows if 1 <= week_of(row.values["Week"], settings) <= settings.weeks]
    outside = [row for row in rows if isinstance(week := row.values["Week"], int) and not 1 <= week <= settings.weeks]
    message = f"This row of Seasons is ignored, since the plan has weeks 1 to {settings.weeks}."
    note_rows(outside, "Week", f"{message} Week 1 is the plan's first, not the calendar's.", findings)
    category_of = {product.name: product.category for product in problem.products}
    with_both = [row for row in within if row.values.keys() >= {"Product", "Category"}]
    unmatched = [row for row in with_both if category_of[row.values["Product"]] != row.values["Category"]]
    note_rows(unmatched, "Category", "This row of Seasons is ignored: its Product is not in its Category.", findings)
    large = [row for row in within if row.values["Index"] >= _LARGE_INDEX]
    message = f"Index is {_LARGE_INDEX} or more, so sales are that many times the usual. For 20% more, type 1.2."
    note_rows(large, "Index", message, findings)

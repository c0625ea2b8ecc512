"""All the result sheets of a decision, in order."""

from collections.abc import Sequence

from xlopt.analysis.outcome import Decision
from xlopt.errors import Fault
from xlopt.problem.halves import supplying_of
from xlopt.problem.supply.schedule import Schedule
from xlopt.problem.supply.single_order import SingleOrder
from xlopt.report.sheets import plan, risk, variations
from xlopt.report.sheets.delivery_calendar import delivery_calendar
from xlopt.report.sheets.fit import fit_sheet
from xlopt.report.sheets.negotiation import negotiation
from xlopt.report.sheets.order_now import order_now
from xlopt.report.sheets.purchase_orders import purchase_orders
from xlopt.report.sheets.stock_cover import stock_cover
from xlopt.report.sheets.summary import money_format, notes_sheet, summary_of_one_order, summary_with_stock
from xlopt.report.shop.groupings import has_many_products
from xlopt.report.shop.sheets import leading_sheets
from xlopt.report.stock.troubles import find_troubles
from xlopt.workbook.sheet import Sheet


def _for_deliveries(decision: Decision, notes: Sequence[Fault]) -> list[Sheet]:
    problem = decision.problem
    statement = decision.statement
    amounts = money_format(decision)
    troubles = find_troubles(problem, statement)
    if has_many_products(problem):
        summary, *details = leading_sheets(decision, notes, troubles)
    else:
        summary, details = summary_with_stock(decision, notes, troubles), []
    return [
        summary,
        order_now(problem, statement, amounts),
        *details,
        delivery_calendar(problem, statement, amounts),
        stock_cover(problem, statement, troubles),
    ]


def _for_one_order(decision: Decision, notes: Sequence[Fault]) -> list[Sheet]:
    return [summary_of_one_order(decision, notes)]


# Each kind of supply brings the sheets that come first. Its Summary has the profit in B6.
_FIRST_SHEETS = {Schedule: _for_deliveries, SingleOrder: _for_one_order}


def result_sheets(decision: Decision, notes: Sequence[Fault]) -> list[Sheet]:
    """The sheets that show this decision, with these notes on its input."""
    problem = decision.problem
    statement = decision.statement
    amounts = money_format(decision)
    notes = [*notes, *decision.notes]
    sheets = _FIRST_SHEETS[type(supplying_of(problem))](decision, notes)
    sheets += [
        plan.assortment(problem, statement, amounts),
        plan.orders(problem, statement, amounts),
        plan.shipments(problem, statement, amounts),
        plan.customers(problem, statement),
    ]
    if decision.from_sales and decision.from_sales.fit:
        sheets.append(fit_sheet(decision.from_sales.fit))
    if decision.comparisons:
        sheets.append(variations.comparison(decision, amounts))
    if decision.stress:
        sheets.append(risk.stress_test(decision, decision.stress, amounts))
    if decision.candidates:
        sheets.append(risk.safety_margins(decision, amounts))
    if decision.today:
        sheets.append(variations.today(decision, decision.today, amounts))
    if decision.scenarios:
        sheets.append(variations.what_ifs(decision, amounts))
    if decision.thresholds is not None:
        sheets.append(negotiation(decision, amounts))
    if notes:
        sheets.append(notes_sheet(notes))
    return sheets + (purchase_orders(problem, statement, amounts) if problem.settings.purchase_orders else [])

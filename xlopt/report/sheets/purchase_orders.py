"""A purchase order for each supplier. It shows nothing of other suppliers, of selling prices or of margins."""

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.problem.rounding import reaches
from xlopt.problem.supply.accounts import accounts_of
from xlopt.problem.supply.delivery import Delivery
from xlopt.report.loads import is_charged_by_volume, load_in_words, volume_of, weight_of
from xlopt.report.records import Record
from xlopt.report.rounded_orders import over_budget, oversteps
from xlopt.report.sheets.page import TEXT, WHOLE, Page
from xlopt.report.sheets.plan import PRICE, UNITS, Shown, show
from xlopt.report.span_words import span_in_words
from xlopt.report.stock.to_place import Placing, cases_of, to_order_now
from xlopt.report.stock.weeks import start_cell
from xlopt.report.words import counted, figure, in_its_currency, its_money, percent
from xlopt.workbook.sheet import Sheet

_BLANK = "_" * 24


def purchase_orders(problem: Problem, statement: Statement, amounts: str) -> list[Sheet]:
    """Lay out a purchase order for each supplier with an order to place now."""
    placings = sorted(to_order_now(problem, statement), key=lambda placing: placing.sent.supplier)
    if problem.settings.weeks:
        return [_dated_order(problem, placing, amounts) for placing in placings]
    together = ["Rounding up takes the orders past the Budget."] if over_budget(problem, statement) else []
    return [_single_order(problem, placing, amounts, together) for placing in placings]


def purchase_order(problem: Problem, placing: Placing, amounts: str) -> Sheet:
    """Lay out one purchase order, which says nothing of the others."""
    if problem.settings.weeks:
        return _dated_order(problem, placing, amounts)
    return _single_order(problem, placing, amounts, [])


def _single_order(problem: Problem, placing: Placing, amounts: str, if_rounded: list[str]) -> Sheet:
    is_rounded = placing.sent != placing.planned
    page = _begin(problem, placing.sent, f"Date: {_BLANK}")
    lines = order_lines(problem, placing)
    for line in lines:
        line["cases"] = line["pack"] and f"{figure(line['cases'], 0)} × {figure(line['pack'], 0)}"
    columns: list[Shown | None] = [
        *_names(lines),
        ("quantity", "Quantity", UNITS, True),
        ("planned", "Rounded up from", UNITS, False) if is_rounded else None,
        ("cases", "Cases", TEXT, False) if any(line["cases"] for line in lines) else None,
        *_costs(problem, placing, lines, amounts),
    ]
    show(page, lines, columns, frozen=False)
    span = problem.settings.span
    terms = [f"This order is for {span_in_words(span)} of sales."] if span else []
    terms += _delivery_terms(problem, placing.sent)
    (account,) = accounts_of(problem, [placing.sent])
    if account.rebate:
        share = percent(account.rebate / account.purchases)
        terms.append(
            f"Volume rebate due: {share}, which is {its_money(account.rebate, problem.suppliers[account.supplier])}."
        )
    return _end(page, problem, placing, terms, if_rounded if is_rounded else [])


def _dated_order(problem: Problem, placing: Placing, amounts: str) -> Sheet:
    """It claims no rebate, since that rests on later orders which are only a forecast."""
    delivery = placing.sent
    ordered, due = (_date(problem, week) for week in (delivery.order_week, delivery.week))
    page = _begin(problem, delivery, f"Order date: {ordered}     Delivery date: {due}")
    lines = order_lines(problem, placing)
    in_cases = any(line["cases"] for line in lines)
    columns: list[Shown | None] = [
        *_names(lines),
        ("cases", "Cases", WHOLE, True) if in_cases else None,
        ("pack", "Units a case", UNITS, False) if in_cases else None,
        ("quantity", "Units", UNITS, True),
        *_costs(problem, placing, lines, amounts),
    ]
    show(page, lines, columns, frozen=False)
    terms = _delivery_terms(problem, delivery)
    if delivery.shipment.cost:
        total = its_money(delivery.purchases + delivery.shipment.cost, problem.suppliers[delivery.supplier])
        terms.append(f"Total with freight: {total}.")
    return _end(page, problem, placing, terms, [])


def _date(problem: Problem, week: int) -> str:
    """A supplier would take a bare week number for the calendar's."""
    if problem.settings.plan_starts:
        return start_cell(problem.settings, week)
    return f"Week {week} (in {counted(week - 1, 'week')})" if week > 1 else "Week 1 (now)"


def _begin(problem: Problem, delivery: Delivery, dates: str) -> Page:
    supplier = problem.suppliers[delivery.supplier]
    page = Page(f"PO {supplier.name}", "Purchase order", f"To: {supplier.name}")
    page.text(f"Order number: {_BLANK}     {dates}", muted=True)
    page.text(f"Deliver to: {_BLANK * 2}", muted=True)
    page.gap()
    return page


def _names(lines: list[Record]) -> list[Shown | None]:
    ours = ("our_code", "Our code", TEXT, False) if any(line["our_code"] for line in lines) else None
    theirs = ("code", "Your code", TEXT, False) if any(line["code"] for line in lines) else None
    return [("product", "Product", TEXT, False), ours, theirs]


def _costs(problem: Problem, placing: Placing, lines: list[Record], amounts: str) -> list[Shown | None]:
    """A cost is shown as it was quoted, so that the supplier can check it against their own list."""
    supplier = problem.suppliers[placing.sent.supplier]
    currency = f" ({supplier.currency})" if supplier.convert_at and supplier.currency else ""
    quoted = [("case_cost", "Case cost"), ("unit_cost", "Unit cost")]
    shown = [
        (key, title + currency, PRICE, False) for key, title in quoted if any(line[key] is not None for line in lines)
    ]
    return [*shown, ("cost", f"Amount{currency}", amounts, True)]


def order_lines(problem: Problem, placing: Placing) -> list[Record]:
    """Give a record for each line, in the supplier's own currency and with nothing that it should not see."""
    supplier = problem.suppliers[placing.sent.supplier]
    found = []
    for line, exact in zip(placing.sent.lines, placing.planned.lines):
        offer = problem.offers[line.offer]
        cases = cases_of(problem, line)
        case_cost = float(f"{in_its_currency(line.cost, supplier) / cases:.12g}") if cases and offer.case_cost else None
        cost = in_its_currency(line.cost, supplier) if case_cost is None else float(f"{case_cost * (cases or 0):.12g}")
        record = {
            "product": problem.products[offer.product].name,
            "our_code": problem.products[offer.product].code or None,
            "code": offer.supplier_code,
            "quantity": line.quantity,
            "planned": exact.quantity,
            "cases": cases,
            "pack": offer.case_pack,
            "case_cost": case_cost,
            "unit_cost": cost / line.quantity if case_cost is None else None,
            "cost": cost,
        }
        found.append(record)
    return found


def _end(page: Page, problem: Problem, placing: Placing, terms: list[str], warnings: list[str]) -> Sheet:
    if warnings := [*oversteps(problem, placing), *warnings]:
        page.heading("Check before sending")
        page.text(*warnings, warning=True)
    if days := problem.suppliers[placing.sent.supplier].payment_days:
        terms = [*terms, f"Payment: {figure(days, 0)} days."]
    if terms:
        page.heading("Terms")
        page.text(*terms)
    return page.finish()


def _delivery_terms(problem: Problem, delivery: Delivery) -> list[str]:
    terms = []
    if any(line.tier and problem.offers[line.offer].incremental for line in delivery.lines):
        terms.append("Where a discount is incremental, the unit cost is the average over the order.")
    if delivery.shipment.trucks or delivery.shipment.ltl_weight:
        terms.append(_freight(problem, delivery))
    return terms


def _freight(problem: Problem, delivery: Delivery) -> str:
    supplier = problem.suppliers[delivery.supplier]
    load = delivery.shipment
    size = f"Delivery: a weight of {figure(weight_of(problem, delivery.lines), 0)}"
    if supplier.truck_volume:
        size += f" and a volume of {figure(volume_of(problem, delivery.lines), 0)}"
    if supplier.free_freight_from is not None and reaches(delivery.purchases, supplier.free_freight_from):
        return f"{size}. Freight is free, since the order reaches {its_money(supplier.free_freight_from, supplier)}."
    ways = []
    if load.trucks:
        ways.append(counted(load.trucks, "truck"))
    if load.ltl_weight:
        by_volume = is_charged_by_volume(problem, delivery)
        rest = load_in_words(problem, delivery, load.ltl_weight) if by_volume else figure(load.ltl_weight, 0)
        ways.append(f"{rest} by LTL")
    return f"{size}, as {' and '.join(ways)}. Freight: {its_money(load.cost, supplier)}."

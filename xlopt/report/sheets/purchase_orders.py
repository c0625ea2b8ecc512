"""A purchase order for each supplier. It shows nothing of other suppliers, of selling prices or of margins."""

from xlopt.problem.category import Category, Supplier
from xlopt.problem.ledger import Statement
from xlopt.problem.rounding import reaches
from xlopt.problem.supply.accounts import Account
from xlopt.problem.supply.delivery import Delivery
from xlopt.report.rounded_orders import over_budget, oversteps, rounded_accounts
from xlopt.report.sheets.page import TEXT, Page
from xlopt.report.sheets.plan import PRICE, UNITS, Shown, show
from xlopt.report.span_words import span_in_words
from xlopt.report.words import counted, figure, money, percent
from xlopt.workbook.sheet import Sheet

_BLANK = "_" * 24


def purchase_orders(category: Category, statement: Statement, amounts: str) -> list[Sheet]:
    """Lay out a purchase order for each supplier in the plan."""
    rounded = rounded_accounts(category, statement)
    together = ["Rounding up takes the orders past the Budget."] if over_budget(category, rounded) else []
    return [
        _order(category, planned, account, amounts, together if account != planned else [])
        for planned, account in zip(statement.accounts, rounded)
    ]


def _order(category: Category, planned: Account, account: Account, amounts: str, warnings: list[str]) -> Sheet:
    supplier = category.suppliers[account.supplier]
    page = Page(f"PO {supplier.name}", "Purchase order", f"To: {supplier.name}")
    page.text(f"Order number: {_BLANK}     Date: {_BLANK}", muted=True)
    page.text(f"Deliver to: {_BLANK * 2}", muted=True)
    page.gap()
    lines = [
        {
            "product": category.products[offer.product].name,
            "quantity": line.quantity,
            "planned": exact.quantity,
            "cases": f"{figure(line.quantity / offer.case_pack, 0)} × {figure(offer.case_pack, 0)}"
            if offer.case_pack
            else None,
            "unit_cost": line.cost / line.quantity,
            "cost": line.cost,
        }
        for line, exact in zip(account.lines, planned.lines)
        for offer in [category.offers[line.offer]]
    ]
    columns: list[Shown | None] = [
        ("product", "Product", TEXT, False),
        ("quantity", "Quantity", UNITS, True),
        ("planned", "Rounded up from", UNITS, False) if account != planned else None,
        ("cases", "Cases", TEXT, False) if any(line["cases"] for line in lines) else None,
        ("unit_cost", "Unit cost", PRICE, False),
        ("cost", "Amount", amounts, True),
    ]
    show(page, lines, columns, frozen=False)
    if warnings := [*oversteps(category, planned, account), *warnings]:
        page.heading("Check before sending")
        page.text(*warnings, warning=True)
    if terms := _terms(category, account):
        page.heading("Terms")
        page.text(*terms)
    return page.finish()


def _terms(category: Category, account: Account) -> list[str]:
    supplier = category.suppliers[account.supplier]
    terms = []
    if span := category.settings.span:
        terms.append(f"This order is for {span_in_words(span)} of sales.")
    if any(line.tier and category.offers[line.offer].incremental for line in account.lines):
        terms.append("Where a discount is incremental, the unit cost is the average over the order.")
    terms += [_freight(supplier, delivery) for delivery in account.deliveries if _is_shipped(delivery)]
    if account.rebate:
        share = percent(account.rebate / account.purchases)
        terms.append(f"Volume rebate due: {share}, which is {money(account.rebate)}.")
    if supplier.payment_days:
        terms.append(f"Payment: {figure(supplier.payment_days, 0)} days.")
    return terms


def _is_shipped(delivery: Delivery) -> bool:
    return bool(delivery.shipment.trucks or delivery.shipment.ltl_weight)


def _freight(supplier: Supplier, delivery: Delivery) -> str:
    load = delivery.shipment
    weight = f"Delivery: a weight of {figure(load.weight, 0)}"
    if supplier.free_freight_from is not None and reaches(delivery.purchases, supplier.free_freight_from):
        return f"{weight}. Freight is free, since the order reaches {money(supplier.free_freight_from)}."
    ways = []
    if load.trucks:
        ways.append(counted(load.trucks, "truck"))
    if load.ltl_weight:
        ways.append(f"{figure(load.ltl_weight, 0)} by LTL")
    return f"{weight}, as {' and '.join(ways)}. Freight: {money(load.cost)}."

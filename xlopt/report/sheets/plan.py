"""Assortment, Orders, Shipments and Customers."""

import math
from collections.abc import Sequence

import numpy as np

from xlopt.problem.customers.choice_sets import choice_sets, is_a_shop
from xlopt.problem.customers.interface import Shares
from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.problem.run_down import RUN_DOWN
from xlopt.report import records
from xlopt.report.held_prices import what_holds_prices
from xlopt.report.loads import has_truck_volume
from xlopt.report.records import BUYS_NOTHING, Record
from xlopt.report.sheets.page import SHARE, TEXT, WHOLE, Heading, Page, exact_format
from xlopt.report.shop.groupings import Groupings
from xlopt.report.stock.to_place import cases_of
from xlopt.report.supply_words import supply_words
from xlopt.report.words import STOCK_NOTE, lines_in_use, sells_fractions_of_whole_units
from xlopt.workbook.sheet import Sheet, Value

# Formats that are fitted to their column.
PRICE = "price"
UNITS = "units"

# A record's key, its title, its format, and whether it is totalled.
Shown = tuple[str, str, str, bool]


def show(
    page: Page, found: Sequence[Record], columns: Sequence[Shown | None], frozen: bool = True, filtered: bool = False
) -> None:
    """Add a table of these records to a page. A column that is None is left out."""
    shown = [column for column in columns if column]
    rows = [[record[key] for key, *_ in shown] for record in found]
    if total := any(summed for *_, summed in shown):
        sums = [math.fsum(record[key] or 0 for record in found) if summed else None for key, *_, summed in shown]
        rows.append(["Total", *sums[1:]])
    headings = [
        Heading(title, exact_format((row[at] for row in rows), 2 * (kind == PRICE)) if kind in (PRICE, UNITS) else kind)
        for at, (_, title, kind, _) in enumerate(shown)
    ]
    page.table(headings, rows, total=total, frozen=frozen, filtered=filtered)


def grouping_columns(groupings: Groupings, with_suppliers: bool = True) -> list[Shown]:
    """Give the columns by which a long table of products is filtered."""
    return [(key, title, TEXT, False) for key, title in groupings.titles(with_suppliers).items()]


def units_format(problem: Problem) -> str:
    """Choose the number format for units sold."""
    return "#,##0.0" if sells_fractions_of_whole_units(problem) else UNITS


def _held_by(found: list[Record]) -> Shown | None:
    return ("held_by", "Price held by", TEXT, False) if any(record["held_by"] for record in found) else None


def _products(page: Page, problem: Problem, found: list[Record], money: str, groupings: Groupings) -> None:
    columns: list[Shown | None] = [
        ("product", "Product", TEXT, False),
        *grouping_columns(groupings),
        ("price", "Price", PRICE, False),
        ("units", "Units sold", units_format(problem), True),
        ("extra_units", "Extra units", units_format(problem), True) if problem.overbuyable else None,
        ("unit_cost", "Unit cost paid", PRICE, False),
        ("margin", "Margin %", SHARE, False),
        ("tier", "Tier reached", TEXT, False) if any(offer.tiers for offer in problem.offers) else None,
        ("revenue", "Revenue", money, True),
        ("purchases", "Purchases", money, True),
        ("other_costs", "Other costs", money, True),
        ("profit", "Profit", money, True),
        _held_by(found),
    ]
    show(page, found, columns)
    credits = ", less rebates, payment credit and salvage" if len(lines_in_use(problem)) > 5 else ""
    page.text(_how_shared(problem, credits), muted=True)


def _products_with_stock(page: Page, problem: Problem, found: list[Record], money: str, groupings: Groupings) -> None:
    units = units_format(problem)
    columns: list[Shown | None] = [
        ("product", "Product", TEXT, False),
        *grouping_columns(groupings),
        ("price", "Price", PRICE, False),
        ("owned", "In stock or\non order", UNITS, True),
        ("ordered", "Units to\norder", UNITS, True),
        ("units", "Units sold", units, True),
        ("waste", "Waste", units, True) if any(record["waste"] for record in found) else None,
        ("extra_units", "Left over", units, True),
        ("unit_cost", "Unit cost\npaid", PRICE, False),
        ("margin", "Margin %", SHARE, False),
        ("revenue", "Revenue", money, True),
        ("purchases", "Purchases", money, True),
        ("other_costs", "Other\ncosts", money, True),
        ("holding", "Holding", money, True),
        ("shortage", "Shortage\n(not cash)", money, True),
        ("stock_change", "Change\nin stock", money, True),
        ("profit", "Profit", money, True),
        _held_by(found),
    ]
    show(page, [record | {"price": "Not carried"} if record["price"] is None else record for record in found], columns)
    credits = ", less rebates and payment credit" if {"rebates", "payment_credit"} & {*lines_in_use(problem)} else ""
    page.text(f"These are the totals of all the weeks. {_how_shared(problem, credits)}", STOCK_NOTE, muted=True)


def _how_shared(problem: Problem, credits: str) -> str:
    vat = "Prices include VAT, and margins and revenue do not. " if problem.settings.vat else ""
    load = "weight, or by volume where that fills the truck" if has_truck_volume(problem) else "weight"
    return (
        f"{vat}Margin % is price less unit cost paid, as a share of price. Other costs are fixed costs and "
        f"freight{credits}. A supplier's freight is shared out by {load}, and its other amounts by purchases."
    )


def _why_left_out(problem: Problem, at: int) -> str | None:
    product = problem.products[at]
    if product.is_run_down:
        return RUN_DOWN
    if product.carry == "Never":
        return "Never"
    return None if problem.offers_of[at] else "No offer"


def assortment(problem: Problem, statement: Statement, money: str) -> Sheet:
    """Lay out the Assortment sheet."""
    page = Page("Assortment", "Assortment", "What to carry, at what price, and what each product earns.")
    held = what_holds_prices(problem, statement.plan.prices)
    found = [record | {"held_by": held.get(record["product"])} for record in records.assortment(problem, statement)]
    groupings = Groupings(problem, statement)
    add_products = _products_with_stock if problem.settings.weeks else _products
    add_products(page, problem, groupings.added_to(found), money, groupings)
    left_out = [
        (product.name, _why_left_out(problem, at))
        for at, product in enumerate(problem.products)
        if at not in statement.plan.prices and at not in problem.rival_prices
    ]
    if left_out:
        page.heading("Not carried")
        page.text("; ".join(f"{name} ({why})" if why else name for name, why in left_out))
    return page.finish()


def orders(problem: Problem, statement: Statement, money: str) -> Sheet:
    """Lay out the Orders sheet."""
    words = supply_words(problem)
    page = Page("Orders", "Orders", words.orders_subtitle)
    lines = (line for account in statement.accounts for line in account.lines)
    found = [
        record | {"cases": cases_of(problem, line)} for record, line in zip(records.orders(problem, statement), lines)
    ]
    groupings = Groupings(problem, statement)
    found = groupings.added_to(found)
    columns: list[Shown | None] = [
        ("supplier", "Supplier", TEXT, False),
        ("product", "Product", TEXT, False),
        *grouping_columns(groupings, with_suppliers=False),
        ("quantity", "Quantity", UNITS, True),
        ("cases", "Cases", WHOLE, True) if any(record["cases"] for record in found) else None,
        ("unit_cost", "Unit cost paid", PRICE, False),
        ("tier", words.tier_heading, TEXT, False) if any(offer.tiers for offer in problem.offers) else None,
        ("cost", "Cost", money, True),
        ("fixed_cost", "Fixed cost", money, True),
        ("weight", "Weight", UNITS, True) if any(product.weight for product in problem.products) else None,
    ]
    show(page, found, columns)
    return page.finish()


def shipments(problem: Problem, statement: Statement, money: str) -> Sheet:
    """Lay out the Shipments sheet."""
    total = supply_words(problem).whole_plan
    page = Page("Shipments", "Shipments", f"How each supplier's orders travel, and what the supplier costs {total}.")
    by_volume = has_truck_volume(problem)
    lines = lines_in_use(problem)
    columns: list[Shown | None] = [
        ("supplier", "Supplier", TEXT, False),
        ("weight", "Weight", UNITS, True),
        ("volume", "Volume", UNITS, True) if by_volume else None,
        ("charged_weight", "Charged load", UNITS, True) if by_volume else None,
        ("trucks", "Trucks", WHOLE, True),
        ("truck_fill", "How full", SHARE, False),
        ("ltl_weight", "LTL load" if by_volume else "LTL weight", UNITS, True),
        ("cost", "Freight", money, True),
        ("purchases", "Purchases", money, True),
        ("fixed_costs", "Fixed costs", money, True),
        ("rebate", "Less rebate", money, True) if "rebates" in lines else None,
        ("payment_credit", "Less payment credit", money, True) if "payment_credit" in lines else None,
        ("net_cost", "Net cost", money, True),
    ]
    show(page, records.shipments(problem, statement), columns)
    if by_volume:
        page.text(
            "A delivery's charged load is the greater of its weight, and its volume × Truck capacity ÷ Truck volume. "
            "How full is the average over the trucks. LTL load is the part that goes as less-than-truckload freight.",
            muted=True,
        )
    elif any(supplier.charges_freight for supplier in problem.suppliers):
        page.text(
            "How full is the average over the trucks. LTL weight goes as less-than-truckload freight.", muted=True
        )
    else:
        page.text("No supplier charges freight.", muted=True)
    return page.finish()


def _customer_shares(problem: Problem, statement: Statement, shares: Shares) -> Sheet:
    page = Page("Customers", "Customers", "The share of each segment that buys each product.")
    columns = [(problem.products[product].name, own) for product, own in zip(statement.plan.prices, shares.ours.T)]
    if problem.rival_prices:
        columns.append(("Not yours", shares.rivals))
    columns.append(("Buys nothing", shares.nothing))
    titles, figures = zip(*columns)
    table = np.column_stack(figures)
    sizes = problem.sizes.tolist()
    spreads = shares.spreads.tolist()
    rows = [[*facts, *own] for *facts, own in zip(problem.segments, sizes, spreads, table.tolist())]
    rows.append(["Total", math.fsum(sizes), None, *(problem.sizes @ table / (sum(sizes) or 1.0)).tolist()])
    headings = [Heading("Segment"), Heading("Size", exact_format(sizes, 0)), Heading("Spread", exact_format(spreads))]
    page.table([*headings, *(Heading(title, SHARE) for title in titles)], rows, total=True, frozen=True)
    return page.finish()


def _customers_of_a_shop(problem: Problem, statement: Statement) -> Sheet:
    """A column for each product would leave nearly every cell empty."""
    page = Page("Customers", "Customers", "The share of each segment that buys, and what it buys most.")
    rows: list[list[Value]] = []
    for choice_set, shares in zip(choice_sets(problem), statement.shares):
        alone = choice_set.alone
        for segment, size, spread, own in zip(
            alone.segments, alone.sizes.tolist(), shares.spreads.tolist(), shares.ours
        ):
            most = problem.products[shares.products[own.argmax()]].name if own.any() else None
            rows.append([segment, size, spread, float(own.sum()), most, float(own.max()) if most else None])
    headings = [Heading("Segment"), Heading("Size", WHOLE), Heading("Spread", exact_format(row[2] for row in rows))]
    headings += [Heading("Buys from you", SHARE), Heading("Buys most"), Heading("Its share", SHARE)]
    page.table(headings, rows, frozen=True)
    return page.finish()


def customers(problem: Problem, statement: Statement) -> Sheet:
    """Lay out the Customers sheet, with shares where segments split."""
    if is_a_shop(problem):
        return _customers_of_a_shop(problem, statement)
    if statement.shares:
        return _customer_shares(problem, statement, statement.shares[0])
    page = Page("Customers", "Customers", "What each segment buys, and how close it is to choosing otherwise.")
    found = records.customers(problem, statement)
    for record in found:
        rival = record["buys_instead"] and f"{record['buys_instead']} (a rival's)"
        record |= {
            "buys": record["product"] or rival or BUYS_NOTHING,
            "flag": "Indifferent" if record["indifferent"] else "",
        }
    columns: list[Shown | None] = [
        ("segment", "Segment", TEXT, False),
        ("size", "Size", UNITS, True),
        ("buys", "Buys", TEXT, False),
        ("price", "Price", PRICE, False),
        ("reservation_price", "Would pay", PRICE, False),
        ("surplus", "Surplus", PRICE, False),
        ("next_best", "Next best option", TEXT, False),
        ("lead", "Ahead by", PRICE, False),
        ("flag", "Flag", TEXT, False),
    ]
    show(page, found, columns)
    page.text(
        "Surplus is what a customer would pay, less the price. An indifferent segment gains as much from its next best "
        "option, and the plan counts on it choosing your way. A Safety margin in Settings rules that out.",
        muted=True,
    )
    return page.finish()

"""Terms that make no sense together."""

import math
from collections import defaultdict
from itertools import pairwise

from xlopt.optimize.arrays.extremes import find_extreme
from xlopt.optimize.arrays.presolve import presolved
from xlopt.problem.numbers import has_large_numbers
from xlopt.problem.problem import Problem, Product, round_up
from xlopt.tables.findings import Findings
from xlopt.tables.text import listed
from xlopt.workbook.read.extremes import extreme_fault
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.read.spreads import check_spreads, note_products_without_offer
from xlopt.workbook.read.stock.checks import check_dates
from xlopt.workbook.read.stock.volumes import check_truck_volumes


def check_tables(tables: Tables, findings: Findings) -> None:
    """Report the clashes of terms that the rows show, even when some of their cells were refused."""
    for name, low, high in (
        ("Offers", "Min order", "Max order"),
        ("Products", "Min price", "Max price"),
        ("PriceGaps", "Min ratio", "Max ratio"),
    ):
        for row in tables.get(name, []):
            if row.values.get(low, 0) > row.values.get(high, float("inf")):
                message = (
                    f"{low} ({row.values[low]:.12g}) is above {high} ({row.values[high]:.12g}). Correct one of them."
                )
                findings.fault(row.place(low), message)
    for row in tables.get("Suppliers", []):
        if "Truck capacity" in row.values and not row.filled("Truck rate"):
            findings.fault(row.place("Truck rate"), "Truck rate is missing. Fill it in, or clear Truck capacity.")
        elif row.values.get("Truck rate") and not row.filled("Truck capacity"):
            message = "Truck capacity is missing, and must be above 0. Fill it in, or clear Truck rate."
            findings.fault(row.place("Truck capacity"), message)
    for row in tables.get("PriceGaps", []):
        if row.values.get("Product", "") == row.values.get("Compared with"):
            findings.fault(row.place("Compared with"), "A product cannot be compared with itself. Name another.")
    check_spreads(tables, findings)
    check_dates(tables, findings)
    check_truck_volumes(tables, findings)
    if "Offers" in tables:
        _check_tiers(tables, findings)
        if "Products" in tables:
            _check_products(tables, findings)


def offer_key(row: Row) -> tuple[str, str]:
    """Return a row's product and supplier, with a blank for one that it lacks."""
    return row.values.get("Product", ""), row.values.get("Supplier", "")


def _check_tiers(tables: Tables, findings: Findings) -> None:
    offers = {offer_key(row): row for row in tables["Offers"]}
    tiers = defaultdict(list)
    all_read = all(all(key) for key in offers)
    for row in tables.get("Discounts", []):
        key = offer_key(row)
        if all(key) and key not in offers and all_read:
            message = f'Offers has no row for "{key[0]}" from "{key[1]}". Add one with its cost before discounts.'
            findings.fault(row.place("Product"), message)
        elif all(key) and key in offers and not row.refused:
            tiers[key].append(row)
    for key, rows in tiers.items():
        for before, row in pairwise([offers[key], *sorted(rows, key=lambda row: row.values["Min quantity"])]):
            cost = row.values["Unit cost"]
            earlier = before.values.get("Unit cost", float("inf"))
            if cost > earlier:
                findings.fault(
                    row.place("Unit cost"),
                    f"This tier costs {cost:.12g}, which is dearer than the {earlier:.12g} for a smaller order "
                    f"({before.place('Unit cost')}). A larger order may not cost more per unit: correct one of them.",
                )


def _check_products(tables: Tables, findings: Findings) -> None:
    products = {row.values.get("Product", ""): row for row in tables["Products"]}
    freight = {
        row.values.get("Supplier")
        for row in tables.get("Suppliers", [])
        if row.filled("Truck capacity") or row.filled("LTL rate")
    }
    for offer in (row for row in tables["Offers"] if all(offer_key(row))):
        name, supplier = offer_key(offer)
        row = products.get(name, Row({}))
        if "Competitor price" in row.values:
            findings.fault(
                offer.place("Product"),
                f'"{name}" has a Competitor price ({row.place("Competitor price")}), so it is a rival\'s product and '
                "can have no offer. Remove one, or give the rival's version a row of its own.",
            )
        elif supplier in freight and not row.filled("Weight") and (name in products or "" not in products):
            place = row.place("Weight") if name in products else offer.place("Product")
            findings.fault(
                place, f'"{name}" needs a Weight in Products, since its supplier charges freight. It may be 0.'
            )
    for row in products.values():
        if "Competitor price" in row.values and row.values.get("Carry") == "Must":
            findings.fault(row.place("Carry"), "A rival's product cannot be carried. Clear Carry or Competitor price.")


def check_problem(problem: Problem, tables: Tables, findings: Findings) -> None:
    """Report what shows only once the terms are put together. Offers are in the order of their rows."""
    products = {row.values["Product"]: row for row in tables["Products"]}
    for row, supplier in zip(tables["Suppliers"], problem.suppliers):
        if problem.least_share_paid(supplier) <= 0:
            message = (
                "Payment credit and rebate together return all that is spent. Check Payment days and Cost of capital."
            )
            findings.fault(row.place("Payment days"), message)
        elif supplier.payment_days and not problem.settings.cost_of_capital:
            findings.note(row.place("Payment days"), "Payment days earn nothing until Cost of capital is set.")
    for row, offer in zip(tables["Offers"], problem.offers):
        name = problem.products[offer.product].name
        if not problem.usable(offer) and offer.max_order:
            message = (
                f'No quantity fits this offer\'s Min order, Max order and Case pack, so it is unusable for "{name}".'
            )
            findings.note(row.place("Max order"), message)
        elif problem.pays_without_end(offer) and problem.products[offer.product].salvage_value:
            findings.fault(
                products[name].place("Salvage value"),
                f'Salvage value is above what an extra unit of "{name}" costs ({row.place("Unit cost")}), so '
                "buying more always pays. Lower it, or give the offer a Max order.",
            )
    if not findings.faults and has_large_numbers(problem) and (found := find_extreme(problem, *presolved(problem)[1:])):
        findings.faults.append(extreme_fault(found, tables))
    for product, offers in zip(problem.products, problem.offers_of):
        if product.name in products:
            _note_no_price(problem, product, products[product.name], findings)
        elif offers:
            _note_no_price(problem, product, tables["Offers"][offers[0]], findings)
    note_products_without_offer(problem, tables, findings)


def _note_no_price(problem: Problem, product: Product, row: Row, findings: Findings) -> None:
    """Note a product that its limits leave no price for."""
    lowest, highest = problem.price_range(product)
    limits = problem.price_limits(product)
    rules = {limit.rule for limit in limits if limit.lowest == lowest > 0 or limit.highest == highest < math.inf}
    grid = problem.settings.price_grid
    if lowest > highest and rules <= {"Min price", "Max price", "Max price change"}:
        message = f'No price fits both the bounds of "{product.name}" and Max price change, so it cannot be carried.'
        findings.note(row.place("Current price"), message)
    elif lowest > highest:
        message = f'"{product.name}" would have to cost at least {lowest:.6g} and at most {highest:.6g}'
        findings.note(row.place("Product"), f"{message}, by {listed(sorted(rules))}. So it cannot be carried.")
    elif lowest < highest and grid and round_up(lowest - grid[1], grid[0]) > highest - grid[1] + 1e-9:
        message = f'No price from {lowest:.12g} to {highest:.12g} fits Price step and Price ending, so "{product.name}"'
        findings.note(row.place("Max price"), f"{message} cannot be carried.")

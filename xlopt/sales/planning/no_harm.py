"""The defaults of a plan from sales that depend on costs and rules, and so are settled once those are put together."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlopt.demand.facts import ProductFacts
from xlopt.problem.category import Category, Product
from xlopt.problem.price_rules import broken_links, links
from xlopt.problem.rounding import is_multiple
from xlopt.problem.run_down import run_down
from xlopt.sales.planning.endings import with_todays_endings
from xlopt.sales.planning.labels import least_landed_cost, with_small_gains_held
from xlopt.sales.planning.widening import widened
from xlopt.workbook.read.cells.text import listed
from xlopt.workbook.read.findings import Findings
from xlopt.workbook.read.rows import Row, Tables

BOUNDS = frozenset({"Min price", "Max price"})
_MOST_NAMED = 50  # products in a warning that the buyer has to act on


def doing_no_harm(category: Category, facts: Sequence[ProductFacts], tables: Tables, findings: Findings) -> Category:
    """Settle which prices may move, and which products are not to be bought."""
    by_name = {own.product: own for own in facts}
    rows = {row.values["Product"]: row for row in tables["Products"]}
    known = {
        at: (by_name[product.name], rows[product.name])
        for at, product in enumerate(category.products)
        if product.name in by_name and product.name in rows and by_name[product.name].has_own_forecast
    }
    if not known or category.spreads is None:
        return widened(category, tables, findings)
    revived = {at: own.revival for at, (own, row) in known.items() if row.typed.get("Carry") == "Must" and own.revival}
    category = _with_revived(category, revived)
    by_default = {at for at, (_, row) in known.items() if row.defaults >= BOUNDS}
    free = {at: known[at][0].elasticity_error for at in sorted(by_default) if _may_be_held(category, at)}
    for at in _tied_at_other_prices(category):
        free.pop(at, None)
    category = with_todays_endings(category, by_default)
    free = {at: error for at, error in free.items() if _has_a_range(category.products[at])}
    category = widened(with_small_gains_held(category, free), tables, findings)
    unruled = {at: row for at, (_, row) in known.items() if "Carry" not in row.typed and category.offers_of[at]}
    return _keeping_their_worth(_without_losses(category, unruled, findings), list(unruled))


def _with_revived(category: Category, revived: dict[int, float]) -> Category:
    """A product that has stopped, and that the buyer makes a Must, is taken to sell as it did before."""
    if not revived:
        return category
    added = np.zeros(len(category.products))
    added[list(revived)] = list(revived.values())
    return replace(category, reservation_prices=category.reservation_prices + added)


def _tied_at_other_prices(category: Category) -> set[int]:
    """Give the products that a price rule ties to another, if today's prices break any rule."""
    today = {at: own.current_price for at, own in enumerate(category.products) if own.current_price is not None}
    is_too_low = any(category.price_range(category.products[at])[0] > price for at, price in today.items())
    if not category.has_price_links or not (is_too_low or any(broken_links(category, today))):
        return set()
    return {product for link in links(category) for product in link[:2]}


def _has_a_range(product: Product) -> bool:
    return product.min_price < product.max_price


def _may_be_held(category: Category, at: int) -> bool:
    """Say whether a product has a range of prices, and the buyer's own rules allow today's."""
    product = category.products[at]
    today = product.current_price
    if not (today and _has_a_range(product) and category.offers_of[at] and category.is_wanted[at]):
        return False
    lowest, highest = category.price_range(product)
    grid = category.settings.price_grid
    return product.carry != "Never" and lowest <= today <= highest and (not grid or is_multiple(today, *grid))


def _without_losses(category: Category, rows: dict[int, Row], findings: Findings) -> Category:
    """Run down what sells below its cost, unless the buyer's own limits or rules let its price rise above that."""
    below = {}
    for at, row in rows.items():
        product = category.products[at]
        lowest, highest = category.price_range(product)
        price = highest if "Max price" in row.typed else max(lowest, product.current_price or 0.0)
        cost = least_landed_cost(category, at)
        if not product.is_run_down and category.settings.net(price) < cost * (1 - 1e-9):
            below[at] = f'"{product.name}" ({category.settings.net(price):.6g} against {cost:.6g})'
    if not below:
        return category
    message = f"These sell below cost, so they are not ordered: {listed(below.values(), most=_MOST_NAMED)}."
    advice = "Check the cost, or give a higher Min price. To order one all the same, set its Carry to Must."
    findings.warn(rows[min(below)].place("Product"), f"{message} {advice}")
    products = list(category.products)
    for at in below:
        today = products[at].current_price
        if today and rows[at].defaults >= BOUNDS and not (category.has_price_links or category.settings.min_margin):
            products[at] = replace(products[at], min_price=today, max_price=today)
    return run_down(replace(category, products=tuple(products)), below)


def _keeping_their_worth(category: Category, unruled: list[int]) -> Category:
    """The stock of what is run down by default is not written off. Whether it ever sells is not this plan's doing."""
    products = list(category.products)
    for at in unruled:
        product = products[at]
        if product.is_run_down and product.carry == "Must" and not product.has_salvage_value and not product.shelf_life:
            worth = category.settings.leftover_value * category.unit_values[at]
            products[at] = replace(product, salvage_value=worth, has_salvage_value=True)
    return replace(category, products=tuple(products))

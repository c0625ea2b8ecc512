"""The defaults of a plan from sales that depend on costs and rules, and so are settled once those are put together."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlopt.demand.facts import ProductFacts
from xlopt.problem.price_rules import broken_links, links
from xlopt.problem.problem import Problem, Product
from xlopt.problem.rounding import is_multiple
from xlopt.problem.run_down import run_down
from xlopt.sales.planning.endings import with_todays_endings
from xlopt.sales.planning.labels import least_landed_cost, with_small_gains_held
from xlopt.sales.planning.widening import widened
from xlopt.tables.findings import Findings
from xlopt.tables.text import listed
from xlopt.workbook.read.rows import Row, Tables

BOUNDS = frozenset({"Min price", "Max price"})
_MOST_NAMED = 50  # products in a warning that the buyer has to act on


def doing_no_harm(problem: Problem, facts: Sequence[ProductFacts], tables: Tables, findings: Findings) -> Problem:
    """Settle which prices may move, and which products are not to be bought."""
    by_name = {own.product: own for own in facts}
    rows = {row.values["Product"]: row for row in tables["Products"]}
    known = {
        at: (by_name[product.name], rows[product.name])
        for at, product in enumerate(problem.products)
        if product.name in by_name and product.name in rows and by_name[product.name].has_own_forecast
    }
    if not known or problem.spreads is None:
        return widened(problem, tables, findings)
    revived = {at: own.revival for at, (own, row) in known.items() if row.typed.get("Carry") == "Must" and own.revival}
    problem = _with_revived(problem, revived)
    by_default = {at for at, (_, row) in known.items() if row.defaults >= BOUNDS}
    free = {at: known[at][0].elasticity_error for at in sorted(by_default) if _may_be_held(problem, at)}
    for at in _tied_at_other_prices(problem):
        free.pop(at, None)
    problem = with_todays_endings(problem, by_default)
    free = {at: error for at, error in free.items() if _has_a_range(problem.products[at])}
    problem = widened(with_small_gains_held(problem, free), tables, findings)
    unruled = {at: row for at, (_, row) in known.items() if "Carry" not in row.typed and problem.offers_of[at]}
    return _keeping_their_worth(_without_losses(problem, unruled, findings), list(unruled))


def _with_revived(problem: Problem, revived: dict[int, float]) -> Problem:
    """A product that has stopped, and that the buyer makes a Must, is taken to sell as it did before."""
    if not revived:
        return problem
    added = np.zeros(len(problem.products))
    added[list(revived)] = list(revived.values())
    return replace(problem, reservation_prices=problem.reservation_prices + added)


def _tied_at_other_prices(problem: Problem) -> set[int]:
    """Give the products that a price rule ties to another, if today's prices break any rule."""
    today = {at: own.current_price for at, own in enumerate(problem.products) if own.current_price is not None}
    is_too_low = any(problem.price_range(problem.products[at])[0] > price for at, price in today.items())
    if not problem.has_price_links or not (is_too_low or any(broken_links(problem, today))):
        return set()
    return {product for link in links(problem) for product in link[:2]}


def _has_a_range(product: Product) -> bool:
    return product.min_price < product.max_price


def _may_be_held(problem: Problem, at: int) -> bool:
    """Say whether a product has a range of prices, and the buyer's own rules allow today's."""
    product = problem.products[at]
    today = product.current_price
    if not (today and _has_a_range(product) and problem.offers_of[at] and problem.is_wanted[at]):
        return False
    lowest, highest = problem.price_range(product)
    grid = problem.settings.price_grid
    return product.carry != "Never" and lowest <= today <= highest and (not grid or is_multiple(today, *grid))


def _without_losses(problem: Problem, rows: dict[int, Row], findings: Findings) -> Problem:
    """Run down what sells below its cost, unless the buyer's own limits or rules let its price rise above that."""
    below = {}
    for at, row in rows.items():
        product = problem.products[at]
        lowest, highest = problem.price_range(product)
        price = highest if "Max price" in row.typed else max(lowest, product.current_price or 0.0)
        cost = least_landed_cost(problem, at)
        if not product.is_run_down and problem.settings.net(price) < cost * (1 - 1e-9):
            below[at] = f'"{product.name}" ({problem.settings.net(price):.6g} against {cost:.6g})'
    if not below:
        return problem
    message = f"These sell below cost, so they are not ordered: {listed(below.values(), most=_MOST_NAMED)}."
    advice = "Check the cost, or give a higher Min price. To order one all the same, set its Carry to Must."
    findings.warn(rows[min(below)].place("Product"), f"{message} {advice}")
    products = list(problem.products)
    for at in below:
        today = products[at].current_price
        if today and rows[at].defaults >= BOUNDS and not (problem.has_price_links or problem.settings.min_margin):
            products[at] = replace(products[at], min_price=today, max_price=today)
    return run_down(replace(problem, products=tuple(products)), below)


def _keeping_their_worth(problem: Problem, unruled: list[int]) -> Problem:
    """The stock of what is run down by default is not written off. Whether it ever sells is not this plan's doing."""
    products = list(problem.products)
    for at in unruled:
        product = products[at]
        if product.is_run_down and product.carry == "Must" and not product.has_salvage_value and not product.shelf_life:
            worth = problem.settings.leftover_value * problem.unit_values[at]
            products[at] = replace(product, salvage_value=worth, has_salvage_value=True)
    return replace(problem, products=tuple(products))

"""The default limits on prices, widened where the price rules would otherwise leave a product no price."""

import math
from dataclasses import replace

import numpy as np

from xlopt.optimize.arrays.links import Links
from xlopt.optimize.arrays.rounding import onto_grid
from xlopt.problem.problem import Problem
from xlopt.problem.terms import TIES_AND_MARGIN
from xlopt.tables.findings import Findings
from xlopt.workbook.read.rows import Tables

_NAMED = 10  # products in the note


def widened(problem: Problem, tables: Tables, findings: Findings) -> Problem:
    """Widen the defaults just enough that all of today's products can stay. It raises prices rather than cut them."""
    if not problem.terms & TIES_AND_MARGIN:
        return problem
    rows = {row.values["Product"]: row for row in tables["Products"]}
    shelf = [
        at
        for at, product in enumerate(problem.products)
        if problem.offers_of[at] and product.carry != "Never" and (product.current_price or product.carry == "Must")
    ]
    products = [problem.products[at] for at in shelf]
    defaults = [rows[product.name].defaults if product.name in rows else frozenset() for product in products]
    typed = [
        replace(
            product,
            min_price=0.0 if "Min price" in own else product.min_price,
            max_price=math.inf if "Max price" in own else product.max_price,
        )
        for product, own in zip(products, defaults)
    ]
    prices = _least_prices(problem, shelf, np.array([problem.price_range(p) for p in typed]).reshape(-1, 2))
    changed = {}
    for at, product, own, price in zip(shelf, products, defaults, prices.tolist()):
        if price > product.max_price and "Max price" in own:
            changed[at] = replace(product, max_price=price)
        elif price < product.min_price and "Min price" in own:
            changed[at] = replace(product, min_price=price)
    if changed:
        moves = [f'"{problem.products[at].name}" to {price:.6g}' for at, price in zip(shelf, prices) if at in changed]
        more = f", and {len(moves) - _NAMED} more" if len(moves) > _NAMED else ""
        message = (
            f"Today's prices break your price rules, so the default limits were widened: {', '.join(moves[:_NAMED])}"
        )
        place = rows[problem.products[min(changed)].name].place("Product")
        findings.note(place, f"{message}{more}. The history says less of prices that far from today's.")
    return replace(problem, products=tuple(changed.get(at, product) for at, product in enumerate(problem.products)))


def _least_prices(problem: Problem, shelf: list[int], allowed: np.ndarray) -> np.ndarray:
    """Find the lowest prices from the default floors up that keep the rules, or NaN where the buyer's bounds do not."""
    grid = problem.price_grid
    products = [problem.products[at] for at in shelf]
    links = Links.of(problem)
    links = links.among(np.array(shelf, dtype=int)) if links else Links(np.full((len(shelf),) * 2, np.inf))
    lowest, highest = allowed.T
    floors = np.maximum([product.min_price for product in products], lowest)
    is_fixed = np.array([own.min_price == own.max_price == floor for own, floor in zip(products, floors)], dtype=bool)
    floors = np.where(is_fixed, floors, -onto_grid(-floors, grid and (grid[0], -grid[1])))
    most = links.lowered(highest, grid)
    start = np.where(floors <= most, floors, onto_grid(most, grid))
    found = links.raised(np.maximum(start, 0.0), grid, most)
    is_within = (
        (found >= lowest * (1 - 1e-12)) & (found <= most * (1 + 1e-12)) & (found >= links.least(found) * (1 - 1e-9))
    )
    return np.where(is_within, found, np.nan)

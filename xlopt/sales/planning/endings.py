"""The price ending that a shop uses, so that a new price looks like its others."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from xlopt.demand.facts import CHEAPEST_IN_CENTS
from xlopt.problem.problem import Problem, round_up
from xlopt.problem.terms import TIES_AND_MARGIN

CENT = 0.01
_CENTS = CENT, 0.0
_MOSTLY = 0.8  # of the prices
_COMMONEST = 0.5  # of the prices, where they end in several ways. Chance gives each last digit a tenth.
_FEWEST_ALIKE = 4  # prices. Fewer are round by chance, but they hardly all end in 9 or 5 by chance.
_DEAR = 10.0  # from this price on, a step of a whole unit fits within the usual limits


def grid_of(prices: Sequence[float]) -> tuple[float, float]:
    """Give the step and the ending that these prices keep to."""
    cents = [round(100 * price) for price in sorted(set(prices))]
    grids = ([(100, _MOSTLY)] if median(prices) >= _DEAR else []) + [(10, _MOSTLY), (5, _MOSTLY), (10, _COMMONEST)]
    for step, share in grids:
        ending, count = Counter(price % step for price in cents).most_common(1)[0]
        is_a_habit = count >= _FEWEST_ALIKE or (count == len(cents) and ending % 10 in (5, 9))
        if count >= share * len(cents) and is_a_habit and (step != 5 or ending == 0):
            return step / 100, ending / 100
    return _CENTS


def with_todays_endings(problem: Problem, by_default: set[int]) -> Problem:
    """Give a problem without a grid of the buyer's that of today's prices. `by_default` have default limits."""
    prices = [product.current_price or 0.0 for product in problem.products]
    prices = [price for price in prices if price >= CHEAPEST_IN_CENTS]
    may_move = problem.terms & TIES_AND_MARGIN or any(own.min_price < own.max_price for own in problem.products)
    if problem.settings.price_grid or not prices or not may_move:
        return problem
    return _on_the_grid(problem, grid_of(prices), by_default) or _on_the_grid(problem, _CENTS, by_default) or problem


def _on_the_grid(problem: Problem, grid: tuple[float, float], by_default: set[int]) -> Problem | None:
    """A product whose default limits hold no such price keeps today's. The buyer's own limits must hold one."""
    step, ending = grid
    products = list(problem.products)
    for at, product in enumerate(products):
        lowest, highest = problem.price_range(product)
        has_no_price = round_up(lowest - ending, step) > highest - ending + 1e-9 or highest < CHEAPEST_IN_CENTS
        if product.min_price < product.max_price and lowest <= highest and has_no_price:
            if at not in by_default or product.current_price is None:
                return None
            products[at] = replace(product, min_price=product.current_price, max_price=product.current_price)
    problem = replace(problem, products=tuple(products))
    return (
        problem if problem.price_grid == grid else problem.with_settings(price_step=step, price_ending=ending or None)
    )

"""A first plan for many segments with tied prices, which the searches over single prices cannot move."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlopt.optimize.arrays.choice import choose
from xlopt.optimize.methods.candidates import try_roughly
from xlopt.optimize.methods.context import Context
from xlopt.optimize.solution import Solution
from xlopt.problem.problem import Problem

_SPREADS = (0.01, 0.002)  # of the usual price. The first finds the shelf, and the second its last cents.
_TIME = 0.3  # of what is left, for each
_UNDERCUT = 1e-9  # of a price, so that a segment which would be torn takes the product


def start_with_a_spread(context: Context, given: Problem, solve: Callable[[Problem, float], Solution]) -> None:
    """Plan for the same customers with a small spread, and price the choices that they make at those prices."""
    market = context.market.with_vat or context.market
    usual = float(np.median(market.ceiling[market.allowed]))
    step, ending = given.price_grid or (usual * min(_SPREADS) / 10, 0.0)
    blurred = given.with_settings(safety_margin=0.0, solver="highs", price_step=step, price_ending=ending)
    # With a spread, a product without an offer would stay on the shelf.
    products = tuple(
        own if offers else replace(own, current_price=None) for own, offers in zip(given.products, given.offers_of)
    )
    for share in _SPREADS if usual > 0 else ():
        spreads = np.full(len(given.segments), share * usual)
        solution = solve(replace(blurred, products=products, spreads=spreads), _TIME * context.clock.left)
        if solution.statement:
            prices = np.full(len(products), np.inf)
            prices[list(solution.statement.plan.prices)] = list(solution.statement.plan.prices.values())
            try_roughly(context, choose(market.value - prices * (1 - _UNDERCUT)))
        if solution.status == "interrupted":
            raise KeyboardInterrupt

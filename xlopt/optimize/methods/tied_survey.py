"""A first plan for many segments with tied prices, which the searches over single prices cannot move."""

from dataclasses import replace

import numpy as np

from xlopt.optimize.arrays.choice import choose
from xlopt.optimize.methods.candidates import try_roughly
from xlopt.optimize.methods.context import Context
from xlopt.optimize.solution import Options
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem

_SPREADS = (0.01, 0.002)  # of the usual price. The first finds the shelf, and the second its last cents.
_TIME = 0.3  # of what is left, for each
_UNDERCUT = 1e-9  # of a price, so that a segment which would be torn takes the product


def start_with_a_spread(context: Context, given: Problem) -> None:
    """Plan for the same customers with a small spread, and price the choices that they make at those prices."""
    market = context.market.with_vat or context.market
    usual = float(np.median(market.ceiling[market.allowed]))
    step, ending = given.price_grid or (usual * min(_SPREADS) / 10, 0.0)
    blurred = given.with_settings(safety_margin=0.0, solver="highs", price_step=step, price_ending=ending)
    # With a spread, a product without an offer would stay on the shelf.
    products = tuple(
        own if offers else replace(own, current_price=None) for own, offers in zip(given.products, given.offers_of)
    )
    # With a start, the search with a spread does not begin by asking this one for a plan.
    options = Options(context.options.cores, start=Plan({}, (), {}))
    for share in _SPREADS if usual > 0 else ():
        spreads = np.full(len(given.segments), share * usual)
        simpler = replace(blurred, products=products, spreads=spreads)
        solution = context.search_simpler(simpler, context.clock.share(_TIME), options)
        if solution.statement:
            prices = np.full(len(products), np.inf)
            prices[list(solution.statement.plan.prices)] = list(solution.statement.plan.prices.values())
            try_roughly(context, choose(market.value - prices * (1 - _UNDERCUT)))

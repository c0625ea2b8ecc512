"""From segments' choices to a plan: their best prices, and then their orders."""

import math
from collections.abc import Iterable

import numpy as np

from xlopt.optimize.arrays.choice import best_prices
from xlopt.optimize.buying.exact import ROUGH
from xlopt.optimize.methods.context import Context
from xlopt.optimize.shelves.local_search import LocalSearch
from xlopt.optimize.solvers.base import Request
from xlopt.problem.plan import Plan
from xlopt.problem.terms import COMMON_TERMS, REBATES

_BOUGHT_ONE_BY_ONE = COMMON_TERMS - REBATES - {"suppliers.truck_capacity"}


def _shelf_for(context: Context, chosen: np.ndarray) -> Plan | None:
    prices = best_prices(context.market, chosen)
    return None if prices is None else Plan(prices, tuple(chosen.tolist()), {})


def try_greedily(context: Context, chosen: np.ndarray, offers: Iterable[int]) -> None:
    """Try these choices at their best prices, bought by rule of thumb from among these offers."""
    if shelf := _shelf_for(context, chosen):
        context.quickly(shelf, offers)


def try_exactly(context: Context, chosen: np.ndarray, request: Request) -> float:
    """Try these choices at their best prices and orders, and give a bound on every plan with them."""
    shelf = _shelf_for(context, chosen)
    return context.exactly(shelf, request) if shelf else -math.inf


def try_roughly(context: Context, chosen: np.ndarray) -> None:
    """Buy at once by rule of thumb, and then with the solver where products share a cost."""
    try_greedily(context, chosen, context.lanes.offer.tolist())
    problem = context.problem
    share_a_cost = len(problem.suppliers) > 1 or not problem.has_only(_BOUGHT_ONE_BY_ONE)
    if share_a_cost and not context.clock.over:
        try_exactly(context, chosen, ROUGH)


def try_one_climb(context: Context) -> None:
    """Try the choices that the local search reaches from an empty shelf."""
    if context.market.allowed.any():
        search = LocalSearch(context.market, context.lanes, context.problem.settings)
        try_roughly(context, search.choices(search.from_empty_shelf(context.clock)))

"""From segments' choices to a plan: their best prices, and then their orders."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from xlopt.optimize.arrays.choice import best_prices
from xlopt.optimize.buying.exact import ROUGH, Shoppers, serve
from xlopt.optimize.buying.greedy import buy_greedily
from xlopt.optimize.methods.context import Context
from xlopt.optimize.shelves.local_search import LocalSearch
from xlopt.optimize.solvers.base import Request
from xlopt.problem.ledger import demand_of
from xlopt.problem.plan import Plan


def try_greedily(context: Context, chosen: np.ndarray, offers: Iterable[int]) -> None:
    """Bought from among these offers."""
    choices = tuple(chosen.tolist())
    prices = best_prices(context.market, chosen)
    if prices is not None:
        orders = buy_greedily(context.category, demand_of(context.category, choices), offers)
        if orders is not None:
            context.incumbent.consider(Plan(prices, choices, orders))


def try_exactly(context: Context, chosen: np.ndarray, request: Request) -> float:
    """Returns a bound on every plan with these choices."""
    category = context.category
    choices = tuple(chosen.tolist())
    prices = best_prices(context.market, chosen)
    if prices is None:
        return -math.inf
    shoppers = Shoppers.wanting(category, demand_of(category, choices), prices)
    asked = replace(request, cutoff=context.incumbent.cutoff)
    served = serve(category, shoppers, context.solver, context.clock, asked)
    if served.supply:
        context.incumbent.consider(Plan(prices, choices, served.supply.orders))
    if served.interrupted:
        raise KeyboardInterrupt
    return served.bound


def try_roughly(context: Context, chosen: np.ndarray) -> None:
    """Buy at once by rule of thumb, and then with the solver where products share a cost."""
    try_greedily(context, chosen, context.lanes.offer.tolist())
    suppliers = context.category.suppliers
    if (len(suppliers) > 1 or suppliers[0].truck_capacity or suppliers[0].rebates) and not context.clock.over:
        try_exactly(context, chosen, ROUGH)


def try_one_climb(context: Context) -> None:
    """The choices that the local search reaches from an empty shelf."""
    if context.market.allowed.any():
        search = LocalSearch(context.market, context.lanes, context.category.settings)
        try_roughly(context, search.choices(search.from_empty_shelf(context.clock)))

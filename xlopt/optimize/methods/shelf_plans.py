"""From a shelf to a plan, for customers with a spread: the ledger gives its need, and that is bought."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlopt.optimize.arrays.rounding import tidy
from xlopt.optimize.buying.exact import Served, Shoppers, serve
from xlopt.optimize.buying.greedy import buy_greedily
from xlopt.optimize.methods.incumbent import Incumbent
from xlopt.optimize.solvers.base import Request, Solver
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.category import Category
from xlopt.problem.customers.spread import demand_and_favourites, need_for
from xlopt.problem.plan import Plan

_CRUMB = 1e-6  # of the largest need. A solver cannot see a smaller one, which is bought as if it were this large.


def serve_shelf(
    category: Category, prices: Mapping[int, float], solver: Solver, clock: Clock, request: Request
) -> tuple[Plan | None, Served]:
    """The best orders at these prices. The request's cutoff, and the profit and bound served, are the plan's."""
    demand, _ = demand_and_favourites(category, prices)
    need = {product: need_for(category, units) for product, units in demand.items()}
    seen = {product: max(units, _CRUMB * max(need.values())) for product, units in need.items()}
    # The solver counts revenue on all that is needed, though part of a unit is only salvaged.
    unsold = sum(
        (units - demand[at]) * (category.settings.net(prices[at]) - category.products[at].salvage_value)
        for at, units in seen.items()
    )
    served = serve(
        category,
        Shoppers.wanting(category, seen, prices),
        solver,
        clock,
        replace(request, cutoff=request.cutoff + unsold),
    )
    served = served._replace(profit=served.profit - unsold, bound=served.bound - unsold)
    if served.supply is None:
        return None, served
    orders = dict(served.supply.orders)
    for offer, quantity in served.supply.orders.items():
        product = category.offers[offer].product
        if seen[product] > need[product] and product not in category.overbuyable:
            orders[offer] = quantity * need[product] / seen[product]
    return Plan(dict(prices), (), orders), served


@dataclass
class ShelfPlans:
    category: Category
    solver: Solver
    clock: Clock
    incumbent: Incumbent
    stake: float

    def try_greedily(self, prices: Mapping[int, float], offers: Iterable[int]) -> None:
        """Bought from among these offers if they suffice, and otherwise from any."""
        prices = _tidied(prices)
        demand, _ = demand_and_favourites(self.category, prices)
        need = {product: need_for(self.category, units) for product, units in demand.items()}
        for among in (offers, range(len(self.category.offers))):
            if (orders := buy_greedily(self.category, need, among)) is not None:
                self.incumbent.consider(Plan(prices, (), orders))
                return

    def try_exactly(self, prices: Mapping[int, float], request: Request) -> float:
        """Returns a bound on every plan with these prices."""
        asked = replace(request, cutoff=self.incumbent.cutoff)
        plan, served = serve_shelf(self.category, _tidied(prices), self.solver, self.clock, asked)
        if plan:
            self.incumbent.consider(plan)
        if served.interrupted:
            raise KeyboardInterrupt
        return served.bound


def _tidied(prices: Mapping[int, float]) -> dict[int, float]:
    return dict(sorted(zip(prices, tidy(np.array(list(prices.values()))).tolist())))

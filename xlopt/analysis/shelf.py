"""What a given shelf earns: customers choose among its prices, and their demand is bought at best."""

from collections.abc import Mapping
from contextlib import closing

import numpy as np

from xlopt.analysis.comparisons import Variation
from xlopt.analysis.solving import Allowance
from xlopt.optimize.buying.exact import Served, Shoppers, net_prices, serve
from xlopt.optimize.methods.shelf_plans import serve_shelf
from xlopt.optimize.solvers.base import Request, Solver
from xlopt.optimize.solvers.choose import open_highs
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.category import Category
from xlopt.problem.customers.surplus import best_options
from xlopt.problem.ledger import price_plan
from xlopt.problem.plan import NOTHING, Plan


def solve_shelf(name: str, category: Category, prices: Mapping[int, float], allowance: Allowance) -> Variation:
    """The rules on prices and the assortment are set aside, since both are given. It gives a plan even without time."""
    clock = allowance.clock.share(0.0 if allowance.shared.stopped else 1.0)
    request = Request(category.settings.gap)
    with closing(open_highs(allowance.cores)) as solver:
        plan, served = (_serve_segments if category.spreads is None else serve_shelf)(
            category, prices, solver, clock, request
        )
    allowance.shared.stopped |= served.interrupted
    unfinished = "interrupted" if allowance.shared.stopped else "time_limit"
    if plan is None:
        return Variation(name, category, "infeasible" if served.finished else unfinished, None)
    allowance.shared.offer(plan)
    return Variation(name, category, "optimal" if served.finished else unfinished, price_plan(category, plan))


def _serve_segments(
    category: Category, prices: Mapping[int, float], solver: Solver, clock: Clock, request: Request
) -> tuple[Plan | None, Served]:
    count = len(category.products)
    options = np.zeros((len(category.segments), count + 1), dtype=bool)
    options[:, [*prices, NOTHING]] = best_options(category, prices)
    # Segments with one option are pooled. The others are torn, and each goes whichever way earns more.
    torn = options.sum(axis=1) > 1
    keys = np.where(torn, count + 1 + np.arange(len(options)), options.argmax(axis=1))
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    shoppers = Shoppers(np.bincount(group, category.sizes), options[first], net_prices(category, prices))
    served = serve(category, shoppers, solver, clock, request)
    if served.supply is None:
        return None, served
    choices = tuple(served.choices[at] for at in group.tolist())
    return Plan({product: prices[product] for product in served.supply.need}, choices, served.supply.orders), served

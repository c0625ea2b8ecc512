"""A head start where trucks also fill by volume, from the quick methods, which know only weights."""

import math
from dataclasses import replace

import numpy as np

from xlopt.optimize.buying.exact import ROUGH
from xlopt.optimize.methods.candidates import try_exactly
from xlopt.optimize.methods.context import Context
from xlopt.optimize.solution import Options
from xlopt.problem.problem import Problem, Product

_TIME_FOR_EACH = 0.3  # of what is left


def start_by_weight(context: Context, given: Problem) -> None:
    """Try the best shelf as if volume did not count, and then as if each product weighed what its volume does."""
    if not any(supplier.truck_volume for supplier in given.suppliers):
        return
    by_weight = replace(given, suppliers=tuple(replace(supplier, truck_volume=None) for supplier in given.suppliers))
    # With full trucks only, a lighter load can cost more, so that leaving volume out bounds nothing.
    is_relaxation = given.settings.part_filled_trucks
    for problem in (by_weight, replace(by_weight, products=_as_heavy_as_bulky(given))):
        if context.incumbent.proven or any(map(problem.pays_without_end, problem.offers)):
            continue
        solution = context.search_simpler(problem, context.clock.share(_TIME_FOR_EACH), Options(context.options.cores))
        if solution.statement:
            context.incumbent.consider(solution.statement.plan)
            try_exactly(context, np.array(solution.statement.plan.choices, dtype=int), ROUGH)
        if problem is by_weight and is_relaxation and math.isfinite(solution.bound):
            context.incumbent.tighten(solution.bound + context.incumbent.noise / 2)


def _as_heavy_as_bulky(problem: Problem) -> tuple[Product, ...]:
    products = list(problem.products)
    for offer in problem.offers:
        product = products[offer.product]
        bulk = problem.suppliers[offer.supplier].bulk_weight(product)
        products[offer.product] = replace(product, weight=max(product.weight, bulk))
    return tuple(products)

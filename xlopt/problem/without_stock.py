"""A problem with stock, as one with a single order."""

import math
from dataclasses import replace

from xlopt.problem.problem import Problem


def as_single_order(problem: Problem) -> Problem:
    """Give the problem with all the weeks' demand met by one order, into an empty shop."""
    return problem.with_settings(weeks_to_plan=None)


def as_unlimited_order(problem: Problem) -> Problem:
    """Give the single order without any limit on buying. As with stock, supply then rules no shelf out."""
    offers = tuple(replace(offer, min_order=0.0, max_order=math.inf, case_pack=None) for offer in problem.offers)
    suppliers = tuple(replace(supplier, min_order_value=0.0) for supplier in problem.suppliers)
    # Salvage could pay without end, now that there is no Max order.
    products = tuple(replace(product, salvage_value=0.0) for product in problem.products)
    unlimited = replace(problem, offers=offers, suppliers=suppliers, products=products)
    return as_single_order(unlimited).with_settings(budget=None, max_suppliers=None)

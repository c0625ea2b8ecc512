"""The core model, in which a whole segment buys the product that leaves it the highest surplus."""

import math
from collections import defaultdict
from collections.abc import Iterator

from xlopt.problem.customers.interface import Response
from xlopt.problem.customers.surplus import best_options
from xlopt.problem.plan import NOTHING, Plan
from xlopt.problem.problem import Problem, Product


class WholeSegments:
    """Segments that each choose as one. Ties go the retailer's way, so the plan says what each buys."""

    demand_is_expectation = False
    has_ties = True

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def respond(self, plan: Plan) -> Response:
        sizes = defaultdict(list)
        for size, choice in zip(self._problem.sizes.tolist(), plan.choices):
            if choice != NOTHING:
                sizes[choice].append(size)
        return Response({product: math.fsum(sizes[product]) for product in sorted(sizes)}, plan.choices)

    def need(self, demand: float) -> float:
        return demand

    def breaches(self, plan: Plan) -> Iterator[str]:
        problem = self._problem
        allowed = best_options(problem, plan.prices, problem.settings.safety_margin)
        column = {product: at for at, product in enumerate([*plan.prices, NOTHING])}
        for name, options, choice in zip(problem.segments, allowed, plan.choices):
            if not options[column[choice]]:
                yield f"{name} would not make the choice that the plan gives it"

    def is_free_of_the_grid(self, product: Product) -> bool:
        return False

"""Customers with a spread: each segment splits between its options by logit shares."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from xlopt.problem.customers.choice_sets import choice_sets
from xlopt.problem.customers.interface import Response, Shares
from xlopt.problem.customers.surplus import surpluses
from xlopt.problem.plan import NOTHING, Plan
from xlopt.problem.problem import Problem, Product

_NEVER = -800  # an exponent below this gives 0 in floating point, so nothing is lost by stopping there
_TRACE = 1e-100  # a carried product always sells something, though floating point may say 0
_WHOLE = 1e-9  # demand within this of a whole number is that number


def shares_of(problem: Problem, prices: Mapping[int, float]) -> np.ndarray:
    """Split each segment between the priced products in order, buying nothing, and the rivals' products."""
    nothing = np.zeros((len(problem.segments), 1))
    surplus = np.hstack([surpluses(problem, prices), nothing, surpluses(problem, problem.rival_prices)])
    spread = np.asarray(problem.spreads)[:, None]
    behind = surplus - surplus.max(axis=1, keepdims=True)
    weights = np.exp(np.maximum(behind, _NEVER * spread) / spread)
    return weights / weights.sum(axis=1, keepdims=True)


class SpreadSegments:
    """Segments whose people differ. Prices alone settle the demand, and a segment's choice is its most popular."""

    demand_is_expectation = True
    has_ties = False

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def respond(self, plan: Plan) -> Response:
        demand: dict[int, float] = {}
        choices = np.full(len(self._problem.segments), NOTHING)
        found = []
        for choice_set in choice_sets(self._problem):
            alone = choice_set.alone
            prices = choice_set.own_prices(plan.prices)
            products = [choice_set.products[at] for at in prices]
            shares = shares_of(alone, prices)
            ours = len(prices)
            demand |= {product: math.fsum(alone.sizes * shares[:, at]) for at, product in enumerate(products)}
            options = np.array([*products, *[NOTHING] * (shares.shape[1] - ours)])
            choices[choice_set.segments] = options[shares.argmax(axis=1)]
            rivals = shares[:, ours + 1 :].sum(axis=1)
            found.append(Shares(np.asarray(alone.spreads), shares[:, :ours], shares[:, ours], rivals, products))
        return Response(dict(sorted(demand.items())), tuple(choices.tolist()), tuple(found))

    def need(self, demand: float) -> float:
        if self._problem.whole_units:
            return float(max(1, math.ceil(demand - _WHOLE)))
        return max(demand, _TRACE)

    def breaches(self, plan: Plan) -> Iterator[str]:
        return iter(())

    def is_free_of_the_grid(self, product: Product) -> bool:
        return product.min_price == product.max_price

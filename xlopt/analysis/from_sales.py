"""How far off an estimate from sales may be, and draws of those errors."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from xlopt.problem.problem import Problem

# Lasting price changes moved real sales by only 60% of what short ones had suggested. So all elasticities may be off
# together, by this standard deviation of their logarithm.
_SHARED_ELASTICITY_ERROR = 0.3


class SalesErrors(NamedTuple):
    """One batch of draws, each with a row for each draw and a column for each product on the shelf."""

    extra_price: np.ndarray  # how much dearer customers act as if it were, since they mind its change more or less
    demand: np.ndarray  # what its demand is multiplied by


def draw_sales_errors(problem: Problem, prices: Mapping[int, float], seed: list[int], draws: int) -> SalesErrors:
    """Draw the errors for a shelf. A seed gives each product the same ones on every shelf."""
    assert problem.doubts is not None
    shelf = list(prices)
    own_demand, own_elasticity = np.random.default_rng([*seed, 1]).standard_normal((2, draws, len(problem.products)))
    all_demand, all_elasticity = np.random.default_rng([*seed, 2]).standard_normal((2, draws, 1))
    error = np.sqrt(np.log1p(np.array([product.forecast_error for product in problem.products]) ** 2))
    shared = np.minimum(problem.doubts.shared_errors, error)
    demand = np.exp(shared * all_demand + np.sqrt(error**2 - shared**2) * own_demand - error**2 / 2)
    minding = np.exp(_SHARED_ELASTICITY_ERROR * all_elasticity + problem.doubts.elasticity_errors * own_elasticity)
    change = np.array([price - (problem.products[at].current_price or price) for at, price in prices.items()])
    return SalesErrors((minding[:, shelf] - 1) * change, demand[:, shelf])

"""The ledger's rule for customers with a spread: each segment splits between its options by logit shares."""

import math
from collections.abc import Mapping

import numpy as np

from xlopt.problem.category import Category
from xlopt.problem.customers.surplus import surpluses
from xlopt.problem.plan import NOTHING

_NEVER = -800  # an exponent below this gives 0 in floating point, so nothing is lost by stopping there
_TRACE = 1e-100  # a carried product always sells something, though floating point may say 0
_WHOLE = 1e-9  # demand within this of a whole number is that number


def shares_of(category: Category, prices: Mapping[int, float]) -> np.ndarray:
    """A row for each segment. The columns are the priced products in order, buying nothing, and rivals' products."""
    nothing = np.zeros((len(category.segments), 1))
    surplus = np.hstack([surpluses(category, prices), nothing, surpluses(category, category.rival_prices)])
    spread = np.asarray(category.spreads)[:, None]
    behind = surplus - surplus.max(axis=1, keepdims=True)
    weights = np.exp(np.maximum(behind, _NEVER * spread) / spread)
    return weights / weights.sum(axis=1, keepdims=True)


def demand_and_favourites(category: Category, prices: Mapping[int, float]) -> tuple[dict[int, float], tuple[int, ...]]:
    """The units of each priced product, and each segment's most popular option."""
    shares = shares_of(category, prices)
    demand = {product: math.fsum(category.sizes * shares[:, at]) for at, product in enumerate(prices)}
    options = [*prices, *[NOTHING] * (shares.shape[1] - len(prices))]
    return dict(sorted(demand.items())), tuple(options[at] for at in shares.argmax(axis=1))


def need_for(category: Category, demand: float) -> float:
    """What the orders of a carried product have to cover."""
    return float(max(1, math.ceil(demand - _WHOLE))) if category.whole_units else max(demand, _TRACE)

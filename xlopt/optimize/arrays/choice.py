"""The search's copy of the rule by which customers choose, for many prices at once, and that rule in reverse."""

import numpy as np

from xlopt.optimize.arrays.market import Market
from xlopt.optimize.arrays.rounding import TIE, onto_grid, tidy
from xlopt.problem.plan import NOTHING


def choose(surplus: np.ndarray, axis: int = -1) -> np.ndarray:
    """Choose the product with the highest surplus, or NOTHING if that is negative.

    To break ties, tilt the surpluses.
    """
    if not surplus.shape[axis]:
        return np.full(surplus.sum(axis=axis).shape, NOTHING)
    return np.where(surplus.max(axis=axis) >= 0, surplus.argmax(axis=axis), NOTHING)


def demand_by_product(choices: np.ndarray, sizes: np.ndarray, products: int) -> np.ndarray:
    """Add up each product's demand, for each row of choices."""
    cells = choices + 1 + (products + 1) * np.arange(len(choices))[:, None]
    demand = np.bincount(cells.ravel(), np.tile(sizes, len(choices)), (products + 1) * len(choices))
    return demand.reshape(-1, products + 1)[:, 1:]


def highest_prices(market: Market, choices: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """Find the products bought, and the highest prices at which segments choose so. None if no prices do.

    Each buyer bounds the difference between two prices, so the greatest solution is a set of shortest paths,
    found by Bellman-Ford. On a grid every difference is a whole number of steps, and is rounded down first.
    """
    order = np.argsort(choices, kind="stable")
    counts = np.bincount(choices + 1, minlength=len(market.floor) + 1)
    carried = np.flatnonzero(counts[1:])
    idle = order[: counts[0]]
    buyers = order[counts[0] :]
    if not len(carried):
        return carried, np.empty(0)
    first_buyer = counts[carried + 1].cumsum() - counts[carried + 1]
    bought = buyers, choices[buyers]
    own = market.value[bought]
    value = market.value[:, carried]
    prices = np.minimum.reduceat(market.ceiling[bought], first_buyer)
    if prices.min() == -np.inf:
        return None
    lead = np.minimum.reduceat(own[:, None] - value[buyers], first_buyer) - market.margin
    np.fill_diagonal(lead, np.inf)
    lead = onto_grid(lead, market.grid and (market.grid[0], 0.0))
    noise = TIE * np.maximum.reduceat(own, first_buyer)
    for _ in range(len(carried) + 1):
        through = (lead + prices).min(axis=1)
        if not (through < prices - noise).any():
            lowest = np.maximum(value[idle].max(axis=0, initial=-np.inf) + market.margin, market.floor[carried])
            return None if (prices < lowest - noise).any() else (carried, prices)
        prices = np.minimum(prices, through)
    return None


def best_prices(market: Market, choices: np.ndarray) -> dict[int, float] | None:
    """Find the highest shelf prices, by product, as the user would write them."""
    market = market.with_vat or market
    found = highest_prices(market, choices)
    if found is None:
        return None
    carried, prices = found
    size = np.where(choices[:, None] == carried, market.value[:, carried], 0.0).max(axis=0, initial=0.0)
    return dict(zip(carried.tolist(), np.maximum(tidy(prices, size), market.floor[carried]).tolist()))

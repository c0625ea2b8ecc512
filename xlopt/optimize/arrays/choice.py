"""The search's copy of the rule by which customers choose, for many prices at once, and that rule in reverse."""

import itertools

import numpy as np

from xlopt.optimize.arrays.links import Links
from xlopt.optimize.arrays.market import Market
from xlopt.optimize.arrays.rounding import TIE, Grid, onto_grid, tidy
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
            if market.links and (links := market.links.among(carried)).tied.any():
                prices = _tied(prices, lead, links, market.grid, lowest - noise, noise)
            return None if (prices < lowest - noise).any() else (carried, prices)
        prices = np.minimum(prices, through)
    return None


def _tied(
    prices: np.ndarray, lead: np.ndarray, links: Links, grid: Grid | None, lowest: np.ndarray, noise: np.ndarray
) -> np.ndarray:
    """Lower prices until they keep the ties too, or until one is below its `lowest`.

    A circle of leads and ties lowers its prices by ever less, without end. Its limit is worked out at once.
    """
    count = len(prices)
    everyone = np.arange(count)
    is_tied = np.isfinite(links.times)
    ratio = np.where(is_tied, links.times, 1.0)
    # Each price was last set to `times` another, its `source`, `plus` a lead.
    source, times, plus = everyone.copy(), np.zeros(count), prices.copy()
    for done in itertools.count(1):
        by_tie = np.where(is_tied, onto_grid(ratio * prices, grid), np.inf)
        limits = np.hstack([lead + prices, by_tie])
        best = limits.argmin(axis=1)
        moves = limits[everyone, best] < prices - noise
        if not moves.any() or (prices < lowest).any():
            break
        is_a_tie = best >= count
        source[moves] = best[moves] % count
        times[moves] = np.where(is_a_tie, ratio[everyone, best % count], 1.0)[moves]
        plus[moves] = np.where(is_a_tie, 0.0, lead[everyone, best % count])[moves]
        prices = np.where(moves, limits[everyone, best], prices)
        if done % (count + 1) == 0:
            prices = np.minimum(prices, onto_grid(_ends_of_circles(prices, source, times, plus, noise), grid))
    return prices


def _ends_of_circles(
    prices: np.ndarray, source: np.ndarray, times: np.ndarray, plus: np.ndarray, noise: np.ndarray
) -> np.ndarray:
    """Follow each price's sources. If they lead back to it, it is at most some multiple of itself, plus an amount."""
    ends = prices.copy()
    for start in range(len(prices)):
        at, multiple, amount = start, 1.0, 0.0
        for _ in prices:
            amount += multiple * plus[at]
            multiple *= times[at]
            at = source[at]
            if at == start:
                break
        if at == start and multiple * prices[start] + amount < prices[start] - noise[start]:
            ends[start] = amount / (1 - multiple) if multiple < 1 - TIE else -1 - abs(amount)
    return ends


def best_prices(market: Market, choices: np.ndarray) -> dict[int, float] | None:
    """Find the highest shelf prices, by product, as the user would write them."""
    market = market.with_vat or market
    found = highest_prices(market, choices)
    if found is None:
        return None
    carried, prices = found
    size = np.where(choices[:, None] == carried, market.value[:, carried], 0.0).max(axis=0, initial=0.0)
    return dict(zip(carried.tolist(), np.maximum(tidy(prices, size), market.floor[carried]).tolist()))

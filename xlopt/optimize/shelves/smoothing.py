"""Starting prices for a market of many small segments.

True profit is jagged in the prices, and substitutes only gain by moving together. If segments choose by a
logit rule, profit is smooth and has a gradient. Climbing it while the randomness fades ends near a very good
set of true prices.
"""

import numpy as np

from xlopt.optimize.arrays.market import Market
from xlopt.optimize.solvers.clock import Clock

_STEPS = 250  # of gradient ascent by Adam, which is enough for the prices to follow the cooling
# The randomness at the start, drawn for variety, and at the end, in margins.
_HOTTEST = (0.02, 0.1)
_COLDEST = 0.002


def smoothed_prices(market: Market, unit_cost: np.ndarray, random: np.random.Generator, clock: Clock) -> np.ndarray:
    """Find starting prices by climbing the profit from customers who choose ever less at random."""
    headroom = np.where(market.allowed, market.ceiling - unit_cost, 0.0).max(axis=1, initial=0.0)
    usual = float(headroom @ market.sizes) / max(float(market.sizes.sum()), 1e-300)
    if usual <= 0:
        return np.full(len(unit_cost), np.inf)
    # In single precision, and in units of the usual margin.
    value = ((market.value - unit_cost) / usual).astype(np.float32)
    sizes = (market.sizes / market.sizes.sum()).astype(np.float32)
    margin = random.normal(0.8, 0.05, len(unit_cost)).astype(np.float32)
    drift = np.zeros_like(margin)
    power = np.zeros_like(margin)
    for done, heat in enumerate(np.geomspace(random.uniform(*_HOTTEST), _COLDEST, _STEPS).tolist(), start=1):
        if clock.over:
            break
        utility = (value - margin) / heat
        top = utility.max(axis=1, initial=0.0)
        share = np.exp(np.maximum(utility - top[:, None], -40.0))
        share /= (share.sum(axis=1) + np.exp(-np.minimum(top, 40.0)))[:, None]
        demand = sizes @ share
        slope = demand - (margin * demand - (sizes * (share @ margin)) @ share) / heat
        drift = 0.8 * drift + 0.2 * slope
        power = 0.95 * power + 0.05 * slope**2
        margin += 0.5 * heat * drift / (np.sqrt(power / (1 - 0.95**done)) + 1e-12)
    return unit_cost + usual * margin.astype(float)

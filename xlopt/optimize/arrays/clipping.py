"""Numbers cut down to what can matter.

Buyers type 999999999 for "no limit" or "would pay anything". Solvers have absolute tolerances, so one such number
would drown all the others. Nothing here changes which plan is the best.
"""

from fractions import Fraction

import numpy as np

_WIDE = 10  # a gap between two values is closed once it is this many times what it needs to be


def without_wide_gaps(value: np.ndarray, highest_price: np.ndarray, margin: float) -> np.ndarray:
    """Narrow each segment's values, keeping the same choices at all prices up to each product's highest.

    If the products that a segment values most lead all the rest by more than they can cost, it takes one of them
    whenever one is carried. By how much more makes no difference.
    """
    closed = value.copy()
    for segment in np.flatnonzero((value > _WIDE * (highest_price + margin)).any(axis=1)):
        order = np.argsort(value[segment])
        order = order[value[segment, order] > 0]
        rising = value[segment, order]
        below = np.append(0.0, rising[:-1])
        dearest_above = np.maximum.accumulate(highest_price[order][::-1])[::-1]
        needed = 2 * (dearest_above + margin)
        needed[needed == 0] = highest_price.max() or 1.0  # the products are free, so any lead will do
        for at in np.flatnonzero(rising - below > _WIDE * needed):
            base = closed[segment, order[at - 1]] if at else 0.0
            closed[segment, order[at:]] = base + needed[at] + _differences(rising[at:])
    return closed


def _differences(rising: np.ndarray) -> np.ndarray:
    """Subtract the first, in the decimals that were typed: 999999999.3 less 999999999.1 is 0.2."""
    return np.array([float(_exact(number) - _exact(rising[0])) for number in rising.tolist()])


def _exact(number: float) -> Fraction:
    return Fraction(repr(float(number)))


def clipped_grid(grid: tuple[float, float] | None, highest_price: float) -> tuple[float, float] | None:
    """Give a grid of the same prices up to the highest, with an ending below the step."""
    if grid is None:
        return None
    step, ending = grid[0], float(_exact(grid[1]) % _exact(grid[0]))
    return min(step, _WIDE * max(highest_price, ending) or step), ending

"""When two amounts count as the same, since sums of decimal fractions miss by rounding."""

import math

ROUNDING = 1e-10  # a threshold is reached within this share of it


def reaches(amount: float, threshold: float) -> bool:
    """Say whether an amount is at least a threshold, but for rounding."""
    return amount >= threshold * (1 - ROUNDING)


def spare(ordered: float, demand: float) -> float:
    """Count the units that are ordered beyond demand, of which rounding alone makes none."""
    return 0.0 if math.isclose(ordered, demand, rel_tol=ROUNDING) else max(0.0, ordered - demand)


def is_multiple(amount: float, step: float, start: float = 0.0) -> bool:
    """Say whether an amount is `start` plus a whole number of steps."""
    rest = math.remainder(amount - start, step)
    return abs(rest) <= 1e-7 * min(step, amount) + 1e-12 * amount + 1e-15 * start

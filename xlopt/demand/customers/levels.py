"""Which rows say how much a product sells now."""

import numpy as np

from xlopt.demand.history import Sales, ratio
from xlopt.demand.season import can_show_a_season
from xlopt.demand.timeline import timeline_of

# Half-lives in days. Once the season is taken out, a recent change is likelier to last.
_WITH_A_SEASON = 56
_WITHOUT = 128
_FEWEST_PERIODS = 2.0  # in a half-life. With fewer, a level is just the last period's.


def level_half_life(sales: Sales) -> float:
    """Give the periods over which a row's say in the level halves."""
    line = timeline_of(sales.periods)
    seen = line.middles[sales.period.min() : sales.period.max() + 1]
    days = _WITH_A_SEASON if can_show_a_season(seen, line.length) else _WITHOUT
    return max(days / line.length, _FEWEST_PERIODS)


def recent_weights(sales: Sales) -> np.ndarray:
    """Give each row's say in the level."""
    return sales.weights(level_half_life(sales))


def calm(sales: Sales, expected: np.ndarray) -> np.ndarray:
    """Weigh down the rows that are expected to sell more than usual, so that one deep deal counts as one period."""
    usual = ratio(sales.by_pair(expected), sales.by_pair(np.ones(len(sales))))[sales.pair]
    return np.minimum(ratio(usual, expected, 1.0), 1.0)

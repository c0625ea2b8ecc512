"""Lines whose date is a slip, such as a mistyped year. One of them would otherwise pass for the end of the history."""

import numpy as np

from xlopt.demand.history import Periods
from xlopt.demand.timeline import days_named

_FEW_LINES = 3
_FEW = 0.02  # of the lines. More are a part of the history.
_SHORTEST_GAP = 10  # days. A shop may well close for a week.
_USUAL_GAPS = 3  # a gap is long where it is this many times as long as nearly all the others
_NEARLY_A_YEAR = 330  # days. After such a gap, even a whole day's lines are a slip.


def stray_periods(periods: Periods, period: np.ndarray) -> np.ndarray:
    """Mark the periods at either end that have few lines and lie beyond a long gap. `period` is each line's."""
    lines = np.bincount(period, minlength=len(periods.labels))
    is_stray = np.zeros(len(lines), dtype=bool)
    days = days_named(periods, periods)
    if days is None or len(days) <= _FEW_LINES:
        return is_stray
    gaps = np.diff(days)
    few = min(max(_FEW_LINES, _FEW * lines.sum()), lines.sum() / 4)
    long_gap = max(_SHORTEST_GAP, _USUAL_GAPS * np.quantile(gaps, 0.9, method="lower"))
    for at in np.flatnonzero(gaps > long_gap):
        for side in (slice(None, at + 1), slice(at + 1, None)):
            is_thin = lines[side].mean() < np.median(lines) / 2
            if lines[side].sum() <= few and (is_thin or gaps[at] >= _NEARLY_A_YEAR):
                is_stray[side] = True
    return is_stray

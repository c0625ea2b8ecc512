"""A history's periods on the calendar: how long each is, and when the last one ends."""

import datetime
from itertools import pairwise
from statistics import median

from xlopt.demand.history import Periods
from xlopt.problem.span import DAYS_IN, PERIOD

_FOUR_WEEKS = 28  # days. Many shops have 13 such periods in a year, which otherwise pass for months.
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}


def day_after(periods: Periods) -> datetime.date | None:
    """Give the day after the history ends, or None where its periods have no full dates."""
    if not periods.has_years:
        return None
    last = periods.days_covered[1] if periods.days_covered else periods.dates[-1]
    next_day = last + datetime.timedelta(days=1)
    days = days_in(periods)
    if periods.dated_by_end or periods.days_covered:
        return next_day
    if days is None:
        return None
    if periods.unit not in _MONTHS_IN or days == _FOUR_WEEKS:
        return last + datetime.timedelta(days=round(days))
    if next_day.day == 1:  # no month starts on its last day
        return next_day
    years, month = divmod(last.month - 1 + _MONTHS_IN[periods.unit], 12)
    return datetime.date(last.year + years, month + 1, 1)


def days_in(periods: Periods) -> float | None:
    """Give the length of one period, or None where it is unknown."""
    gaps = [(later - earlier).days for earlier, later in pairwise(periods.dates)]
    if gaps and (periods.unit == PERIOD or median(gaps) == _FOUR_WEEKS):
        return median(gaps)
    return DAYS_IN.get(periods.unit)

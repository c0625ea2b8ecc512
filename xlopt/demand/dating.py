"""A history's periods on the calendar: how long each is, and when the last one ends."""

import datetime
import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from xlopt.demand.history import Periods
from xlopt.problem.span import DAYS_IN, PERIOD

_FOUR_WEEKS = 28  # days. Many shops have 13 such periods in a year, which otherwise pass for months.
_ABOUT = 0.12  # of a gap, which takes in February
_MOSTLY = 0.7  # of the gaps
_FEWEST_GAPS = 4  # with fewer, one holiday makes them uneven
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


def usual_gap(dates: Sequence[datetime.date]) -> float:
    """Give the days from one period to the next. Where the gaps differ much, many periods had no sale."""
    gaps = [(later - earlier).days for earlier, later in pairwise(dates)]
    if not gaps:
        return 0.0
    middle = median(gaps)
    are_even = sum(abs(gap - middle) <= max(_ABOUT * middle, 2) for gap in gaps) >= _MOSTLY * len(gaps)
    if are_even or len(gaps) < _FEWEST_GAPS:
        return middle
    if len({date.day for date in dates}) == 1:
        return min(gaps) if min(gaps) > _FOUR_WEEKS else DAYS_IN["month"]
    end_months = all((date + datetime.timedelta(days=1)).day == 1 for date in dates)
    return DAYS_IN["month"] if end_months else math.gcd(*gaps)


def days_in(periods: Periods) -> float | None:
    """Give the length of one period, or None where it is unknown."""
    gap = usual_gap(periods.dates)
    if gap and (periods.unit == PERIOD or gap == _FOUR_WEEKS):
        return gap
    return DAYS_IN.get(periods.unit)

"""A history's periods on the calendar: how many of them make a week, and when the last one ends."""

import datetime
from collections import Counter
from itertools import pairwise
from statistics import median

from xlopt.problem.span import DAYS_IN, PERIOD
from xlopt.sales.history import Periods

_WEEK = 7
_FOUR_WEEKS = 28  # days. Many shops have 13 such periods in a year, which otherwise pass for months.
_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}


def periods_in_a_week(periods: Periods) -> float | None:
    """Say how many of the history's periods make a week, or return None where their length is unknown."""
    if periods.unit == "day":
        return _days_open(periods.dates)
    days = _days_in(periods)
    return _WEEK / days if days else None


def day_after(periods: Periods) -> datetime.date | None:
    """Give the day after the history ends, or None where its periods have no full dates."""
    if not periods.has_years:
        return None
    last = periods.dates[-1]
    next_day = last + datetime.timedelta(days=1)
    days = _days_in(periods)
    if periods.dated_by_end:
        return next_day
    if days is None:
        return None
    if periods.unit not in _MONTHS_IN or days == _FOUR_WEEKS:
        return last + datetime.timedelta(days=round(days))
    if next_day.day == 1:  # no month starts on its last day
        return next_day
    years, month = divmod(last.month - 1 + _MONTHS_IN[periods.unit], 12)
    return datetime.date(last.year + years, month + 1, 1)


def _days_in(periods: Periods) -> float | None:
    gaps = [(later - earlier).days for earlier, later in pairwise(periods.dates)]
    if gaps and (periods.unit == PERIOD or median(gaps) == _FOUR_WEEKS):
        return median(gaps)
    return DAYS_IN.get(periods.unit)


def _days_open(dates: tuple[datetime.date, ...]) -> float:
    """Count the days with sales in a usual week. A closed day is no period, so a week may have fewer than seven."""
    whole_weeks = ((dates[-1] - dates[0]).days + 1) // _WEEK
    by_week = Counter((dates[-1] - date).days // _WEEK for date in dates)
    return median([count for weeks_ago, count in by_week.items() if weeks_ago < whole_weeks] or [_WEEK])

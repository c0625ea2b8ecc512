"""A history's periods on one axis of days, so that the same time of year can be found in each year."""

import datetime
import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlopt.demand.dating import day_after, days_in
from xlopt.demand.history import Periods
from xlopt.problem.span import DAYS_IN

_WEEK = DAYS_IN["week"]
_MOST_MONTHS = 13  # in a year, where a shop counts months of four weeks. A higher number beside a year is a week's.
_SPARSEST = 10  # periods for each one with a sale
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?=\D|$|\d\d$)")


class Timeline(NamedTuple):
    """When each period lies, in days. Periods of unknown length count as weeks."""

    middles: np.ndarray
    length: float  # of one period
    end: float  # of the history
    on_the_calendar: bool  # whether the days are the ordinals of real dates

    def ahead(self, count: int, length: float, start: datetime.date | None = None) -> np.ndarray:
        """Give the middles of so many periods of this length, from `start` or else from the history's end."""
        first = start.toordinal() if start and self.on_the_calendar else self.end
        return first + length * (np.arange(count) + 0.5)


def timeline_of(periods: Periods) -> Timeline:
    """Place a history's periods."""
    length = days_in(periods) or _WEEK
    marks = days_named(periods, periods)
    if marks is None:
        marks = length * np.arange(len(periods.labels))
    after = day_after(periods)
    is_dated = bool(after and periods.dates)
    end = float(after.toordinal()) if after and is_dated and not periods.weekday_shares else marks[-1] + length
    has_years = periods.has_years or _year_marks(periods.labels, periods) is not None
    return Timeline(marks + (end - length / 2 - marks[-1]), length, after.toordinal() if after else end, has_years)


def middles_beside(periods: Periods, history: Periods) -> np.ndarray:
    """Place other periods on a history's axis. Those that cannot be placed are taken to follow it."""
    line = timeline_of(history)
    own_marks = days_named(history, history)
    marks = days_named(periods, history)
    if own_marks is not None and marks is not None:
        return marks + (0.5 if history.weekday_shares else line.middles[-1] - own_marks[-1])
    known = dict(zip(history.labels, line.middles.tolist()))
    new = [label for label in periods.labels if label not in known]
    known |= dict(zip(new, line.ahead(len(new), line.length).tolist()))
    return np.array([known[label] for label in periods.labels])


def days_named(periods: Periods, history: Periods) -> np.ndarray | None:
    """Give the day that each label names, if labels of the history's kind name one."""
    if history.dates:
        return np.array([date.toordinal() for date in periods.dates], dtype=float) if periods.dates else None
    if _year_marks(history.labels, history) is not None:
        return _year_marks(periods.labels, history)
    counted = _numbers(history.labels)
    if not counted or min([later - earlier for earlier, later in pairwise(counted)] or [1]) != 1 or _jumps(counted):
        return None
    numbers = _numbers(periods.labels)
    return (days_in(history) or _WEEK) * np.array(numbers, dtype=float) if numbers else None


def _jumps(numbers: list[int]) -> bool:
    """Say whether numbers lie too far apart to count periods, as 2612 and 2701 do for a year and a month."""
    return numbers[-1] - numbers[0] > _SPARSEST * len(numbers) and np.median(np.diff(numbers)) != 1


def _year_marks(labels: list[str], history: Periods) -> np.ndarray | None:
    """Place labels such as 2026-W14, 202614 and Q3 2026."""
    years = [_YEAR.search(label) for label in labels]
    numbers = _numbers([_YEAR.sub("", label, count=1) for label in labels])
    if not all(years) or not numbers:
        return None
    highest = max(_numbers([_YEAR.sub("", label, count=1) for label in history.labels]), default=0)
    length = days_in(history) or (_WEEK if highest > _MOST_MONTHS else None)
    if length is None:
        return None
    firsts = [datetime.date(int(year[0]), 1, 1).toordinal() for year in years if year]
    return np.array(firsts) + length * (np.array(numbers, dtype=float) - 1)


def _numbers(labels: list[str]) -> list[int]:
    """Give the one whole number in each label, or none at all if some label has not just one."""
    found = [re.findall(r"\d+", label) for label in labels]
    return [int(numbers[0]) for numbers in found] if all(len(numbers) == 1 for numbers in found) else []

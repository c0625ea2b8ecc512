"""A history finer than weekly, as weeks. A busy Saturday would otherwise hide what a price does."""

import datetime
from dataclasses import replace

import numpy as np

from xlopt.demand.dating import usual_gap
from xlopt.demand.history import Periods, Sales, ratio

_WEEK = 7
_LONGEST_GAP = 5  # days between dates, as a rule. Weekly dates that shift around holidays are further apart.
_FEWEST_TO_ALIGN = 28  # days. A shorter history cannot spare a broken week at each end.
_PRICE_CHANGE = 0.02  # less is rounding
_CLOSED = 0.02  # of a week's units. A week that lacks days which sell less than this is whole.


def is_daily(periods: Periods) -> bool:
    """Say whether the periods are dates that are closer than a week."""
    return 0 < usual_gap(periods.dates) <= _LONGEST_GAP


def in_weeks(lines: Sales) -> Sales:
    """Give each line its week as its period. The periods remember the days that they cover."""
    dates = lines.periods.dates
    day = np.array([date.toordinal() for date in dates])[lines.period]
    weekday = (day - 1) % _WEEK  # the first ordinal is a Monday
    starts, period = np.unique(day - (weekday - _first_weekday(lines, day)) % _WEEK, return_inverse=True)
    times_seen = np.bincount((np.arange(day.min(), day.max() + 1) - 1) % _WEEK, minlength=_WEEK)
    sold = ratio(np.bincount(weekday, np.maximum(lines.units, 0.0), _WEEK), times_seen, np.nan)
    sold = np.nan_to_num(sold, nan=float(np.nanmean(sold)))
    firsts = tuple(map(datetime.date.fromordinal, starts.tolist()))
    periods = Periods(
        labels=[first.isoformat() for first in firsts],
        unit="week",
        dates=firsts,
        has_years=lines.periods.has_years,
        weekday_shares=tuple(ratio(sold, sold.sum(), 1 / _WEEK).tolist()),
        days_covered=(dates[0], dates[-1]),
    )
    return replace(lines, periods=periods, period=period)


def _first_weekday(lines: Sales, day: np.ndarray) -> int:
    """Weeks start on the day on which most prices change, or else so that the last week is whole."""
    order = np.lexsort((day, lines.pair))
    order = order[lines.price[order] > 0]
    earlier, later = order[:-1], order[1:]
    has_changed = np.abs(lines.price[later] / lines.price[earlier] - 1) > _PRICE_CHANGE
    has_changed &= (lines.pair[later] == lines.pair[earlier]) & (day[later] > day[earlier])
    changes = np.bincount((day[later][has_changed] - 1) % _WEEK, minlength=_WEEK)
    if np.ptp(day) >= _FEWEST_TO_ALIGN and changes.max() > changes.sum() / 2:
        return int(changes.argmax())
    return int(day.max() % _WEEK)


def with_whole_weeks(cells: Sales) -> Sales:
    """Leave out the units of a broken week at either end. A history of under a week is scaled up to one."""
    periods = cells.periods
    assert periods.days_covered is not None
    first, last = periods.days_covered
    shares = []
    for start in periods.dates:
        days = (start + datetime.timedelta(days=count) for count in range(_WEEK))
        shares.append(sum(periods.weekday_shares[day.weekday()] for day in days if first <= day <= last))
    share = np.array(shares)[cells.period]
    is_whole = share >= 1 - _CLOSED
    if not (is_whole & cells.counted & (cells.units > 0)).any():
        return replace(cells, units=ratio(cells.units, share))
    return replace(cells, counted=cells.counted & is_whole)

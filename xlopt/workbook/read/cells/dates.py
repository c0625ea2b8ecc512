"""A date, or a week of the plan, as it is typed."""

import datetime
import re
from collections.abc import Iterable
from typing import NamedTuple

from xlopt.tables.dates import date_from, date_parts, has_dots
from xlopt.tables.findings import Refused
from xlopt.tables.source import CellValue
from xlopt.tables.text import as_text
from xlopt.workbook.schema import Column

_YEARS = range(1990, 2101)  # any other is a slip, or a plain number in a cell that is formatted as a date
_LAST_WEEK = 520  # ten years. A larger number is no week of a plan: 202614 is a week of the calendar.
_WEEK = re.compile(r"(?:(?:week|wk|w)\.? ?)?(-?\d+)(?:\.0+)?")


class _Readings(NamedTuple):
    day_first: datetime.date | None
    month_first: datetime.date | None


def _readings(value: CellValue) -> _Readings:
    """A CSV file has Excel's number for a date as text."""
    is_digits = isinstance(value, str) and re.fullmatch(r"[0-9]{5}", value.strip())
    parts = date_parts(int(value) if is_digits else value) or []
    return _Readings(date_from(parts, "dmy"), date_from(parts, "mdy"))


def days_come_first(cells: Iterable[CellValue]) -> bool | None:
    """Say whether a column's dates put the day before the month, or return None where they do not show it."""
    readings = (_readings(cell) for cell in cells if isinstance(cell, str) and not re.search(r"[^\W\d]{3}", cell))
    shown = {bool(day_first) for day_first, month_first in readings if bool(day_first) != bool(month_first)}
    return shown.pop() if len(shown) == 1 else None


def parse_when(column: Column, value: CellValue, day_first: bool | None) -> datetime.date | int:
    """Read a date or, in a column of weeks, a week's number too. Raise Refused for anything else."""
    text = as_text(value)
    number = _WEEK.fullmatch(text.casefold())
    if column.kind == "week" and number and abs(int(number[1])) <= _LAST_WEEK:
        return int(number[1])
    by_day, by_month = _readings(value)
    if by_day and by_month and by_day != by_month and day_first is None and not has_dots(value):
        raise Refused(f'{column.name} is the text "{text}", which can be two dates. Type {by_day} or {by_month}.')
    date = (by_month or by_day) if day_first is False else (by_day or by_month)
    if date is None or date.year not in _YEARS:
        wanted = "a week of the plan, such as 3, or a date" if column.kind == "week" else "a date"
        raise Refused(f'{column.name} is "{text[:60]}". Type {wanted}, such as 2027-03-08.')
    return date

"""A date, or a week of the plan, as it is typed."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress

from xlopt.tables.findings import Refused
from xlopt.tables.source import CellValue
from xlopt.tables.text import as_text, is_number
from xlopt.workbook.schema import Column

_YEARS = range(1990, 2101)  # any other is a slip, or a plain number in a cell that is formatted as a date
_DAY_ZERO = datetime.date(1899, 12, 30)  # of Excel's count of days
_DAY_COUNTS = range(32_874, 73_416)  # those years in that count
_LAST_WEEK = 520  # ten years. A larger number is no week of a plan: 202614 is a week of the calendar.
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_TIME = r"(?:[ t]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m|z|[-+]\d\d:?\d\d)?)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.](\d\d?)[-/.](\d\d?){_TIME}")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.])(\d\d?)\2(\d{{4}}|\d\d){_TIME}")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* ")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>[a-z]{3,9})"
_IN_WORDS = [
    re.compile(rf"{first}[-./ ]*{second}[-.,/ ]+(?P<year>\d{{4}}|\d\d)")
    for first, second in ((_DAY, _MONTH), (_MONTH, _DAY))
]
_WEEK = re.compile(r"(?:(?:week|wk|w)\.? ?)?(-?\d+)(?:\.0+)?")


def days_come_first(cells: Iterable[CellValue]) -> bool | None:
    """Say whether a column's dates put the day before the month, or return None where they do not show it."""
    found = [parts for cell in cells if isinstance(cell, str) and (parts := _YEAR_LAST.fullmatch(as_text(cell)))]
    shown = {int(parts[1]) > 12 for parts in found if max(int(parts[1]), int(parts[3])) > 12}
    return shown.pop() if len(shown) == 1 else None


def parse_when(column: Column, value: CellValue, day_first: bool | None) -> datetime.date | int:
    """Read a date or, in a column of weeks, a week's number too. Raise Refused for anything else."""
    text = as_text(value)
    number = _WEEK.fullmatch(text.casefold())
    if column.kind == "week" and number and abs(int(number[1])) <= _LAST_WEEK:
        return int(number[1])
    if isinstance(value, datetime.date):
        date: datetime.date | None = datetime.date(value.year, value.month, value.day)
    elif is_number(value):
        is_a_date = _DAY_COUNTS.start <= value < _DAY_COUNTS.stop
        date = _DAY_ZERO + datetime.timedelta(days=int(value)) if is_a_date else None
    else:
        date = _from_text(column, text, day_first)
    if date is None or date.year not in _YEARS:
        wanted = "a week of the plan, such as 3, or a date" if column.kind == "week" else "a date"
        raise Refused(f'{column.name} is "{text[:60]}". Type {wanted}, such as 2027-03-08.')
    return date


def _from_text(column: Column, text: str, day_first: bool | None) -> datetime.date | None:
    plain = _WEEKDAY.sub("", text.casefold())
    if found := _YEAR_FIRST.fullmatch(plain):
        return _date(found[1], int(found[2]), int(found[3]))
    if found := _YEAR_LAST.fullmatch(plain):
        by_day = _date(found[4], int(found[3]), int(found[1]))
        by_month = _date(found[4], int(found[1]), int(found[3]))
        if not by_day or not by_month or by_day == by_month:
            return by_day or by_month
        if day_first is None and found[2] != ".":  # with dots, the day comes first everywhere
            raise Refused(f'{column.name} is the text "{text}", which can be two dates. Type {by_day} or {by_month}.')
        return by_month if day_first is False else by_day
    for pattern in _IN_WORDS:
        if found := pattern.fullmatch(plain):
            month = next((at for at, name in enumerate(_MONTHS, start=1) if name.startswith(found["month"])), 0)
            return _date(found["year"], month, int(found["day"]))
    return None


def _date(year: str, month: int, day: int) -> datetime.date | None:
    with suppress(ValueError):
        return datetime.date(int(year) + (2000 if len(year) == 2 else 0), month, day)
    return None

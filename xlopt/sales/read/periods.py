"""Periods in order of time: dates in any spelling, numbers, or other text."""

import datetime
import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import Any

from xlopt.demand.dating import usual_gap
from xlopt.demand.history import Periods, unit_of
from xlopt.tables.dates import NO_YEAR, ORDERS, DateParts, date_from, date_parts, has_dots
from xlopt.tables.findings import Refused
from xlopt.tables.source import CellValue
from xlopt.tables.text import as_text, is_number

_EVEN = 3  # no gap between evenly spread dates is longer than this many usual ones
_FEWEST_MONTHS = 12  # fewer firsts of months may really be days in January
_NAMED = re.compile(r"(?i)(?:(?:fy)?\d{2,4}\W*)?(?:w|wk|kw|week|woche|sem[a-z]*|q|p|period)\W*\d\d?(?:\W+\d{2,4})?")
_LONGEST = 40  # characters of a period
_NaturalKey = tuple[tuple[int, int, str], ...]


class BadPeriods(Refused):
    """The periods cannot be put in order, because of these `values`."""

    def __init__(self, why: str, values: Sequence[CellValue]) -> None:
        super().__init__(why)
        self.values = values


def natural_key(text: str) -> _NaturalKey:
    """A key that sorts numbers within text by their value, so that W9 comes before W10."""
    parts = re.findall(r"\d{1,30}|[^\W\d_]+", text.casefold())
    return tuple((0, int(part), "") if part.isdecimal() else (1, 0, part) for part in parts)


def in_order(values: Sequence[CellValue]) -> tuple[Periods, list[int]]:
    """The periods, and the position of each of these distinct values among them."""
    values = [_as_number(value) for value in values]
    distinct: list[datetime.date] = []
    if dates := _dates(values):
        distinct = sorted(set(dates))
        unit = unit_of(usual_gap(distinct))
        keys: list[Any] = list(dates)
        names: dict[Any, str] = {date: date.isoformat()[: 7 if unit == "month" else 10] for date in distinct}
    else:
        texts = [as_text(value) for value in values]
        numbers = all(map(is_number, values))
        if odd := [] if numbers else _odd_ones(values, texts):
            raise BadPeriods('the period "{}" is not written like the others. Correct it.', odd)
        keys = list(values) if numbers else [_year_first(text) for text in texts]
        names = dict(zip(keys, texts))
        unit = "period"
        for word, pattern in (
            ("week", r"(?i).*(?<![a-z])(w|wk|kw|week)\W*\d.*"),
            ("quarter", r"(?i).*(?<![a-z])q\d.*"),
        ):
            unit = word if all(re.fullmatch(pattern, text) for text in texts) else unit
    position = {key: at for at, key in enumerate(sorted(names))}
    has_years = any(date.year != NO_YEAR for date in distinct)
    periods = Periods([names[key] for key in position], unit, tuple(distinct), has_years)
    return periods, [position[key] for key in keys]


def is_a_period(value: CellValue) -> bool:
    """Say whether a cell is a date, a month, a week or a quarter, and not just a number."""
    if isinstance(value, datetime.date):
        return True
    if (
        not isinstance(value, str)
        or len(value) > _LONGEST
        or re.fullmatch(r"[-\d.,$€£ ]{0,7}|\d+[.,]?\d*", value.strip())
    ):
        return bool(isinstance(value, str) and re.fullmatch(r"(19|20)\d\d-\d\d", value.strip()))
    parts = date_parts(value)
    return bool(_NAMED.fullmatch(value.strip())) or bool(
        parts and any(date_from(parts, order) for order in ORDERS[len(parts)])
    )


def _as_number(value: CellValue) -> CellValue:
    if isinstance(value, str) and re.fullmatch(r"-?\d{1,15}(\.0+)?|\d{5}[.,]\d+", value.strip()):
        return float(value.replace(",", "."))
    return value


def _year_first(text: str) -> tuple[int, _NaturalKey]:
    """So that W52 2025 comes before W01 2026. A year of two digits is known only after a quarter."""
    year = re.search(r"(?i)(?<!\d)(?:19|20)\d\d(?!\d)|(?<=fy)\d\d|(?<=^q\d\W)\d\d$", text)
    return int(year[0]) if year else 0, natural_key(text)


def _odd_ones(values: Sequence[CellValue], texts: list[str]) -> list[CellValue]:
    """Those without a digit, among periods that nearly all have one."""
    odd = [value for value, text in zip(values, texts) if not re.search(r"\d", text)]
    return odd if len(odd) < len(values) / 2 else []


def _gaps(dates: Sequence[datetime.date]) -> list[int]:
    return [(later - earlier).days for earlier, later in pairwise(sorted(set(dates)))]


def _dates(values: Sequence[CellValue]) -> list[datetime.date] | None:
    parts = [date_parts(value) for value in values]
    lengths = [len(each or ()) for each in parts]
    length = max(ORDERS, key=lengths.count)
    if lengths.count(length) <= len(values) / 2:
        return None
    readings = {order: [each and date_from(each, order) for each in parts] for order in ORDERS[length]}
    whole = {order: [date for date in dates if date] for order, dates in readings.items() if all(dates)}
    if not whole:
        if length < 3 and not any(each and each[0][0] == "m" for each in parts):
            return None  # such as 2026-14, a week
        best = max(readings.values(), key=lambda dates: sum(map(bool, dates)))
        odd = [value for value, date in zip(values, best) if not date]
        raise BadPeriods('"{}" is not a date that fits the rest of its column. Correct it.', odd)
    _refuse_half_converted(values, parts)
    return _settled(whole, values)


def _refuse_half_converted(values: Sequence[CellValue], parts: Sequence[DateParts | None]) -> None:
    """Excel turns 03/04 into a date in its own order, and leaves 25/04 as text."""
    real = [value for value in values if isinstance(value, datetime.date)]
    typed = [value for value, each in zip(values, parts) if isinstance(value, str) and each and len(each[0]) < 3]
    if real and typed and all(date.day <= 12 for date in real):
        why = '"{}" is text among real dates, whose days and months Excel may have swapped. Read the original CSV'
        raise BadPeriods(f"{why} with xlopt estimate, or import it again with the right date order.", typed[:1])


def _settled(readings: dict[str, list[datetime.date]], values: Sequence[CellValue]) -> list[datetime.date]:
    """Where several orders fit every date, the one that spreads them evenly."""

    def is_even(dates: list[datetime.date]) -> bool:
        return max(gaps := _gaps(dates) or [1]) <= _EVEN * median(gaps)

    readings = {order: dates for order, dates in readings.items() if is_even(dates)} or readings
    if len(readings) > 1:
        readings.pop("ymd", None)  # seldom written with a short year
    if "dmy" in readings and all(map(has_dots, values)):
        return readings["dmy"]
    first, *others = sorted(readings.values(), key=lambda dates: -median(_gaps(dates) or [0]))
    # The firsts of a year's months can also be read as twelve days in January, which no history is.
    are_months = len(set(first)) >= _FEWEST_MONTHS and unit_of(median(_gaps(first))) == "month"
    if not (are_months and is_even(first)) and any(dates != first for dates in others):
        why = (
            'the date "{}" can be read day first or month first, and no other date settles it. Write it as 2026-03-04.'
        )
        raise BadPeriods(why, [next(v for v, *dates in zip(values, first, *others) if len(set(dates)) > 1)])
    return first

"""Periods in order of time: dates in any spelling, numbers, or other text."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import Any

from xlopt.demand.dating import usual_gap
from xlopt.demand.history import Periods, unit_of
from xlopt.tables.findings import Refused
from xlopt.tables.source import CellValue
from xlopt.tables.text import as_text, is_number, loose_key

# How the months begin in English, German, French, Spanish, Italian, Dutch, Portuguese and Polish.
_MONTHS = (
    "jan ene gen sty", "feb fev lut", "mar mrz maer mrt maa", "apr avr abr kwi", "may mai mag mei maj",
    "jun juin giu cze", "jul juil lug lip", "aug aou ago sie", "sep set wrz", "oct okt ott out paz", "nov lis",
    "dec dez dic gru",
)  # fmt: skip
_FILLERS = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|of|de|r|w|[ce]|week|ending|[年月日]")
_WEEKS_ENDING = re.compile(r"^\d\d? ?(?:w/e|weeks? ending) ")  # as market data head their periods
_TIME = re.compile(r"[ t,]+\d{1,2}:\d\d.*")
_ORDERS = {1: ("m",), 2: ("ym", "my", "dm", "md"), 3: ("dmy", "mdy", "ymd")}
_SERIALS = range(25_569, 73_051)  # Excel's numbers for 1970 to 2099
_EVEN = 3  # no gap between evenly spread dates is longer than this many usual ones
_FEWEST_MONTHS = 12  # fewer firsts of months may really be days in January
_NAMED = re.compile(r"(?i)(?:(?:fy)?\d{2,4}\W*)?(?:w|wk|kw|week|woche|sem[a-z]*|q|p|period)\W*\d\d?(?:\W+\d{2,4})?")
_LONGEST = 40  # characters of a period
_NO_YEAR = 2000  # a leap year
_Parts = list[str]  # of a date. A month's name is "m" and its number.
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
    has_years = any(date.year != _NO_YEAR for date in distinct)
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
    parts = _parts(value)
    return bool(_NAMED.fullmatch(value.strip())) or bool(
        parts and any(_date(parts, order) for order in _ORDERS[len(parts)])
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


def _parts(value: CellValue) -> _Parts | None:
    """The parts of a date, or None for what does not look like one."""
    if is_number(value) and 0 < value < 1e8 and int(value) in _SERIALS:
        value = datetime.date(1899, 12, 30) + datetime.timedelta(days=int(value))
    text = _WEEKS_ENDING.sub("", loose_key(unicodedata.normalize("NFKC", as_text(value))))
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)?(?:t?\d{4,6}z?)?", text):
        return [part for part in compact.groups() if part]
    if is_number(value):
        return None
    parts = []
    for word in re.findall(r"\d+|[^\W\d_]+", _TIME.sub("", text)):
        month = next((at for at, names in enumerate(_MONTHS, start=1) if word.startswith(tuple(names.split()))), None)
        if word.isdecimal() or month:
            parts.append(f"m{month}" if month else word)
        elif not _FILLERS.fullmatch(word):
            return None
    has_words = re.search("[a-z]", _TIME.sub("", text)) and not any(part[0] == "m" for part in parts)
    return parts if len(parts) in _ORDERS and not (has_words and len(parts) < 3) else None


def _date(parts: _Parts, order: str) -> datetime.date | None:
    if len(parts) == 3 and len(parts[0]) == 4:
        order = "ymd"
    elif len(parts) == 3 and parts[1][0] == "m" and order == "mdy":
        order = "dmy"
    found = dict(zip(order, parts))
    year = found.get("y", str(_NO_YEAR))
    month = found.get("m", "").removeprefix("m")
    day = found.get("d", "1")
    if len(parts) != len(order) or len(year) not in (2, 4) or len(month + day) > 4 or not (year + day).isdecimal():
        return None
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        return datetime.date(century + int(year), int(month), int(day))
    except ValueError:
        return None


def _dates(values: Sequence[CellValue]) -> list[datetime.date] | None:
    parts = [_parts(value) for value in values]
    lengths = [len(each or ()) for each in parts]
    length = max(_ORDERS, key=lengths.count)
    if lengths.count(length) <= len(values) / 2:
        return None
    readings = {order: [each and _date(each, order) for each in parts] for order in _ORDERS[length]}
    whole = {order: [date for date in dates if date] for order, dates in readings.items() if all(dates)}
    if not whole:
        if length < 3 and not any(each and each[0][0] == "m" for each in parts):
            return None  # such as 2026-14, a week
        best = max(readings.values(), key=lambda dates: sum(map(bool, dates)))
        odd = [value for value, date in zip(values, best) if not date]
        raise BadPeriods('"{}" is not a date that fits the rest of its column. Correct it.', odd)
    _refuse_half_converted(values, parts)
    return _settled(whole, values)


def _refuse_half_converted(values: Sequence[CellValue], parts: Sequence[_Parts | None]) -> None:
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
    if "dmy" in readings and all(re.match(r"\d+\.\d+\.", as_text(value)) for value in values):
        return readings["dmy"]  # nobody writes the month first with dots
    first, *others = sorted(readings.values(), key=lambda dates: -median(_gaps(dates) or [0]))
    # The firsts of a year's months can also be read as twelve days in January, which no history is.
    are_months = len(set(first)) >= _FEWEST_MONTHS and unit_of(median(_gaps(first))) == "month"
    if not (are_months and is_even(first)) and any(dates != first for dates in others):
        why = (
            'the date "{}" can be read day first or month first, and no other date settles it. Write it as 2026-03-04.'
        )
        raise BadPeriods(why, [next(v for v, *dates in zip(values, first, *others) if len(set(dates)) > 1)])
    return first

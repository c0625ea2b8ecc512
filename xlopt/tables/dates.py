"""Dates as people and programs write them, in eight languages.

A date is first split into its parts. Which of those is the day may take its whole column to tell, so the caller
chooses the order to read them in.
"""

import datetime
import re
import unicodedata

from xlopt.tables.source import CellValue
from xlopt.tables.text import as_text, is_number, loose_key

DateParts = list[str]  # numbers as they are written. A month's name becomes "m" and its number.

ORDERS = {1: ("m",), 2: ("ym", "my", "dm", "md"), 3: ("dmy", "mdy", "ymd")}  # in which so many parts may stand
NO_YEAR = 2000  # for a date without one. It is a leap year.

# How the months begin in English, German, French, Spanish, Italian, Dutch, Portuguese and Polish.
_MONTHS = (
    "jan ene gen sty", "feb fev lut", "mar mrz maer mrt maa", "apr avr abr kwi", "may mai mag mei maj",
    "jun juin giu cze", "jul juil lug lip", "aug aou ago sie", "sep set wrz", "oct okt ott out paz", "nov lis",
    "dec dez dic gru",
)  # fmt: skip
_FILLERS = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|of|de|r|w|[ce]|week|ending|[年月日]")
_WEEKS_ENDING = re.compile(r"^\d\d? ?(?:w/e|weeks? ending) ")  # as market data head their periods
_TIME = re.compile(r"[ t,]+\d{1,2}:\d\d.*")
_SERIALS = range(25_569, 73_051)  # Excel's numbers for 1970 to 2099
_DAY_ZERO = datetime.date(1899, 12, 30)  # of those numbers
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)?(?:t?\d{4,6}z?)?")  # such as 20270308
_FIRST_SHORT_YEAR = 70  # a year of two digits is from 1970 to 2069


def date_parts(value: CellValue) -> DateParts | None:
    """Split a cell into the parts of a date, without any time of day. Give None if it does not look like a date."""
    if is_number(value) and _SERIALS.start <= value < _SERIALS.stop:
        value = _DAY_ZERO + datetime.timedelta(days=int(value))
    text = _WEEKS_ENDING.sub("", loose_key(unicodedata.normalize("NFKC", as_text(value))))
    if compact := _COMPACT.fullmatch(text):
        return [part for part in compact.groups() if part]
    if is_number(value):
        return None
    text = _TIME.sub("", text)
    parts = []
    for word in re.findall(r"\d+|[^\W\d_]+", text):
        month = next((at for at, names in enumerate(_MONTHS, start=1) if word.startswith(tuple(names.split()))), None)
        if word.isdecimal() or month:
            parts.append(f"m{month}" if month else word)
        elif not _FILLERS.fullmatch(word):
            return None
    has_other_words = re.search("[a-z]", text) and not any(map(_is_a_month, parts))
    if has_other_words and len(parts) < 3:  # such as "week 14 2026"
        return None
    return parts if len(parts) in ORDERS else None


def _is_a_month(part: str) -> bool:
    return part.startswith("m")


def date_from(parts: DateParts, order: str) -> datetime.date | None:
    """Read the parts in an order such as "dmy", unless a long year or a month's name shows another."""
    if len(parts) == 3 and len(parts[0]) == 4:
        order = "ymd"
    elif len(parts) == 3 and _is_a_month(parts[1]) and order == "mdy":
        order = "dmy"
    found = dict(zip(order, parts))
    year = found.get("y", str(NO_YEAR))
    month = found.get("m", "").removeprefix("m")
    day = found.get("d", "1")
    if len(parts) != len(order) or len(year) not in (2, 4) or len(month + day) > 4 or not (year + day).isdecimal():
        return None
    century = 0
    if len(year) == 2:
        century = 2000 if int(year) < _FIRST_SHORT_YEAR else 1900
    try:
        return datetime.date(century + int(year), int(month), int(day))
    except ValueError:
        return None


def has_dots(value: CellValue) -> bool:
    """Say whether a date is written as 8.3.2027. Nobody puts the month first in that."""
    return bool(re.match(r"\D*\d+\.\d+\.", as_text(value)))

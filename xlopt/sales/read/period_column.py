"""The column of periods, with a column of years beside it where there is one."""

import re
from dataclasses import replace

import numpy as np

from xlopt.demand.history import Periods
from xlopt.sales.read.periods import BadPeriods, in_order
from xlopt.sales.read.raw import Distinct
from xlopt.tables.findings import Findings, Place
from xlopt.tables.source import CellValue
from xlopt.tables.text import as_text, is_blank, word_key

_ENDING = re.compile(r"(?i)(?<![a-z])(?:(?:week ?)?end(?:ing|ed|s)?|w/e)(?![a-z])")  # in a header or a period
_LAST_YEAR = 9000  # some programs write 9999-12-31 for no date, and no plan can start after that


def read_periods(column: Distinct, year: Distinct | None, findings: Findings) -> tuple[Periods, np.ndarray]:
    """Give the periods in order of time, and each line's position among them."""
    missing = list(map(is_blank, column.values))
    if year and not any(re.search(r"\d{4}|\d\W\d", as_text(value)) for value in column.values):
        column = _with_years(column, year)
        missing = [False] * len(column.values)
    values = [value for value, gone in zip(column.values, missing) if not gone]
    # A till's time stamps are many, and their days few.
    days = [re.sub(r"[ T]\d\d?:\d\d.*", "", value) if isinstance(value, str) else _day(value) for value in values]
    distinct = list(dict.fromkeys(days))
    try:
        periods, positions = in_order(distinct) if distinct else (Periods([]), [])
    except BadPeriods as refusal:
        odd = {value for value, day in zip(values, days) if day in refusal.values}
        column.refuse(column.each([value in odd for value in column.values], bool), str(refusal), findings)
        if not findings.faults:
            findings.fault(Place(column.raw.name), str(refusal).replace("{}", as_text(refusal.values[0])))
        return Periods([]), column.codes
    of_day = dict(zip(distinct, positions))
    of_value = {value: of_day[day] for value, day in zip(values, days)}
    if periods.dates and periods.dates[-1].year > _LAST_YEAR:
        position = len(periods.dates) - 1
        is_beyond = column.each([of_value.get(value) == position for value in column.values], bool)
        column.refuse(is_beyond, '"{}" is too far ahead to be the date of a sale. Correct it.', findings)
    texts = [column.raw.headers[column.at], *map(as_text, values[:1])]
    periods = periods._replace(dated_by_end=any(map(_ENDING.search, texts)))
    return periods, column.each([of_value.get(value, 0) for value in column.values], int)


def _day(value: CellValue) -> CellValue:
    return value.date() if hasattr(value, "date") else value


def _with_years(column: Distinct, year: Distinct) -> Distinct:
    """Week 14 of one year is not week 14 of the next."""
    pairs, codes = np.unique(year.codes * len(column.values) + column.codes, return_inverse=True)
    letter = {"w": "W", "q": "Q"}.get(word_key(column.raw.headers[column.at])[0], "")
    texts = [
        (as_text(year.values[a]), as_text(column.values[b])) for a, b in zip(*np.divmod(pairs, len(column.values)))
    ]
    return replace(column, codes=codes, values=[f"{a}-{letter if b.isdecimal() else ''}{b}" for a, b in texts])

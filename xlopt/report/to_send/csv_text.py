"""CSV files in which text stays text when a spreadsheet opens them."""

import csv
import datetime
import io
import re
from collections.abc import Iterable, Sequence

from xlopt.tables.characters import writable

CsvValue = str | float | datetime.date | None

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
# A spreadsheet would drop a leading zero, round a long code, or make a number, a date or a truth value of these.
_NUMBERS = r"0\d+|\d{12,}|\d[\d.,]*e[-+]?\d+|[$€£(]?\d*[-/.:,%)][-/.:,%)\d ]*"
_MONTHS = r"(?:\d\d?[- ]?)?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[- ]?\d*"
_ALTERED = re.compile(rf"(?i)\s*(?:{_NUMBERS}|{_MONTHS}|true|false)\s*")


def as_csv(header: Sequence[str], rows: Iterable[Sequence[CsvValue]]) -> bytes:
    """Write rows in UTF-8, with the mark by which Excel knows that."""
    text = io.StringIO()
    # Quoted, a name is not split where a spreadsheet parts cells at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([header, *(map(_cell, row) for row in rows)])
    return text.getvalue().encode("utf-8-sig")


def _cell(value: CsvValue) -> str | float:
    if value is None:
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat()
    if not isinstance(value, str):
        number = float(f"{value:.12g}")
        return int(number) if number.is_integer() else number
    text = writable(value)
    return f"'{text}" if _FORMULA.match(text) or _ALTERED.fullmatch(text) else text

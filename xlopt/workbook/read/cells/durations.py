"""Lengths of time, such as "2 weeks", in the days or weeks that their column counts."""

import re

from xlopt.problem.span import DAYS_IN
from xlopt.tables.units import Unit
from xlopt.workbook.schema import Column

_COUNTED_IN = {"duration": "day", "weeks": "week"}  # by measure
_DAYS_IN = DAYS_IN | {"workday": 7 / 5, "second": 1 / 86_400}  # hours are read as so many seconds
_SHORT_FORMS = {
    "workdays": r"(?:working|work|business|bus\.?) ?days?|wd",
    "days": r"calendar days?",
    "weeks": r"w|wochen?",
    "months": r"mos?|mths?|monate?",
    "years": r"yrs",
    "hours": r"hrs?",
}


def is_a_length_of_time(column: Column) -> bool:
    """Say whether the column's cells may be given in any unit of time."""
    return column.measure in _COUNTED_IN


def spelled_out(column: Column, text: str) -> str:
    """Write out the units of time that are understood only where a length of time is expected, as in "2w"."""
    for word, forms in _SHORT_FORMS.items() if is_a_length_of_time(column) else ():
        text = re.sub(rf"(?i)(?<![a-z])(?:{forms})(?![a-z])", word, text)
    return text


def in_own_unit(column: Column, number: float, unit: Unit) -> tuple[float, Unit, str]:
    """Convert a length of time to its column's days or weeks. Return it, its unit, and a note if it is not exact."""
    own = _COUNTED_IN[column.measure]
    factor = unit.times * _DAYS_IN[unit.of] / DAYS_IN[own]
    length = float(f"{number * factor:.12g}")
    note = "A week has five working days." if unit.of == "workday" else ""
    if unit.of in ("month", "year"):
        note = f"A {unit.of} is taken to have {DAYS_IN[unit.of]:g} days."
        length = float(round(length)) if column.kind == "whole" else length
    return length, unit._replace(times=factor), note

"""The columns of numbers. They share a decimal mark, which any of them may show."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal

import numpy as np

from xlopt.sales.read.raw import Distinct, Raw
from xlopt.sales.tills.roles import Role
from xlopt.tables.findings import Findings
from xlopt.tables.numbers import Written, decimal_mark, parse_number
from xlopt.tables.source import CellValue
from xlopt.tables.text import as_text, is_blank, is_number, word_key
from xlopt.workbook.read.ranges.spellings import match_header
from xlopt.workbook.schema import SALES

_PLAIN = re.compile(r"-?[0-9]{1,12}(?:\.[0-9]{1,2}|\.[0-9]{4,20})?")  # most cells, and far quicker to read
_BLANKS = {"", "na", "n/a", "nan", "null", "none", "–", "—"}
_FLAGS = dict.fromkeys(
    ("yes", "y", "true", "x", "on", "ja", "j", "oui", "si", "sí", "sì", "sim", "tak", "wahr", "vrai"), 1.0
)
_FLAGS |= dict.fromkeys(("no", "n", "false", "off", "nein", "nee", "non", "não", "nao", "nie", "falsch", "faux"), 0.0)
_LARGEST = 1e12  # a larger number is a barcode in the wrong column


def _written(value: CellValue, is_flag: bool) -> Written | None:
    """A cell's number as it is written, which has no values for a blank, or None for what is no number."""
    if is_number(value) or isinstance(value, Decimal):
        return Written({".": float(value), ",": float(value)})
    if isinstance(value, str) and _PLAIN.fullmatch(value):
        return Written({".": float(value)} if "." in value else {".": float(value), ",": float(value)})
    if is_flag and word_key(value) in _FLAGS:
        return Written(dict.fromkeys(".,", _FLAGS[word_key(value)]))
    if says_nothing(value):
        return Written({})
    found = parse_number(as_text(value).removeprefix('="').removesuffix('"')) if isinstance(value, str) else None
    return found if found and found.unit.factor == 1 and (is_flag or not found.unit.percent) else None


def says_nothing(value: CellValue) -> bool:
    """Say whether a cell of numbers is blank, or holds a word for a blank such as n/a."""
    return is_blank(value) or (isinstance(value, str) and word_key(value) in _BLANKS)


def is_a_flag(value: CellValue) -> bool:
    """Say whether a cell is a word for yes or no."""
    return word_key(value) in _FLAGS


def is_a_share(value: CellValue) -> bool:
    """Say whether a cell is a word for yes or no, a percentage, or a number from 0 to 1."""
    number = _written(value, is_flag=True)
    return number is not None and any(0 <= each <= 1 for each in number.values.values())


def is_a_no(value: CellValue) -> bool:
    """Say whether a cell says no, by a word or a zero."""
    number = _written(value, is_flag=True)
    return number is not None and not any(number.values.values())


def loose_amounts(column: Distinct) -> np.ndarray:
    """Read a column's numbers as well as may be, with NaN for anything else. A percentage keeps its digits."""
    numbers = [_written(cell.replace("%", "") if isinstance(cell, str) else cell, False) for cell in column.values]
    mark = decimal_mark(number for number in numbers if number) or "."
    values = column.each([_value(number, mark) for number in numbers])
    return np.where(np.abs(values) <= _LARGEST, values, np.nan)


def read_amounts(raw: Raw, roles: Mapping[int, Role], findings: Findings) -> dict[int, np.ndarray]:
    """The numbers in each of these columns, with NaN for a blank. Anything else is reported."""
    flags = {at: role in (Role.PROMOTION, Role.IN_STOCK) for at, role in roles.items()}
    written = {at: [_written(value, flags[at]) for value in raw.column(at).values] for at in roles}
    shared = decimal_mark(number for numbers in written.values() for number in numbers if number)
    found = {}
    for at, numbers in written.items():
        column = raw.column(at)
        name = raw.headers[at] if flags[at] else roles[at]
        mark = decimal_mark(number for number in numbers if number) or shared
        values = [_value(number, mark) for number in numbers]
        found[at] = column.each(values)
        wanted = "a number, Yes or No" if flags[at] else "a plain number"
        unclear = column.each([bool(number and number.ambiguous and not mark) for number in numbers], bool)
        column.refuse(unclear, f'{name} is "{{}}", and no other number shows whether that mark is for decimals. '
                      "Export it without thousands separators, or with two decimals.", findings)  # fmt: skip
        column.refuse((np.abs(found[at]) > _LARGEST) & ~unclear, f'{name} is "{{}}". Type {wanted}.', findings)
        _refuse_other_units(name, column, numbers, findings)
    return found


def _value(number: Written | None, mark: str | None) -> float:
    """The number under this decimal mark, or infinity if it cannot be read."""
    if number is None or (number.ambiguous and not mark):
        return math.inf
    return number.values[mark] if mark in number.values else next(iter(number.values.values()), math.nan)


def _refuse_other_units(name: str, column: Distinct, numbers: list[Written | None], findings: Findings) -> None:
    header = column.raw.headers[column.at]
    if (spelling := match_header(header, SALES.name)) and spelling.unit.factor != 1:
        place = column.raw.place(column.raw.header_row, column.at)
        findings.fault(place, f'"{header}" is in other units. Convert it to plain amounts, and head it "{name}".')
    signs = [number.unit.currency if number else None for number in numbers]
    first = next(filter(None, signs), None)
    others = column.each([bool(first and sign and not sign.codes & first.codes) for sign in signs], bool)
    column.refuse(others, f'{name} is "{{}}", in another currency than the rows above. Convert it.', findings)

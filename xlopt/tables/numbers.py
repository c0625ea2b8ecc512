"""Numbers stored as text, in the ways that people write them. Nothing is guessed."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from xlopt.tables.source import CellValue
from xlopt.tables.text import is_number, tidy_text
from xlopt.tables.units import NO_UNIT, Unit, parse_unit

_LEADING_MARK = r"(?<![^\W\d]|/)[.,]|(?<=[A-Z]{3})\.(?=[0-9]{2}\b)"  # the dot of Rs.500 is none
_NUMBER = re.compile(
    rf"(?P<before>[^0-9]*?)(?P<digits>(?:{_LEADING_MARK})?[0-9](?:[0-9.,' ]*[0-9])?)"
    r"(?:[eE](?P<power>[-+]?[0-9]{1,3}))?"
    r"(?:(?P<no_cents>[.,:/])(?:-+|=)|(?P<mark>[.,])(?![0-9]))?(?:-(?=[a-z]))?(?P<after>.*)"
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:([., '])[0-9]{3})(?:\1[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}")
_MARKS = str.maketrans("−–—‐‑’٫٬٪", "-----'.'%")
_LONGEST = 100  # characters. Longer text is a remark.


class Written(NamedTuple):
    """This is a number that was written as text. `values` gives what it is under each decimal mark that fits it."""

    values: dict[str, float]
    unit: Unit = NO_UNIT
    whole: bool = False  # it is written as a whole number, so 1,500 is not 1.5
    note: str = ""  # what was left aside in reading it

    @property
    def ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


def plain_text(text: str) -> str:
    """Tidy a text, and respell its digits and marks in ASCII."""
    text = tidy_text(unicodedata.normalize("NFKC", text)).translate(_MARKS).removeprefix("'")
    return text if text.isascii() else "".join(str(unicodedata.decimal(mark, mark)) for mark in text)


def parse_number(text: str, money: bool = True) -> Written | None:
    """Read a number and its unit from text, or return None if the text is not one number."""
    if len(text) >= _LONGEST or re.search("(?<![mt])[²³¹⁰-₟]|[¼-¾⅐-⅞]", text):
        return None  # normalising would turn 10² into 102
    text = plain_text(text).rstrip("*† ")
    bracketed = text.startswith("(") and text.endswith(")")
    found = _NUMBER.fullmatch(text[1:-1].strip() if bracketed else text)
    if not found:
        return None
    before, after = found["before"], found["after"]
    signs = re.findall("[-+]", before) + re.findall("-", after) + (["-"] if bracketed else [])
    unit = _unit(re.sub("[-+]", " ", before), after.replace("-", " "), money)
    if unit is None or len(signs) > 1 or re.match(r"\W*[0-9]", after.replace("/", "per")):
        return None
    scale = Decimal(10) ** (int(found["power"] or 0) - 2 * unit.percent) * (-1 if signs == ["-"] else 1)
    last_mark = (found["no_cents"] or found["mark"] or "").strip(":/")
    plain = {mark: _plain(found["digits"] + last_mark, mark) for mark in ".,"}
    values = {mark: float(Decimal(digits) * scale) for mark, digits in plain.items() if digits}
    whole = bool(found["no_cents"]) or (unit.of == "piece" and unit.times == 1)
    return Written(values, unit, whole) if values else None


def is_figure(value: CellValue) -> bool:
    """Say whether a value is a number, or text that is one."""
    return is_number(value) or (isinstance(value, str) and parse_number(value) is not None)


def _unit(before: str, after: str, money: bool) -> Unit | None:
    """Read the unit from the words around a number.

    Little can stand before a number: "per 100" is no amount, and ¢20 is in cedis or colones.
    """
    first = parse_unit(before, money)
    if first is None or first.factor != 1 or first.per or re.search(r"[(),:\[\]_]", before):
        return None
    return parse_unit(f"{before} {after}", money)


def _plain(digits: str, mark: str) -> str | None:
    """Return the digits without grouping, if they are well formed with this decimal mark."""
    whole, _, fraction = digits.partition(mark)
    if not (whole or fraction) or (fraction and not fraction.isdigit()):
        return None
    if whole and not whole.isdigit() and not _GROUPED.fullmatch(whole):
        return None
    return f"{re.sub('[^0-9]', '', whole) or 0}.{fraction or 0}"


def decimal_mark(column: Iterable[Written]) -> str | None:
    """Find the decimal mark that the column's numbers show, if they show one and agree on it."""
    shown = {next(iter(number.values)) for number in column if len(number.values) == 1}
    return shown.pop() if len(shown) == 1 else None

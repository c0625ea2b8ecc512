"""Whether a row sums up the rows above it."""

import math
import re
from collections.abc import Collection

from xlopt.tables.numbers import parse_number
from xlopt.tables.source import Cells, CellValue, Unsaved
from xlopt.tables.text import as_text, is_number, loose_key

_SUMS = {
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sub-total",
    "sum",
    "summe",
    "gesamt",
    "totale",
    "totaal",
    "合计",
    "合計",
}
_MEANS = {"average", "mean", "avg"}


def _words(label: CellValue) -> str:
    return loose_key(as_text(label)).rstrip(": ")


def may_be_totals(label: CellValue) -> bool:
    """Say whether a label could be that of a totals row: blank, or a word such as Total or Average."""
    words = _words(label)
    return not words or words in _SUMS | _MEANS or bool(re.search("^(sub-?)?total | (sub-?)?total$", words))


def _readings(value: CellValue) -> Collection[float]:
    if is_number(value):
        return [value]
    written = parse_number(value) if isinstance(value, str) else None
    return list(written.values.values()) if written else []


def is_totals(cells: Cells, above: Collection[Cells], label: int) -> bool:
    """Say whether the row's figures really sum up the rows above it, since a product may be called Total."""
    words = _words(cells.get(label))
    figures = {at: value for at, value in cells.items() if at != label and not isinstance(value, Unsaved)}
    plain = words in _SUMS | _MEANS
    if len(above) < (1 if plain else 2) or not (figures or plain):
        return False

    def sums_up(column: int, value: CellValue) -> bool:
        parts = [found for cells in above if (found := _readings(cells.get(column)))]
        totals = [math.fsum(map(pick, parts)) for pick in (min, max)]
        if plain and len(parts) > 1 and (words in _MEANS or len(set(map(min, parts))) > 1):
            totals += [total / len(parts) for total in totals]
        return any(math.isclose(given, total, abs_tol=0.005) for given in _readings(value) for total in totals)

    return all(sums_up(column, value) for column, value in figures.items())

"""Whether a row sums up the rows above it."""

import math
from collections.abc import Collection

from xlopt.tables.numbers import parse_number
from xlopt.tables.source import Cells, CellValue, Unsaved
from xlopt.tables.text import as_text, is_number
from xlopt.tables.words import is_only, plain_words

_MEANS = {"average", "mean", "avg"}


def says_total(label: CellValue) -> bool:
    """Say whether a label is that of a total, such as "Subtotal", "Gesamt" or "Total North"."""
    words = as_text(label).split()
    return _is_only_total(label) or any(
        is_only(word, "sum_of_a_group", "kind_of_sum") for word in words[:1] + words[-1:]
    )


def _is_only_total(label: CellValue) -> bool:
    text = as_text(label)
    return is_only(text, "sum", "kind_of_sum") and not any(map(str.isdigit, text))


def _is_a_mean(label: CellValue) -> bool:
    return plain_words(as_text(label)) in _MEANS


def is_only_a_sum_or_mean(label: CellValue) -> bool:
    """Say whether a label is just a word such as Total or Average. "Total Care 100 ml" is a product."""
    return _is_only_total(label) or _is_a_mean(label)


def may_be_totals(label: CellValue) -> bool:
    """Say whether a label could be that of a totals row: blank, or with a word such as Total or Average."""
    return not as_text(label).strip(": ") or says_total(label) or _is_a_mean(label)


def _readings(value: CellValue) -> Collection[float]:
    if is_number(value):
        return [value]
    written = parse_number(value) if isinstance(value, str) else None
    return list(written.values.values()) if written else []


def is_totals(cells: Cells, above: Collection[Cells], label: int) -> bool:
    """Say whether the row's figures really sum up the rows above it, since a product may be called Total."""
    figures = {at: value for at, value in cells.items() if at != label and not isinstance(value, Unsaved)}
    plain = is_only_a_sum_or_mean(cells.get(label))
    if len(above) < (1 if plain else 2) or not (figures or plain):
        return False

    def sums_up(column: int, value: CellValue) -> bool:
        parts = [found for cells in above if (found := _readings(cells.get(column)))]
        totals = [math.fsum(map(pick, parts)) for pick in (min, max)]
        if plain and len(parts) > 1 and (_is_a_mean(cells.get(label)) or len(set(map(min, parts))) > 1):
            totals += [total / len(parts) for total in totals]
        return any(math.isclose(given, total, abs_tol=0.005) for given in _readings(value) for total in totals)

    return all(sums_up(column, value) for column, value in figures.items())

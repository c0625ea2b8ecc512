"""Cells to numbers, a column at a time, since a column settles what its text means."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from xlopt.tables.findings import Refused
from xlopt.tables.number_formats import shown_by
from xlopt.tables.numbers import Written, decimal_mark, parse_number
from xlopt.tables.source import CellValue
from xlopt.tables.text import as_text, is_number
from xlopt.tables.units import NO_UNIT, Unit, parse_unit
from xlopt.workbook.read.cells.durations import in_own_unit, is_a_length_of_time
from xlopt.workbook.read.cells.measures import misfit
from xlopt.workbook.read.cells.phrases import parse_amount
from xlopt.workbook.schema import Column

LARGEST = 1e15  # past this a cell cannot hold whole units exactly
LARGE_SHARE = 0.25  # few rebates, or costs of capital, reach this
_AN_INDEX = "1 for a usual week, or 1.2 for 20% more"
_THREE_DECIMALS = {"BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND"}


class Typed(NamedTuple):
    """This is a cell's value as it was read, with its unit's factor already applied. None is a blank."""

    value: CellValue
    unit: Unit = NO_UNIT
    note: str = ""


class AmountReader:
    """This reads the amounts of one column, whose cells settle what each other's text means.

    `cells` are the column's filled cells, and `neighbours` the other amounts of its range.
    """

    def __init__(self, cells: Sequence[CellValue], neighbours: Iterable[CellValue]) -> None:
        self._cells = cells
        self._neighbours = neighbours
        self._noted: set[object] = set()

    @cached_property
    def _written(self) -> list[Written]:
        return _numbers_in_text(self._cells)

    @cached_property
    def _mark(self) -> str | None:
        shows_one = any(len(number.values) == 1 for number in self._written)
        return decimal_mark(self._written if shows_one else _numbers_in_text(self._neighbours))

    def read(self, column: Column, value: CellValue, number_format: str, header: Unit) -> Typed:
        if is_number(value):
            if not number_format and header is NO_UNIT:
                return Typed(in_range(column, float(value)))
            number, unit, note = _formatted(column, float(value), number_format)
        elif written := isinstance(value, str) and parse_amount(column, value):
            number, unit, note = self._from_text(column, value, written)
        else:
            advice = "Type a number." if column.required else "Type a number, or leave the cell blank."
            raise Refused(f'{column.name} is "{as_text(value)[:60]}", which is not a number. {advice}')
        if unit.percent and column.kind not in ("share", "change"):
            wanted = _AN_INDEX if column.measure == "index" else "the amount itself"
            raise Refused(f"{column.name} is a percentage. Type {wanted}, in a cell formatted as Number.")
        if header.percent and not unit.percent:
            number, note = self._under_percent_sign(number)
        if unit.currency and column.name.endswith(" order"):
            note = "It is a number of units, though it is shown as money."
        unit = unit.under(header)
        if unit.of and is_a_length_of_time(column) and not misfit(unit, column):
            number, unit, inexact = in_own_unit(column, number, unit)
            note = note or inexact
        elif unit.factor != 1 and not misfit(unit, column):
            number = number * unit.factor
            note = note or _scaling(unit)
        checked = in_range(column, number)
        if not note or note in self._noted:
            return Typed(checked, unit)
        self._noted.add(note)
        shown = _shown(column, number)
        return Typed(
            checked,
            unit,
            f'{column.name} "{as_text(value)}" was read as {shown}, and any like it in the same way. {note}',
        )

    def _under_percent_sign(self, number: float) -> tuple[float, str]:
        """Read a bare number, which may be 2 for 2% or 0.02, and give the note that says how."""
        bare = [min(other.values.values(), key=abs) for other in self._written if not other.unit.percent]
        if max(map(abs, [number, *bare, *filter(is_number, self._cells)])) >= LARGE_SHARE:
            return number / 100, "Its header says that it is in percent."
        return number, "If that is not meant, type it with its % sign."

    def _from_text(self, column: Column, text: str, written: Written) -> Typed:
        unit = written.unit
        if not unit.percent and (why := misfit(unit, column)):
            raise Refused(f'"{as_text(text)}" cannot be read. {why} Convert it.')
        low, high = min(written.values.values(), key=abs), max(written.values.values(), key=abs)
        if not written.ambiguous:
            return Typed(low, unit, written.note)
        if self._mark:
            return Typed(written.values[self._mark], unit, written.note)
        if written.whole or (column.kind == "count" and self._counts_in_hundreds(round_number=high % 10 == 0)):
            return Typed(high, unit, written.note)
        if _is_a_sum(column, unit) or _is_no_quantity(column, unit, low):
            return Typed(high, unit, "Its separator is taken to mark thousands.")
        raise Refused(
            f'{column.name} is the text "{text}", which is ambiguous: it could be {high:.15g} or {low:.15g}. '
            "Type it again as a number."
        )

    def _counts_in_hundreds(self, round_number: bool) -> bool:
        """Say whether the other cells are large whole numbers, written alike, among which 1,200 is not 1.2."""
        if any(len(number.values) == 1 for number in self._written):
            return False  # they disagree on the mark
        texts = [number.values["."] for number in self._written if not number.ambiguous]
        numbers = [cell for cell in self._cells if is_number(cell)]
        large = all(other >= 100 and other % 1 == 0 for other in texts + numbers)
        return large and bool(texts or (numbers and round_number))


def _shown(column: Column, number: float) -> str:
    return f"{number * 100:.12g}%" if column.kind in ("share", "change") else f"{number:.12g}"


def _numbers_in_text(cells: Iterable[CellValue]) -> list[Written]:
    texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
    return [number for text in texts if (number := parse_number(text))]


def _is_no_quantity(column: Column, unit: Unit, low: float) -> bool:
    """Say whether the smaller reading makes no sense: an order of 1.5, or a discount from 1. But 12.000 may be 12."""
    if unit.times != 1 or column.name not in ("Min order", "Max order", "Min quantity"):
        return False
    return low % 1 != 0 or (low == 1 and column.name != "Min order")


def _is_a_sum(column: Column, unit: Unit) -> bool:
    """Say whether it is money of a kind that nobody gives to three decimals."""
    if unit.times != 1 or (unit.currency and unit.currency.codes & _THREE_DECIMALS):
        return False
    return column.measure == "spend" or (column.measure in ("fee", "truck rate") and unit.currency is not None)


def _formatted(column: Column, number: float, code: str) -> Typed:
    unit, note = _format_unit(column, code)
    if unit.percent and not shown_by(code).percent:
        return Typed(number / 100, unit, "Its number format adds a % sign.")
    return Typed(number, unit, note)


@lru_cache(maxsize=4096)
def _format_unit(column: Column, code: str) -> tuple[Unit, str]:
    """Read a format's unit, with a note. It may be left over from other data, so a misfit is only noted."""
    shown = shown_by(code)
    words = f"{shown.before} {shown.after}".strip()
    unit = parse_unit(words, column.money)
    if unit is None or shown.before == "¢":
        return Unit(percent=shown.percent), f'The "{words}" in its number format was not understood.'
    if shown.rescaled:
        return Unit(unit.currency, percent=shown.percent), ""
    unit = unit._replace(percent=unit.percent or shown.percent)
    why = misfit(unit, column)
    return unit, f'Its number format says "{words}". {why}' if why else ""


def _scaling(unit: Unit) -> str:
    if unit.per_count != 1:
        return f"It is given per {unit.per_count:g}."
    return "It is given in hundredths." if unit.times < 1 else f"It is given in multiples of {unit.times:,.0f}."


def in_range(column: Column, number: float) -> float | None:
    """Return a number that the column allows, or None where 0 means that there is none. Raise Refused otherwise."""
    name = column.name
    if not math.isfinite(number) or abs(number) >= LARGEST:
        raise Refused(f"{name} is too large. Type a smaller number, or leave the cell blank for no limit.")
    number = float(f"{number:.15g}") + 0.0  # as Excel shows it: 0.1 + 0.2 is 0.3
    if column.kind == "change":
        if number < -1:
            raise Refused(f"{name} is {number:.12g}, a cut of more than 100%. For 5% less, type -5% or -0.05.")
    elif number < column.least and column.least > 0:
        least = _shown(column, column.least)
        raise Refused(f"{name} is {_shown(column, number)}, and must be at least {least}. Type {least} or more.")
    elif number < column.least and column.kind != "signed":
        raise Refused(f"{name} is {number:.12g}, and cannot be negative. Type 0 or more.")
    if column.zero == "blank" and number == 0:
        return None
    if column.zero == "refused" and number == 0:
        raise Refused(f"{name} must be above 0. Type a larger number, or leave the cell blank.")
    if column.kind == "whole" and number % 1:
        weeks = " of weeks" if column.measure == "weeks" else ""
        raise Refused(f"{name} is {number:.12g}. Type a whole number{weeks}.")
    if column.most is not None and number > column.most:
        advice = "For 20%, type 20% or 0.2." if column.kind == "share" else "Type a smaller number."
        advice = f"Type {_AN_INDEX}." if column.measure == "index" else advice
        raise Refused(
            f"{name} is {_shown(column, number)}, and must be at most {_shown(column, column.most)}. {advice}"
        )
    if column.kind == "share" and column.most is None and number >= 1:
        raise Refused(f"{name} is {number:.0%}, and must be below 100%. For 5%, type 5% or 0.05.")
    return number

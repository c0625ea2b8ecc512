"""Cells to typed values of any kind."""

import datetime
from collections.abc import Iterable
from functools import cached_property

from xlopt.tables.findings import Refused
from xlopt.tables.source import CellValue, ErrorValue, Unsaved
from xlopt.tables.text import as_text, did_you_mean, find_word, is_blank, listed, word_key
from xlopt.tables.units import NO_UNIT, Unit
from xlopt.workbook.read.cells.amounts import AmountReader, Typed
from xlopt.workbook.read.cells.dates import days_come_first, parse_when
from xlopt.workbook.read.cells.phrases import means_blank
from xlopt.workbook.read.cells.spans import parse_span
from xlopt.workbook.schema import Column

_DATED = ("date", "week")
_YES_NO = dict.fromkeys(("yes", "y", "true", "1", "on"), True) | dict.fromkeys(("no", "n", "false", "0", "off"), False)


class ColumnReader:
    """This reads the cells of one column, of any kind, into typed values.

    `cells` share a way of writing numbers. Where they do not show which, their `neighbours` may.
    """

    def __init__(self, cells: Iterable[CellValue], neighbours: Iterable[CellValue] = ()) -> None:
        self._cells = [cell for cell in cells if not is_blank(cell)]
        self._amounts = AmountReader(self._cells, neighbours)

    @cached_property
    def _day_first(self) -> bool | None:
        return days_come_first(self._cells)

    def read(self, column: Column, value: CellValue, number_format: str = "", header: Unit = NO_UNIT) -> Typed:
        """Read a cell that is not empty, or raise Refused. `header` is the unit that its header gives."""
        if type(value) not in (int, float):
            _refuse_unreadable(column, value)
            if means_blank(column, value):
                return Typed(None)
            if column.numeric and (word := find_word(value, column.choices)):
                return Typed(word)
            if value is False and column.choices:  # as from an IF with no third part
                return Typed(None, note=f"{column.name} is FALSE, which was read as blank.")
        if column.kind in _DATED:
            return Typed(parse_when(column, value, self._day_first))
        if column.kind == "span":
            return Typed(parse_span(column.name, as_text(value)))
        if not column.numeric:
            return Typed(_word(column, as_text(value, number_format)))
        return self._amounts.read(column, value, number_format, header)


def _refuse_unreadable(column: Column, value: CellValue) -> None:
    if isinstance(value, Unsaved):
        raise Refused("This formula has no stored value. Open the file in Excel, save it, and try again.")
    if isinstance(value, ErrorValue):
        raise Refused(f"{column.name} shows the error {value.text}. Mend the formula, or type the value.")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta) and column.kind not in _DATED:
        style = "Number" if column.numeric else "Text"
        raise Refused(f"{column.name} holds a date or a time. Format the cell as {style} and type it again.")


def _word(column: Column, text: str) -> str | bool:
    if column.kind == "yes_no":
        if word_key(text) not in _YES_NO or text.startswith("-"):
            raise Refused(f'{column.name} is "{text}". Type Yes or No.')
        return _YES_NO[word_key(text)]
    if column.kind == "choice":
        if choice := find_word(text, column.choices):
            return choice
        allowed = listed(column.choices, "or")
        hint = did_you_mean(text, column.choices)
        raise Refused(f'{column.name} is "{text}". Type {allowed}, or leave it blank.{hint}')
    return text

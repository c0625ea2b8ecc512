"""Columns that got their meaning after a release, whose workbooks may use the same header for something else."""

import datetime

from xlopt.tables.findings import Refused
from xlopt.tables.numbers import is_figure
from xlopt.tables.source import CellValue
from xlopt.tables.text import as_text, find_word
from xlopt.workbook.read.cells.measures import misfit
from xlopt.workbook.read.cells.phrases import means_blank
from xlopt.workbook.read.cells.values import ColumnReader
from xlopt.workbook.read.ranges.blocks import Block
from xlopt.workbook.read.ranges.spellings import Spelling
from xlopt.workbook.schema import SPREAD, SUPPLIERS, VOLUME, Column

_YES = ("Yes", "Y")  # a flag, as under "In stock". No is read as a blank.
_NEWEST = ("Case cost", "Supplier code", "Price family", "Currency")  # no setting asks for these
_BULK = ("case", "cases", "pallet")  # stock in these is still stock, and has to be converted


def may_be_unasked_for(block: Block, column: Column) -> bool:
    """Say whether a released workbook may hold this column, with nothing in it that asks for ours.

    What cannot be read there gets a note, since that workbook must still open.
    """
    if column.name in _NEWEST:
        return True
    return block.name == SUPPLIERS.name and column.late and not block.by_weeks


def without_the_buyers_own(block: Block, column: Column, claims: dict[int, Spelling]) -> dict[int, Spelling]:
    """Leave out, with a note, the headers over something that this column cannot be."""
    kept = {}
    for at, spelling in claims.items():
        cells = [value for value in block.body(at).values() if not means_blank(column, value)]
        if _is_the_buyers(column, spelling, cells):
            taken = f"so it is taken to be your own, and not as {column.name}"
            block.findings.note(block.header_place(at), f"This column does not hold {_contents(column)}, {taken}.")
        else:
            kept[at] = spelling
    return kept


def _is_the_buyers(column: Column, spelling: Spelling, cells: list[CellValue]) -> bool:
    """Say whether a column is about something else.

    One that the workbook asks for, by Weeks to plan or a Truck volume, must be plainly so. To pass over it for one
    odd cell would order as if the shop were empty.
    """
    if not column.for_stock and column is not VOLUME:
        return bool(misfit(spelling.unit, column)) or any(_cannot_be(column, value) for value in cells)
    if not column.numeric:
        return False
    if misfit(spelling.unit, column, in_header=True):
        return spelling.unit.of not in _BULK
    words = [value for value in cells if isinstance(value, str) and not find_word(value, _YES)]
    may_be_a_slip = len(words) == 1 or any(mark.isdigit() for word in words for mark in as_text(word))
    return bool(cells) and not may_be_a_slip and all(_cannot_be(column, value) for value in cells)


def _cannot_be(column: Column, value: CellValue) -> bool:
    """Say whether a cell holds another kind of thing. A wrong amount or an error value is reported with its cell."""
    if not isinstance(value, str):
        return isinstance(value, bool | datetime.date)
    if column is SPREAD:
        return not is_figure(value)
    try:
        ColumnReader([value]).read(column, value, "")
    except Refused:
        return True
    return False


def _contents(column: Column) -> str:
    by_measure = {"quantity": "numbers of units", "duration": "lengths of time", "share": "percentages"}
    by_measure |= {"volume": "volumes", "room": "volumes", "": "numbers" if column.numeric else "text"}
    return "amounts of money" if column.money else by_measure[column.measure]

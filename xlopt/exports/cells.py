"""A given file's cells, whether it is a CSV file, a workbook or a frame."""

import csv
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from xlopt.errors import Fault, InputError
from xlopt.exports.given import GivenFile
from xlopt.tables.csv_file import CsvFile, Likeness
from xlopt.tables.findings import Findings, Refused
from xlopt.tables.headers import first_rows, header_row
from xlopt.tables.source import LAST_COLUMN, LAST_ROW, MAX_CELLS, Area, CellValue, Grid
from xlopt.tables.text import find_word, is_blank
from xlopt.workbook.file.cells import FileSource
from xlopt.workbook.file.package import Package
from xlopt.workbook.read.ranges.locate import GivenRange, Located, locate_named
from xlopt.workbook.read.ranges.spellings import match_header
from xlopt.workbook.schema import OFFERS, PRICES, RANGES

HeaderScore = Callable[[Iterable[CellValue]], int]  # how much a row looks like the header

_DECIMAL = re.compile(r"-?\d+\.\d+")
_FORMULA_MARK = re.compile(r"'(?=[=+\-@])")  # which keeps a spreadsheet from taking text for a formula


class FileCells(NamedTuple):
    """A file's cells, and where its table lies among them."""

    grid: Grid
    located: Located
    has_decimal_points: bool = False  # since commas part its cells


def cells_of(file: GivenFile, score: HeaderScore, findings: Findings) -> FileCells:
    """Read a file's cells, under its own name so that a fault says where it is. Raises InputError."""
    if file.is_a_workbook:
        return _from_a_workbook(file, score)
    if file.frame is None:
        return _from_csv(file, score, findings)
    grid = _from_a_frame(file)
    return FileCells(grid, _whole(grid))


def given_range(file: GivenFile, findings: Findings) -> GivenRange:
    """Read a file that stands for one of the ordinary ranges. Raises InputError."""

    def score(cells: Iterable[CellValue]) -> int:
        return sum(isinstance(cell, str) and bool(match_header(cell, file.range)) for cell in cells)

    grid, located, has_decimal_points = cells_of(file, score, findings)
    if has_decimal_points and (top := header_row(grid.rows, lambda row: score(grid.rows[row].values()))):
        _type_decimals(grid, file.range, top)
    return GivenRange(grid, located)


def _type_decimals(grid: Grid, table: str, top: int) -> None:
    """Where a point is the decimal mark, 1.250 is not ambiguous."""
    meanings = {at: match_header(header, table) for at, header in grid.rows[top].items()}
    numeric = {at for at, found in meanings.items() if (found.column.numeric if found else table == PRICES.name)}
    for cells in grid.rows.values():
        cells |= {at: float(cell) for at, cell in cells.items() if at in numeric and _DECIMAL.fullmatch(cell)}


def _whole(grid: Grid) -> Located:
    return Located(Area(grid.name, 1, 1, LAST_ROW, LAST_COLUMN), reach=max(grid.rows, default=0))


def _from_csv(file: GivenFile, score: HeaderScore, findings: Findings) -> FileCells:
    text = CsvFile(file.name, file.data, findings)
    if text.is_empty:
        raise InputError(f"{file.name} is empty. Export it again. With nothing to list, it still needs its header.")
    separator = text.find_header(lambda cells: Likeness(score(cells), len(cells))).separator
    grid = Grid(file.name)
    count = 0
    try:
        for row, line in enumerate(text.rows(separator), start=1):
            cells = {at: _unmarked(cell) for at, cell in enumerate(line, start=1) if not is_blank(cell)}
            grid.rows |= {row: cells} if cells else {}
            count += len(cells)
            if count > MAX_CELLS:
                raise InputError(f"{file.name} is too large: the limit is {MAX_CELLS:,} cells. Export fewer columns.")
    except csv.Error:
        raise InputError([Fault("A quotation mark is never closed.", file.name)]) from None
    return FileCells(grid, _whole(grid), has_decimal_points=separator == ",")


def _unmarked(cell: str) -> str:
    return cell[1:] if _FORMULA_MARK.match(cell) else cell


def _from_a_frame(file: GivenFile) -> Grid:
    from xlopt.workbook.frames import FrameSource  # it loads pandas

    like = file.range if file.range in RANGES else OFFERS.name  # Stock too has a product in each row
    return replace(FrameSource({like: file.frame}).grid(like), name=file.name)


def _from_a_workbook(file: GivenFile, score: HeaderScore) -> FileCells:
    """Take the range of that name, or else the sheet of that name, or else the sheet with the likeliest header."""
    source = FileSource(Package(file.data, file.name))
    names = RANGES[file.range].names if file.range in RANGES else (file.range,)
    try:
        located = next(filter(None, (locate_named(source, name, Findings()) for name in names)), None)
        located = located or (None if file.range in RANGES else locate_named(source, "Products", Findings()))
    except Refused as refusal:
        raise InputError(f"In {file.name}, the name {file.range} {refusal}") from None

    def likeness(sheet: str) -> tuple[bool, int]:
        rows = source.grid(sheet).rows
        return bool(find_word(sheet, names)), max((score(rows[row].values()) for row in first_rows(rows)), default=0)

    sheet = located.area.sheet if located else max(source.sheet_names, key=likeness)
    name = f"[{file.name}]{sheet}"
    grid = source.grid(sheet)
    grid = replace(grid, name=name, merged=[area._replace(sheet=name) for area in grid.merged])
    return FileCells(grid, located._replace(area=located.area._replace(sheet=name)) if located else _whole(grid))

"""A given file's cells, whether it is a CSV file, a workbook or a frame."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from dataclasses import replace

from xlopt.errors import Fault, InputError
from xlopt.exports.given import GivenFile
from xlopt.tables.encodings import as_utf8
from xlopt.tables.findings import Findings, Refused
from xlopt.tables.source import LAST_COLUMN, LAST_ROW, MAX_CELLS, Area, CellValue, Grid
from xlopt.tables.text import find_word, is_blank
from xlopt.workbook.file.cells import FileSource
from xlopt.workbook.file.package import Package
from xlopt.workbook.read.ranges.locate import TITLE_ROWS, GivenRange, Located, locate_named
from xlopt.workbook.read.ranges.spellings import match_header
from xlopt.workbook.schema import OFFERS, PRICES, RANGES

HeaderScore = Callable[[Iterable[CellValue]], int]  # how much a row looks like the header

_SEPARATORS = ",;\t|"
_DECIMAL = re.compile(r"-?\d+\.\d+")
_FORMULA_MARK = re.compile(r"'(?=[=+\-@])")  # which keeps a spreadsheet from taking text for a formula


def cells_of(file: GivenFile, score: HeaderScore, findings: Findings) -> GivenRange:
    """Read a file's cells, under its own name so that a problem says where it is. Raises InputError."""
    if file.is_a_workbook:
        return _from_a_workbook(file, score)
    grid = _from_a_frame(file) if file.frame is not None else _from_csv(file, score, findings)
    return GivenRange(grid, _whole(grid))


def given_range(file: GivenFile, findings: Findings) -> GivenRange:
    """Read a file that stands for one of the ordinary ranges. Raises InputError."""

    def score(cells: Iterable[CellValue]) -> int:
        return sum(isinstance(cell, str) and bool(match_header(cell, file.range)) for cell in cells)

    found = cells_of(file, score, findings)
    if has_decimal_points(file) and found.grid.rows:
        _type_decimals(
            found.grid,
            file.range,
            max(list(found.grid.rows)[:TITLE_ROWS], key=lambda row: score(found.grid.rows[row].values())),
        )
    return found


def has_decimal_points(file: GivenFile) -> bool:
    """Say whether commas part its cells, so that a point is its decimal mark."""
    return bool(file.data) and not file.is_a_workbook and max(_SEPARATORS.encode(), key=file.data.count) == ord(",")


def _type_decimals(grid: Grid, table: str, top: int) -> None:
    """Where a point is the decimal mark, 1.250 is not ambiguous."""
    meanings = {at: match_header(header, table) for at, header in grid.rows[top].items()}
    numeric = {at for at, found in meanings.items() if (found.column.numeric if found else table == PRICES.name)}
    for cells in grid.rows.values():
        cells |= {at: float(cell) for at, cell in cells.items() if at in numeric and _DECIMAL.fullmatch(cell)}


def _whole(grid: Grid) -> Located:
    return Located(Area(grid.name, 1, 1, LAST_ROW, LAST_COLUMN), reach=max(grid.rows, default=0))


def _best_score(rows: Iterable[Iterable[CellValue]], score: HeaderScore) -> int:
    return max((score(cells) for cells, _ in zip(rows, range(TITLE_ROWS))), default=0)


def _from_csv(file: GivenFile, score: HeaderScore, findings: Findings) -> Grid:
    text = as_utf8(file.name, file.data, findings).decode().rstrip("\x1a\x00").replace("\x00", "\x01")
    if not text.strip():
        raise InputError(f"{file.name} is empty. Export it again. With nothing to list, it still needs its header.")
    first_lines = text.splitlines()[:TITLE_ROWS]

    def likeness(mark: str) -> tuple[int, int]:
        rows = [line.replace('"', "").split(mark) for line in first_lines]
        return _best_score(rows, score), sum(map(len, rows))

    lines = csv.reader(
        io.StringIO(text, newline=None), delimiter=max(_SEPARATORS, key=likeness), skipinitialspace=True, strict=False
    )
    grid = Grid(file.name)
    count = 0
    try:
        for row, line in enumerate(lines, start=1):
            cells = {at: _unmarked(cell) for at, cell in enumerate(line, start=1) if not is_blank(cell)}
            grid.rows |= {row: cells} if cells else {}
            count += len(cells)
            if count > MAX_CELLS:
                raise InputError(f"{file.name} is too large: the limit is {MAX_CELLS:,} cells. Export fewer columns.")
    except csv.Error:
        raise InputError([Fault("A quotation mark is never closed.", file.name)]) from None
    return grid


def _unmarked(cell: str) -> str:
    return cell[1:] if _FORMULA_MARK.match(cell) else cell


def _from_a_frame(file: GivenFile) -> Grid:
    from xlopt.workbook.frames import FrameSource  # it loads pandas

    like = file.range if file.range in RANGES else OFFERS.name  # Stock too has a product in each row
    return replace(FrameSource({like: file.frame}).grid(like), name=file.name)


def _from_a_workbook(file: GivenFile, score: HeaderScore) -> GivenRange:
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
        return bool(find_word(sheet, names)), _best_score((rows[row].values() for row in sorted(rows)), score)

    sheet = located.area.sheet if located else max(source.sheet_names, key=likeness)
    name = f"[{file.name}]{sheet}"
    grid = source.grid(sheet)
    grid = replace(grid, name=name, merged=[area._replace(sheet=name) for area in grid.merged])
    return GivenRange(grid, located._replace(area=located.area._replace(sheet=name)) if located else _whole(grid))

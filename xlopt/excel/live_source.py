"""An open workbook as a source, unsaved edits included. A sheet is read in large blocks."""

import bisect
import datetime
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, TypeVar

from xlopt.errors import InputError
from xlopt.excel.native.common import DefinedName, OpenBook, OpenSheet
from xlopt.tables.number_formats import shown_by, telling_format
from xlopt.tables.source import MAX_CELLS, Area, CellValue, ErrorValue, ExcelTable, Grid, Name, too_many_cells
from xlopt.tables.text import is_number, looks_like
from xlopt.workbook.schema import TABLES

_ERROR = re.compile(r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)")
_PRINT_AREA = "Print_Area"
_PRINT_TITLES = "Print_Titles"
_SMALL = 100_000  # a larger used range may be mostly stray formats
_ONE_READ = 500_000  # cells. On the Mac a reply of 2,000,000 is refused.
_ROW_PROBES = 200  # calls spent on finding a hidden row one by one
_PROBES = 4000  # calls spent on one look of one range. They suffice for 2,000 rows that each differ from the next.


_Answer = TypeVar("_Answer", str, bool)


class PrintLayout(NamedTuple):
    """This is a sheet's print area, such as "$A$2:$H$40", and the row that each of its pages repeats, or 0."""

    area: str
    header_row: int


class LiveSource:
    """This Source reads an open workbook. Excel is asked for each fact once, so it is the workbook as it was then."""

    def __init__(self, book: OpenBook) -> None:
        self.book = book
        self.worksheets = book.worksheets()
        self.sheet_names = book.sheet_names(list(self.worksheets))
        self._grids: dict[str, Grid] = {}
        self._cells: dict[tuple[str, int, int], CellValue] = {}
        self._pivots: dict[str, bool] = {}

    @cached_property
    def _defined(self) -> dict[tuple[str, str], DefinedName]:
        """List every name, by its sheet and itself."""
        found = {}
        for item in self.book.names():
            scope, _, name = item.name.rpartition("!")
            if scope.startswith("'"):
                scope = scope[1:-1].replace("''", "'")
            found[scope, name] = item
        return found

    @cached_property
    def names(self) -> list[Name]:
        found = []
        for (scope, name), item in self._defined.items():
            if name in (_PRINT_AREA, _PRINT_TITLES) or name.startswith("_xl"):  # Excel's own
                continue
            try:
                found.append(Name(name, item.formula(), scope))
            except Exception:  # Excel cannot give the formula of some dead names
                if any(looks_like(name, ours) for ours in TABLES):
                    found.append(Name(name, "#REF!", scope))
        return found

    def print_layout(self, sheet: str) -> PrintLayout:
        """Read a sheet's print layout from its names, since each question to its page set-up goes to the printer."""

        def cells_of(name: str) -> str:
            with suppress(Exception):
                return self._defined[sheet, name].formula().rpartition("!")[2]
            return ""

        row = re.fullmatch(r"\$(\d+):\$\1", cells_of(_PRINT_TITLES))
        return PrintLayout(cells_of(_PRINT_AREA), int(row[1]) if row else 0)

    @cached_property
    def tables(self) -> list[ExcelTable]:
        return [table for sheet in self.worksheets.values() for table in sheet.tables()]

    def grid(self, sheet: str) -> Grid:
        if sheet not in self.worksheets:
            return Grid(sheet)
        if sheet not in self._grids:
            grid = self._grids[sheet] = _LiveGrid(self.worksheets[sheet])
            grid.load(self.book.name)
        return self._grids[sheet]

    def cell(self, sheet: str, row: int, column: int) -> CellValue:
        if sheet in self.worksheets and (sheet, row, column) not in self._cells:
            self._cells[sheet, row, column] = self.worksheets[sheet].cell(row, column)
        return self._cells.get((sheet, row, column))

    def has_table_or_pivot(self, sheet: str) -> bool:
        if sheet not in self.worksheets:
            return False
        if any(table.area.sheet == sheet for table in self.tables):
            return True
        if sheet not in self._pivots:
            self._pivots[sheet] = self.worksheets[sheet].has_pivot()
        return self._pivots[sheet]


class _LiveGrid(Grid):
    def __init__(self, sheet: OpenSheet) -> None:
        super().__init__(sheet.name)
        self.sheet = sheet
        self._inspected: list[Area] = []
        self._dates: dict[tuple[int, int], float] = {}  # the numbers behind them

    def _count(self, function: str, area: Area) -> float | None:
        """Count cells by a formula such as "COUNTA(", or return None where Excel cannot be asked."""
        with suppress(Exception):
            count = self.sheet.evaluate(function, area.cells)
            return count if is_number(count) and count >= 0 else None
        return None

    def load(self, workbook: str) -> None:
        area = self.sheet.used_area()
        if _size(area) > _SMALL and (filled := self._count("COUNTA(", area)) is not None:
            if filled > MAX_CELLS:
                raise InputError(too_many_cells(workbook))
            area = self._shortest(area, lambda part: self._count("COUNTA(", part) == filled)
        if _size(area) > 10 * MAX_CELLS:
            raise InputError(too_many_cells(workbook))
        step = _ONE_READ // (area.right - area.left + 1)
        for top in range(area.top, area.bottom + 1, step):
            self._read(area._replace(top=top, bottom=min(area.bottom, top + step - 1)))

    def _read(self, area: Area) -> None:
        block = self.sheet.block(area.cells)
        for row, (values, unrounded) in enumerate(zip(block.values, block.unrounded), start=area.top):
            cells = enumerate(map(_value, values, unrounded), start=area.left)
            found = {at: value for at, value in cells if value is not None}
            if found:
                self.rows[row] = found
            for at in (at for at, value in found.items() if isinstance(value, datetime.datetime)):
                self._dates[row, at] = unrounded[at - area.left]

    @staticmethod
    def _shortest(area: Area, enough: Callable[[Area], bool]) -> Area:
        """Return the area without the last rows and columns that it can do without."""
        rows = bisect.bisect_left(range(area.top, area.bottom), True, key=lambda at: enough(area._replace(bottom=at)))
        short = area._replace(bottom=area.top + rows)
        columns = bisect.bisect_left(
            range(area.left, area.right), True, key=lambda at: enough(short._replace(right=at))
        )
        return short._replace(right=area.left + columns)

    def inspect(self, area: Area) -> None:
        filled = [(row, at) for row, cells in self.rows.items() for at in cells if area.holds(row, at)]
        filled = [cell for cell in filled if not any(done.holds(*cell) for done in self._inspected)]
        if not filled:
            return
        self._inspected.append(area)
        numbers = [cell for cell in filled if is_number(self.value(*cell)) or is_number(self._dates.get(cell))]
        for cells, code in self._alike(numbers, self.sheet.number_format):
            if telling_format(code) and not shown_by(code).date:
                self.formats |= dict.fromkeys(cells, telling_format(code))
                for row, at in self._dates.keys() & cells:  # such as 0.00 USD, with its S and D
                    self.rows[row][at] = self._dates[row, at]
        for cells, struck in self._alike(filled, self.sheet.is_struck):
            self.struck.update(cells if struck else ())
        for cells, merged in self._alike(filled, self.sheet.is_merged):
            for cell in cells if merged else ():
                self.merged.append(self.sheet.merge_area(*cell))
        self.hidden.update(self._first_hidden(self._around(filled)))

    def _first_hidden(self, area: Area) -> list[int]:
        def hidden_cells(bottom: int) -> float | None:
            part = area._replace(bottom=bottom)
            filled = self._count("COUNTA(", part)
            shown = self._count("SUBTOTAL(103,", part)
            return None if filled is None or shown is None else filled - shown

        rows = range(area.top, area.bottom + 1)
        hidden = hidden_cells(area.bottom)
        if hidden is None:  # Excel takes formulas in another language, or in R1C1 style
            return [row for row in rows[:_ROW_PROBES] if self.sheet.is_hidden(row)][:1]
        return [rows[bisect.bisect_left(rows, True, key=lambda at: bool(hidden_cells(at)))]] if hidden else []

    def _around(self, cells: list[tuple[int, int]]) -> Area:
        rows, columns = zip(*cells)
        return Area(self.name, min(rows), min(columns), max(rows), max(columns))

    def _alike(
        self, cells: list[tuple[int, int]], ask: Callable[[str], _Answer | None]
    ) -> Iterator[tuple[list[tuple[int, int]], _Answer]]:
        """Group the cells that give one answer. Excel gives none for a mixed range, which is then halved."""
        waiting = [cells] if cells else []
        for _ in range(_PROBES):
            if not waiting:
                return
            group = waiting.pop(0)
            area = self._around(group)
            answer = ask(area.cells)
            if isinstance(answer, str | bool):
                yield group, answer
            elif len(group) > 1:
                axis, middle = (
                    (1, (area.left + area.right) // 2) if area.left < area.right else (0, (area.top + area.bottom) // 2)
                )
                waiting += [[c for c in group if c[axis] <= middle], [c for c in group if c[axis] > middle]]
        self.uninspected += [self._around(group) for group in waiting]


def _size(area: Area) -> int:
    return (area.bottom - area.top + 1) * (area.right - area.left + 1)


def _value(value: CellValue, unrounded: CellValue) -> CellValue:
    if isinstance(value, str):
        return ErrorValue(value) if _ERROR.fullmatch(value) else value
    if type(value) is int and value < -2_000_000_000:  # Windows gives a newer error, such as #SPILL!, as its code
        return ErrorValue("value")
    if isinstance(value, Decimal | float):
        return float(unrounded if is_number(unrounded) else value)
    return value

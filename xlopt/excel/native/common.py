"""What xlopt asks of an open workbook, through xlwings' common API. Each platform overrides what that does badly."""

import re
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from openpyxl.utils import range_boundaries

from xlopt.tables.source import LAST_COLUMN, LAST_ROW, Area, CellValue, ExcelTable, address
from xlopt.workbook.sheet import Cells, Chart, Sheet, Style

if TYPE_CHECKING:
    import xlwings

Rows = Sequence[Sequence[CellValue]]


class AreaValues(NamedTuple):
    """These are an area's cells, as rows. Excel cuts a currency to four decimals, and `unrounded` has the rest."""

    values: Rows
    unrounded: Rows


class DefinedName(NamedTuple):
    """This is a name that an open workbook defines.

    `name` starts with its sheet, if it has one. `formula` asks Excel what it stands for, in English.
    """

    name: str
    formula: Callable[[], str]


class OpenSheet:
    """This is an open worksheet. Cells are given by an address such as "A1:C9", and a mixed range answers None."""

    def __init__(self, sheet: "xlwings.Sheet", name: str, book: "OpenBook") -> None:
        self.sheet = sheet
        self.name = name
        self.book = book

    def area_of(self, cells: "xlwings.Range") -> Area:
        return self.area_at(cells.address)

    def area_at(self, cells: str) -> Area:
        """The address of whole rows names no columns, and that of whole columns no rows."""
        left, top, right, bottom = range_boundaries(cells)
        return Area(self.name, top or 1, left or 1, bottom or LAST_ROW, right or LAST_COLUMN)

    def used_area(self) -> Area:
        return self.area_of(self.sheet.used_range)

    def tables(self) -> list[ExcelTable]:
        return [
            ExcelTable(table.name, self.area_of(table.range), bool(table.show_totals), bool(table.show_headers))
            for table in self.sheet.tables
        ]

    def has_pivot(self) -> bool:
        return False

    def cell(self, row: int, column: int) -> CellValue:
        return self.sheet.range(address(row, column)).value

    def block(self, cells: str) -> AreaValues:
        """Read these cells. A blank is None, and an error is an ErrorValue or its English text, such as "#N/A"."""
        values = self.sheet.range(cells).options(ndim=2, err_to_str=True).value
        return AreaValues(values, values)

    def evaluate(self, function: str, cells: str) -> CellValue:
        """Evaluate an English function of one range. `function` is all that comes before it, as in "COUNTA("."""
        return None

    def is_hidden(self, row: int) -> bool:
        return False

    def is_struck(self, cells: str) -> bool | None:
        return False

    def is_merged(self, cells: str) -> bool | None:
        return self.sheet.range(cells).merge_cells

    def merge_area(self, row: int, column: int) -> Area:
        return self.area_of(self.sheet.range(address(row, column)).merge_area)

    def number_format(self, cells: str) -> str | None:
        """Read the number format, as a file would hold it."""
        return self.sheet.range(cells).number_format

    def put(self, row: int, column: int, text: str) -> None:
        self.sheet.range(address(row, column)).raw_value = text

    def set_font(self, row: int, column: int, style: Style) -> None:
        font = self.sheet.range(address(row, column)).font
        for name in ("bold", "size", "color"):
            if getattr(style, name) is not None:
                setattr(font, name, getattr(style, name))

    def put_plain(self, rows: Rows, widths: Sequence[float]) -> None:
        """Replace everything on the sheet with these values."""
        self.sheet.clear()
        self.sheet.range(str(Cells(1, 1, len(rows), len(rows[0])))).value = rows
        for column, width in enumerate(widths, start=1):
            self.sheet.range(address(1, column)).column_width = width

    def show_all_rows(self) -> None:
        """Undo any filter, since Excel copies and fills only the rows that it leaves."""

    def copy_onto(self, target: "OpenSheet") -> None:
        """Replace all of the target's cells, sizes and merges with this sheet's, and add this sheet's charts to it."""
        self.sheet.cells.copy(target.sheet.cells)

    def copy_behind(self, last: "OpenSheet") -> None:
        """Insert a copy of this sheet, with its name, charts and page set-up, into another workbook."""
        self.sheet.impl.copy(before=None, after=last.sheet.impl)

    def delete_charts(self) -> None:
        for chart in reversed(list(self.sheet.charts)):
            chart.delete()

    def link_chart(self, number: int, chart: Chart) -> None:
        """Point the series of a chart, counted from 1, at their cells on this sheet."""
        self.sheet.charts(number).set_source_data(self.sheet.range(str(chart.data)))

    def set_visible(self, visible: bool) -> None:
        self.sheet.visible = visible

    def delete(self) -> None:
        self.sheet.delete()

    def go_to(self, cell: str) -> None:
        self.activate()
        self.sheet.range(cell).select()

    def activate(self) -> None:
        self.sheet.activate()

    def freeze_header(self, row: int) -> None:
        """Keep this row in sight, and repeat it on each printed page. With 0, no row is."""

    def add_filter(self, table: Cells) -> None:
        """Give a table's headers filter buttons. The sheet has none yet."""

    def set_up_page(self, described: Sheet) -> None:
        """Set what depends on the size of the results: the print area, the orientation and the number of pages."""


class OpenBook:
    """This is a workbook that is open in Excel, or in another of xlwings' engines."""

    sheet_kind: type[OpenSheet] = OpenSheet
    can_be_edited_meanwhile = True

    def __init__(self, book: "xlwings.Book") -> None:
        self.book = book
        self.app = book.app
        self.name = book.name

    def timed_out(self, error: Exception) -> bool:
        """Say whether Excel only failed to answer, as it does while a dialog is open."""
        return False

    def worksheets(self) -> dict[str, OpenSheet]:
        return {name: self.worksheet(name) for name in [sheet.name for sheet in self.book.sheets]}

    def worksheet(self, name: str) -> OpenSheet:
        return self.sheet_kind(self.book.sheets[name], name, self)

    def sheet_names(self, worksheets: Sequence[str]) -> list[str]:
        """List these worksheets and the chart sheets among them, whose names a worksheet cannot take."""
        return list(worksheets)

    def names(self) -> list[DefinedName]:
        return [DefinedName(item.name, partial(formula_of, item)) for item in self.book.names]

    def add_sheet(self, name: str) -> OpenSheet:
        """Add an empty worksheet after the last."""
        self.book.sheets.add(name, after=self.book.sheets[-1])
        return self.worksheet(name)

    def scratch_folder(self) -> Path:
        """Find a folder whose files Excel opens without asking."""
        return Path(tempfile.gettempdir())

    def open_beside(self, path: Path) -> "OpenBook":
        """Open a file in the same Excel, to be read only."""
        return type(self)(self.app.books.open(str(path), read_only=True))

    def close(self) -> None:
        """Close it without saving."""
        self.book.close()

    @property
    def copies_charts(self) -> bool:
        """Whether cells take their charts along when they are copied. It is an option of Excel's."""
        return True

    @copies_charts.setter
    def copies_charts(self, on: bool) -> None:
        """Say whether cells take their charts along when they are copied. It is an option of Excel's."""


def formula_of(name: "xlwings.Name") -> str:
    """Ask Excel what a name stands for."""
    return name.refers_to or ""


def as_rows(values: CellValue | Sequence[CellValue] | Rows) -> Rows:
    """Shape values as rows, since Excel gives one cell as a scalar, and on the Mac one row as a flat list."""
    if not isinstance(values, list | tuple):
        return [[values]]
    return values if isinstance(values[0], list | tuple) else [values]


def with_own_currency(code: str, sign: Callable[[], str]) -> str:
    """Put the real currency sign into a format. Excel gives the computer's own as a bare $, even where it shows €."""
    pieces = re.findall(r'"[^"]*"|\[[^\]]*\]|[\\_*].|.', code)
    return "".join(f'"{sign()}"' if piece == "$" else piece for piece in pieces)


def quoted(place: str) -> str:
    """Quote a sheet's name as a formula takes it."""
    return "'" + place.replace("'", "''") + "'"


def title_rows(row: int) -> str:
    """Write one row as a page set-up takes it, or nothing for row 0."""
    return f"${row}:${row}" if row else ""

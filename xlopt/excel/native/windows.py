"""Excel's COM object model, as pywin32 gives it.

pywin32 shapes a member by Excel's type library, and not as VBA writes it. A property whose arguments are all
optional, such as International or Address, is an attribute that cannot be called.
"""

import datetime
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlopt.excel.native.common import (
    AreaValues,
    DefinedName,
    OpenBook,
    OpenSheet,
    as_rows,
    quoted,
    title_rows,
    with_own_currency,
)
from xlopt.tables.source import CellValue
from xlopt.workbook.sheet import Cells, Chart, Sheet

if TYPE_CHECKING:
    import xlwings

Com = Any  # a COM object, whose members only Excel knows

_ENGLISH = 1033  # a Windows locale id
_CURRENCY_CODE = 25  # xlCurrencyCode
# The kinds of COM call.
_METHOD = 1
_GET = 2
_PUT = 4
_PORTRAIT = 1
_LANDSCAPE = 2
_ERROR_BASE = -2146828288  # an error value arrives as this plus its number
_ERRORS = {2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?", 2036: "#NUM!", 2042: "#N/A"}
_MEMBER_IDS: dict[str, int] = {}  # each of these members is only ever used on one kind of object


def _invoke(api: Com, kind: int, member: str, *arguments: Com) -> Com:
    """Use a member in one call, and in English.

    pywin32 would first look it up on each new object, and then call in the user's language, in which Excel reads and
    writes formulas and number formats.
    """
    dispatch = api._oleobj_
    if member not in _MEMBER_IDS:
        _MEMBER_IDS[member] = dispatch.GetIDsOfNames(0, member)
    return dispatch.Invoke(_MEMBER_IDS[member], _ENGLISH, kind, kind != _PUT, *arguments)


def _plain(value: CellValue) -> CellValue:
    if isinstance(value, datetime.datetime):
        return datetime.datetime.combine(value.date(), value.time())
    if type(value) is int:
        return _ERRORS.get(value - _ERROR_BASE, value)
    return None if value == "" else value


class WindowsSheet(OpenSheet):
    """This is a worksheet on Windows. It keeps the members that are used often, since each look-up is a call."""

    book: "WindowsBook"

    @cached_property
    def _cells(self) -> Com:
        return self.sheet.api.Cells

    @cached_property
    def _range(self) -> Com:
        return self.sheet.api.Range

    @cached_property
    def _chart_objects(self) -> Com:
        return self.sheet.api.ChartObjects

    def has_pivot(self) -> bool:
        return self.book.has_pivots and self.sheet.api.PivotTables().Count > 0

    def cell(self, row: int, column: int) -> CellValue:
        return _plain(self._cells(row, column).Value2)

    def block(self, cells: str) -> AreaValues:
        block = self._range(cells)
        values = [[_plain(value) for value in row] for row in as_rows(block.Value)]
        return AreaValues(values, as_rows(block.Value2))

    def evaluate(self, function: str, cells: str) -> CellValue:
        return _invoke(self.sheet.api, _METHOD, "Evaluate", f"{function}{quoted(self.name)}!{cells})")

    def is_hidden(self, row: int) -> bool:
        return bool(self._cells(row, 1).EntireRow.Hidden)

    def is_struck(self, cells: str) -> bool | None:
        return self._range(cells).Font.Strikethrough

    def is_merged(self, cells: str) -> bool | None:
        return self._range(cells).MergeCells

    def number_format(self, cells: str) -> str | None:
        code = _invoke(self._range(cells), _GET, "NumberFormat")
        return code and with_own_currency(code, lambda: self.book.currency_sign)

    def put(self, row: int, column: int, text: str) -> None:
        self._cells(row, column).Value = text

    def show_all_rows(self) -> None:
        self.sheet.api.AutoFilterMode = False
        self._cells.EntireRow.Hidden = False

    def copy_onto(self, target: OpenSheet) -> None:
        assert isinstance(target, WindowsSheet)
        _invoke(self._cells, _METHOD, "Copy", target._cells._oleobj_)

    def copy_behind(self, last: OpenSheet) -> None:
        self.sheet.api.Copy(None, last.sheet.api)  # Before, After

    def delete_charts(self) -> None:
        charts = self._chart_objects()
        if charts.Count:
            charts.Delete()

    def link_chart(self, number: int, chart: Chart) -> None:
        series_at = self._chart_objects(number).Chart.SeriesCollection
        sheet = quoted(f"[{self.book.name}]{self.name}")
        for order, series in enumerate(chart.series, start=1):
            places = ",".join(f"{sheet}!{cells.absolute}" for cells in (series.name, series.labels, series.values))
            _invoke(series_at(order), _PUT, "Formula", f"=SERIES({places},{order})")

    def activate(self) -> None:
        self.book.book.api.Activate()
        self.sheet.api.Activate()

    def go_to(self, cell: str) -> None:
        self.activate()
        self._range(cell).Select()

    def freeze_header(self, row: int) -> None:
        self.activate()
        window = self.book.book.api.Windows(1)
        window.FreezePanes = False
        window.ScrollRow = 1
        window.SplitColumn = 0
        window.SplitRow = row
        window.FreezePanes = bool(row)
        self.sheet.api.PageSetup.PrintTitleRows = title_rows(row)

    def add_filter(self, table: Cells) -> None:
        _invoke(self._range(str(table)), _METHOD, "AutoFilter", 1)  # a field without criteria hides no row

    def set_up_page(self, described: Sheet) -> None:
        page = self.sheet.api.PageSetup
        page.PrintArea = described.print_area.absolute
        page.Orientation = _LANDSCAPE if described.landscape else _PORTRAIT
        page.FitToPagesTall = 1 if described.one_page else False


class WindowsBook(OpenBook):
    """This is a workbook that is open in Excel on Windows, which takes no edits while its macro waits for Python."""

    sheet_kind = WindowsSheet
    can_be_edited_meanwhile = False

    @cached_property
    def _worksheets(self) -> "xlwings.main.Sheets":
        return self.book.sheets

    @cached_property
    def currency_sign(self) -> str:
        return _invoke(self.app.api, _GET, "International", _CURRENCY_CODE)

    @cached_property
    def has_pivots(self) -> bool:
        return self.book.api.PivotCaches().Count > 0

    def worksheets(self) -> dict[str, OpenSheet]:
        sheets = [WindowsSheet(sheet, sheet.name, self) for sheet in self._worksheets]
        return {sheet.name: sheet for sheet in sheets}

    def worksheet(self, name: str) -> OpenSheet:
        return WindowsSheet(self._worksheets[name], name, self)

    def sheet_names(self, worksheets: Sequence[str]) -> list[str]:
        sheets = self.book.api.Sheets
        return list(worksheets) if sheets.Count == len(worksheets) else [sheet.Name for sheet in sheets]

    def names(self) -> list[DefinedName]:
        def defined(item: Com) -> DefinedName:
            return DefinedName(_invoke(item, _GET, "Name"), lambda: _invoke(item, _GET, "RefersTo") or "")

        return [defined(item) for item in self.book.api.Names]

    def add_sheet(self, name: str) -> OpenSheet:
        """xlwings' own call moves the user's last sheet, and adds as many sheets as are selected."""
        sheets = self.book.api.Sheets
        self.book.api.Worksheets.Add(None, sheets(sheets.Count), 1).Name = name  # Before, After, Count
        return self.worksheet(name)

    def open_beside(self, path: Path) -> OpenBook:
        return WindowsBook(self.app.books.open(str(path), update_links=False, read_only=True, add_to_mru=False))

    @property
    def copies_charts(self) -> bool:
        return self.app.api.CopyObjectsWithCells

    @copies_charts.setter
    def copies_charts(self, on: bool) -> None:
        self.app.api.CopyObjectsWithCells = on

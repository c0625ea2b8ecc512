"""Excel's AppleScript dictionary, as appscript gives it.

A reference is looked up anew at each use, and the user can go on working in Excel meanwhile. So books and sheets are
held by name, and never by position.
"""

from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from xlopt.excel.native.common import (
    AreaValues,
    DefinedName,
    OpenBook,
    OpenSheet,
    as_rows,
    formula_of,
    quoted,
    title_rows,
    with_own_currency,
)
from xlopt.tables.source import LAST_COLUMN, LAST_ROW, CellValue, ErrorValue, ExcelTable, address
from xlopt.workbook.sheet import Cells, Chart, Sheet

if TYPE_CHECKING:
    import appscript
    import xlwings

_TIMED_OUT = -1712  # errAETimeout
_NO_TIME_LIMIT = -1
_ANY_NUMBER_OF_PAGES = 999
_ALL_CELLS = str(Cells(1, 1, LAST_ROW, LAST_COLUMN))
_SANDBOX = "Library/Containers/com.microsoft.Excel/Data"  # for a file elsewhere, Excel asks the user for access


def _plain(value: CellValue, shown: object) -> CellValue:
    """An error has no value, so only its text tells it from a blank."""
    from appscript import k

    if value in ("", k.missing_value):
        return ErrorValue(shown) if isinstance(shown, str) and shown.startswith("#") else None
    return value


class MacSheet(OpenSheet):
    book: "MacBook"

    def _range(self, cells: str) -> "appscript.Reference":
        return self.sheet.api.cells[cells]

    def tables(self) -> list[ExcelTable]:
        """xlwings' own calls also ask whether each Table exists, and twice for its address."""

        def described(table: "appscript.Reference") -> ExcelTable:
            area = self.area_at(table.range_object.get_address())
            return ExcelTable(table.name.get(), area, bool(table.total.get()), bool(table.show_headers.get()))

        return [described(self.sheet.api.list_objects[at + 1]) for at in range(len(self.sheet.tables))]

    def has_pivot(self) -> bool:
        return len(self.sheet.pivot_tables) > 0

    def cell(self, row: int, column: int) -> CellValue:
        return _plain(self._range(address(row, column)).value.get(), None)

    def block(self, cells: str) -> AreaValues:
        block = self._range(cells)
        pairs = zip(as_rows(block.value.get()), as_rows(block.string_value.get()))
        values = [list(map(_plain, row, texts)) for row, texts in pairs]
        return AreaValues(values, as_rows(block.value2.get()))

    def evaluate(self, function: str, cells: str) -> CellValue:
        place = quoted(f"[{self.book.name}]{self.name}")  # or it would be whichever workbook is in front
        return self.book.app.api.evaluate(name=f"{function}{place}!{cells})")

    def is_hidden(self, row: int) -> bool:
        return self._range(address(row, 1)).entire_row.hidden.get() is True

    def is_struck(self, cells: str) -> bool | None:
        return self._range(cells).font_object.strikethrough.get()

    def number_format(self, cells: str) -> str | None:
        code = self.sheet.range(cells).number_format
        if code and code != "General" and code[0].isalpha():
            code = code.replace(self.book.general_format, "General")
        return code and with_own_currency(code, lambda: self.book.currency_sign)

    def show_all_rows(self) -> None:
        self.sheet.api.autofilter_mode.set(False)
        self.sheet.api.used_range.entire_row.hidden.set(False)

    def copy_onto(self, target: OpenSheet) -> None:
        assert isinstance(target, MacSheet)
        self._range(_ALL_CELLS).copy_range(destination=target._range(_ALL_CELLS))

    def delete_charts(self) -> None:
        for number in range(len(self.sheet.charts), 0, -1):
            self.sheet.api.chart_objects[number].delete()

    def link_chart(self, number: int, chart: Chart) -> None:
        """A formula would have to be in Excel's language, so ranges and the name's text are given instead."""
        drawn = self.sheet.api.chart_objects[number].chart
        for order, series in enumerate(chart.series, start=1):
            linked = drawn.series_collection[order]
            linked.series_values.set(self._range(str(series.values)))
            linked.xvalues.set(self._range(str(series.labels)))
            linked.name.set(self.cell(series.name.top, series.name.left))

    def activate(self) -> None:
        """xlwings' own call also moves Excel's window, which needs a further permission."""
        self.book.book.api.activate_object()
        self.sheet.api.activate_object()

    def go_to(self, cell: str) -> None:
        self.activate()
        self._range(cell).select()

    def freeze_header(self, row: int) -> None:
        self.activate()
        window = self.book.book.api.windows[1]
        window.freeze_panes.set(False)
        window.scroll_row.set(1)
        window.split_column.set(0)
        window.split_row.set(row)
        window.freeze_panes.set(bool(row))
        self.sheet.api.page_setup_object.print_title_rows.set(title_rows(row))

    def add_filter(self, table: Cells) -> None:
        self._range(str(table)).autofilter_range(field=1)  # a field without criteria hides no row

    def set_up_page(self, described: Sheet) -> None:
        from appscript import k

        page = self.sheet.api.page_setup_object
        page.print_area.set(described.print_area.absolute)
        page.page_orientation.set(k.landscape if described.landscape else k.portrait)
        page.fit_to_pages_tall.set(1 if described.one_page else _ANY_NUMBER_OF_PAGES)


class MacBook(OpenBook):
    """This is a workbook that is open in Excel on the Mac, reached through AppleScript."""

    sheet_kind = MacSheet

    def __init__(self, book: "xlwings.Book") -> None:
        super().__init__(book)
        self.book = self.app.books[self.name]

    @cached_property
    def currency_sign(self) -> str:
        from appscript import k

        return self.app.api.get_international(data_type=k.currency_code)

    @cached_property
    def general_format(self) -> str:
        from appscript import k

        return self.app.api.get_international(data_type=k.general_format_name)

    def timed_out(self, error: Exception) -> bool:
        return getattr(error, "errornumber", None) == _TIMED_OUT

    def worksheets(self) -> dict[str, OpenSheet]:
        return {name: self.worksheet(name) for name in self.book.api.worksheets.name.get()}

    def sheet_names(self, worksheets: Sequence[str]) -> list[str]:
        return self.book.api.sheets.name.get()

    def names(self) -> list[DefinedName]:
        """Ask for all the names at once, since each result sheet adds one or two.

        That answer can repeat a sheet's name in place of the workbook's that it shadows. Then each is asked for.
        """
        items = list(self.book.names)
        names = self.book.api.named_items.name.get() if items else []
        if not isinstance(names, list) or not len(names) == len(set(names)) == len(items):
            return super().names()
        return [DefinedName(name, partial(formula_of, item)) for name, item in zip(names, items)]

    def scratch_folder(self) -> Path:
        sandbox = Path.home() / _SANDBOX
        return sandbox if sandbox.is_dir() else super().scratch_folder()

    def open_beside(self, path: Path) -> OpenBook:
        """xlwings' own call also brings Excel to the front, which needs a further permission."""
        self.app.api.open_workbook(
            workbook_file_name=str(path), read_only=True, add_to_mru=False, timeout=_NO_TIME_LIMIT
        )
        return MacBook(self.app.books[path.name])

    @property
    def copies_charts(self) -> bool:
        return self.app.api.copy_objects_with_cells.get()

    @copies_charts.setter
    def copies_charts(self, on: bool) -> None:
        self.app.api.copy_objects_with_cells.set(on)

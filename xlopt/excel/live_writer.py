"""Described sheets into an open workbook, all or nothing.

Formatting them there would take thousands of calls. So they are rendered into a file, as the command renders them,
and Excel copies them from that.
"""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple

from xlopt.excel.live_source import LiveSource
from xlopt.excel.native.common import OpenBook, OpenSheet
from xlopt.workbook.file.render import render
from xlopt.workbook.ownership import built_on, our_sheets, warnings_for
from xlopt.workbook.placement import HANDED_OVER, WARNING, Placement, place
from xlopt.workbook.sheet import SUBTITLE_ROW, Sheet, Value

OUT_OF_DATE = "OUT OF DATE. These results are from an earlier run. Press Optimize again."
_OLD_FORMAT = ".xls"  # its sheets have fewer rows, so Excel copies no whole sheet into it


class WrittenSheets(NamedTuple):
    """This gives the sheets' final names. If they had to be written without formats, `why_plain` says why."""

    names: list[str]
    why_plain: str = ""


def _literal(value: Value) -> Value:
    """Excel would take =1+1 for a formula and 007 for a number. After an apostrophe, both stay text."""
    return f"'{value}" if isinstance(value, str) and value else value


class LiveWriter:
    """This writer replaces our result sheets in an open workbook, and touches no other."""

    def __init__(self, source: LiveSource) -> None:
        self._source = source
        self._book = source.book
        self._sheets = dict(source.worksheets)
        self._chart_sheets = [name for name in source.sheet_names if name not in source.worksheets]
        self._ours = our_sheets(source)

    def mark_out_of_date(self, in_red: bool) -> None:
        """Say on each result sheet that it is from an earlier run."""
        for name in self._ours:
            self._sheets[name].put(SUBTITLE_ROW, 1, OUT_OF_DATE)
            if in_red:
                self._sheets[name].set_font(SUBTITLE_ROW, 1, WARNING)
        for name in built_on(self._source):
            for (row, column), text in warnings_for(self._source, name).items():
                self._sheets[name].put(row, column, text)
                self._sheets[name].set_font(row, column, HANDED_OVER)

    def write(self, sheets: Sequence[Sheet], only_these: bool = False) -> WrittenSheets:
        """Write these sheets. Our other sheets are emptied and hidden, unless `only_these`."""
        placed, emptied = self._place(sheets)
        if only_these:
            emptied = []
        why_plain = self._write_all([*placed, *emptied])
        for sheet in emptied:
            with suppress(Exception):
                self._sheets[sheet.name].set_visible(False)
        return WrittenSheets([sheet.name for sheet in placed], why_plain)

    def retire(self, wanted: str) -> None:
        """Delete our sheet of this name, if there is one."""
        (sheet,) = self._place([Sheet(wanted, [[]])]).placed
        if sheet.name in self._ours:
            self._delete(sheet.name)

    def go_to(self, sheet: str, cell: str = "A1") -> None:
        """Select a cell, unless its sheet is hidden."""
        with suppress(Exception):
            self._sheets[sheet].go_to(cell)

    def _place(self, sheets: Sequence[Sheet]) -> Placement:
        return place(sheets, [*self._sheets, *self._chart_sheets], self._ours)

    def _write_all(self, sheets: list[Sheet]) -> str:
        """Write them with their formats if Excel allows it. Otherwise write their values, and say why."""
        if self._book.name.casefold().endswith(_OLD_FORMAT):
            self._write_plain(sheets)
            return "This workbook is in the old .xls format. Save it as .xlsx, and press again."
        replaced = [sheet for sheet in sheets if sheet.name in self._sheets]
        backups = {sheet.name: Sheet(secrets.token_hex(8), [[], []], widths=[1]) for sheet in replaced}
        with ExitStack() as stack:
            try:
                rendered = stack.enter_context(_opened(self._book, [*sheets, *backups.values()]))
            except Exception as error:
                self._write_plain(sheets)
                return f"Excel did not open the temporary file that holds them ({error})."
            self._copy_in(sheets, rendered, {name: rendered.worksheet(aside.name) for name, aside in backups.items()})
        for sheet in replaced:
            self._dress(sheet)
        return ""

    def _copy_in(self, sheets: list[Sheet], rendered: OpenBook, backups: dict[str, OpenSheet]) -> None:
        """A sheet that exists is filled and not replaced, since the user's formulas may point at it."""
        with ExitStack() as undo:
            for sheet in sheets:
                fresh = rendered.worksheet(sheet.name)
                if sheet.name in backups:
                    page = self._sheets[sheet.name]
                    page.show_all_rows()
                    page.copy_onto(backups[sheet.name])
                    undo.callback(_restore, page, backups[sheet.name])
                    _fill(page, fresh, sheet)
                else:
                    fresh.copy_behind(self._last_sheet())
                    self._adopt(self._book.worksheet(sheet.name))
                    undo.callback(self._discard, sheet.name)
            undo.pop_all()

    def _write_plain(self, sheets: list[Sheet]) -> None:
        """Each sheet says that it is out of date until all have been written."""
        for sheet in sheets:
            if sheet.name not in self._sheets:
                self._adopt(self._book.add_sheet(sheet.name))
            width = max(map(len, sheet.rows))
            rows = [[*map(_literal, row), *[None] * (width - len(row))] for row in sheet.rows]
            rows[SUBTITLE_ROW - 1][0] = OUT_OF_DATE
            page = self._sheets[sheet.name]
            page.show_all_rows()
            page.delete_charts()
            page.put_plain(rows, sheet.widths)
            page.set_visible(True)
        for sheet in sheets:
            self._sheets[sheet.name].put(SUBTITLE_ROW, 1, f"'{sheet.rows[SUBTITLE_ROW - 1][0] or ''}")

    def _dress(self, sheet: Sheet) -> None:
        """Set what cells do not carry. Excel can refuse it, for want of a printer say, and the figures still stand."""
        page = self._sheets[sheet.name]
        before = self._source.print_layout(sheet.name)
        with suppress(Exception):
            page.set_visible(True)
        if before.header_row != sheet.header_row:
            with suppress(Exception):
                page.freeze_header(sheet.header_row)
        if sheet.filtered:
            with suppress(Exception):
                page.add_filter(sheet.filtered)
        if before.area != sheet.print_area.absolute:
            with suppress(Exception):
                page.set_up_page(sheet)

    def _last_sheet(self) -> OpenSheet:
        return next(reversed(self._sheets.values()))

    def _adopt(self, page: OpenSheet) -> None:
        self._sheets[page.name] = page
        self._ours.append(page.name)

    def _delete(self, name: str) -> None:
        self._sheets[name].delete()
        del self._sheets[name]
        self._ours.remove(name)

    def _discard(self, name: str) -> None:
        with suppress(Exception):
            self._delete(name)


@contextmanager
def _opened(book: OpenBook, sheets: Sequence[Sheet]) -> Iterator[OpenBook]:
    """Open these sheets as a workbook in the same Excel. Nothing is left of it afterwards."""
    path = book.scratch_folder() / f"xlopt-{secrets.token_hex(6)}.xlsx"
    try:
        path.touch(0o600, exist_ok=False)
        path.write_bytes(render(sheets))
        rendered = book.open_beside(path.resolve())  # the Microsoft Store's Python keeps its files elsewhere
        try:
            yield rendered
        finally:
            with suppress(Exception):
                rendered.close()
    finally:
        with suppress(OSError):
            path.unlink()


def _fill(page: OpenSheet, fresh: OpenSheet, sheet: Sheet) -> None:
    """Charts come with the cells, but go on reading the temporary file until they are pointed at the copy."""
    page.delete_charts()
    fresh.copy_onto(page)
    try:
        for number, chart in enumerate(sheet.charts, start=1):
            page.link_chart(number, chart)
    except Exception:
        page.delete_charts()  # or Excel would ask for that file whenever the workbook is opened


def _restore(page: OpenSheet, backup: OpenSheet) -> None:
    """The charts of a backup still read the sheet that they were copied from."""
    with suppress(Exception):
        page.delete_charts()
        backup.copy_onto(page)

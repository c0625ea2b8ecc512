"""What xlwings has no common call for, in each platform's own object model."""

import sys
from typing import Any

from xlopt.workbook.sheet import Sheet


class Native:
    """On an engine other than Excel there is none of it. Ranges, sheets and charts are xlwings objects."""

    def evaluate(self, sheet: Any, formula: str) -> Any:
        """A formula's value. It has one argument separator at most, and is in English."""
        return None

    def unrounded(self, cells: Any) -> Any:
        """Values without the four decimals to which a currency format cuts them."""
        return None

    def shown(self, cells: Any) -> Any:
        """The displayed text, where that is the only way to tell a newer error value from a blank."""
        return None

    def activate(self, sheet: Any) -> None:
        """xlwings' own call also moves Excel's window, which on the Mac needs a further permission."""
        sheet.activate()

    def indent(self, cells: Any) -> None: ...

    def freeze(self, sheet: Any, rows: int) -> None:
        """The sheet must be the active one."""

    def set_up_page(self, sheet: Any, described: Sheet) -> None: ...

    def lower_labels(self, chart: Any) -> None:
        """Move a chart's labels below its negative columns."""


class Windows(Native):
    def evaluate(self, sheet: Any, formula: str) -> Any:
        return sheet.api.Evaluate(formula)

    def unrounded(self, cells: Any) -> Any:
        return cells.api.Value2

    def activate(self, sheet: Any) -> None:
        sheet.book.api.Activate()
        sheet.api.Activate()

    def indent(self, cells: Any) -> None:
        cells.api.IndentLevel = 1

    def freeze(self, sheet: Any, rows: int) -> None:
        window = sheet.book.app.api.ActiveWindow
        window.FreezePanes = False
        window.ScrollRow, window.SplitColumn, window.SplitRow = 1, 0, rows
        window.FreezePanes = bool(rows)

    def set_up_page(self, sheet: Any, described: Sheet) -> None:
        app, page = sheet.book.app.api, sheet.api.PageSetup
        app.PrintCommunication = False  # or each property asks the printer
        try:
            page.Orientation = 2 if described.landscape else 1
            page.Zoom, page.FitToPagesWide, page.FitToPagesTall = False, 1, int(described.one_page) or False
            page.PrintTitleRows = _title_rows(described)
        finally:
            app.PrintCommunication = True

    def lower_labels(self, chart: Any) -> None:
        chart.api[1].Axes(1).TickLabelPosition = -4134  # xlCategory, xlLow


class Mac(Native):
    def evaluate(self, sheet: Any, formula: str) -> Any:
        return sheet.book.app.api.evaluate(name=formula)

    def unrounded(self, cells: Any) -> Any:
        return cells.api.value2.get()

    def shown(self, cells: Any) -> Any:
        return cells.api.string_value.get()

    def activate(self, sheet: Any) -> None:
        sheet.book.api.activate_object()
        sheet.api.activate_object()

    def indent(self, cells: Any) -> None:
        cells.api.indent_level.set(1)

    def freeze(self, sheet: Any, rows: int) -> None:
        window = sheet.book.app.api.active_window
        window.freeze_panes.set(False)
        window.scroll_row.set(1)
        window.split_column.set(0)
        window.split_row.set(rows)
        window.freeze_panes.set(bool(rows))

    def set_up_page(self, sheet: Any, described: Sheet) -> None:
        from appscript import k

        page = sheet.api.page_setup_object
        page.page_orientation.set(k.landscape if described.landscape else k.portrait)
        page.zoom.set(False)
        page.fit_to_pages_wide.set(1)
        page.fit_to_pages_tall.set(1 if described.one_page else 999)
        page.print_title_rows.set(_title_rows(described))

    def lower_labels(self, chart: Any) -> None:
        from appscript import k

        axis = chart.api[1].get_axis(axis_type=k.category_axis, which_axis=k.primary_axis)
        axis.tick_label_position.set(k.tick_label_position_low)


def _title_rows(described: Sheet) -> str:
    return f"${described.header_row}:${described.header_row}" if described.header_row else ""


def native() -> Native:
    return {"win32": Windows, "darwin": Mac}.get(sys.platform, Native)()

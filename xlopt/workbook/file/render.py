"""Described sheets to a workbook of their own, with XlsxWriter."""

import datetime
import io
import itertools
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache

import xlsxwriter
import xlsxwriter.chart
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from xlopt.workbook.characters import ESCAPE_START, writable
from xlopt.workbook.sheet import LINE_POINTS, SERIES_COLORS, Chart, Sheet, Value

_PROPERTIES = {
    "number_format": "num_format",
    "bold": "bold",
    "size": "font_size",
    "color": "font_color",
    "fill": "bg_color",
    "align": "align",
    "wrap": "text_wrap",
}
CREATED = datetime.datetime(2026, 1, 1)  # fixed, so that the same content gives the same bytes


def render(sheets: Sequence[Sheet]) -> bytes:
    """Write the sheets as a workbook of their own, and return its bytes."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": CREATED})
        add_sheets(book, sheets)
    return stream.getvalue()


def add_sheets(book: xlsxwriter.Workbook, sheets: Sequence[Sheet]) -> None:
    """Add the sheets to an XlsxWriter workbook, with their styles, charts and print settings."""
    formats = cache(lambda properties: book.add_format({"valign": "top", **dict(properties)}))
    for sheet in sheets:
        page = book.add_worksheet(sheet.name)
        for top, left, bottom, right in sheet.paragraphs:
            for row in range(top - 1, bottom):
                page.merge_range(row, left - 1, row, right - 1, "")
        _write_cells(page, sheet, formats)
        _set_up(page, sheet)
        for chart in sheet.charts:
            page.insert_chart(chart.row - 1, chart.column - 1, _chart(book, sheet.name, chart), {"x_offset": 8})


def _write_cells(page: Worksheet, sheet: Sheet, formats: Callable[[tuple[tuple[str, object], ...]], Format]) -> None:
    looks: dict[tuple[int, int], dict[str, object]] = defaultdict(dict)
    for cells, style in sheet.styles:
        properties = {_PROPERTIES[name]: value for name, value in style._asdict().items() if value is not None}
        if style.align == "indented":
            properties |= {"align": "left", "indent": 1}
        for row in range(cells.top - 1, cells.bottom):
            for column in range(cells.left - 1, cells.right):
                looks[row, column] |= properties
    values = {(r, c): value for r, row in enumerate(sheet.rows) for c, value in enumerate(row) if value is not None}
    for cell in sorted(looks.keys() | values.keys()):
        value = values.get(cell)
        look = looks[cell]
        if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "'")):
            look["quote_prefix"] = True  # so that it stays text even if the cell is edited
        write_value(page, *cell, value, formats(tuple(look.items())))


def write_value(page: Worksheet, row: int, column: int, value: Value, look: Format) -> None:
    """Write one cell, so that text is never taken for a formula, a link or markup."""
    value = writable(value) if isinstance(value, str) else value
    if value is None or value == "":
        page.write_blank(row, column, None, look)
    elif not isinstance(value, str):
        page.write_number(row, column, value, look)
    elif runs := _runs(value):
        page.write_rich_string(row, column, *runs, look)
    else:
        page.write_string(row, column, value, look)


def _runs(text: str) -> list[str]:
    """Cut a text that XlsxWriter would spoil if it were whole into harmless pieces. Other text gives none.

    It copies <r>…</r> in as XML, and escapes only the first half of _x0041_x0042_.
    """
    cuts = [found.end() for found in ESCAPE_START.finditer(text)] if "_x" in text else []
    is_markup = text.startswith("<r>") and text.endswith("</r>")
    if not is_markup and not any(later - earlier == len("_x0041") for earlier, later in itertools.pairwise(cuts)):
        return []
    edges = sorted({0, 1, 2, *cuts, len(text)})  # it wants at least three pieces
    return [text[start:end] for start, end in itertools.pairwise(edges)]


def _set_up(page: Worksheet, sheet: Sheet) -> None:
    for column, width in enumerate(sheet.widths):
        page.set_column(column, column, width)
    for row, lines in sheet.lines.items():
        page.set_row(row - 1, LINE_POINTS * lines)
    page.hide_gridlines(2)
    page.set_tab_color(SERIES_COLORS[0])
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    if sheet.header_row:
        page.freeze_panes(sheet.header_row, 0)
        page.repeat_rows(sheet.header_row - 1)
    if sheet.filtered:
        page.autofilter(str(sheet.filtered))
    if sheet.landscape:
        page.set_landscape()
    page.fit_to_pages(1, int(sheet.one_page))
    page.set_margins(0.5, 0.5, 0.6, 0.7)
    page.set_footer("&L&A&RPage &P of &N")
    page.print_area(str(sheet.print_area))
    if sheet.hidden:
        page.hide()


def _chart(book: xlsxwriter.Workbook, name: str, chart: Chart) -> xlsxwriter.chart.Chart:
    kind = {"type": "line" if chart.as_lines else "column"} | ({"subtype": "stacked"} if chart.stacked_colors else {})
    drawn = book.add_chart(kind)
    top, left, bottom, right = (at - 1 for at in chart.data)
    font = {"size": 9, "color": "#404040"}
    for column, color in zip(range(left + 1, right + 1), chart.colors):
        series = {
            "name": [name, top, column],
            "categories": [name, top + 1, left, bottom, left],
            "values": [name, top + 1, column, bottom, column],
        }
        paint = {"color": color} if color else {"none": True}
        marker = (
            {"type": "circle", "size": 5, "fill": paint, "border": paint} if chart.has_markers else {"type": "none"}
        )
        look = {"line": paint, "marker": marker} if chart.as_lines else {"fill": paint, "gap": 60}
        drawn.add_series(series | look)
    drawn.set_title({"name": chart.title, "name_font": {"size": 11, "bold": True, "color": "#404040"}})
    drawn.set_legend({"position": "bottom", "font": font} if chart.has_legend else {"none": True})
    drawn.set_x_axis({"label_position": "low", "num_font": font})
    grid = {"visible": True, "line": {"color": "#E0E0E0"}}
    axis = {"num_format": chart.number_format, "min": 0 if chart.from_zero else None}
    drawn.set_y_axis({"num_font": font, "major_gridlines": grid, "line": {"none": True}} | axis)
    drawn.set_chartarea({"border": {"color": "#D9D9D9"}})
    drawn.set_size({"width": chart.width, "height": chart.height})
    return drawn

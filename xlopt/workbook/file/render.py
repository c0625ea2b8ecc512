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

from xlopt.tables.characters import ESCAPE_START, writable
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
    @cache
    def look_of(styles: tuple[int, ...], is_quoted: bool) -> Format:
        properties: dict[str, object] = {}
        for style in (sheet.styles[at][1] for at in styles):
            properties |= {_PROPERTIES[name]: value for name, value in style._asdict().items() if value is not None}
            properties |= {"align": "left", "indent": 1} if style.align == "indented" else {}
        return formats(tuple((properties | ({"quote_prefix": True} if is_quoted else {})).items()))

    styles_of_row: dict[int, tuple[int, ...]] = defaultdict(tuple)
    for at, (cells, _) in enumerate(sheet.styles):
        for row in range(cells.top - 1, cells.bottom):
            styles_of_row[row] += (at,)

    @cache  # the rows of a long table all have the same styles
    def by_column(styles: tuple[int, ...]) -> list[tuple[int, ...]]:
        areas = {at: sheet.styles[at][0] for at in styles}
        width = max((cells.right for cells in areas.values()), default=0)
        return [
            tuple(at for at, cells in areas.items() if cells.left <= own <= cells.right) for own in range(1, width + 1)
        ]

    for row in range(max(len(sheet.rows), max(styles_of_row, default=-1) + 1)):
        values = sheet.rows[row] if row < len(sheet.rows) else []
        for column, (value, styles) in enumerate(itertools.zip_longest(values, by_column(styles_of_row[row]))):
            if value is not None or styles:
                # Quoted, so that it stays text even if the cell is edited.
                is_quoted = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "'"))
                write_value(page, row, column, value, look_of(styles or (), is_quoted))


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
    if "_x" not in text and not text.startswith("<r>"):
        return []
    cuts = [found.end() for found in ESCAPE_START.finditer(text)]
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

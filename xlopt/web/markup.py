"""Described sheets as HTML: a third writer, beside the file's and the open workbook's.

It builds a tree and never a string, so a label stays text.
"""

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from xlopt.report.sheets.page import MUTED
from xlopt.tables.characters import writable
from xlopt.web.numbers import formatted
from xlopt.workbook.placement import WARNING
from xlopt.workbook.sheet import SUBTITLE_ROW, TITLE_ROW, Cells, Chart, Sheet, Style, Value

_MOST_ROWS = 300  # of one table. A phone would choke on a survey's thousands.
_ROW_PIXELS = 20
_ALWAYS_OPEN = ("Notes", "Sales notes")


class _Bar(NamedTuple):
    start: float
    stop: float
    color: str


def as_html(sheets: Sequence[Sheet]) -> str:
    """Write the sheets as HTML, with the first in full and the others folded."""
    root = Element("div")
    _add_sheet(_add(root, "section"), sheets[0], "h2")
    for sheet in sorted(sheets[1:], key=lambda sheet: sheet.name not in _ALWAYS_OPEN):
        folded = SubElement(root, "details", {"open": ""} if sheet.name in _ALWAYS_OPEN else {})
        _add(folded, "summary", sheet.name)
        _add_sheet(folded, sheet, "h3")
    return writable(tostring(root, encoding="unicode", method="html"))


def _add(parent: Element, tag: str, text: str = "", kind: str = "", **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes | ({"class": kind} if kind else {}))
    element.text = text
    return element


def _look(sheet: Sheet, row: int, column: int) -> Style:
    found = Style()
    for cells, style in sheet.styles:
        if cells.top <= row <= cells.bottom and cells.left <= column <= cells.right:
            found = Style._make(old if new is None else new for old, new in zip(found, style))
    return found


def _value(sheet: Sheet, row: int, column: int) -> Value:
    return sheet.rows[row - 1][column - 1] if column <= len(sheet.rows[row - 1]) else None


def _text(value: Value, number_format: str | None = None) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else formatted(value, number_format)


def _add_sheet(parent: Element, sheet: Sheet, heading: str) -> None:
    """A chart follows the last thing that it stands beside."""
    tables = {table.top: table for table in sheet.tables}
    last = len(sheet.rows) - sheet.unprinted_rows
    charts = sorted(sheet.charts, key=lambda chart: chart.row)
    if (title := _text(_value(sheet, TITLE_ROW, 1))) != sheet.name:
        _add(parent, heading, title)
    row = SUBTITLE_ROW
    while row <= last:
        while charts and _goes_before(charts[0], row, row in tables) and sheet.rows[row - 1]:
            _add_chart(parent, sheet, charts.pop(0))
        if row in tables:
            _add_table(parent, sheet, tables[row])
            row = tables[row].bottom
        elif text := " ".join(filter(None, map(_text, sheet.rows[row - 1]))):
            look = _look(sheet, row, 1)
            kind = {WARNING.color: "warning", MUTED.color: "muted"}.get(look.color, "")
            _add(parent, f"h{int(heading[1]) + 1}" if look.size else "p", text, kind)
        row += 1
    for chart in charts:
        _add_chart(parent, sheet, chart)


def _goes_before(chart: Chart, row: int, is_table: bool) -> bool:
    return row >= chart.row + (chart.height // _ROW_PIXELS if is_table else 0)


def _add_table(parent: Element, sheet: Sheet, cells: Cells) -> None:
    """A long one keeps its last row, which may be the total."""
    name = f"{sheet.name}: {_text(_value(sheet, cells.top, 1))}"
    scroller = SubElement(parent, "div", {"class": "table", "role": "group", "tabindex": "0", "aria-label": name})
    table = _add(scroller, "table")
    columns = range(cells.left, cells.right + 1)
    head = _add(table, "thead")
    body = _add(table, "tbody")
    left_out = max(0, cells.bottom - cells.top - _MOST_ROWS)
    for row in [*range(cells.top, cells.bottom - left_out), cells.bottom]:
        if row == cells.bottom and left_out:
            more = f"… and {left_out:,} more, which are not shown here"
            _add(_add(body, "tr"), "td", more, "muted", colspan=str(len(columns)))
        is_header = row == cells.top
        is_total = _look(sheet, row, 1).fill and not is_header
        line = _add(head if is_header else body, "tr", kind="total" if is_total else "")
        for column in columns:
            look = _look(sheet, row, column)
            text = _text(_value(sheet, row, column), look.number_format)
            text_kind = "long" if look.wrap and not is_header else ""
            kind = "number" if look.align == "right" else text_kind
            _add(line, "th" if is_header else "td", text, kind)


def _add_chart(parent: Element, sheet: Sheet, chart: Chart) -> None:
    """Add a chart on its side, with each figure written out, so that it reads on a phone and aloud."""
    top, left, bottom, right = chart.data
    columns = range(left + 1, right + 1)
    bars = [_bars(chart, [_value(sheet, row, column) for column in columns]) for row in range(top + 1, bottom + 1)]
    ends = [0.0, *(end for row in bars for bar in row for end in (bar.start, bar.stop))]
    low = min(ends)
    span = max(ends) - min(ends) or 1.0
    figure = _add(parent, "figure")
    _add(figure, "figcaption", chart.title)
    if chart.has_legend:
        legend = _add(figure, "p", kind="legend")
        for column, color in zip(columns, chart.colors):
            _add(_add(legend, "svg"), "rect", width="100%", height="100%", fill=color or "none")
            _add(legend, "span", _text(_value(sheet, top, column)))
    if chart.as_lines:
        _add_lines(figure, sheet, chart)
        return
    grid = _add(figure, "div", kind="bars")
    for row, own in enumerate(bars, start=top + 1):
        _add(grid, "span", _text(_value(sheet, row, left), _look(sheet, row, left).number_format))
        drawing = _add(grid, "svg")
        tracks = 1 if chart.stacked_colors else max(1, len(own))
        for at, (start, stop, color) in enumerate(own):
            place = {"x": (min(start, stop) - low) / span, "width": max(abs(stop - start) / span, 0.003)}
            place |= {"y": at % tracks / tracks, "height": 1 / tracks}
            SubElement(drawing, "rect", {name: f"{share:.2%}" for name, share in place.items()}, fill=color)
        lengths = [bar.stop - bar.start for bar in own]
        amounts = [_step(chart, own)] if chart.stacked_colors else lengths
        _add(grid, "span", " / ".join(formatted(amount, chart.number_format) for amount in amounts), "number")


def _add_lines(figure: Element, sheet: Sheet, chart: Chart) -> None:
    """Draw a line for each series. Its figures are in the sheet's table."""
    top, left, bottom, right = chart.data
    rows = range(top + 1, bottom + 1)
    series = [[_value(sheet, row, column) for row in rows] for column in range(left + 1, right + 1)]
    points = [[(at, value) for at, value in enumerate(own) if isinstance(value, int | float)] for own in series]
    highest = max((value for own in points for _, value in own), default=0.0) or 1.0
    _add(figure, "p", f"From 0 to {formatted(highest, chart.number_format)}", "muted")
    frame = {"class": "lines", "viewBox": f"0 0 {max(len(rows) - 1, 1)} 1", "preserveAspectRatio": "none"}
    drawing = SubElement(figure, "svg", frame | {"role": "img", "aria-label": chart.title})
    for own, color in zip(points, chart.colors):
        corners = " ".join(f"{at},{1 - value / highest:.4f}" for at, value in own)
        SubElement(drawing, "polyline", points=corners, stroke=color or "none")
    ends = _add(figure, "p", kind="ends")
    for row in (top + 1, bottom):
        _add(ends, "span", _text(_value(sheet, row, left), _look(sheet, row, left).number_format))


def _bars(chart: Chart, values: list[Value]) -> list[_Bar]:
    """Lay out those of a row's bars that show. Stacks grow away from 0 on either side."""
    found = []
    reached = {True: 0.0, False: 0.0}
    for value, color in zip(values, chart.colors):
        if isinstance(value, int | float):
            start = reached[value >= 0] if chart.stacked_colors else 0.0
            reached[value >= 0] = start + value
            if color:
                found.append(_Bar(start, start + value, color))
    return found


def _step(chart: Chart, bars: list[_Bar]) -> float:
    """Work out one step of a waterfall, whose first colour adds and whose other takes away."""
    adds = next(filter(None, chart.stacked_colors))
    return sum(abs(stop - start) * (1 if color == adds else -1) for start, stop, color in bars)

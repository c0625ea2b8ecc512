"""Lay out a result sheet from the top down, in the house style."""

import itertools
import math
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlopt.workbook.placement import WARNING
from xlopt.workbook.sheet import SERIES_COLORS, Cells, Chart, Sheet, Style, Value

TEXT = ""
MONEY = "#,##0.00"
GAIN = "+#,##0.00;-#,##0.00;0.00"
WHOLE = "#,##0"
SHARE = "0.0%"
BLUE = "#1F4E79"
_HEADER = Style(bold=True, color="#FFFFFF", fill=BLUE, wrap=True)
_TOTAL = Style(bold=True, fill="#DDE8F3")
MUTED = Style(color="#595959")
# In characters.
_WIDEST = 60
_NARROWEST_PAGE = 96
_SIDE_CHART = 76
_LONGEST_PARAGRAPH = 2000  # characters. A row cannot be tall enough for many more.
_ONE_LINE = 24  # a longer heading wraps
WORTH_A_FILTER = 16  # rows. Fewer are taken in at a glance.
_CHART_ROWS = 15
_SMALL_CHART_ROWS = 9
_LARGE = 1.4  # times the usual chart, which still fits a laptop's screen
_ROW_PIXELS = 20
_CHARACTER_PIXELS = 7


class Heading(NamedTuple):
    """A heading gives a table's column its title and its number format."""

    title: str
    number_format: str = TEXT


class ChartPlace(NamedTuple):
    """A chart has its top left corner in this cell, and this size in pixels."""

    row: int
    column: int
    width: int
    height: int


def decimals(numbers: Iterable[Value], fewest: int) -> int:
    """Count the decimals that show these numbers exactly, or else to about six figures."""
    found = [abs(number) for number in numbers if isinstance(number, int | float) and number]
    if not found:
        return fewest
    for_six_figures = 5 - math.floor(math.log10(max(found)))
    most = max(fewest, min(12, max(2, for_six_figures)))
    exact = (d for d in range(fewest, most) if all(math.isclose(n, round(n, d), rel_tol=1e-9) for n in found))
    return next(exact, most)


def exact_format(numbers: Iterable[Value], fewest: int = 2) -> str:
    """Make a number format for prices, which must not be rounded, or with `fewest` at 0 for units."""
    places = decimals(numbers, fewest)
    return f"#,##0.{'0' * places}" if places else WHOLE


def _width(value: Value, number_format: str) -> float:
    if value is None:
        return 0
    if isinstance(value, str) and value.isascii():
        return len(value) * 1.05
    if isinstance(value, str):
        return sum(2 if unicodedata.east_asian_width(mark) in "WF" else 1 for mark in value) * 1.05
    places = len(number_format.split(";")[0].partition(".")[2].rstrip("%"))
    return len(f"{value * (100 if '%' in number_format else 1):+,.{places}f}") + 1


def _lines(value: Value, width: float) -> int:
    if not isinstance(value, str) or (_width(value, TEXT) <= width - 2 and "\n" not in value):
        return 1
    return min(25, sum(len(textwrap.wrap(part, int(width) - 2)) for part in value.splitlines()))


def _axis(values: Sequence[float], number_format: str) -> tuple[str, bool]:
    """Choose the number format of a chart's axis, and say whether it starts at 0."""
    small = number_format == WHOLE and max(map(abs, values), default=0) < 20
    return "General" if small else number_format, min(values, default=0) >= 0


class Page:
    """A page builds one result sheet, to which headings, text, tables and charts are added from the top down."""

    def __init__(self, name: str, title: str, subtitle: str = "") -> None:
        self.sheet = Sheet(name, [[], [title], [subtitle or None]])
        self._paint(2, 1, Style(bold=True, size=15, color=BLUE))
        self._paint(3, 1, MUTED)
        self._needed = max(len(subtitle) * 0.95, len(title) * 1.5)

    @property
    def last_row(self) -> int:
        return len(self.sheet.rows)

    def _paint(self, row: int, columns: int, style: Style, rows: int = 1) -> None:
        if rows > 0:
            self.sheet.styles.append((Cells(row, 1, row + rows - 1, columns), style))

    def gap(self) -> None:
        self.sheet.rows.append([])

    def heading(self, text: str) -> None:
        self.sheet.rows += [[], [text]]
        self._paint(self.last_row, 1, Style(bold=True, size=12, color=BLUE))

    def text(self, *paragraphs: str, warning: bool = False, muted: bool = False) -> None:
        """Add paragraphs. Each goes into one cell across the page, in which it wraps."""
        if muted and paragraphs:
            self.gap()
        first = self.last_row + 1
        pieces = [piece for text in paragraphs for piece in textwrap.wrap(text, _LONGEST_PARAGRAPH)]
        self.sheet.rows += [[piece] for piece in pieces]
        if pieces:
            self._needed = max(self._needed, min(_NARROWEST_PAGE, max(map(len, pieces))))
            self.sheet.paragraphs.append(Cells(first, 1, self.last_row, 1))
            plain = MUTED if muted else Style()
            look = WARNING if warning else plain
            self._paint(first, 1, look._replace(wrap=True), len(pieces))

    def table(
        self,
        headings: Sequence[Heading],
        rows: Sequence[Sequence[Value]],
        total: bool = False,
        frozen: bool = False,
        filtered: bool = False,
    ) -> Cells:
        """Add a table, and return its cells. With `total`, the last row is set off.

        A long one that is `frozen` or `filtered` gets filter buttons. A sheet can have only one such.
        """
        if self.last_row == 3 or len(self.sheet.rows[-1]) > 1:
            self.gap()
        top = self.last_row + 1
        count = len(headings)
        self.sheet.rows += [[heading.title for heading in headings], *map(list, rows)]
        self._paint(top, count, _HEADER)
        looks = [self._fit(at, heading, [row[at] for row in rows]) for at, heading in enumerate(headings)]
        left = 1
        for look, run in itertools.groupby(looks):
            right = left + len(list(run)) - 1
            self.sheet.styles.append((Cells(top, left, self.last_row, right), look))
            left = right + 1
        if total:
            self._paint(self.last_row, count, _TOTAL)
        if frozen:
            self.sheet.header_row = top
        if (frozen or filtered) and len(rows) - total >= WORTH_A_FILTER:
            self.sheet.filtered = Cells(top, 1, self.last_row - total, count)
        self.sheet.tables.append(Cells(top, 1, self.last_row, count))
        return self.sheet.tables[-1]

    def _fit(self, at: int, heading: Heading, values: list[Value]) -> Style:
        """Widen the column for these values, and give their style."""
        title = max(_width(line, TEXT) for line in heading.title.split("\n"))
        title = title if title <= _ONE_LINE else title / 2 + 4
        words = [_width(word, TEXT) + 1 for word in heading.title.split()]
        numbers = [value for value in values if isinstance(value, int | float)]
        texts = {value for value in values if isinstance(value, str)}
        widest = [*texts, min(numbers, default=None), max(numbers, default=None)]
        needed = max(9, *words, title, *(_width(value, heading.number_format) for value in widest)) + 2
        widths = self.sheet.widths
        widths += [0] * (at + 1 - len(widths))
        widths[at] = max(widths[at], math.ceil(min(needed, _WIDEST)))
        if heading.number_format:
            return Style(heading.number_format, align="right")
        wraps = needed > _WIDEST or any("\n" in text for text in texts)
        return Style(wrap=wraps or None, align="left" if at == 0 else "indented")

    def restyle(self, table: Cells, row: int, number_format: str) -> None:
        """Give another number format to one row of figures, counted from 1 under the header."""
        self.sheet.styles.append((Cells(table.top + row, 2, table.top + row, table.right), Style(number_format)))

    def set_off(self, table: Cells, row: int) -> None:
        """Style one row as a total. It is counted from 1 under the header."""
        self._paint(table.top + row, table.right, _TOTAL)

    def room_below(self, large: bool = False) -> ChartPlace:
        """Leave room for a chart below what is there, as wide as a page, or a `large` one as wide as a screen."""
        top = self.last_row + 2
        rows = round(_CHART_ROWS * (_LARGE if large else 1))
        width = round(_NARROWEST_PAGE * (_LARGE if large else 1))
        self.sheet.rows += [[] for _ in range(rows)]
        self._needed = max(self._needed, width)
        return ChartPlace(top, 1, width * _CHARACTER_PIXELS - 12, (rows - 1) * _ROW_PIXELS)

    def room_beside(self, cells: Cells) -> ChartPlace:
        """Add columns for a chart to the right of these cells. No table may follow."""
        self.sheet.widths += [_SIDE_CHART // 4] * 4
        height = max(_CHART_ROWS - 2, min(cells.bottom - cells.top + 1, 2 * _CHART_ROWS)) * _ROW_PIXELS
        return ChartPlace(cells.top, len(self.sheet.widths) - 3, _SIDE_CHART * _CHARACTER_PIXELS - 12, height)

    def chart(self, title: str, data: Cells, number_format: str = WHOLE, beside: bool = False, column: int = 0) -> None:
        """Add a chart below what is there, as wide as a page.

        With `beside` it is small, and stands to the right of its data, or from `column`.
        """
        if beside:
            place = ChartPlace(
                data.top,
                column or len(self.sheet.widths) + 1,
                _SIDE_CHART * _CHARACTER_PIXELS - 12,
                _SMALL_CHART_ROWS * _ROW_PIXELS,
            )
            self.sheet.rows += [[] for _ in range(self.last_row + 1, data.top + _SMALL_CHART_ROWS)]
        else:
            place = self.room_below()
        self._needed = max(self._needed, _NARROWEST_PAGE)
        self.sheet.charts.append(Chart(title, data, *place, *_axis(self._figures(data), number_format)))

    def line_chart(self, title: str, data: Cells, place: ChartPlace) -> None:
        """Add a chart with a line for each column of figures, in room that was left for it."""
        self.sheet.charts.append(Chart(title, data, *place, *_axis(self._figures(data), WHOLE), as_lines=True))

    def _figures(self, data: Cells) -> list[float]:
        rows = self.sheet.rows[data.top : data.bottom]
        return [value for row in rows for value in row[data.left : data.right] if isinstance(value, int | float)]

    def waterfall(self, title: str, steps: Sequence[tuple[str, float]], total: str, place: ChartPlace) -> None:
        """Add a waterfall chart in room that was left for it. It must come last, since its figures go at the end."""
        rows: list[list[Value]] = [[title, "Base", "Adds", "Takes", "Adds, below 0", "Takes, below 0"]]
        levels = [0.0, *itertools.accumulate(amount for _, amount in steps)]
        for name, start, end in [*zip((name for name, _ in steps), levels, levels[1:]), (total, 0.0, levels[-1])]:
            low, high = sorted((start, end))
            above = (max(high, 0) - max(low, 0)) or None
            below = (min(low, 0) - min(high, 0)) or None
            bars = [above, None, below, None] if end >= start else [None, above, None, below]
            rows.append([name, max(low, 0) + min(high, 0) or None, *bars])
        self.sheet.rows += [[], ["These figures feed the chart."], *rows]
        self.sheet.unprinted_rows = len(rows) + 2
        data = Cells(self.last_row - len(rows) + 1, 1, self.last_row, len(rows[0]))
        self._paint(data.top - 1, data.right, Style(MONEY, size=8, color="#A6A6A6"), len(rows) + 1)
        colors = (None, *SERIES_COLORS[:2] * 2)
        self.sheet.charts.insert(0, Chart(title, data, *place, *_axis(levels, WHOLE), colors))

    def finish(self) -> Sheet:
        """Fit the rows to their text, and return the sheet. A last, empty column gives long lines room to print."""
        sheet = self.sheet
        if (missing := self._needed - sum(sheet.widths)) > 0:
            sheet.widths.append(math.ceil(missing))
        for row in (row for table in sheet.tables for row in range(table.top, table.bottom + 1)):
            cells = zip(sheet.rows[row - 1], sheet.widths)
            lines = max((_lines(value, width) for value, width in cells if isinstance(value, str)), default=1)
            if lines > 1:
                sheet.lines[row] = lines
        self._fit_paragraphs()
        sheet.landscape = sum(sheet.widths) > _NARROWEST_PAGE + 14
        return sheet

    def _fit_paragraphs(self) -> None:
        """Stretch the paragraphs across the page, or across its first screen if it is very wide."""
        sheet = self.sheet
        sheet.widths += [1] * (2 - len(sheet.widths))  # a merge needs two cells
        reach = list(itertools.accumulate(sheet.widths))
        columns = max(
            2, next((at for at, width in enumerate(reach, start=1) if width >= 1.5 * _NARROWEST_PAGE), len(reach))
        )
        sheet.paragraphs = [cells._replace(right=columns) for cells in sheet.paragraphs]
        for row in (row for cells in sheet.paragraphs for row in range(cells.top, cells.bottom + 1)):
            sheet.lines[row] = _lines(sheet.rows[row - 1][0], reach[columns - 1] * 1.1)

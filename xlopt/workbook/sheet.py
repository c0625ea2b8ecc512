"""A sheet as plain data. One writer puts it into a file, and another into an open workbook."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from xlopt.tables.source import Area

Value = str | float | None
MARK_ROW = 1
TITLE_ROW = 2
SUBTITLE_ROW = 3
LINE_POINTS = 15  # the height of a line of text
_MOST_MARKERS = 30  # on a line. More hide it.
SERIES_COLORS = ("#2F6690", "#E08E0B", "#7F7F7F", "#A6A6A6")


class Cells(NamedTuple):
    """This is a rectangle of cells. Rows and columns count from 1, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return Area("", *self).cells

    @property
    def absolute(self) -> str:
        """Write the address as a name or a chart holds it, such as $A$2:$H$40."""
        return re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", str(self))


class Style(NamedTuple):
    """A style says how cells look. None leaves a property as it is, and colours are #RRGGBB."""

    number_format: str | None = None
    bold: bool | None = None
    size: int | None = None
    color: str | None = None
    fill: str | None = None
    align: str | None = None  # "left", "indented" or "right"
    wrap: bool | None = None


class Series(NamedTuple):
    """This says where one series of a chart has its name, its labels and its values."""

    name: Cells
    labels: Cells
    values: Cells
    color: str | None


class Chart(NamedTuple):
    """This is a column or line chart. `data` has a header row, labels on the left, and a column for each series."""

    title: str
    data: Cells
    row: int
    column: int
    width: int  # pixels
    height: int
    number_format: str
    from_zero: bool  # left alone, the axis may start higher, which exaggerates differences
    stacked_colors: tuple[str | None, ...] = ()  # if given, the series are stacked. None is one that does not show.
    as_lines: bool = False

    @property
    def colors(self) -> tuple[str | None, ...]:
        return self.stacked_colors or SERIES_COLORS

    @property
    def series(self) -> list[Series]:
        """List a series for each column of values, so that Excel is never left to guess them."""
        top, left, bottom, right = self.data
        labels = Cells(top + 1, left, bottom, left)
        return [
            Series(Cells(top, column, top, column), labels, Cells(top + 1, column, bottom, column), color)
            for column, color in zip(range(left + 1, right + 1), self.colors)
        ]

    @property
    def has_markers(self) -> bool:
        return self.data.bottom - self.data.top <= _MOST_MARKERS

    @property
    def has_legend(self) -> bool:
        return not self.stacked_colors and self.data.right > self.data.left + 1


@dataclass
class Sheet:
    """A sheet describes its values, styles, charts and print settings, for either writer.

    `rows` starts at row 1, which the writers fill with the mark of a result sheet.

    Styles apply in order. There are a few for each table, however many rows it has.
    """

    name: str
    rows: list[list[Value]] = field(default_factory=list)
    styles: list[tuple[Cells, Style]] = field(default_factory=list)
    widths: list[float] = field(default_factory=list)  # in characters
    tables: list[Cells] = field(default_factory=list)  # each with its header row
    charts: list[Chart] = field(default_factory=list)
    lines: dict[int, int] = field(default_factory=dict)  # for each row whose text wraps
    paragraphs: list[Cells] = field(default_factory=list)  # each of their rows is merged into one cell
    unprinted_rows: int = 0  # at the end: figures that only feed a chart
    header_row: int = 0  # frozen, and repeated on each printed page
    filtered: Cells | None = None  # a table, without its total, whose headers get filter buttons
    landscape: bool = True
    hidden: bool = False  # only among the sheets of a new workbook

    @property
    def one_page(self) -> bool:
        """Say whether to shrink it a little, rather than print a second page."""
        return self.print_area.bottom <= (52 if self.landscape else 70)

    @property
    def print_area(self) -> Cells:
        return Cells(TITLE_ROW, 1, len(self.rows) - self.unprinted_rows, len(self.widths))

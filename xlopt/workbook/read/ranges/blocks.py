"""A located range, on its sheet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from xlopt.tables.findings import Findings, Place
from xlopt.tables.source import Area, Cells, CellValue, Grid, address
from xlopt.tables.text import as_text, is_blank
from xlopt.tables.totals import may_be_totals
from xlopt.workbook.read.ranges.locate import Located

Known = Callable[[str], object]  # whether another range names this label


def unless_totals(is_known: Known) -> Known:
    """Narrow a test for known labels, since another range's totals row does not make Total a name."""
    return lambda label: is_known(label) and not may_be_totals(label)


@dataclass
class Block:
    """A block is a located range with its sheet's cells, and its headers once they are found.

    `others` are the other ranges and Tables on its sheet, which it never grows into.
    """

    name: str
    grid: Grid
    located: Located
    others: Sequence[Area]
    findings: Findings
    by_weeks: bool = False  # whether the workbook has Weeks to plan
    header_rows: list[int] = field(default_factory=list)  # with a row of units, if there is one
    headers: dict[int, str] = field(default_factory=dict)  # by column
    beside: dict[int, str] = field(default_factory=dict)  # the headers of the user's own columns next to it

    @property
    def header_row(self) -> int:
        return self.header_rows[0]

    def place(self, row: int, column: int) -> Place:
        return Place(self.grid.name, address(row, column))

    def header_place(self, column: int) -> Place:
        filled = [row for row in self.header_rows[:2] if self.text(row, column) == self.headers.get(column)]
        return self.place(filled[0] if filled else self.header_row, column)

    def cells(self, row: int) -> Cells:
        area = self.located.area
        cells = self.grid.rows.get(row, {}).items()
        return {at: value for at, value in cells if area.left <= at <= area.right and not is_blank(value)}

    def body(self, column: int) -> dict[int, CellValue]:
        """Return a column's filled cells under the header, by row."""
        rows = (row for row in self.grid.rows if self.header_rows[-1] < row <= self.located.area.bottom)
        return {row: value for row in rows if not is_blank(value := self.grid.value(row, column))}

    def text(self, row: int, column: int) -> str:
        return as_text(self.grid.value(row, column), self.grid.formats.get((row, column), ""))

    def is_taken(self, row: int, column: int) -> bool:
        return any(other.holds(row, column) for other in self.others)

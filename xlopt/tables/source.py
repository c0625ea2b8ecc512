"""What the reader needs from a workbook, whether it is a file, open in Excel, or a set of data frames."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, TypeAlias

from openpyxl.utils import get_column_letter

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384
MAX_CELLS = 2_000_000  # filled cells, on the sheets that hold input


# Whatever a cell holds: a number, text, a truth value, a date, an ErrorValue, Unsaved, or None if it is empty.
# A data frame's cell can hold any object at all.
CellValue: TypeAlias = Any
Cells: TypeAlias = dict[int, CellValue]  # one row's filled cells, by column


def address(row: int, column: int) -> str:
    """Write a cell's address, such as B3, from a row and a column that count from 1."""
    return f"{get_column_letter(column)}{row}"


class Area(NamedTuple):
    """An area is a rectangle of cells on a sheet. Rows and columns count from 1, and both ends are included."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def cells(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def overlaps(self, other: "Area") -> bool:
        corner = max(self.top, other.top), max(self.left, other.left)
        return self.sheet == other.sheet and self.holds(*corner) and other.holds(*corner)


class Name(NamedTuple):
    """This is one of a workbook's defined names, with the formula that it stands for."""

    name: str
    formula: str
    scope: str = ""  # its sheet, if it has one


class ExcelTable(NamedTuple):
    """This is an Excel Table. Its `area` includes the header and totals rows."""

    name: str
    area: Area
    has_totals: bool = False
    has_header: bool = True


@dataclass(frozen=True)
class ErrorValue:
    """This is the value of a cell that shows an error, such as #N/A."""

    text: str


@dataclass(frozen=True)
class Unsaved:
    """This stands for the value of a formula when the file does not store it."""


@dataclass
class Grid:
    """A grid holds a sheet's filled cells, by row and then column. `formats` has only numbers' telling formats."""

    name: str
    rows: dict[int, dict[int, CellValue]] = field(default_factory=dict)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    uninspected: list[Area] = field(default_factory=list)  # where `inspect` gave up

    def value(self, row: int, column: int) -> CellValue:
        cells = self.rows.get(row)
        return cells.get(column) if cells else None

    def inspect(self, area: Area) -> None:
        """Fill in the formats, merged and struck-out cells, and hidden rows of this area, where that is costly."""


class Source(Protocol):
    """A source gives the reader a workbook's sheets, names, Tables and cells."""

    @property
    def sheet_names(self) -> Sequence[str]: ...

    @property
    def names(self) -> Sequence[Name]: ...

    @property
    def tables(self) -> Sequence[ExcelTable]: ...

    def grid(self, sheet: str) -> Grid: ...

    def cell(self, sheet: str, row: int, column: int) -> CellValue:
        """Read one cell near the top, without reading the rest."""

    def has_table_or_pivot(self, sheet: str) -> bool: ...


def too_many_cells(workbook: str) -> str:
    """Write the message for a workbook whose input sheets hold too many cells."""
    return (
        f"{workbook} is too large: its input sheets pass the limit of {MAX_CELLS:,} cells. "
        "Move other data to sheets of its own."
    )

"""An export that lists products with quantities: its header, and the cells of its columns."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import chain

from xlopt.exports.cells import cells_of
from xlopt.exports.given import GivenFile
from xlopt.sales.tills.roles import Role, roles_of
from xlopt.tables.findings import Findings, Place, Refused
from xlopt.tables.headers import header_row
from xlopt.tables.source import CellValue, address
from xlopt.tables.text import as_text, did_you_mean, is_blank, word_key
from xlopt.tables.words import has, is_only
from xlopt.workbook.read.cells.amounts import Typed
from xlopt.workbook.read.cells.values import ColumnReader
from xlopt.workbook.read.ranges.spellings import match_header
from xlopt.workbook.schema import Column

_LONGEST = 80  # characters. Longer text is a title or a remark.
_WITH_A_POINT = "0.5"  # it settles what 1,200 means in a file whose own numbers do not


def names_a_product(header: str) -> bool:
    """Say whether a header is that of a product's name or code."""
    ours = match_header(header, "Offers")
    is_ours = ours is not None and ours.column.name in ("Product", "Supplier code")
    is_a_name = bool({Role.PRODUCT, Role.CODE} & set(roles_of(header))) and not has(header, "quantity", "price")
    return is_ours or is_a_name or is_only(header, "name", "id", "code")


class Listing:
    """The rows of an export under its header. `is_quantity` says which headers may be the one that is looked for."""

    def __init__(
        self, file: GivenFile, is_quantity: Callable[[str], object], choices: Mapping[str, str], findings: Findings
    ) -> None:
        chosen = set(map(word_key, choices.values()))

        def score(cells: Iterable[CellValue]) -> int:
            texts = [as_text(cell) for cell in cells if isinstance(cell, str) and len(cell) <= _LONGEST]
            quantities = sum(bool(is_quantity(text)) or word_key(text) in chosen for text in texts)
            names = sum(map(names_a_product, texts))
            return (names + quantities) * (1 + bool(names and quantities)) * (len(texts) > 1)

        self._grid, located, has_decimal_points = cells_of(file, score, findings)
        self._findings = findings
        self._choices = choices
        self._example = [_WITH_A_POINT] if has_decimal_points else []
        self._readers: dict[int, ColumnReader] = {}
        area = located.area
        self._rows = {
            row: inside
            for row in sorted(self._grid.rows)
            if (
                inside := {
                    at: cell for at, cell in self._grid.rows[row].items() if area.holds(row, at) and not is_blank(cell)
                }
            )
        }
        self.name = self._grid.name
        self._top = header_row(self._rows, lambda row: score(self._rows[row].values())) or 1
        self.headers = {at: as_text(cell) for at, cell in sorted(self._rows.get(self._top, {}).items())}
        header = self._rows.get(self._top)
        # A report repeats its header on each page.
        self.lines = [row for row, cells in self._rows.items() if row > self._top and cells != header]
        self._refuse_split_cells(file)

    def _refuse_split_cells(self, file: GivenFile) -> None:
        """In a CSV file, a cell beyond the headers means that a separator inside a name has moved the others."""
        last = max(self.headers, default=0)
        split = [line for line in self.lines if max(self._rows[line]) > last]
        if split and file.data and not file.is_a_workbook and len(split) < len(self.lines):
            message = "This row has more cells than there are headers. Put quotation marks around names with a comma."
            self._findings.fault(self.place(split[0], last + 1), message)

    def place(self, line: int, column: int, label: str = "") -> Place:
        return Place(self.name, address(line, column), label)

    def header_place(self, column: int = 0) -> Place:
        return self.place(self._top, column or min(self.headers, default=1))

    def text(self, line: int, column: int | None) -> str:
        return as_text(self._rows[line].get(column), self._grid.formats.get((line, column), "")) if column else ""

    def columns(self, test: Callable[[str], object]) -> list[int]:
        """List the columns whose header passes a test."""
        return [at for at, header in self.headers.items() if test(header)]

    def filled(self, columns: Iterable[int]) -> list[int]:
        """Keep the columns that have any cell filled in."""
        return [at for at in columns if any(at in self._rows[line] for line in self.lines)]

    def chosen(self, ours: str) -> list[int]:
        """Give the column that the buyer has named for one of ours, if they have."""
        theirs = self._choices.get(ours)
        found = self.columns(lambda header: word_key(header) == word_key(theirs)) if theirs else []
        if theirs and not found:
            advice = did_you_mean(theirs, self.headers.values())
            self._findings.fault(self.header_place(), f'No column is headed "{theirs}".{advice} {self._headers_found}')
            self._findings.raise_faults()
        return found[:1]

    @property
    def _headers_found(self) -> str:
        quoted = ", ".join(f'"{header}"' for header in self.headers.values())
        return f"The headers found are {quoted}."

    def refuse_missing(self, ours: str, can_be_chosen: bool = True) -> None:
        """Raise InputError for a column that was not found, with the headers that there are."""
        remedy = f'If one of them is it, head it "{ours}"'
        if can_be_chosen:
            remedy += f', or add --column "{ours}=its header"'
        self._findings.fault(self.header_place(), f'No column is headed "{ours}". {self._headers_found} {remedy}.')
        self._findings.raise_faults()

    def read(self, line: int, at: int, column: Column, label: str = "") -> Typed:
        """Read a cell as one of this column. One that cannot be read is reported, and counts as blank."""
        cell = self._rows[line].get(at)
        if cell is None or (isinstance(cell, str) and has(cell, "not_held") and not any(map(str.isdigit, cell))):
            return Typed(None)
        if at not in self._readers:
            others = (value for row in self.lines for value in self._rows[row].values())
            self._readers[at] = ColumnReader(
                (self._rows[row].get(at) for row in self.lines), chain(self._example, others)
            )
        try:
            return self._readers[at].read(replace(column, required=False), cell, self._grid.formats.get((line, at), ""))
        except Refused as refusal:
            self._findings.fault(self.place(line, at, label), str(refusal))
            return Typed(None)

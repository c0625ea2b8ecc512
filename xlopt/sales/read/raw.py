"""A history's cells under their headers, not yet typed."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from xlopt.errors import Fault, InputError
from xlopt.sales.read.headers import score
from xlopt.workbook.frame_index import with_named_index
from xlopt.workbook.read.cells.text import as_name, as_text
from xlopt.workbook.read.findings import Findings, Place, joined
from xlopt.workbook.read.ranges.locate import TITLE_ROWS
from xlopt.workbook.read.ranges.spellings import columns_claimed
from xlopt.workbook.schema import SALES
from xlopt.workbook.source import Area, CellValue, Grid, address

MAX_ROWS = 5_000_000
MAX_PRODUCTS = 1000
WANTED = 'It needs columns headed "Period", "Product", "Units", and "Price" or "Revenue".'
_LISTED = 10  # bad cells of one kind


@dataclass(frozen=True, eq=False)
class Raw:
    """A history's cells under their headers. The body's index is the rows of the file, and its columns count from 1."""

    name: str
    header_row: int
    headers: dict[int, str]
    body: pd.DataFrame

    def place(self, row: int, column: int) -> Place:
        """The cell at this row and column."""
        return Place(self.name, address(row, column))

    def label(self, row: int) -> str:
        """The product and the store of a row."""
        found = columns_claimed(self.headers, SALES.name)
        cells = self.body.loc[[row], [found[name][0] for name in ("Product", "Store") if name in found]]
        return joined(map(as_name, cells.astype(object).where(cells.notna(), None).iloc[0].tolist()))

    def column(self, at: int) -> "Distinct":
        """The column at this position."""
        cells = self.body[at]
        if cells.dtype == object:  # where all are text, pandas 2 compares each only as far as a NUL
            cells = pd.Series([*cells, None], dtype=object)
        codes, values = pd.factorize(cells)
        codes = codes[: len(self.body)]
        return Distinct(self, at, np.where(codes < 0, len(values), codes), [*values.tolist(), None])


@dataclass(frozen=True, eq=False)
class Distinct:
    """A column as its distinct values, since a million rows hold few of them."""

    raw: Raw
    at: int
    codes: np.ndarray
    values: list[CellValue]

    def each(self, results: list[float] | list[int] | list[bool], dtype: type = float) -> np.ndarray:
        """Turn one result for each value into one for each row."""
        return np.array(results, dtype=dtype)[self.codes]

    def refuse(self, rows: np.ndarray, why: str, findings: Findings) -> None:
        """Report a problem in the first few of these rows. `why` may show the cell as {}."""
        bad = np.flatnonzero(rows)
        for count, at in enumerate(bad[:_LISTED], start=1):
            row = int(self.raw.body.index[at])
            text = self.values[self.codes[at]]
            more = f" {len(bad) - count:,} more rows are like it." if count == _LISTED < len(bad) else ""
            shown = why.replace("{}", as_text(getattr(text, "text", text))[:60])
            place = self.raw.place(row, self.at)._replace(label=self.raw.label(row))
            findings.problem(place, f"Row {row}: {shown}{more}")


def too_many_rows(name: str) -> InputError:
    """The error for a history with more rows than the limit."""
    return InputError(f"{name} is too large: the limit is {MAX_ROWS:,} rows. Add the sales up by week first.")


def from_grid(grid: Grid, area: Area) -> Raw:
    """The history's cells in this area of a sheet. Raises InputError if it has no header."""
    rows = {
        row: inside
        for row in sorted(grid.rows)
        if area.top <= row <= area.bottom
        and (inside := {at: value for at, value in grid.rows[row].items() if area.left <= at <= area.right})
    }
    top = max(list(rows)[:TITLE_ROWS], key=lambda row: score(rows[row].values()), default=area.top)
    if not score(rows.get(top, {}).values()):
        raise InputError([Fault(f"The sales history has no header row. {WANTED}", grid.name, address(top, area.left))])
    headers = {at: as_text(value) for at, value in rows[top].items()}
    lines = [row for row in rows if row > top]
    body = pd.DataFrame({at: [rows[row].get(at) for row in lines] for at in headers}, index=lines, dtype=object)
    return Raw(grid.name, top, headers, body)


def from_frame(data: Any) -> Raw:
    """The history's cells in a frame, whose rows are numbered as on a sheet, with the header in row 1."""
    frame = pd.DataFrame(data)
    if len(frame) > MAX_ROWS:
        raise too_many_rows("The frame")
    frame = with_named_index(frame)
    headers = {at: as_text(header) for at, header in enumerate(frame.columns, start=1)}
    return Raw("SalesHistory", 1, headers, frame.set_axis(list(headers), axis=1).set_axis(range(2, len(frame) + 2)))

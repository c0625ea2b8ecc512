"""A history's cells under their headers, not yet typed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from xlopt.errors import InputError
from xlopt.sales.tills.roles import Role, roles_of
from xlopt.tables.findings import Findings, Place, joined
from xlopt.tables.source import CellValue, address
from xlopt.tables.text import as_name, as_text, is_blank

MAX_ROWS = 5_000_000
MAX_PRODUCTS = 10_000
_LISTED = 10  # bad cells of one kind
_SAMPLE = 5000  # lines, which are plenty to tell what a column holds


@dataclass(frozen=True, eq=False)
class Raw:
    """A history's cells under their headers. The body's index is the rows of the file, and its columns count from 1."""

    name: str
    header_row: int
    headers: dict[int, str]
    body: pd.DataFrame
    shown_in: Mapping[int, np.ndarray] = field(default_factory=dict)  # for a column that we made: each cell's real one
    _columns: dict[int, "Distinct"] = field(default_factory=dict, init=False)

    def place(self, row: int, column: int) -> Place:
        """The cell at this row and column."""
        if column in self.shown_in:
            column = int(self.shown_in[column][0]) if len(self.body) else 1
        return Place(self.name, address(row, column))

    def place_of(self, line: int, column: int) -> Place:
        """The cell of the line at this position, labelled with its product and store."""
        roles = {at: roles_of(header)[:1] for at, header in self.headers.items()}
        named = [[at for at, own in roles.items() if own == (role,)] for role in (Role.PRODUCT, Role.CODE, Role.STORE)]
        cells = [self.body[at].iloc[line] for at in (named[0] or named[1])[:1] + named[2][:1]]
        real = int(self.shown_in[column][line]) if column in self.shown_in else column
        label = joined(
            "" if pd.isna(cell) else as_name(getattr(cell, "item", lambda cell=cell: cell)()) for cell in cells
        )
        return Place(self.name, address(int(self.body.index[line]), real), label)

    @property
    def headers_found(self) -> str:
        """The sentence that lists its headers."""
        quoted = [f'"{header}"' for header in self.headers.values() if header]
        return f"The headers found are {', '.join(quoted)}." if quoted else "No headers were found."

    def only(self, lines: np.ndarray) -> "Raw":
        """The same with only these lines, which are given as a mask or by position."""
        if lines.dtype == bool and lines.all():
            return self
        return replace(self, body=self.body.iloc[lines], shown_in={at: own[lines] for at, own in self.shown_in.items()})

    def sample(self) -> "Raw":
        """The same with a few thousand of its lines, from all over it."""
        count = len(self.body)
        return self if count <= _SAMPLE else self.only(np.sort(np.random.default_rng(0).choice(count, _SAMPLE, False)))

    def with_column(self, at: int, cells: pd.Series, header: str = "", shown_in: int = 0) -> "Raw":
        """The same with other cells in a column. A new one has a `header`, and is `shown_in` a real column."""
        body = self.body.copy(deep=False)
        body[at] = cells
        if not header:
            return replace(self, body=body)
        real = {**self.shown_in, at: np.full(len(body), shown_in)}
        return replace(self, headers=self.headers | {at: header}, body=body, shown_in=real)

    def column(self, at: int) -> "Distinct":
        """The column at this position."""
        if at not in self._columns:
            self._columns[at] = self._distinct(at)
        return self._columns[at]

    def _distinct(self, at: int) -> "Distinct":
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

    def where(self, test: Callable[[CellValue], bool]) -> np.ndarray:
        """Mark the rows whose cell passes a test."""
        return self.each(list(map(test, self.values)), bool)

    @cached_property
    def filled(self) -> np.ndarray:
        return ~self.where(is_blank)

    def refuse(self, rows: np.ndarray, why: str, findings: Findings) -> None:
        """Report a problem in the first few of these rows. `why` may show the cell as {}."""
        bad = np.flatnonzero(rows)
        for count, at in enumerate(bad[:_LISTED], start=1):
            row = int(self.raw.body.index[at])
            text = self.values[self.codes[at]]
            more = f" {len(bad) - count:,} more rows are like it." if count == _LISTED < len(bad) else ""
            shown = why.replace("{}", as_text(getattr(text, "text", text))[:60])
            findings.fault(self.raw.place_of(int(at), self.at), f"Row {row}: {shown}{more}")


def too_many_rows(name: str) -> InputError:
    """The error for a history with more rows than the limit."""
    return InputError(f"{name} is too large: the limit is {MAX_ROWS:,} rows. Add the sales up by week first.")

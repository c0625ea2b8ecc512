"""Data frames as a source: each is a sheet named for its range, with the header in row 1."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import pandas as pd

from xlopt.errors import InputError
from xlopt.tables.source import Area, ExcelTable, Grid, Name
from xlopt.tables.text import did_you_mean, find_word
from xlopt.workbook.frame_index import Indexes
from xlopt.workbook.schema import RANGES


class FrameSource:
    """Data frames by the name of their range, which the reader takes as it takes a workbook."""

    names: tuple[Name, ...] = ()

    def __init__(self, frames: Mapping[str, Any]) -> None:
        self._grids: dict[str, Grid] = {}
        self.tables: list[ExcelTable] = []
        by_range = {}
        for given, data in frames.items():
            name = next((table.name for table in RANGES.values() if find_word(given, table.names)), None)
            if not name:
                raise InputError(f'There is no table "{given}".{did_you_mean(given, RANGES)}')
            if data is not None and name in by_range:
                raise InputError(f"The table {name} is given twice. Keep one.")
            if data is not None:
                by_range[name] = _frame(name, data)
        indexes = Indexes(by_range)
        for name in by_range:
            self._add(name, indexes.as_columns(name))
        self.notes = tuple(indexes.notes)
        self.sheet_names = list(self._grids)

    def _add(self, name: str, frame: pd.DataFrame) -> None:
        lines = [frame.columns, *frame.itertuples(index=False, name=None)]
        rows = {
            row: {column: cell for column, value in enumerate(line, start=1) if (cell := _cell(value)) is not None}
            for row, line in enumerate(lines, start=1)
        }
        self._grids[name] = Grid(name, rows)
        self.tables.append(ExcelTable(name, Area(name, 1, 1, len(lines), max(1, frame.shape[1]))))

    def grid(self, sheet: str) -> Grid:
        return self._grids[sheet]

    def cell(self, sheet: str, row: int, column: int) -> Any:
        return self._grids[sheet].value(row, column)

    def has_table_or_pivot(self, sheet: str) -> bool:
        return True


def _frame(name: str, data: Any) -> pd.DataFrame:
    if name == "Settings" and isinstance(data, Mapping) and not any(find_word(key, ["Setting"]) for key in data):
        return pd.DataFrame(list(data.items()), columns=["Setting", "Value"], dtype=object)
    return pd.DataFrame(data)


def _cell(value: Any) -> Any:
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    value = value.item() if hasattr(value, "item") else float(value) if isinstance(value, Decimal) else value
    return None if isinstance(value, float) and math.isnan(value) else value

"""A history's cells from a sheet or from a frame."""

from typing import Any

import pandas as pd

from xlopt.sales.read.headers import ENOUGH, likeness, score
from xlopt.sales.read.raw import MAX_ROWS, Raw, too_many_rows
from xlopt.sales.tills.columns import Choices
from xlopt.sales.tills.wide import Rows, row_of_periods, unpivoted
from xlopt.tables.headers import TITLE_ROWS, first_rows, header_row
from xlopt.tables.source import Area, Grid
from xlopt.tables.text import as_text, is_blank
from xlopt.workbook.frame_index import with_named_index


def looks_like_sales(rows: Rows, choices: Choices) -> bool:
    """Say whether the first rows of a sheet hold a history's header."""
    tops = first_rows(rows)
    return any(score(rows[row].values(), choices) >= ENOUGH for row in tops) or row_of_periods(rows) is not None


def from_grid(grid: Grid, area: Area, choices: Choices | None = None) -> Raw:
    """The history's cells in this area of a sheet."""
    rows = {
        row: inside
        for row in sorted(grid.rows)
        if area.top <= row <= area.bottom
        and (inside := {at: value for at, value in grid.rows[row].items() if area.left <= at <= area.right})
    }
    if (across := row_of_periods(rows)) is not None:
        return unpivoted(grid.name, rows, across)
    top = header_row(rows, lambda row: likeness(rows[row].values(), choices or {})) or area.top
    headers = {at: as_text(value) for at, value in rows.get(top, {}).items()}
    lines = [row for row in rows if row > top]
    # Headings over groups of lines often stand in a column without a header.
    first = min((min(rows[row]) for row in lines[:TITLE_ROWS]), default=area.left)
    headers = dict.fromkeys(range(first, min(headers, default=first)), "") | headers
    body = pd.DataFrame({at: [rows[row].get(at) for row in lines] for at in headers}, index=lines, dtype=object)
    return Raw(grid.name, top, headers, body)


def from_frame(data: Any) -> Raw:
    """The history's cells in a frame, whose rows are numbered as on a sheet, with the header in row 1."""
    frame = pd.DataFrame(data)
    if len(frame) > MAX_ROWS:
        raise too_many_rows("The frame")
    frame = with_named_index(frame)
    levels = [frame.columns.get_level_values(level).tolist() for level in range(frame.columns.nlevels)]
    if (across := row_of_periods(_as_rows(levels))) is not None:
        return unpivoted("SalesHistory", _as_rows([*levels, *frame.to_numpy(dtype=object).tolist()]), across)
    headers = {at: as_text(header) for at, header in enumerate(frame.columns, start=1)}
    return Raw("SalesHistory", 1, headers, frame.set_axis(list(headers), axis=1).set_axis(range(2, len(frame) + 2)))


def _as_rows(lines: list[list[Any]]) -> Rows:
    return {
        row: {at: cell for at, cell in enumerate(cells, start=1) if not pd.isna(cell) and not is_blank(cell)}
        for row, cells in enumerate(lines, start=1)
    }

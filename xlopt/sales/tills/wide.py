"""A history with its periods across the columns, as a pivot table has them, turned into lines."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlopt.sales.read.periods import is_a_period
from xlopt.sales.read.raw import Raw
from xlopt.sales.tills.roles import NUMBERS, Role, roles_of
from xlopt.tables.headers import first_rows
from xlopt.tables.source import CellValue
from xlopt.tables.text import as_text, is_blank
from xlopt.tables.words import has

Rows = Mapping[int, Mapping[int, CellValue]]  # the filled cells, by row and column

_FEWEST_PERIODS = 4  # in a row. A line of sales may hold two or three dates.
_FEWEST_NUMBERED = 8  # where the periods are bare numbers
_AROUND = 2  # rows above and below the periods, which may belong to the header
_SPLITS = re.compile(r"[ _|:/-]+")


class _Across(NamedTuple):
    period: CellValue
    measure: str


def _is_a_measure(cell: CellValue) -> bool:
    return isinstance(cell, str) and bool(NUMBERS.intersection(roles_of(as_text(cell))))


def _split(cell: CellValue) -> _Across | None:
    """Read a header such as 2026-01-05, or "Units W14 2026"."""
    if is_a_period(cell):
        return _Across(cell, "")
    text = as_text(cell)
    for gap in _SPLITS.finditer(text):
        ends = text[: gap.start()], text[gap.end() :]
        for period, measure in (ends, ends[::-1]):
            if is_a_period(period) and _is_a_measure(measure):
                return _Across(period, measure)
    return None


def _periods_in(cells: Mapping[int, CellValue]) -> dict[int, _Across]:
    found = {at: across for at, cell in cells.items() if (across := _split(cell))}
    # "Markets" starts like a month, so bare words count only where the periods are all such.
    found = {at: own for at, own in found.items() if re.search(r"\d", as_text(own.period))} or found
    if len({as_text(across.period) for across in found.values()}) >= _FEWEST_PERIODS and len(found) >= len(cells) / 2:
        return found
    numbers = {at: int(text) for at, cell in cells.items() if (text := as_text(cell)).isdecimal()}
    counted = list(dict.fromkeys(numbers.values()))
    is_a_count = len(counted) >= _FEWEST_NUMBERED and counted == list(range(counted[0], counted[0] + len(counted)))
    return {at: _Across(number, "") for at, number in numbers.items()} if is_a_count else {}


def row_of_periods(rows: Rows) -> int | None:
    """Find the header row that holds periods, if there is one."""
    return next((row for row in first_rows(rows) if _periods_in(rows[row])), None)


def unpivoted(name: str, rows: Rows, top: int) -> Raw:
    """Make a line of each row and period. `top` is the row of the periods."""
    periods = _periods_in(rows[top])
    left = min(periods)
    is_header = {
        row: all(map(_is_a_measure, _right_of(left, rows.get(row, {})))) for row in range(1, top + _AROUND + 1)
    }
    last = top
    while is_header.get(last + 1) and not _has_figures(left, rows.get(last + 1, {})):
        last += 1
    header_rows = [row for row in range(max(top - _AROUND, 1), last + 1) if row == top or is_header[row]]
    across = _across(rows, top, header_rows, periods)
    lines = [row for row in sorted(rows) if row > last]
    labels = [
        at
        for at in sorted({at for row in [top, *lines] for at in rows[row]})
        if at < left or _is_own(rows, top, at, periods)
    ]
    headers = {at: _label_header(rows, header_rows, at) for at in labels}
    cells = pd.DataFrame({at: [rows[row].get(at) for row in lines] for at in [*labels, *across]}, lines, dtype=object)
    return _as_lines(name, last, headers, cells, across)


def _right_of(left: int, cells: Mapping[int, CellValue]) -> list[CellValue]:
    return [cell for at, cell in cells.items() if at >= left and not has(as_text(cell), "total", "date")]


def _has_figures(left: int, cells: Mapping[int, CellValue]) -> bool:
    return any(at >= left and not isinstance(cell, str) for at, cell in cells.items())


def _is_own(rows: Rows, top: int, at: int, periods: dict[int, _Across]) -> bool:
    """Say whether a column right of the periods is a fact of the row, such as its price, and no total."""
    header = as_text(rows[top].get(at))
    return at not in periods and Role.PRICE in roles_of(header) and not has(header, "total")


def _across(rows: Rows, top: int, header_rows: list[int], periods: dict[int, _Across]) -> dict[int, _Across]:
    """Give each column its period and its measure. A merged header is written only in its first cell."""
    found = {}
    current: _Across | None = None
    measure = ""
    right = max(at for row in header_rows for at in rows.get(row, {}))
    for at in range(min(periods), right + 1):
        own = [as_text(rows[row][at]) for row in header_rows if row != top and _is_a_measure(rows.get(row, {}).get(at))]
        measure = own[0] if own else measure
        if at in rows[top]:
            current = periods.get(at)
        if current and (at in periods or own):
            found[at] = current._replace(measure=current.measure or measure)
    return found


def _label_header(rows: Rows, header_rows: list[int], at: int) -> str:
    texts = [as_text(rows.get(row, {}).get(at)) for row in reversed(header_rows)]
    return next(filter(None, texts), "")


def _as_lines(
    name: str, header_row: int, headers: dict[int, str], cells: pd.DataFrame, across: dict[int, _Across]
) -> Raw:
    """Where the measures are rows and not columns, one column of labels names them."""
    names_measures = [at for at in headers if cells[at].dropna().map(_is_a_measure).mean() > 0.9]
    labels = [at for at in headers if at not in names_measures[:1]]
    # A pivot writes a label only where it changes.
    outer = labels if names_measures else [at for at in labels if Role.PRICE not in roles_of(headers[at])][:-1]
    is_a_total = cells[labels].map(lambda cell: has(as_text(cell), "total")).any(axis=1) & cells[labels].isna().any(
        axis=1
    )
    cells = cells[~is_a_total]
    filled = {
        at: cells[at].where(cells[at].notna(), _above(cells[at]))
        for at in outer
        if Role.CODE not in roles_of(headers[at]) or names_measures
    }
    cells = pd.DataFrame({at: filled.get(at, cells[at]) for at in cells}, dtype=object)
    found: dict[tuple[object, ...], tuple[int, dict[str, tuple[int, CellValue]]]] = {}
    for row, values in zip(cells.index, cells.to_dict("records")):
        own = tuple(None if pd.isna(values[at]) else values[at] for at in labels)
        for at, (period, measure) in across.items():
            if not pd.isna(values[at]) and not is_blank(values[at]):
                measure = as_text(values[names_measures[0]]) if names_measures else measure or Role.UNITS
                key = (*own, period, 0 if names_measures else row)
                found.setdefault(key, (row, {}))[1][measure] = at, values[at]
    measures = list(dict.fromkeys(measure for _, own in found.values() for measure in own))
    first_new = max([*headers, *across]) + 1
    new = dict(enumerate([str(Role.PERIOD), *measures], start=first_new))
    lines = [[*key[:-1], *(own.get(measure, (0, None))[1] for measure in measures)] for key, (_, own) in found.items()]
    body = pd.DataFrame(lines, [row for row, _ in found.values()], [*labels, *new], dtype=object)
    shown = {
        at: np.array([own.get(measure, next(iter(own.values())))[0] for _, own in found.values()], dtype=int)
        for at, measure in new.items()
    }
    named = {at: headers[at] for at in labels}
    if labels and not any({Role.PRODUCT, Role.CODE} & set(roles_of(header)) for header in named.values()):
        named[[at for at in labels if not _is_a_measure(named[at])][-1]] = str(Role.PRODUCT)  # such as "Row Labels"
    return Raw(name, header_row, named | new, body, shown)


def _above(cells: pd.Series) -> pd.Series:
    source = np.maximum.accumulate(np.where(cells.notna(), np.arange(len(cells)), 0))
    return cells.iloc[source].set_axis(cells.index)

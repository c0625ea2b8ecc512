"""The one place that decides what a row is: data, or a heading, a footnote, a total or the header again.

A row that holds anything is left out only with a note.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from xlopt.tables.numbers import is_figure
from xlopt.tables.source import Area, Cells
from xlopt.tables.text import as_text, is_blank, label_key, listed, listed_rows, word_key
from xlopt.tables.totals import is_totals, may_be_totals
from xlopt.workbook.read.cells.phrases import says_nothing
from xlopt.workbook.read.ranges.blocks import Block, Known
from xlopt.workbook.read.ranges.fill_down import fill_down, fill_merged

_REMARK = re.compile(r"[*†¹²³].*|.*:|(?:notes?|source|nb|remarks?|valid)\b.*", re.IGNORECASE)
_NEARBY = 3  # rows under a range within which a stray row may have been meant as data

_TOTALS = "a totals row"
_HEADING = "a heading or footnote"
_REPEAT = "the header again"
_ZEROS = "a row of zeros"


@dataclass(frozen=True)
class Layout:
    """A layout says which columns a range's rows are read from, and which hold labels, all by position."""

    columns: Collection[int]
    label: int
    is_known: Known  # a row whose label another range names is data
    group: tuple[int, ...] = ()  # labels that several rows may share, and so may be named only once
    section: int | None = None  # a label that may be named once for a whole section of the list


def data_rows(block: Block, layout: Layout) -> dict[int, Cells]:
    """Pick out a range's rows of data, by row number, with the cells that stand for the one above filled in."""
    rows = dict(_filled_rows(block, layout))
    fill_merged(block, rows, layout.columns)
    data: dict[int, Cells] = {}
    section: list[Cells] = []
    kinds = {}
    for row, cells in rows.items():
        if kind := _kind(block, layout, row, cells, data.values(), section):
            kinds[row] = kind
            section = []
        else:
            data[row] = cells
            section.append(cells)
    headings = {row: rows[row] for row, kind in kinds.items() if kind == _HEADING}
    fill_down(block, data, layout.group, layout.section, headings)
    kinds |= dict.fromkeys(_names_alone(layout, data), _HEADING)
    for kind in dict.fromkeys(kinds.values()):
        first, *others = sorted(row for row in kinds if kinds[row] == kind)
        more = f" The same goes for {listed_rows(others)}." if others else ""
        at = layout.label if kind == _TOTALS else min(rows[first])
        block.findings.note(block.place(first, at), f"This is {kind}, and is left out of {block.name}.{more}")
    data = {row: cells for row, cells in data.items() if row not in kinds}
    _note_unseen(block, layout, data)
    return data


def _is_known(block: Block, layout: Layout, row: int) -> bool:
    return bool(layout.is_known(block.text(row, layout.label)))


def _kind(
    block: Block, layout: Layout, row: int, cells: Cells, above: Collection[Cells], section: list[Cells]
) -> str | None:
    """Say what a row is if it is to be left out, or return None for a row of data."""
    label = cells.get(layout.label)
    if label is not None and _is_known(block, layout, row):
        return None
    if may_be_totals(label) and any(is_totals(cells, rows, layout.label) for rows in (above, section)):
        return _TOTALS
    if all(value == 0 for value in cells.values()):  # formulas that point at empty cells
        return _ZEROS
    if any(map(is_figure, cells.values())):
        return None
    for header in block.header_rows:
        if all(word_key(value) == word_key(block.text(header, at)) for at, value in cells.items()):
            return _REPEAT
    words = {at: value for at, value in cells.items() if not says_nothing(value)}
    if len(words) == 2 and isinstance(label, str) and _REMARK.fullmatch(as_text(label)):
        return _HEADING
    (at, word), *others = words.items()
    is_a_title = isinstance(word, str) and (at in (layout.label, layout.section) or " " in word.strip())
    return _HEADING if is_a_title and not others else None


def _names_alone(layout: Layout, rows: dict[int, Cells]) -> list[int]:
    """Find rows that only name what other rows give the terms for, such as COFFEE above the offers for Coffee."""
    names = {layout.label, *layout.group}
    alone = [row for row, cells in rows.items() if cells.keys() <= names]
    if not alone:
        return []
    with_terms = {label_key(as_text(cells.get(layout.label))) for cells in rows.values() if cells.keys() - names}
    return [row for row in alone if label_key(as_text(rows[row].get(layout.label))) in with_terms]


def _own_cells(block: Block, layout: Layout, row: int) -> Cells:
    """Return a row's filled cells in the layout's columns, or none if they are all dashes or the like."""
    columns = layout.columns
    given = block.grid.rows[row].items()
    cells = {at: value for at, value in given if at in columns and (type(value) is float or not is_blank(value))}
    is_filler = all(value is False or says_nothing(value) for value in cells.values())
    return {} if is_filler and not _is_known(block, layout, row) else cells


def _filled_rows(block: Block, layout: Layout) -> Iterator[tuple[int, Cells]]:
    """Yield the filled rows of the range, and those typed straight under it."""
    area, reach, totals_row = block.located
    last = area.bottom
    added = []
    findings = block.findings
    for row in sorted(row for row in block.grid.rows if row > block.header_rows[-1]):
        cells = _own_cells(block, layout, row)
        if not cells:
            continue
        if row == totals_row and (may_be_totals(cells.get(layout.label)) or not _is_known(block, layout, row)):
            continue  # some programs call a Table's last row of data its totals
        if any(other.top > block.header_row and other.holds(row, at) for other in block.others for at in cells):
            break
        if row > area.bottom:
            attached = row == last + 1 or row <= reach
            if not attached or len(cells) < min(2, len(layout.columns)):
                meant = _looks_like_data(layout, cells) and (row <= last + _NEARBY or _is_known(block, layout, row))
                if attached or meant:
                    message = f"This row lies under the range {block.name}, and was not read."
                    findings.note(block.place(row, min(cells)), message)
                if meant and not attached:
                    break
                last = row if attached else last
                continue
            last = row
            added.append(row)
        yield row, cells
    if added:
        block.grid.inspect(Area(area.sheet, added[0], min(layout.columns), added[-1], max(layout.columns)))
        message = f"Rows typed under the range {block.name} were read too: {listed(map(str, added))}."
        findings.note(block.place(added[0], layout.label), message)


def _looks_like_data(layout: Layout, cells: Cells) -> bool:
    return layout.label in cells and any(is_figure(value) for at, value in cells.items() if at != layout.label)


def _note_unseen(block: Block, layout: Layout, rows: dict[int, Cells]) -> None:
    """Add notes on rows that may be read, or left out, against what their owner expects."""
    grid = block.grid
    findings = block.findings
    for row in (row for row in sorted(grid.rows) if block.located.area.top <= row < block.header_row):
        if _looks_like_data(layout, _own_cells(block, layout, row)):
            findings.note(
                block.place(row, layout.label), f"This row lies above the header of {block.name}, and was not read."
            )
    if missed := [area for area in grid.uninspected if area.overlaps(block.located.area)]:
        message = f"{block.name} has too many different formats for the button to check, such as here."
        advice = "Format it alike throughout, or solve the saved file with the xlopt command."
        findings.note(block.place(missed[0].top, missed[0].left), f"{message} {advice}")
    if hidden := sorted(grid.hidden.intersection(rows)):
        message = f"Hidden or filtered rows of {block.name}, such as this one, were read too."
        findings.note(block.place(hidden[0], layout.label), message)
    if struck := sorted((row, at) for row, at in grid.struck if at in rows.get(row, ())):
        message = f"Struck-out cells were read like any other, in {listed_rows(row for row, _ in struck)}."
        findings.note(block.place(*struck[0]), f"{message} Clear what no longer holds.")

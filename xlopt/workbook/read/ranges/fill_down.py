"""Cells that stand for the cell above: merged ones, ditto marks, and names that are written only once."""

from collections.abc import Collection
from itertools import pairwise

from xlopt.tables.source import Cells
from xlopt.tables.text import as_text, is_number, label_key, listed_rows
from xlopt.workbook.read.cells.phrases import is_ditto
from xlopt.workbook.read.ranges.blocks import Block

Cell = tuple[int, int]


def fill_merged(block: Block, rows: dict[int, Cells], columns: Collection[int]) -> None:
    """Copy a merged label into each row that it spans, and a merged number into each cell."""
    last = max(rows, default=0)
    for merged in block.grid.merged:
        value = rows.get(merged.top, {}).get(merged.left)
        spanned = [at for at in columns if merged.left <= at <= merged.right] if is_number(value) else [merged.left]
        for row in range(merged.top, min(merged.bottom, last) + 1) if value is not None else ():
            for column in spanned if row in rows else ():
                if column not in rows[row]:
                    _copy(block, rows, (merged.top, merged.left), (row, column))


def _copy(block: Block, rows: dict[int, Cells], source: Cell, target: Cell) -> None:
    rows[target[0]][target[1]] = rows[source[0]][source[1]]
    if number_format := block.grid.formats.get(source):
        block.grid.formats[target] = number_format


def fill_down(
    block: Block, rows: dict[int, Cells], group: tuple[int, ...], section: int | None, headings: dict[int, Cells]
) -> None:
    """Fill in ditto marks, and names that are left out, from the cell above.

    A blank name is taken for the one above only where the list shows that habit, since it may be a slip.
    """
    neighbours = [(above, row) for above, row in pairwise(rows) if row == above + 1]
    named_once = bool(group) and _never_twice_running(rows, neighbours, group)
    filled = []
    for above, row in neighbours:
        columns = [at for at, value in rows[row].items() if type(value) is not float and is_ditto(value)]
        if named_once and group[0] not in rows[row]:
            columns += [at for at in group if at not in rows[row]]
        elif group[1:] and (group[0] in columns or _name(rows[row], group[0]) == _name(rows[above], group[0])):
            columns += [at for at in group[1:] if at not in rows[row]]
        for at in (at for at in columns if at in rows[above]):
            _copy(block, rows, (above, at), (row, at))
            filled.append((row, at))
    if section:
        filled += _fill_sections(block, dict(sorted((rows | headings).items())), section, rows.keys())
    if lines := [row for row, _ in filled]:
        message = f"A name that is left out, or a ditto mark, was read as the cell above it, in {listed_rows(lines)}."
        block.findings.note(block.place(*min(filled)), message)


def _name(cells: Cells, column: int) -> str:
    return label_key(as_text(cells.get(column)))


def _never_twice_running(rows: dict[int, Cells], neighbours: list[tuple[int, int]], group: tuple[int, ...]) -> bool:
    if all(group[0] in cells for cells in rows.values()):
        return False
    named = [(rows[a], rows[b]) for a, b in neighbours if group[0] in rows[b] and not is_ditto(rows[b][group[0]])]
    return not any(all(_name(first, at) == _name(second, at) for at in group) for first, second in named)


def _fill_sections(block: Block, rows: dict[int, Cells], column: int, data: Collection[int]) -> list[Cell]:
    """Copy each name down its section, where there are several names and each is written once."""
    names = [_name(cells, column) for cells in rows.values() if column in cells]
    if len(names) < 2 or len(set(names)) < len(names):
        return []
    filled = []
    source = None
    for row, cells in rows.items():
        if column in cells:
            source = row
        elif source and row in data:
            _copy(block, rows, (source, column), (row, column))
            filled.append((row, column))
    return filled

"""Which sheets are ours to replace. A result sheet becomes the user's once they rename it or build on it."""

from xlopt.tables.source import CellValue, Source
from xlopt.workbook.sheet import MARK_ROW, SUBTITLE_ROW

_LEFT_BEHIND = "OUT OF DATE. These results are from an earlier run. The latest are on another sheet."


def mark(name: str) -> str:
    """Write a result sheet's mark. It names the sheet, so a result that the user renames or copies is theirs."""
    return f'xlopt result sheet "{name}"'


def _kept_mark(name: str) -> str:
    return f'OUT OF DATE. xlopt no longer replaces "{name}", since you put a Table or pivot on it.'


def _starts(value: CellValue, text: str) -> bool:
    return isinstance(value, str) and value.startswith(text)


def is_ours(source: Source, sheet: str) -> bool:
    """Say whether a sheet is ours to replace: it bears its own mark, and holds no Table or pivot."""
    return _starts(source.cell(sheet, MARK_ROW, 1), mark(sheet)) and not source.has_table_or_pivot(sheet)


def our_sheets(source: Source) -> list[str]:
    """List the result sheets that are ours to replace."""
    return [sheet for sheet in source.sheet_names if is_ours(source, sheet)]


def built_on(source: Source) -> list[str]:
    """List the result sheets, new or old, that hold a Table or pivot.

    Replacing one would break every formula that uses it.
    """
    holding = [sheet for sheet in source.sheet_names if source.has_table_or_pivot(sheet)]
    first = {sheet: source.cell(sheet, MARK_ROW, 1) for sheet in holding}
    return [sheet for sheet in holding if _starts(first[sheet], mark(sheet)) or first[sheet] == _kept_mark(sheet)]


def warnings_for(source: Source, sheet: str) -> dict[tuple[int, int], str]:
    """Say what to write on a sheet that was built on, by row and column. Only our own two lines are replaced."""
    grid = source.grid(sheet)
    areas = [table.area for table in source.tables if table.area.sheet == sheet]
    top_row = grid.rows[MARK_ROW]
    if _kept_mark(sheet) in top_row.values():
        return {}

    def in_a_table(row: int) -> bool:
        return any(area.holds(row, 1) for area in areas)

    beside = max([*top_row, *(area.right for area in areas)]) + 2  # any nearer, and the Table would take it in
    found = {(MARK_ROW, beside if in_a_table(MARK_ROW) else 1): _kept_mark(sheet)}
    alone = grid.value(SUBTITLE_ROW, 2) is None and grid.value(SUBTITLE_ROW + 1, 1) is None
    if alone and isinstance(grid.value(SUBTITLE_ROW, 1), str | None) and not in_a_table(SUBTITLE_ROW):
        found[SUBTITLE_ROW, 1] = _LEFT_BEHIND
    return found

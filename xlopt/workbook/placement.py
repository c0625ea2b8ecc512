"""Which sheets are ours, and where each result goes. A sheet of the user's own is never replaced."""

import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from xlopt.workbook.sheet import MARK_ROW, SUBTITLE_ROW, Cells, Sheet, Style

_LONGEST = 31
WARNING = Style(bold=True, color="#C00000")


def _mark(name: str) -> str:
    return f'xlopt result sheet "{name}"'


def is_ours(name: str, first_cell: Any) -> bool:
    """The mark names the sheet, so a result that the user has renamed or copied is theirs to keep."""
    return isinstance(first_cell, str) and first_cell.startswith(_mark(name))


def _free_name(wanted: str, taken: Collection[str]) -> str:
    wanted = " ".join(re.sub(r"[\[\]:*?/\\\x00-\x1f]|[^\x00-\uffff]", " ", wanted).split())
    endings = itertools.chain(("", " (xlopt)"), (f" (xlopt {count})" for count in itertools.count(2)))
    names = (wanted[: _LONGEST - len(ending)].strip("' ") + ending for ending in endings)
    return next(name for name in names if name.casefold() not in taken)


def marked(sheet: Sheet, name: str) -> Sheet:
    mark = f"{_mark(name)}: replaced on every run. Rename it to keep it."
    style = Cells(MARK_ROW, 1, MARK_ROW, 1), Style(size=8, color="#7F7F7F")
    return replace(sheet, name=name, rows=[[mark], *sheet.rows[1:]], styles=[*sheet.styles, style])


def place(sheets: Sequence[Sheet], existing: Sequence[str], ours: Collection[str]) -> tuple[list[Sheet], list[Sheet]]:
    """The results under their final names, and an emptied sheet for each of ours that this run has no use for."""
    taken, placed = {name.casefold() for name in existing if name not in ours}, []
    spelling = {name.casefold(): name for name in ours}
    for sheet in sheets:
        name = _free_name(sheet.name, taken)
        taken.add(name.casefold())
        placed.append(marked(sheet, spelling.get(name.casefold(), name)))
    style = Cells(SUBTITLE_ROW, 1, SUBTITLE_ROW, 1), WARNING
    emptied = Sheet("", [[], [], ["The latest run has no such sheet."]], [style], [60])
    return placed, [marked(emptied, name) for name in existing if name.casefold() not in taken]

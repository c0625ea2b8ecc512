"""Where each result goes. A sheet of the user's own is never replaced."""

import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlopt.tables.characters import ESCAPE_START, writable
from xlopt.workbook.ownership import mark
from xlopt.workbook.sheet import MARK_ROW, SUBTITLE_ROW, Cells, Sheet, Style

_LONGEST = 31
WARNING = Style(bold=True, color="#C00000")
HANDED_OVER = WARNING._replace(size=11)  # the mark that it replaces is in small print


class Placement(NamedTuple):
    """These are the sheets that one run writes."""

    placed: list[Sheet]  # the results, under their final names
    emptied: list[Sheet]  # one for each sheet of ours that this run has no use for


def _free_name(wanted: str, taken: Collection[str]) -> str:
    wanted = ESCAPE_START.sub(" ", writable(wanted))  # programs differ on whether a sheet's name holds escapes
    wanted = " ".join(re.sub(r"[\[\]:*?/\\\x00-\x1f]|[^\x00-\uffff]", " ", wanted).split())
    endings = itertools.chain(("", " (xlopt)"), (f" (xlopt {count})" for count in itertools.count(2)))
    names = (wanted[: _LONGEST - len(ending)].strip("' ") + ending for ending in endings)
    return next(name for name in names if name.casefold() not in taken)


def successor(name: str, existing: Sequence[str], ours: Collection[str]) -> str:
    """Name the sheet for the results that a sheet of this name held, now that it is the user's."""
    wanted = re.sub(r" \(xlopt( \d+)?\)$", "", name)
    return _free_name(wanted, {other.casefold() for other in existing if other not in ours})


def marked(sheet: Sheet, name: str) -> Sheet:
    """Return the sheet as either writer takes it: under this name, with its mark, and with only writable text."""
    text = f"{mark(name)}: replaced on every run. Rename it to keep it."
    style = Cells(MARK_ROW, 1, MARK_ROW, 1), Style(size=8, color="#7F7F7F")
    rows = [[writable(value) if isinstance(value, str) else value for value in row] for row in sheet.rows[1:]]
    return replace(sheet, name=name, rows=[[text], *rows], styles=[*sheet.styles, style])


def place(sheets: Sequence[Sheet], existing: Sequence[str], ours: Collection[str]) -> Placement:
    """Give the results their final names, and empty each sheet of ours that this run has no use for."""
    taken = {name.casefold() for name in existing if name not in ours}
    placed = []
    spelling = {name.casefold(): name for name in ours}
    for sheet in sheets:
        name = _free_name(sheet.name, taken)
        taken.add(name.casefold())
        placed.append(marked(sheet, spelling.get(name.casefold(), name)))
    style = Cells(SUBTITLE_ROW, 1, SUBTITLE_ROW, 1), WARNING
    emptied = Sheet("", [[], [], ["The latest run has no such sheet."]], [style], [60])
    return Placement(placed, [marked(emptied, name) for name in existing if name.casefold() not in taken])

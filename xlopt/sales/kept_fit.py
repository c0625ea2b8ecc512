"""The Fit sheet that `xlopt estimate` leaves in its workbook, as later runs read it."""

import re
from typing import NamedTuple

from xlopt.problem.span import DAYS_IN, PERIOD, Span
from xlopt.sales.basis import Basis
from xlopt.tables.source import Source
from xlopt.tables.text import as_text

# Saved workbooks hold these three, so they never change.
FIT_MARK = "xlopt estimate: this sheet is kept as it is, and the Summary repeats its verdict."
VERDICT = "Verdict: "
ALL_STORES = "The sizes count all open stores together."


class KeptFit(NamedTuple):
    """What the sheet says. It has a `span` only in a workbook from before the setting Sizes cover."""

    basis: Basis
    span: Span | None = None


def kept_fit(source: Source) -> KeptFit | None:
    """Read the kept Fit sheet, if the workbook has one."""
    for sheet in source.sheet_names:
        if sheet.casefold().startswith("fit") and source.cell(sheet, 1, 1) == FIT_MARK:
            lines = [as_text(cells.get(1)) for cells in source.grid(sheet).rows.values() if len(cells) == 1]
            verdict = next((line.removeprefix(VERDICT) for line in lines if line.startswith(VERDICT)), "")
            return _migrated(lines, verdict) or KeptFit(Basis(verdict, ALL_STORES in lines))
    return None


def _migrated(lines: list[str], verdict: str) -> KeptFit | None:
    """MIGRATION: a workbook that was estimated before Sizes cover existed has its span only in this sentence."""
    units = "|".join([*DAYS_IN, PERIOD])
    sentence = rf"The plan covers (?P<length>\d[\d,]*(?:\.\d+)?) (?P<unit>{units})s?(?P<stores>, in all open stores)?"
    for line in lines:
        if found := re.match(sentence, line):
            length = float(found["length"].replace(",", ""))
            return KeptFit(Basis(verdict, bool(found["stores"])), Span(length, found["unit"]) if length else None)
    return None

"""The workbook of `xlopt estimate`: an estimate in the ordinary ranges, waiting for its costs."""

import zipfile
from collections.abc import Sequence
from dataclasses import replace

from xlopt.errors import Fault
from xlopt.forms.layout import VAT_QUESTION, Template, build
from xlopt.forms.templates import built_file
from xlopt.report.fit_words import sizes_sentences
from xlopt.report.sheets.fit import kept_fit_sheet
from xlopt.report.sheets.summary import notes_sheet
from xlopt.sales.as_rows import CENT, estimated_tables, needs_a_step
from xlopt.sales.estimation.estimate import SalesFit
from xlopt.sales.kept_fit import FIT_MARK
from xlopt.workbook.placement import marked
from xlopt.workbook.read.sizes import PERIODS_TO_PLAN, SIZES_COVER
from xlopt.workbook.sheet import Sheet

_PURPOSE = "Finds what to carry, at what price, and how much to order, from the customers that your sales point to."
_TO_DO = "Type each product's Unit cost in Offers, and delete the rows of any that you cannot order. The rest may stay."
_REPLAN = "For another span, change Periods to plan in Settings. The Fit sheet says how far to trust the estimate."
_SETTINGS = ("VAT", "Max price change", "Price step", "Price ending", "Overbuy", "Budget", "Time limit", "Solver")


def estimate_sheets(estimate: SalesFit, notes: Sequence[Fault]) -> list[Sheet]:
    """The Fit sheet and the notes, which stay in the workbook from run to run."""
    return [_kept(kept_fit_sheet(estimate), "Fit"), *([_kept(notes_sheet(notes), "Sales notes")] if notes else [])]


def estimated_workbook(estimate: SalesFit, notes: Sequence[Fault], with_buttons: bool) -> bytes:
    """The bytes of a workbook that holds this estimate in the ordinary ranges."""
    settings: dict[str, object] = {PERIODS_TO_PLAN: estimate.span.length, SIZES_COVER: str(estimate.span)}
    settings |= dict.fromkeys(_SETTINGS)
    if needs_a_step(estimate):
        settings["Price step"] = CENT
    remarks = (VAT_QUESTION, " ".join(sizes_sentences(estimate)), _REPLAN)
    sheets = estimate_sheets(estimate, notes)
    template = Template("From your sales", _PURPOSE, estimated_tables(estimate), settings, _TO_DO, remarks, sheets)
    if not with_buttons:
        return build(template)
    with zipfile.ZipFile(built_file("combined.xlsm")) as archive:
        return build(template, archive.read("xl/vbaProject.bin"))


def _kept(sheet: Sheet, name: str) -> Sheet:
    """The sheet without the mark of a result, so that no run replaces it."""
    return replace(marked(sheet, name), rows=[[FIT_MARK if name == "Fit" else None], *sheet.rows[1:]])

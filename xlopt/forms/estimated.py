"""The workbook of `xlopt estimate`: an estimate in the ordinary ranges, waiting for its costs."""

import zipfile
from collections.abc import Sequence
from dataclasses import replace

from xlopt.demand.shop_fit import ShopFit
from xlopt.errors import Fault, InputError
from xlopt.forms.layout import VAT_QUESTION, Template, build
from xlopt.forms.templates import built_file
from xlopt.report.fit_words import sizes_sentences
from xlopt.report.sheets.fit import kept_fit_sheet
from xlopt.report.sheets.summary import notes_sheet
from xlopt.sales.as_rows import estimated_tables, record_of
from xlopt.sales.kept_fit import FIT_MARK
from xlopt.sales.record import record_sheet
from xlopt.sales.segment_rows import segments_of
from xlopt.tables.source import LAST_COLUMN
from xlopt.workbook.placement import marked
from xlopt.workbook.sheet import Sheet

_PURPOSE = "Finds what to carry, at what price, and how much to order, from the customers that your sales point to."
_TO_DO = "Type each product's Unit cost in Offers, and delete the rows of any that you cannot order. The rest may stay."
_REPLAN = "For another span, change {} in Settings. The Fit sheet says how far to trust the estimate."
_STOCK = "For orders to send today, type your Stock in Products, and each supplier's Lead time in Suppliers."
_TURN_STOCK_ON = "Those count once Weeks to plan is filled in."
_DEFAULTS = "The limits in Products are cautious defaults. Type over any of them, or set Max price change in Settings."
_SETTINGS = (
    "Weeks to plan",
    "Plan starts",
    "VAT",
    "Max price change",
    "Min margin",
    "Price step",
    "Price ending",
    "Budget",
)
_SETTINGS_BY_WEEKS = ("Order every", "Service level", "Holding cost", "Time limit", "Solver")
_SETTINGS_OF_ONE_ORDER = ("Overbuy", "Time limit", "Solver")


def estimate_sheets(estimate: ShopFit, notes: Sequence[Fault]) -> list[Sheet]:
    """The Fit sheet and the notes, which stay in the workbook from run to run."""
    return [_kept(kept_fit_sheet(estimate), "Fit"), *([_kept(notes_sheet(notes), "Sales notes")] if notes else [])]


def estimated_workbook(estimate: ShopFit, notes: Sequence[Fault], with_buttons: bool) -> bytes:
    """The bytes of a workbook that holds this estimate in the ordinary ranges."""
    if (segments := len(segments_of(estimate))) >= LAST_COLUMN:
        message = f"The estimate has {segments:,} segments, and a sheet has no room for so many."
        raise InputError(f"{message} Use broader categories, or plan with xlopt solve --with SalesHistory=FILE.")
    record = record_of(estimate)
    by_weeks = bool(estimate.ahead.weeks)
    others = [*_SETTINGS, *(_SETTINGS_BY_WEEKS if by_weeks else _SETTINGS_OF_ONE_ORDER)]
    settings = dict(record.settings) | {name: None for name in others if name not in record.settings}
    remarks = (
        _STOCK if by_weeks else f"{_STOCK} {_TURN_STOCK_ON}",
        VAT_QUESTION,
        _DEFAULTS,
        " ".join(sizes_sentences(estimate)),
        _REPLAN.format("Weeks to plan or Plan starts" if by_weeks else "Periods to plan"),
    )
    sheets = [*estimate_sheets(estimate, notes), record_sheet(record)]
    template = Template("From your sales", _PURPOSE, estimated_tables(estimate), settings, _TO_DO, remarks, sheets)
    if not with_buttons:
        return build(template)
    with zipfile.ZipFile(built_file("combined.xlsm")) as archive:
        return build(template, archive.read("xl/vbaProject.bin"))


def _kept(sheet: Sheet, name: str) -> Sheet:
    """The sheet without the mark of a result, so that no run replaces it."""
    return replace(marked(sheet, name), rows=[[FIT_MARK if name == "Fit" else None], *sheet.rows[1:]])

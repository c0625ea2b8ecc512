"""The workbook of `xlopt estimate`: an estimate in the ordinary ranges, waiting for its costs."""

import math
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlopt.errors import Fault
from xlopt.forms.layout import VAT_QUESTION, Template, build
from xlopt.forms.templates import built_file
from xlopt.report.fit_words import basis_of
from xlopt.report.sheets.fit import fit_sheet
from xlopt.report.sheets.summary import notes_sheet
from xlopt.sales.as_rows import needs_a_step, price_cells
from xlopt.sales.estimation.estimate import SalesFit
from xlopt.sales.read.locating import FIT_MARK
from xlopt.workbook.placement import marked
from xlopt.workbook.schema import TABLES
from xlopt.workbook.sheet import Sheet

_PURPOSE = "Finds what to carry, at what price, and how much to order, from the customers that your sales point to."
_TO_DO = "Type each product's Unit cost in Offers, and delete the rows of any that you cannot order. The rest may stay."
_PRICES = ("Current price", "Min price", "Max price")
_SETTINGS = ("VAT", "Max price change", "Price step", "Price ending", "Overbuy", "Budget", "Time limit", "Solver")


def estimated_tables(estimate: SalesFit) -> dict[str, list[list[Any]]]:
    """Each is a list of rows, the header first."""
    segments = estimate.segments
    products = estimate.sales.products
    rows = zip(segments.names, segments.sizes.astype(int).tolist(), segments.spreads.tolist())
    prices = ([None if math.isnan(price) else price for price in row] for row in segments.reservation_prices.T.tolist())
    cells = [price_cells(estimate, at, {}) for at in range(len(products))]
    return {
        "Offers": [
            ["Product", "Supplier", "Unit cost", "Min order", "Case pack"],
            *([name, *[None] * 4] for name in products),
        ],
        "Products": [
            ["Product", *_PRICES, "Carry", "Weight"],
            *([name, *map(own.get, _PRICES), None, None] for name, own in zip(products, cells)),
        ],
        **{name: [[column.name for column in TABLES[name].columns]] for name in ("Discounts", "Suppliers", "Rebates")},
        "Segments": [["Segment", "Size", "Spread"], *map(list, rows)],
        "ReservationPrices": [["Product", *segments.names], *([name, *row] for name, row in zip(products, prices))],
    }


def estimate_sheets(estimate: SalesFit, notes: Sequence[Fault]) -> list[Sheet]:
    return [_kept(fit_sheet(estimate), "Fit"), *([_kept(notes_sheet(notes), "Sales notes")] if notes else [])]


def estimated_workbook(estimate: SalesFit, notes: Sequence[Fault], with_buttons: bool) -> bytes:
    settings = dict.fromkeys(_SETTINGS) | ({"Price step": 0.01} if needs_a_step(estimate) else {})
    remarks = (VAT_QUESTION, f"{basis_of(estimate).span} The Fit sheet says how far to trust it.")
    sheets = estimate_sheets(estimate, notes)
    template = Template("From your sales", _PURPOSE, estimated_tables(estimate), settings, _TO_DO, remarks, sheets)
    if not with_buttons:
        return build(template)
    with zipfile.ZipFile(built_file("combined.xlsm")) as archive:
        return build(template, archive.read("xl/vbaProject.bin"))


def _kept(sheet: Sheet, name: str) -> Sheet:
    """Without the mark of a result, so that no run replaces it."""
    return replace(marked(sheet, name), rows=[[FIT_MARK if name == "Fit" else None], *sheet.rows[1:]])

"""A history's raw cells to an estimate, with a note wherever something had to be decided."""

from collections.abc import Callable

from xlopt.sales.estimation.estimate import SalesFit, estimate
from xlopt.sales.estimation.folding import stocked
from xlopt.sales.history import Sales
from xlopt.sales.read.lines import read_lines
from xlopt.sales.read.raw import Raw
from xlopt.sales.tidying import tidied
from xlopt.workbook.read.cells.text import listed, listed_rows
from xlopt.workbook.read.findings import Findings, Place


def read_sales(raw: Raw, findings: Findings) -> Sales:
    """Raises InputError."""
    sales, remarks = tidied(read_lines(raw, findings))
    for message, lines in remarks:
        place = raw.place(min(lines), min(raw.headers)) if lines else Place(raw.name)
        findings.note(place, f"{message} See {listed_rows(lines)}." if lines else message)
    if not len(sales):
        findings.problem(Place(raw.name), "Nothing in the sales history sold at a price above 0.")
        findings.raise_problems()
    return sales


def estimated(name: str, sales: Sales, periods: float, findings: Findings, tell: Callable[[str], None]) -> SalesFit:
    found = estimate(sales, periods, tell)
    if closed := [store or "(blank)" for store, has in zip(sales.stores, stocked(sales)) if not has.any()]:
        findings.note(Place(name), f"Stores without recent sales are taken to have closed: {listed(closed)}.")
    if gone := [f'"{product}"' for product, on_sale in zip(sales.products, found.seen.on_sale) if not on_sale]:
        message = f"Not sold in the last period, so not on today's shelf: {listed(gone)}."
        findings.note(Place(name), f"{message} With an offer, the plan may bring one back.")
    return found

"""A history's raw cells to tidy rows, with a note wherever something had to be decided."""

from xlopt.demand.history import Sales
from xlopt.sales.read.lines import read_lines
from xlopt.sales.read.raw import Raw
from xlopt.sales.tidying import tidied
from xlopt.sales.tills.columns import Choices
from xlopt.tables.findings import Findings, Place
from xlopt.tables.text import listed_rows


def read_sales(raw: Raw, findings: Findings, choices: Choices | None = None) -> Sales:
    """Type and tidy a history's cells. Raises InputError."""
    tidy = tidied(read_lines(raw, findings, choices))
    for remark in tidy.remarks:
        lines = remark.lines
        place = raw.place(min(lines), min(raw.headers)) if lines else Place(raw.name)
        rows = f" See {listed_rows(lines)}." if lines and not remark.names_its_rows else ""
        findings.note(place, remark.message + rows)
    if not len(tidy.sales):
        findings.fault(Place(raw.name), "Nothing in the sales history sold at a price above 0.")
        findings.raise_faults()
    return tidy.sales

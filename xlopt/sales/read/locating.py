"""Where a workbook's sales history is, and whether the workbook is planned from it."""

from xlopt.tables.findings import Findings, Place, Refused
from xlopt.tables.numbers import is_figure
from xlopt.tables.source import LAST_COLUMN, LAST_ROW, Area, Source
from xlopt.tables.text import find_word
from xlopt.workbook.read.ranges.locate import locate, locate_named
from xlopt.workbook.schema import SALES


def sales_area(source: Source) -> Area | None:
    """The area of SalesHistory, if the workbook has one.

    It reaches to the end of the sheet, so that rows pasted below the range are read. Raises Refused.
    """
    if found := locate_named(source, SALES.name, Findings()):
        area = found.area
        below = [
            t.area.top
            for t in source.tables
            if t.area.top > area.top and t.area.overlaps(area._replace(bottom=LAST_ROW))
        ]
        return area._replace(bottom=min(below, default=LAST_ROW + 1) - 1)
    sheet = next((sheet for sheet in source.sheet_names if find_word(sheet, [SALES.name])), None)
    return Area(sheet, 1, 1, LAST_ROW, LAST_COLUMN) if sheet else None


def has_own_prices(source: Source) -> bool:
    """Say whether the workbook's ReservationPrices is filled in."""
    prices = locate(source, Findings())["ReservationPrices"]
    return prices is not None and _has_rows(source, prices.area)


def note_unread_history(name: str, findings: Findings) -> None:
    """Note that the history on this sheet, or in this file, is not read."""
    message = "SalesHistory was not read, since ReservationPrices is filled in. Empty that to plan from the sales."
    findings.note(Place(name), message)


def history_to_read(source: Source, findings: Findings) -> Area | None:
    """The area of the sales history, if the workbook has one and has no reservation prices."""
    try:
        area = sales_area(source)
        refusal = None
    except Refused as error:
        area = None
        refusal = error
    if not area and not refusal:
        return None
    if has_own_prices(source):
        note_unread_history(area.sheet if area else "", findings)
        return None
    if refusal:
        findings.fault(Place(), f"The name SalesHistory {refusal}")
    return area


def _has_rows(source: Source, area: Area) -> bool:
    rows = source.grid(area.sheet).rows
    inside = ([value for at, value in rows[row].items() if area.holds(row, at)] for row in sorted(rows))
    _header, *body = [cells for cells in inside if len(cells) > 1] or [[]]
    return any(is_figure(value) for cells in body for value in cells[1:])

"""The sales history in a file of any kind: a CSV file, or a workbook."""

from pathlib import Path

from xlopt.errors import InputError
from xlopt.sales.read.csv_file import read_csv
from xlopt.sales.read.headers import score
from xlopt.sales.read.locating import sales_area
from xlopt.sales.read.raw import WANTED, Raw, from_grid
from xlopt.workbook.file.cells import FileSource
from xlopt.workbook.file.package import Package
from xlopt.workbook.read.findings import Findings, Refused
from xlopt.workbook.read.ranges.locate import TITLE_ROWS
from xlopt.workbook.source import LAST_COLUMN, LAST_ROW, Area

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # how they begin, whatever their names end in


def raw_of_file(path: Path, data: bytes, findings: Findings) -> Raw:
    """The history's cells in a file with these bytes. Raises InputError."""
    if not data.startswith(_WORKBOOKS):
        return read_csv(path.name, data, findings)
    source = FileSource(Package(data, path.name))
    try:
        area = sales_area(source)
    except Refused as refusal:
        raise InputError(f"The name SalesHistory {refusal}") from None
    if area:
        return from_grid(source.grid(area.sheet), area)
    tops = {sheet: sorted(source.grid(sheet).rows.items())[:TITLE_ROWS] for sheet in source.sheet_names}
    sheets = [sheet for sheet, rows in tops.items() if any(score(cells.values()) for _, cells in rows)]
    if len(sheets) != 1:
        several = f"The sheets {', '.join(sheets)} each look like sales. Name the right one SalesHistory."
        raise InputError(several if sheets else f"No sheet of {path.name} holds a sales history. {WANTED}")
    return from_grid(source.grid(sheets[0]), Area(sheets[0], 1, 1, LAST_ROW, LAST_COLUMN))

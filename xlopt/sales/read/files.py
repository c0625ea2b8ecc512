"""The sales history in a file of any kind: a CSV file, or a workbook."""

from pathlib import Path

from xlopt.errors import InputError
from xlopt.sales.read.csv_file import read_csv
from xlopt.sales.read.grids import from_grid, looks_like_sales
from xlopt.sales.read.locating import sales_area
from xlopt.sales.read.raw import Raw
from xlopt.sales.tills.columns import Choices
from xlopt.tables.csv_file import is_a_workbook
from xlopt.tables.findings import Findings, Refused
from xlopt.tables.source import LAST_COLUMN, LAST_ROW, Area
from xlopt.workbook.file.cells import FileSource
from xlopt.workbook.file.package import Package


def raw_of_file(path: Path, data: bytes, findings: Findings, choices: Choices | None = None) -> Raw:
    """The history's cells in a file with these bytes. Raises InputError."""
    if not is_a_workbook(data):
        return read_csv(path.name, data, findings, choices or {})
    source = FileSource(Package(data, path.name))
    try:
        area = sales_area(source)
    except Refused as refusal:
        raise InputError(f"The name SalesHistory {refusal}") from None
    if area:
        return from_grid(source.grid(area.sheet), area, choices)
    sheets = [sheet for sheet in source.sheet_names if looks_like_sales(source.grid(sheet).rows, choices or {})]
    if len(sheets) > 1:
        raise InputError(f"The sheets {', '.join(sheets)} each look like sales. Name the right one SalesHistory.")
    sheet = sheets[0] if sheets else max(source.sheet_names, key=lambda sheet: len(source.grid(sheet).rows))
    return from_grid(source.grid(sheet), Area(sheet, 1, 1, LAST_ROW, LAST_COLUMN), choices)

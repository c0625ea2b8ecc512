"""Put single cells into a sheet's XML, leaving the rest of it as it is."""

from lxml import etree
from openpyxl.utils.cell import coordinate_to_tuple

from xlopt.tables.source import address


def put_cell(sheet: etree._Element, cell: etree._Element) -> None:
    """Put a cell into a sheet, in the place of any that has its address."""
    row, column = coordinate_to_tuple(cell.get("r"))
    data = sheet.find("{*}sheetData")
    rows = _numbered_rows(data)
    if row not in rows:
        rows[row] = etree.Element(etree.QName(etree.QName(data).namespace, "row"), r=str(row))
        data.insert(sorted(rows).index(row), rows[row])
    cells = _numbered_cells(rows[row], row)
    if column in cells:
        rows[row].remove(cells[column])
    rows[row].insert(sum(at < column for at in cells), cell)
    # Both only say how far the cells reach, and may be left out.
    rows[row].attrib.pop("spans", None)
    etree.strip_elements(sheet, "{*}dimension")


def _numbered_rows(data: etree._Element) -> dict[int, etree._Element]:
    """Key the rows by number. A row or cell without an address follows the one before it, so it is given one."""
    found = {}
    at = 0
    for row in data.iterfind("{*}row"):
        at = int(row.get("r", at + 1))
        row.set("r", str(at))
        found[at] = row
    return found


def _numbered_cells(element: etree._Element, row: int) -> dict[int, etree._Element]:
    found = {}
    at = 0
    for cell in element.iterfind("{*}c"):
        at = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else at + 1
        cell.set("r", address(row, at))
        found[at] = cell
    return found

"""Workbooks for tests, written with openpyxl as a user's own tool might."""

import copy
import io
import json
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName

from xlopt.errors import InputError
from xlopt.pipeline.book import Book
from xlopt.workbook.schema import TABLES

CASES = {
    path.stem: json.loads(path.read_text()) for path in sorted((Path(__file__).parents[1] / "cases").glob("*.json"))
}
SHARED = Path(__file__).parents[3] / "shared"

_SHOP = {
    "Segments": [["Segment", "Size"], ["Families", 1200], ["Cafés", 300], ["Students", 450]],
    "ReservationPrices": [
        ["Product", "Families", "Cafés", "Students"],
        ["Espresso", 11.5, 14, 9.25],
        ["Filter", 10, None, 9.75],
        ["Decaf", 8, 12.5, None],
    ],
    "Offers": [
        ["Product", "Supplier", "Unit cost", "Fixed cost"],
        ["Espresso", "Acme", 8.5, 40],
        ["Espresso", "Bolt", 8.25, 60],
        ["Filter", "Acme", 7.5, 40],
        ["Decaf", "Bolt", 7.75, None],
    ],
    "Discounts": [["Product", "Supplier", "Min quantity", "Unit cost"], ["Espresso", "Acme", 1500, 7.5]],
    "Products": [["Product", "Weight"], ["Espresso", 1], ["Filter", 0.5], ["Decaf", 2]],
    "Suppliers": [
        ["Supplier", "Fixed cost", "Truck capacity", "Truck rate", "LTL rate"],
        ["Acme", 100, 1000, 300, 0.5],
        ["Bolt", 50, None, None, 0.4],
    ],
    "Rebates": [["Supplier", "Min spend", "Rebate"], ["Acme", 20000, 0.05]],
    "Settings": [["Setting", "Value"], ["Overbuy", "No"], ["Solver", "highs"]],
}


def shop(**replaced):
    """A small category that uses most ranges. Each is a list of rows, the header first."""
    return {name: rows for name, rows in (copy.deepcopy(_SHOP) | replaced).items() if rows is not None}


def with_column(rows, header, *values):
    return [[*row, value] for row, value in zip(rows, [header, *values, *[None] * len(rows)])]


def as_rows(tables):
    """From the records of a case."""
    found = {}
    for name, records in tables.items():
        header = list(dict.fromkeys(key for record in records for key in record))
        if name == "ReservationPrices":
            header = ["Product", *(record["Segment"] for record in tables["Segments"])]
        header = header or [column.name for column in TABLES[name].columns]
        found[name] = [header, *([record.get(key) for key in header] for record in records)]
    return found


def fill(tables, book=None):
    """A sheet and a name for each range, starting at A1."""
    if book is None:
        book = openpyxl.Workbook()
        book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        corner = f"${get_column_letter(max(map(len, rows)))}${len(rows)}"
        define(book, name, f"{quote_sheetname(name)}!$A$1:{corner}")
    return book


def define(holder, name, formula, **options):
    holder.defined_names[name] = DefinedName(name, attr_text=formula, **options)


def as_bytes(book):
    if isinstance(book, bytes):
        return book
    stream = io.BytesIO()
    (fill(book) if isinstance(book, dict) else book).save(stream)
    return stream.getvalue()


def save(book, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(as_bytes(book))
    return path


def read(book, **overrides):
    return Book(Path("book.xlsx"), as_bytes(book)).read(overrides)


def facts(reading):
    """Everything that was read, in a form that can be compared."""
    problem = reading.problem
    prices = repr(problem.reservation_prices.tolist())
    terms = problem.products, problem.offers, problem.suppliers, problem.settings
    return problem.segments, problem.sizes.tolist(), prices, *terms


def problems(book):
    with pytest.raises(InputError) as caught:
        read(book)
    return [str(problem) for problem in caught.value.problems]


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def values(data):
    """Each visible sheet's filled cells, as openpyxl reads them."""
    book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    return {
        sheet.title: {cell.coordinate: cell.value for row in sheet.rows for cell in row if cell.value not in (None, "")}
        for sheet in book.worksheets
        if sheet.sheet_state == "visible"
    }

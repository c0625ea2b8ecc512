"""Solved workbooks in which the buyer has built on the Orders sheet."""

import io
from pathlib import Path

import openpyxl
from openpyxl.pivot import cache, table
from openpyxl.worksheet.table import Table

from tests.support import books
from xlopt.pipeline.book import Book
from xlopt.pipeline.stages import work_out


def solved(data):
    book = Book(Path("book.xlsx"), books.as_bytes(data))
    reading = book.read()
    return book.with_results(work_out(reading), reading)


def _a_table(sheet):
    sheet.add_table(Table(displayName="MyOrders", ref="A5:D7"))
    sheet.parent.create_sheet("Mine")["A1"] = "=SUM(MyOrders[Quantity])"


def _a_table_from_the_top(sheet):
    sheet["B1"] = "Second"
    sheet.add_table(Table(displayName="MyOrders", ref="A1:B7"))


def _a_pivot(sheet):
    source = cache.CacheSource(type="worksheet", worksheetSource=cache.WorksheetSource(ref="A5:A7", sheet="Orders"))
    place = table.Location(ref="P5:P7", firstHeaderRow=1, firstDataRow=1, firstDataCol=0)
    pivot = table.TableDefinition(
        name="MyPivot", cacheId=1, dataCaption="Values", location=place, pivotFields=[table.PivotField()]
    )
    pivot.cache = cache.CacheDefinition(cacheSource=source, cacheFields=[cache.CacheField(name="Supplier")])
    sheet.add_pivot(pivot)


def _a_pivot_and_no_headings(sheet):
    sheet.move_range("A5:N7", rows=-3)
    _a_pivot(sheet)


# What the buyer did, and the cells that then take the warnings.
WORK = {
    "table": (_a_table, {"A1", "A3"}),
    "table from the top": (_a_table_from_the_top, {"D1"}),
    "pivot": (_a_pivot, {"A1", "A3"}),
    "pivot and no headings": (_a_pivot_and_no_headings, {"A1"}),
}


def built_on(work):
    """Its input has changed since it was solved."""
    book = openpyxl.load_workbook(io.BytesIO(solved(books.shop())))
    WORK[work][0](book["Orders"])
    book["Segments"]["B2"] = 2400
    return books.as_bytes(book)

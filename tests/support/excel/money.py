"""Money formats as Excel stores them, and the sales template with its money in one of them."""

from functools import cache
from pathlib import Path

import openpyxl

from tests.support import books
from xlopt.forms.templates import built_file

CURRENCY = '"$"#,##0.00'
ACCOUNTING = '_($* #,##0.00_);_($* \\(#,##0.00\\);_($* "-"??_);_(@_)'
OF_ONE_ORDER = Path(__file__).parents[2] / "released" / "9b3f327-sales.xlsm"
_MONEY_COLUMNS = ("Price", "Unit cost", "Current price", "Min price", "Max price")


@cache
def sales_template(money, path=None):
    book = openpyxl.load_workbook(path or built_file("sales.xlsx"))
    for sheet in book:
        for table in sheet.tables.values():
            for header, *cells in zip(*sheet[table.ref]):
                for cell in cells if header.value in _MONEY_COLUMNS else ():
                    cell.number_format = money
    return books.as_bytes(book)

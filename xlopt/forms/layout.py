"""Lay out a template: a Start sheet, and an Excel Table for each range."""

import datetime
import io
import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_range_abs
from xlsxwriter.worksheet import Worksheet

from xlopt.forms.validation import prompt, rule
from xlopt.problem.settings import Settings
from xlopt.report.sheets.page import BLUE
from xlopt.tables.characters import escaped, writable
from xlopt.tables.source import CellValue
from xlopt.workbook.file.render import CREATED, add_sheets, write_value
from xlopt.workbook.read.scenarios import EDITABLE
from xlopt.workbook.schema import (
    CODE,
    FORMAT_VERSION,
    RANGES,
    RESERVATION_PRICE,
    SETTING_COLUMNS,
    SETTINGS_HELP,
    TO_CHECK,
    VERSION_NAME,
    Column,
)
from xlopt.workbook.sheet import Sheet

_HEADER = 4  # the row, counted from 0, under the title, the purpose, a gap and the help
_LAST_ROW = 5000
_LAST_SEGMENT = 200
_LARGEST_TABLE = 1_000_000  # cells. XlsxWriter takes memory even for the blank ones, so a larger one is a named range.
_TABLE_STYLE = "Table Style Light 9"
_SHEETS = {name: name for name in RANGES}
_SHEETS |= {
    "ReservationPrices": "Reservation prices",
    "OnOrder": "On order",
    "PriceGaps": "Price gaps",
    "SalesHistory": "Sales history",
}
VAT_QUESTION = (
    "Do your prices include VAT or sales tax? If so, type its rate as VAT in Settings, and give costs without it."
)
_PRODUCTS = "xlopt_products", "ReservationPrices"
_LISTS = {"Product": _PRODUCTS, "Compared with": _PRODUCTS, "Supplier": ("xlopt_suppliers", "Suppliers")}
_HOW_TO_GROW = {
    "ReservationPrices": "Type a new product under the last row, and a new segment beside the last header.",
    "SalesHistory": "Paste your own rows over these, and delete any of these that are left.",
    "Settings": "",
}
_TURNED = (
    "The most that each respondent would pay for each product: one column for each product.",
    "Type a new respondent under the last row, and a new product beside the last header.",
)
_HELP = {"font_size": 9, "font_color": "#595959", "text_wrap": True}
_EXPLANATION = Column(SETTINGS_HELP, "text", "For you to read. xlopt does not use it.")
_PLAIN = {"Units", "Periods to plan", "Weight", "Payment days", "Time limit", "Max products", "Max suppliers"}
_PLAIN |= {"Volume", "Truck volume", "Shelf life", "Lead time", "Weeks to plan", "Order every", "Convert at"}
_ALWAYS_EDITABLE = ("Discounts", "Products", "Suppliers", "Rebates")
_DATE = "yyyy-mm-dd"


class Template(NamedTuple):
    """What a workbook to fill in holds.

    Each table is a list of rows, the header first. A setting that is None shows its default.
    """

    title: str
    purpose: str
    tables: dict[str, list[list[CellValue]]]
    settings: dict[str, CellValue]
    example: str = "The example is an invented coffee category. Type over it, and delete the rows that you do not need."
    remarks: Sequence[str] = ()  # for the Start sheet
    sheets: Sequence[Sheet] = ()  # after the ranges


def default_of(setting: Column) -> str | float | None:
    """A setting's default as its cell shows it, or None for a blank."""
    value = getattr(Settings(), setting.field)
    return ("Yes" if value else "No") if isinstance(value, bool) else value or None


def build(template: Template, macros: bytes | None = None) -> bytes:
    """The bytes of the template's workbook. With the bytes of a VBA project, it has buttons."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"title": f"xlopt: {template.title}", "created": CREATED})
        book.define_name(VERSION_NAME, f"={FORMAT_VERSION}")
        book.set_size(2400, 1400)
        book.set_tab_ratio(85)
        _Layout(book, template).write(with_buttons=macros is not None)
        add_sheets(book, template.sheets)
        if macros:
            add_macros(book, macros)
    return stream.getvalue()


def add_macros(book: xlsxwriter.Workbook, macros: bytes) -> None:
    """Put a VBA project into a workbook whose sheets have all been added."""
    book.add_vba_project(io.BytesIO(macros), is_stream=True)
    book.set_vba_name("ThisWorkbook")
    for number, sheet in enumerate(book.worksheets(), start=1):
        sheet.set_vba_name(f"Sheet{number}")


def _number_format(column: Column) -> str:
    if column.kind in ("share", "change"):
        return "0.0#%"
    if column.kind == "date":
        return _DATE
    if not column.numeric:
        return "@" if column.kind in ("label", "text", "span") else "General"
    return "General" if column.name in _PLAIN or column.kind == "count" else "#,##0.00##"


def _side(column: Column) -> dict[str, str | int]:
    if column.kind == "week" and column.required:  # it is the first column
        return {"align": "left"}
    if column.numeric or column.kind in ("any", "week"):
        return {"align": "right"}
    return {"align": "left", "indent": int(column.kind in ("choice", "yes_no") or column is _EXPLANATION)}


class _Layout:
    def __init__(self, book: xlsxwriter.Workbook, template: Template) -> None:
        self._book = book
        self._template = template
        self._look = cache(lambda **properties: book.add_format(properties))
        self._title = self._look(bold=True, font_size=15, font_color=BLUE)

    def write(self, with_buttons: bool) -> None:
        tables = self._template.tables
        self._start(with_buttons)
        for name, rows in tables.items():
            known = {
                column.name: column for column in (*RANGES[name].columns, *([TO_CHECK] if name == "Offers" else []))
            }
            known |= {CODE.name: CODE} if name in ("Offers", "Products") else {}
            known |= {"Segment": RANGES["Segments"]["Segment"]} if name == "ReservationPrices" else {}
            self._data(name, [known.get(header, RESERVATION_PRICE) for header in rows[0]], rows)
        self._settings()
        for list_name, table in dict.fromkeys(_LISTS.values()):
            if table in tables and tables[table][0][0] == "Segment":
                first = f"'{_SHEETS[table]}'!$B${_HEADER + 1}"
                across = f"MAX(1,COUNTA({first}:$ZZ${_HEADER + 1}))"
                self._book.define_name(list_name, f"=OFFSET({first},0,0,1,{across})")
            elif table in tables:
                first = f"'{_SHEETS[table]}'!$A${_HEADER + 2}"
                self._book.define_name(list_name, f"=OFFSET({first},0,0,MAX(1,COUNTA({first}:$A${_LAST_ROW})),1)")

    def _body(self, column: Column) -> Format:
        return self._look(num_format=_number_format(column), **_side(column))

    def _page(self, name: str) -> Worksheet:
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def _start(self, with_buttons: bool) -> None:
        sheet = self._page("Start")
        template = self._template
        heading = self._look(bold=True, font_size=12, font_color=BLUE)
        wrapped = self._look(text_wrap=True, valign="top")
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 22)
        sheet.set_column(1, 1, 104)
        sheet.write(0, 0, f"xlopt: {template.title}", self._title)
        sheet.write(1, 0, template.purpose)
        row = 6 if with_buttons else 3
        sheet.write(row, 0, "1. Fill in these sheets", heading)
        sheet.write(row + 1, 0, template.example)
        row += 2
        for name in (*template.tables, "Settings"):
            link = self._look(font_color="#0563C1", underline=1, valign="top")
            sheet.write_url(row, 0, f"internal:'{_SHEETS[name]}'!A{_HEADER + 2}", link, _SHEETS[name])
            turned = name == "ReservationPrices" and template.tables[name][0][0] == "Segment"
            optional = (
                "" if RANGES[name].required or name in ("Products", "Suppliers", "SalesHistory") else "Optional. "
            )
            sheet.write(row, 1, _TURNED[0] if turned else optional + RANGES[name].help, wrapped)
            row += 1
        press = (
            "Press Optimize, above."
            if with_buttons
            else "Press Optimize on Excel's xlopt tab. Or save this, and drop it on xlopt's page or run xlopt solve."
        )
        steps = {
            "": ["Use one currency, one measure of weight and one selling period throughout.", *template.remarks],
            "2. Get the plan": [
                press,
                "No xlopt on this computer? Save the workbook, and send it to someone who has it.",
            ],
            "3. Read the answer": [
                "Summary and the other results are added after these sheets. Yours are never changed."
            ],
        }
        for title, lines in steps.items():
            if title:
                sheet.write(row + 1, 0, title, heading)
                row += 2
            sheet.write_column(row, 0, lines)
            row += len(lines)
        for left, (caption, macro) in enumerate({"Optimize": "XloptOptimize", "Check inputs": "XloptCheck"}.items()):
            if with_buttons:
                sheet.insert_button(3, left, {"caption": caption, "macro": macro, "width": 150, "height": 38})

    def _table(self, name: str, headers: list[str], columns: list[Column], count: int, widths: list[int]) -> Worksheet:
        sheet = self._page(_SHEETS[name])
        sheet.write(0, 0, _SHEETS[name], self._title)
        turned = name == "ReservationPrices" and headers[0] == "Segment"
        sheet.write(1, 0, _TURNED[0] if turned else RANGES[name].help, self._look())
        sheet.write(
            2,
            0,
            _TURNED[1]
            if turned
            else _HOW_TO_GROW.get(name, "Type a new row straight under the last, and the table grows."),
            self._look(font_color="#595959"),
        )
        helps = [("Required. " if column.required and name != "Settings" else "") + column.help for column in columns]
        sheet.set_row(
            _HEADER - 1, 4 + 12 * max(math.ceil(len(text) / (width * 1.05)) for text, width in zip(helps, widths))
        )
        described = []
        for at, (header, column, width) in enumerate(zip(headers, columns, widths)):
            body = self._body(column)
            side = _side(column)
            sheet.write(_HEADER - 1, at, helps[at], self._look(**_HELP, **side))
            head = self._look(bold=True, font_color="#FFFFFF", bg_color=BLUE, num_format="@", **side)
            described.append({"header": escaped(writable(header)), "header_format": head, "format": body})
            sheet.set_column(at, at, width, body)
            sheet.data_validation(_HEADER, at, _HEADER, at, {"validate": "any", **prompt(column)})
        is_a_table = count * len(headers) <= _LARGEST_TABLE
        area = _HEADER, 0, _HEADER + max(count, 1), len(headers) - 1
        if is_a_table:
            sheet.add_table(*area, {"name": name, "columns": described, "style": _TABLE_STYLE, "autofilter": False})
        else:
            self._book.define_name(name, f"='{_SHEETS[name]}'!{xl_range_abs(*area)}")
        for at, (header, entry) in enumerate(zip(headers, described)):
            # XlsxWriter escapes a table's header again for the cell, and Excel wants the two alike.
            if entry["header"] != header or not is_a_table:
                write_value(sheet, _HEADER, at, header, entry["header_format"])
        sheet.freeze_panes(_HEADER + 1, 1)
        sheet.repeat_rows(_HEADER)
        sheet.set_selection(_HEADER + 1, 0, _HEADER + 1, 0)
        return sheet

    def _data(self, name: str, columns: list[Column], rows: list[list[CellValue]]) -> None:
        widths = [
            26 if column.kind in ("label", "choice") else 20 if column.kind == "text" else 17 for column in columns
        ]
        sheet = self._table(name, rows[0], columns, len(rows) - 1, widths)
        for at, column in enumerate(columns):
            for line, row in enumerate(rows[1:], start=_HEADER + 1):
                if isinstance(row[at], datetime.date):
                    sheet.write_datetime(line, at, row[at], self._look(num_format=_DATE, **_side(column)))
                elif row[at] is not None:
                    write_value(sheet, line, at, row[at], self._body(column))
            list_name, home = _LISTS.get(column.name, ("", name))
            is_listed = home != name and home in self._template.tables
            editable = [
                table
                for table in EDITABLE
                if table in (*self._template.tables, "Settings") or table in _ALWAYS_EDITABLE
            ]
            options = editable if column.name == "Table" else f"={list_name}" if is_listed else None
            last = max(at, _LAST_SEGMENT) if column is RESERVATION_PRICE and at == len(columns) - 1 else at
            if name != "SalesHistory" and (check := rule(column, options))["validate"] != "any":
                sheet.data_validation(_HEADER + 1, at, _LAST_ROW, last, check)

    def _settings(self) -> None:
        settings = self._template.settings
        columns = [*RANGES["Settings"].columns, _EXPLANATION]
        headers = [column.name for column in columns]
        sheet = self._table("Settings", headers, columns, len(settings), [26, 14, 84])
        for row, (name, value) in enumerate(settings.items(), start=_HEADER + 1):
            setting = SETTING_COLUMNS[name]
            sheet.write(row, 0, name)
            look = self._look(num_format=_number_format(setting), align="right")
            sheet.write(row, 1, default_of(setting) if value is None else value, look)
            sheet.write(row, 2, setting.help, self._look(font_color="#595959", indent=1))
            sheet.data_validation(row, 1, row, 1, rule(setting))

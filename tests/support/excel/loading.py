"""A workbook file into the object model."""

import datetime
import warnings

import openpyxl
from openpyxl.utils import quote_sheetname
from openpyxl.utils.datetime import to_excel

from tests.support.excel.basics import ERROR_TEXT
from tests.support.excel.charts import Chart, ChartObject, Series
from tests.support.excel.sheets import HIDDEN, VERY_HIDDEN, VISIBLE, Sheet, Worksheet

_ERRORS = {text: error for error, text in ERROR_TEXT.items()}
_STATES = {"visible": VISIBLE, "hidden": HIDDEN, "veryHidden": VERY_HIDDEN}


def load(path, book):
    """Adds the sheets to the book, and returns each name with its formula."""
    with warnings.catch_warnings(action="ignore"):
        saved = openpyxl.load_workbook(path, data_only=True)
    names = [(name, f"={item.attr_text}") for name, item in saved.defined_names.items()]
    for title in saved.sheetnames:
        page = saved[title]
        sheet = Worksheet(book, title) if page in saved.worksheets else Sheet(book, title)
        sheet.visible = _STATES[page.sheet_state]
        book.sheets.append(sheet)
        if page in saved.worksheets:
            _fill(sheet, page)
            names += [(f"{quote_sheetname(title)}!{n}", f"={v.attr_text}") for n, v in page.defined_names.items()]
    for page in saved.worksheets:
        _draw(book.Worksheets(page.title), page)
    book.ActiveSheet = book.sheets[0]
    return names


def _fill(sheet, page):
    for cell in page._cells.values():
        sheet.put((cell.row, cell.column), _value(cell))
        if cell.has_style:
            sheet.looks[cell.row, cell.column] = look_of(cell)
    sheet.merged = [sheet.Range(merged.coord) for merged in page.merged_cells.ranges]
    sheet.hidden_rows = {row for row, line in page.row_dimensions.items() if line.hidden}
    _lay_out(sheet, page)
    for table in page.tables.values():
        sheet.add_table(table.displayName, table.ref, bool(table.totalsRowCount), table.headerRowCount != 0)
    for pivot in page._pivots:
        sheet.add_pivot(pivot.name, pivot.location.ref)


def look_of(cell):
    font = cell.font
    look = {"format": cell.number_format, "strike": bool(font.strike), "bold": bool(font.b), "size": font.sz}
    look |= {"wrap": bool(cell.alignment.wrap_text), "color": _color(font.color, 0)}
    return look | {"fill": _color(cell.fill.fgColor if cell.fill.fill_type else None, 0xFFFFFF)}


def _color(color, default):
    """Excel's number for a colour has red in its lowest byte."""
    if color is None or color.type != "rgb":
        return default
    return int.from_bytes(bytes.fromhex(color.rgb[-6:]), "little")


def _lay_out(sheet, page):
    for line in page.column_dimensions.values():
        sheet.widths |= dict.fromkeys(range(line.min, min(line.max, 200) + 1), line.width)
    sheet.heights = {row: line.height for row, line in page.row_dimensions.items() if line.height}
    frozen = int(page.sheet_view.pane.ySplit or 0) if page.sheet_view.pane else 0
    sheet.view |= {"DisplayGridlines": page.sheet_view.showGridLines is not False}
    sheet.view |= {"FreezePanes": bool(frozen), "SplitRow": frozen}
    setup = sheet.PageSetup
    setup.PrintArea = (page.print_area or "").rpartition("!")[2]
    setup.PrintTitleRows = page.print_title_rows or ""
    setup.Orientation = 2 if page.page_setup.orientation == "landscape" else 1
    if page.sheet_properties.pageSetUpPr and page.sheet_properties.pageSetUpPr.fitToPage:
        setup.Zoom, setup.FitToPagesTall = False, 1 if page.page_setup.fitToHeight is None else False


def _draw(sheet, page):
    """Only column charts are known."""

    def cells(reference):
        name, _, cells = reference.f.rpartition("!")
        return sheet.Parent.Worksheets(name.strip("'").replace("''", "'")).Range(cells)

    for drawn in (drawn for drawn in page._charts if drawn.tagname == "barChart"):
        series = [
            Series(
                Name=cells(one.tx.strRef),
                XValues=cells(one.cat.strRef or one.cat.numRef),
                Values=cells(one.val.numRef),
                fill=one.spPr.solidFill and one.spPr.solidFill.srgbClr,
                application=sheet.Application,
            )
            for one in drawn.series
        ]
        chart = Chart(series=series, stacked=drawn.grouping == "stacked", title=drawn.title.tx.rich.p[0].r[0].t)
        chart.axis_format, chart.labels = drawn.y_axis.numFmt.formatCode, drawn.x_axis.tickLblPos
        corner = drawn.anchor._from.row + 1, drawn.anchor._from.col + 1
        name = f"Chart {sheet.Application.next_number()}"
        sheet.charts.append(ChartObject(Name=name, Parent=sheet, Chart=chart, corner=corner))


def _value(cell):
    if cell.data_type == "e":
        return _ERRORS[cell.value]
    if isinstance(cell.value, datetime.date | datetime.time):
        return float(to_excel(cell.value))
    return float(cell.value) if type(cell.value) is int else cell.value

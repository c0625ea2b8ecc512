"""Range, and the formats of its cells."""

import datetime
import re
from decimal import Decimal
from typing import NamedTuple

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils import get_column_letter

from tests.support.excel.basics import ERROR_TEXT, GERMAN_ERROR_TEXT, Error, Part, Refused, swap_separators

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
_MONEY = re.compile("[$€£]")
EPOCH = datetime.datetime(1899, 12, 30)


class Formula(NamedTuple):
    text: str


def typed(value):
    """Excel takes assigned text as if it were typed."""
    if not isinstance(value, str):
        return value if value is None or isinstance(value, bool) else float(value)
    if value.startswith("'"):
        return value[1:]
    if re.fullmatch(r"[-+]?\d+\.?\d*", value):
        return float(value)
    return Formula(value) if value.startswith(("=", "+", "-", "@")) else value or None


def look(name, default=None):
    """A property that each cell has. A range whose cells differ gives Null."""

    def get(self):
        found = {self.sheet.looks.get(cell, {}).get(name, default) for cell in self.cells}
        return found.pop() if len(found) == 1 else None

    def put(self, value):
        self.sheet.change()
        for cell in self.cells:
            self.sheet.looks.setdefault(cell, {})[name] = value

    return property(get, put)


class Font(Part):
    Bold, Size, Color = look("bold", False), look("size", 11), look("color", 0)
    Strikethrough = look("strike", False)


class Interior(Part):
    Color = look("fill", 0xFFFFFF)


class Range(Part):
    def __init__(self, sheet, top, left, bottom, right):
        self.sheet, self.edges = sheet, (top, left, bottom, right)
        self.rows, self.columns = range(top, bottom + 1), range(left, right + 1)

    cells = property(lambda self: [(row, column) for row in self.rows for column in self.columns])
    Worksheet = property(lambda self: self.sheet)
    Row, Column = property(lambda self: self.rows[0]), property(lambda self: self.columns[0])
    Rows = property(lambda self: Lines(self, across=True))
    Columns = property(lambda self: Lines(self, across=False))
    Count = property(lambda self: len(self.rows) * len(self.columns))
    Top, Left = property(lambda self: 15.0 * (self.Row - 1)), property(lambda self: 48.0 * (self.Column - 1))
    EntireRow = property(lambda self: Range(self.sheet, self.Row, 1, self.rows[-1], LAST_COLUMN))
    Font = property(lambda self: Font(sheet=self.sheet, cells=self.cells))
    Interior = property(lambda self: Interior(sheet=self.sheet, cells=self.cells))
    WrapText, HorizontalAlignment, IndentLevel = look("wrap", False), look("align", 1), look("indent", 0)
    format = look("format", "General")

    def Item(self, RowIndex, ColumnIndex):
        row, column = self.Row + RowIndex - 1, self.Column + ColumnIndex - 1
        return Range(self.sheet, row, column, row, column)

    __call__ = Item

    def holds(self, row, column):
        return row in self.rows and column in self.columns

    @property
    def Address(self):
        corners = (self.edges[:2], self.edges[2:])
        if len(self.columns) == LAST_COLUMN:
            return f"${self.Row}:${self.rows[-1]}"
        return ":".join(dict.fromkeys(f"${get_column_letter(column)}${row}" for row, column in corners))

    def block(self, read):
        """One cell is a scalar, and more are rows of values."""
        rows = tuple(tuple(read((row, column)) for column in self.columns) for row in self.rows)
        return rows[0][0] if self.Count == 1 else rows

    def _by_format(self, cell):
        value, code = self.sheet.values.get(cell), self.sheet.format_of(cell)
        if type(value) is not float:
            return value
        if is_date_format(code):
            return EPOCH + datetime.timedelta(days=value)
        return round(Decimal(value), 4) if _MONEY.search(code) else value

    def shown(self, cell):
        value, german = self.sheet.values.get(cell), self.sheet.Application.german
        if isinstance(value, Error):
            return (GERMAN_ERROR_TEXT if german else ERROR_TEXT)[value]
        if type(value) is not float:
            return "" if value is None else str(value)
        text = f"{value:,.2f}" if self.sheet.format_of(cell) == "#,##0.00" else f"{value:g}"
        if len(text) > self.sheet.widths.get(cell[1], 8.43):
            return "####"
        return swap_separators(text) if german else text

    Value2 = property(lambda self: self.block(self.sheet.values.get))

    @property
    def Value(self):
        return self.block(self._by_format)

    @Value.setter
    def Value(self, given):
        self.sheet.change()
        if self.sheet.AutoFilterMode and self.sheet.hidden_rows.intersection(self.rows):
            raise Refused("An array does not land where it should in filtered rows")
        for row, column in self.cells:
            value = given[row - self.Row][column - self.Column] if isinstance(given, list | tuple) else given
            self.sheet.put((row, column), typed(value))

    @property
    def NumberFormat(self):
        return self.format and self.sheet.Application.spoken_format(self.format)

    @NumberFormat.setter
    def NumberFormat(self, code):
        self.format = self.sheet.Application.heard_format(code)

    @property
    def ColumnWidth(self):
        return self.sheet.widths.get(self.Column, 8.43)

    @ColumnWidth.setter
    def ColumnWidth(self, width):
        if not 0 <= width <= 255:
            raise Refused("Unable to set the ColumnWidth property")
        self.sheet.change()
        self.sheet.widths |= dict.fromkeys(self.columns, width)

    def _whole_rows(self):
        if len(self.columns) < LAST_COLUMN:
            raise Refused("Hidden needs an entire row")
        return self.rows

    @property
    def Hidden(self):
        return self._whole_rows()[0] in self.sheet.hidden_rows

    @Hidden.setter
    def Hidden(self, hide):
        self.sheet.change()
        others = {row for row in self.sheet.hidden_rows if row not in self._whole_rows()}
        self.sheet.hidden_rows = others | set(self.rows if hide else ())

    def AutoFilter(self, Field=None, Criteria1=None, Operator=None, Criteria2=None, VisibleDropDown=None):
        # Without arguments, Excel turns the arrows on or off.
        self.sheet.AutoFilterMode = Field is not None or not self.sheet.AutoFilterMode

    @property
    def MergeCells(self):
        found = {any(merged.holds(*cell) for merged in self.sheet.merged) for cell in self.cells}
        return found.pop() if len(found) == 1 else None

    @property
    def MergeArea(self):
        if self.Count > 1:
            raise Refused("MergeArea needs a single cell")
        return next((merged for merged in self.sheet.merged if merged.holds(self.Row, self.Column)), self)

    @property
    def RowHeight(self):
        return self.sheet.heights.get(self.Row, 15)

    @RowHeight.setter
    def RowHeight(self, points):
        if not 0 <= points <= 409:
            raise Refused("Unable to set the RowHeight property")
        self.sheet.change()
        self.sheet.heights |= dict.fromkeys(self.rows, points)

    def Clear(self):
        """A Table or pivot inside the range goes with it. Rows that a filter hides are passed over."""
        sheet = self.sheet
        sheet.change()
        passed_over = sheet.hidden_rows if sheet.AutoFilterMode else ()
        for store in (sheet.values, sheet.looks):
            for cell in [cell for cell in store if self.holds(*cell) and cell[0] not in passed_over]:
                del store[cell]
        for kept in (sheet.tables, sheet.pivots):
            kept[:] = [item for item in kept if not self.holds(*item.cells.edges[2:])]
        sheet.merged = [merged for merged in sheet.merged if not self.holds(*merged.edges[2:])]

    def Copy(self, Destination):
        """Merged cells go along, and so do charts. Whole rows take their heights, and whole columns their widths."""
        source, target = self.sheet, Destination.sheet
        source.Application.maybe_refuse("Copy")
        down, right = Destination.Row - self.Row, Destination.Column - self.Column
        if any(sheet.AutoFilterMode and sheet.hidden_rows for sheet in (source, target)):
            raise Refused("Filtered rows are neither copied nor filled")
        if self.rows[-1] + down > target.Parent.last_row:
            raise Refused("The copy area and the paste area are not the same size")
        covered = self._moved(target, down, right)
        covered.Clear()
        for (row, column), value in source.values.items():
            if self.holds(row, column):
                target.values[row + down, column + right] = value
        for (row, column), look in source.looks.items():
            if self.holds(row, column):
                target.looks[row + down, column + right] = dict(look)
        target.merged += [part._moved(target, down, right) for part in source.merged if self.holds(*part.edges[:2])]
        for chart in list(source.charts) if source.Application.CopyObjectsWithCells else ():
            if self.holds(*chart.corner):
                target.charts.append(chart.copied(target, (chart.corner[0] + down, chart.corner[1] + right)))
        if len(self.columns) == LAST_COLUMN:
            target.heights = _copied_sizes(source.heights, self.rows, target.heights, covered.rows)
        if len(self.rows) == LAST_ROW:
            target.widths = _copied_sizes(source.widths, self.columns, target.widths, covered.columns)

    def _moved(self, sheet, down, right):
        return Range(sheet, self.Row + down, self.Column + right, self.rows[-1] + down, self.columns[-1] + right)

    def Select(self):
        if self.sheet.Application.ActiveSheet is not self.sheet:
            raise Refused("Select method of Range class failed")
        self.sheet.selection = self.Address.replace("$", "")


def _copied_sizes(sizes, copied, before, covered):
    kept = {at: size for at, size in before.items() if at not in covered}
    return kept | {at - copied[0] + covered[0]: size for at, size in sizes.items() if at in copied}


class Lines(Part):
    """A range's Rows or Columns."""

    def __init__(self, whole, across):
        self.whole, self.across = whole, across

    Count = property(lambda self: len(self.whole.rows if self.across else self.whole.columns))

    def Item(self, Index):
        top, left, bottom, right = self.whole.edges
        if self.across:
            return Range(self.whole.sheet, top + Index - 1, left, top + Index - 1, right)
        return Range(self.whole.sheet, top, left + Index - 1, bottom, left + Index - 1)

    __call__ = Item

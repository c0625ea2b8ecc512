"""Worksheets, chart sheets, and their collections."""

import itertools
import re

from openpyxl.utils import range_boundaries

from tests.support.excel.basics import Collection, Part, Refused
from tests.support.excel.cells import LAST_COLUMN, LAST_ROW, Range
from tests.support.excel.charts import ChartObjects

VISIBLE, HIDDEN, VERY_HIDDEN = -1, 0, 2


class Sheet(Part):
    """A chart sheet is no more than this. `changes` counts everything that was done to it."""

    def __init__(self, book, name):
        self.Parent, self.Application = book, book.Application
        self.name, self.visible, self.changes, self.ProtectContents = name, VISIBLE, 0, False
        self.view = {"DisplayGridlines": True, "FreezePanes": False, "ScrollRow": 1, "SplitRow": 0, "SplitColumn": 0}

    Index = property(lambda self: self.Parent.sheets.index(self) + 1)

    def change(self):
        if self.ProtectContents:
            raise Refused("The cell or chart you're trying to change is on a protected sheet")
        self.changes += 1

    def rearrange(self):
        self.Parent.rearrange()
        self.changes += 1

    @property
    def Name(self):
        return self.name

    @Name.setter
    def Name(self, name):
        taken = [sheet.name.lower() for sheet in self.Parent.sheets if sheet is not self]
        if name.lower() in taken or not re.fullmatch(r"[^\[\]:*?/\\]{1,31}", name):
            raise Refused("That name is already taken, or is not valid")
        self.rearrange()
        self.name = name

    @property
    def Visible(self):
        return self.visible

    @Visible.setter
    def Visible(self, state):
        self.rearrange()
        self.visible = {True: VISIBLE}.get(state, int(state))
        self.Parent.settle()

    def Activate(self):
        if self.visible != VISIBLE:
            raise Refused("Activate method of Worksheet class failed")
        self.Parent.Activate()
        self.Parent.ActiveSheet, self.Parent.grouped = self, 1

    def Move(self, Before):
        if self.visible == VERY_HIDDEN:
            raise Refused("Move method of Worksheet class failed")
        self.rearrange()
        self.Parent.sheets.remove(self)
        self.Parent.sheets.insert(Before.Index - 1, self)

    def Delete(self):
        if self.Application.DisplayAlerts:
            raise Refused("Excel would ask the user first")
        self.rearrange()
        self.Parent.sheets.remove(self)
        self.Parent.settle()


class Worksheet(Sheet):
    def __init__(self, book, name):
        super().__init__(book, name)
        self.heights = {}
        self.values, self.looks, self.widths, self.hidden_rows = {}, {}, {}, set()
        self.merged, self.tables, self.pivots, self.charts = [], [], [], []
        self.AutoFilterMode, self.selection = False, "A1"
        self.PageSetup = PageSetup(
            PrintArea="", PrintTitleRows="", Orientation=1, Zoom=100, FitToPagesWide=1, FitToPagesTall=1
        )

    Cells = property(lambda self: Range(self, 1, 1, LAST_ROW, LAST_COLUMN))
    Rows, Columns = property(lambda self: self.Cells.Rows), property(lambda self: self.Cells.Columns)
    ListObjects = property(lambda self: ListObjects(self.tables))

    def put(self, cell, value):
        self.values[cell] = value
        if value is None:
            del self.values[cell]

    def format_of(self, cell):
        return self.looks.get(cell, {}).get("format", "General")

    def add_table(self, name, cells, totals=False, header=True):
        area = self.Range(cells)
        self.tables.append(ListObject(Name=name, Range=area, ShowTotals=totals, ShowHeaders=header, cells=area))

    def add_pivot(self, name, cells):
        self.pivots.append(Part(Name=name, cells=self.Range(cells)))

    def Range(self, Cell1, Cell2=None):
        edges = []
        for corner in (corner for corner in (Cell1, Cell2) if corner is not None):
            if isinstance(corner, str):
                left, top, right, bottom = range_boundaries(corner)
                corner = Range(self, top, left, bottom, right)
            if corner.sheet is not self:
                raise Refused("Method Range of object Worksheet failed")
            edges.append(corner.edges)
        tops, lefts, bottoms, rights = zip(*edges)
        return Range(self, min(tops), min(lefts), max(bottoms), max(rights))

    @property
    def UsedRange(self):
        """It takes in formatted cells, and need not start at A1."""
        rows, columns = zip(*([*self.values, *self.looks] or [(1, 1)]))
        return Range(self, min(rows), min(columns), max(rows), max(columns))

    def ChartObjects(self, Index=None):
        return ChartObjects(self) if Index is None else ChartObjects(self).Item(Index)

    def Copy(self, Before=None, After=None):
        """The copy has all that this sheet has. Its charts read the copy where they read this sheet."""
        book = (Before or After).Parent
        book.rearrange()
        names = (f"{self.name} ({count})" if count > 1 else self.name for count in itertools.count(1))
        taken = [sheet.name.lower() for sheet in book.sheets]
        twin = Worksheet(book, next(name for name in names if name.lower() not in taken))
        self.Cells.Copy(twin.Cells)
        twin.charts = [chart.copied(twin, chart.corner) for chart in self.charts]
        for series in (series for chart in twin.charts for series in chart.Chart.series):
            for member, cells in vars(series).items():
                if isinstance(cells, Range) and cells.sheet is self:
                    vars(series)[member] = Range(twin, *cells.edges)
        twin.view, twin.PageSetup = dict(self.view), PageSetup(**vars(self.PageSetup))
        book.sheets.insert(After.Index if After else Before.Index - 1, twin)
        twin.Activate()

    def PivotTables(self):
        return PivotTables(self.pivots)

    def Evaluate(self, Name):
        return self.Application.evaluate(Name, self.Parent)


class PageSetup(Part):
    pass


class ListObject(Part):
    pass


class ListObjects(Collection):
    pass


class PivotTables(Collection):
    pass


class Sheets(Collection):
    def __init__(self, book, kind):
        self.Parent, self.kind = book, kind

    items = property(lambda self: [sheet for sheet in self.Parent.sheets if isinstance(sheet, self.kind)])

    def Add(self, Before=None, After=None, Count=None):
        """Count defaults to the number of selected sheets."""
        book = self.Parent
        book.rearrange()
        at = After.Index if After else (Before or book.ActiveSheet).Index - 1
        for _ in range(Count or book.grouped):
            book.sheets.insert(at, Worksheet(book, f"Sheet{book.Application.next_number()}"))
        book.ActiveSheet, book.grouped = book.sheets[at], 1
        return book.ActiveSheet

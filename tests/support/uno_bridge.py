"""Runs in LibreOffice's Python. Each line of input is a call to Document, and each line of output its answer.

An area is [sheet, top, left, bottom, right], counted from 1.
"""

import json
import re
import secrets
import sys
import time

import uno
from com.sun.star.awt import Rectangle
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import Locale

ENGLISH = Locale("en", "US", "")


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def edges(address):
    return [address.StartRow + 1, address.StartColumn + 1, address.EndRow + 1, address.EndColumn + 1]


class Document:
    def __init__(self, pipe):
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
        for _ in range(600):
            try:
                context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
                break
            except NoConnectException:
                time.sleep(0.1)
        self.desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        self.book = next(iter(self.desktop.Components), None)

    def open(self, url):
        if self.book:
            self.book.close(True)
        self.book = self.desktop.loadComponentFromURL(url, "_blank", 0, options(Hidden=True, MacroExecutionMode=4))
        return self.sheets()

    def open_beside(self, url):
        self.beside, self.borrowed = self.desktop.loadComponentFromURL(url, "_blank", 0, options(Hidden=True)), {}

    def close_beside(self):
        for name in self.borrowed.values():
            self.delete_sheet(name)
        self.beside.close(True)

    def import_sheet(self, name):
        """Charts are drawn again from the cells that they read, since LibreOffice would cut them off from those."""
        charts, areas = self.beside.Sheets[name].Charts, []
        for chart in charts.ElementNames:
            top, left, bottom, right = zip(*map(edges, charts[chart].Ranges))
            areas.append([min(top), min(left), max(bottom), max(right)])
            charts.removeByName(chart)
        self.add_sheet(name)
        sheet, source = self.book.Sheets[name], self.beside.CurrentController
        used = self.beside.Sheets[name].createCursor()
        used.gotoEndOfUsedArea(True)
        source.ActiveSheet = self.beside.Sheets[name]
        source.select(self.beside.Sheets[name].getCellRangeByPosition(0, 0, 40, used.RangeAddress.EndRow))
        self.select([name, 1, 1, 1, 1])
        self.book.CurrentController.insertTransferable(source.getTransferable())
        for area in areas:
            self._add_chart(sheet.Name, [sheet.Name, *area])
        return sheet.Name

    def borrow(self, name):
        """The name that a sheet of the second workbook has in this one, until that is closed."""
        if name not in self.borrowed:
            self.beside.Sheets[name].Name = alias = f"borrowed{len(self.borrowed)}"
            self.borrowed[name] = self.import_sheet(alias)
        return self.borrowed[name]

    def save_as(self, url, kind):
        self.book.storeToURL(url, options(FilterName=kind))

    def press(self, sheet, caption):
        """Run whichever macro the button of this caption is tied to."""
        form = self.book.Sheets[sheet].DrawPage.Forms[0]
        (at,) = [at for at in range(form.Count) if form[at].Label == caption]
        self.book.ScriptProvider.getScript(form.getScriptEvents(at)[0].ScriptCode).invoke((), (), ())

    def calculate(self):
        self.book.calculateAll()

    def sheets(self):
        return list(self.book.Sheets.ElementNames)

    def add_sheet(self, name):
        self.book.Sheets.insertNewByName(name, self.book.Sheets.Count)

    def delete_sheet(self, name):
        self.book.Sheets.removeByName(name)

    def visible(self, name, *value):
        if value:
            self.book.Sheets[name].IsVisible = value[0]
        return self.book.Sheets[name].IsVisible

    def names(self):
        """In Excel's spelling."""
        found = [(name, self.book.NamedRanges[name].Content) for name in self.book.NamedRanges.ElementNames]
        return [[name, "=" + re.sub(r"\$('[^']+'|\w+)\.", r"\1!", text).replace(";", ",")] for name, text in found]

    def tables(self, sheet):
        number, ranges = self.sheets().index(sheet), self.book.DatabaseRanges
        found = [(name, ranges[name]) for name in ranges.ElementNames]
        return [
            [name, edges(table.DataArea), table.TotalsRow] for name, table in found if table.DataArea.Sheet == number
        ]

    def _cells(self, area):
        sheet, top, left, bottom, right = area
        return self.book.Sheets[sheet].getCellRangeByPosition(left - 1, top - 1, right - 1, bottom - 1)

    def used(self, sheet):
        cursor = self.book.Sheets[sheet].createCursor()
        cursor.gotoEndOfUsedArea(False)
        return [1, 1, *edges(cursor.RangeAddress)[2:]]

    def get(self, area):
        """An error arrives as None, and a blank as empty text."""
        return self._cells(area).DataArray

    def put(self, area, rows):
        """As Excel takes what is assigned: text is parsed as if typed, unless it starts with an apostrophe."""
        cells = self._cells(area)
        cells.DataArray = [[v[1:] if isinstance(v, str) and v.startswith("'") else v for v in row] for row in rows]
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                if isinstance(value, str) and re.match(r"[=+@]|[-0-9.]+$", value):
                    cells.getCellByPosition(c, r).Formula = value

    def clear(self, sheet):
        """As Excel's Clear, which takes a merge for a format."""
        self.book.Sheets[sheet].getCellRangeByName("A1:AZ2000").merge(False)
        self.book.Sheets[sheet].clearContents(1 | 2 | 4 | 16 | 32)

    def copy(self, area, target):
        """As Excel does it: the charts come along, and read what they read before."""
        sheet, charts = self.book.Sheets[target[0]], self.book.Sheets[area[0]].Charts
        self._cells(target).merge(False)
        sheet.copyRange(self._cells(target).getCellByPosition(0, 0).CellAddress, self._cells(area).RangeAddress)
        for chart in sheet.Charts.ElementNames:
            sheet.Charts.removeByName(chart)
        for chart in charts.ElementNames:
            (read, *_) = charts[chart].Ranges
            self._add_chart(target[0], [self.sheets()[read.Sheet], *edges(read)])

    def style(self, area, name, value):
        cells, formats = self._cells(area), self.book.NumberFormats
        if name == "NumberFormat":
            key = formats.queryKey(value, ENGLISH, False)
            value = key if key >= 0 else formats.addNew(value, ENGLISH)
        setattr(cells.Columns if name == "Width" else cells, name, value)

    def number_format(self, area):
        """None when the cells differ."""
        keys = {part.NumberFormat for part in self._cells(area).UniqueCellFormatRanges}
        return self.book.NumberFormats.getByKey(keys.pop()).FormatString if len(keys) == 1 else None

    def merge_area(self, area):
        cursor = self.book.Sheets[area[0]].createCursorByRange(self._cells(area))
        cursor.collapseToMergedArea()
        return edges(cursor.RangeAddress)

    def merged(self, area):
        """None when only some of the cells are."""
        any_merged = self._cells(area).getIsMerged()
        return None if any_merged and area[1:3] != area[3:] else any_merged

    def charts(self, sheet):
        charts = self.book.Sheets[sheet].Charts
        return [[name, edges(charts[name].Ranges[0])] for name in charts.ElementNames]

    def _add_chart(self, sheet, source):
        read = (self._cells(source).RangeAddress,)
        self.book.Sheets[sheet].Charts.addNewByName(secrets.token_hex(4), Rectangle(0, 0, 9000, 6000), read, True, True)

    def link_chart(self, name, source):
        self.book.Sheets[source[0]].Charts[name].Ranges = (self._cells(source).RangeAddress,)

    def delete_chart(self, sheet, name):
        self.book.Sheets[sheet].Charts.removeByName(name)

    def select(self, area):
        self.book.CurrentController.ActiveSheet = self.book.Sheets[area[0]]
        self.book.CurrentController.select(self._cells(area))

    def selection(self):
        return self.book.CurrentSelection.AbsoluteName.replace("$", "")


if __name__ == "__main__":
    document = Document(sys.argv[1])
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        try:
            reply = None, getattr(document, method)(*arguments)
        except Exception as error:
            reply = repr(error), None
        print(json.dumps(reply), flush=True)

"""The application, its workbooks and their windows and names."""

import re
from pathlib import Path

from tests.support.excel.basics import Collection, Error, Part, Refused, swap_separators
from tests.support.excel.cells import LAST_ROW
from tests.support.excel.loading import load
from tests.support.excel.sheets import VISIBLE, Sheet, Sheets, Worksheet

_COUNT = re.compile(r"(.+[(,;])'(?:\[(.+)\])?(.+)'!([A-Z0-9:$]+)\)")
_PLACE = re.compile(r"'(?:\[(.+)\])?(.+)'!([A-Z0-9:$]+)")
_GERMAN = {
    "SERIES": "DATENREIHE",
    "COUNTA(": "ANZAHL2(",
    "SUBTOTAL(": "TEILERGEBNIS(",
    "OFFSET(": "BEREICH.VERSCHIEBEN(",
    ",": ";",
}


class Application(Part):
    """The members in lower case are for tests to set and read.

    german: the user's language and separators.
    in_english: whether the call that is under way is understood in English all the same.
    meanwhile: what the user does when the status bar shows a text.
    busy: how many Apple events will time out, as they do while a dialog is open.
    refuses: a member's name, and how many more uses of it will succeed before one is refused.
    statuses: how many of the calls set the status bar, which depends on the clock.
    opened: every file that was opened.
    """

    Version, Hwnd, pid = "16.0", 7001, 700

    def __init__(self):
        self.ScreenUpdating = self.EnableEvents = self.DisplayAlerts = self.PrintCommunication = True
        self.Calculation, self.status, self.ActiveWorkbook, self.books = -4105, False, None, []
        self.CopyObjectsWithCells, self.refuses, self.opened, self.early_bound = True, {}, [], False
        self.statuses = 0
        self.german, self.in_english, self.english_scripts = False, False, False
        self.meanwhile, self.busy, self.boxes_left_open, self.may_be_controlled = {}, 0, False, True
        self.alerts, self.refusals, self.unknown_members, self.calls, self.numbers = [], [], [], 0, 0

    Application = property(lambda self: self)
    Workbooks = property(lambda self: Workbooks(self))
    ActiveSheet = property(lambda self: self.ActiveWorkbook.ActiveSheet)
    ActiveWindow = property(lambda self: self.ActiveWorkbook.Windows(1))
    local = property(lambda self: self.german and not self.in_english)

    def next_number(self):
        self.numbers += 1
        return self.numbers

    @property
    def StatusBar(self):
        return self.status

    @StatusBar.setter
    def StatusBar(self, text):
        self.status, self.statuses = text, self.statuses + 1
        for shown in [shown for shown in self.meanwhile if shown in str(text)]:
            self.meanwhile.pop(shown)()

    def Calculate(self):
        """Formulas keep the values that they were saved with."""

    def maybe_refuse(self, member):
        if member in self.refuses:
            self.refuses[member] -= 1
            if self.refuses[member] == -1:
                raise Refused(f"{member} failed")

    def range_at(self, place):
        """The cells at '[Book]Sheet'!A1."""
        book, sheet, cells = (part and part.replace("''", "'") for part in _PLACE.fullmatch(place).groups())
        return (self.Workbooks(book) if book else self.ActiveWorkbook).Worksheets(sheet).Range(cells)

    def International(self, Index=None):
        """xlDecimalSeparator, xlThousandsSeparator, xlListSeparator, xlCurrencyCode and xlGeneralFormatName."""
        settings = (",", ".", ";", "€", "Standard") if self.german else (".", ",", ",", "$", "General")
        known = dict(zip((3, 4, 5, 25, 26), settings))
        return tuple(known.get(index) for index in range(1, 46)) if Index is None else known[Index]

    def spoken_format(self, code):
        return swap_separators(code).replace("General", "Standard") if self.local else code

    def heard_format(self, code):
        if self.local and code == "General":
            raise Refused("Unable to set the NumberFormat property")
        return swap_separators(code).replace("Standard", "General") if self.local else code

    def spoken_formula(self, formula):
        for english, german in _GERMAN.items() if self.local else ():
            formula = formula.replace(english, german)
        return formula

    def Evaluate(self, Name):
        return self.evaluate(Name, self.ActiveWorkbook)

    def evaluate(self, formula, book):
        """Only counts are known. Like Excel, it answers anything else with an error value."""
        found = _COUNT.fullmatch(formula)
        functions = [self.spoken_formula(start) for start in ("COUNTA(", "SUBTOTAL(103,")]
        if not found or found[1] not in functions or len(formula) > 255:
            return Error.NAME
        try:
            book = self.Workbooks(found[2].replace("''", "'")) if found[2] else book
            cells = book.Worksheets(found[3].replace("''", "'")).Range(found[4])
        except Refused:
            return Error.REF
        left_out = cells.sheet.hidden_rows if found[1] == functions[1] else ()
        return float(sum(cells.holds(row, column) and row not in left_out for row, column in cells.sheet.values))


class Workbooks(Collection):
    def __init__(self, application):
        self.Application, self.items = application, application.books

    def Open(self, Filename, *options):
        self.Application.maybe_refuse("Open")
        path = Path(Filename)
        self.Application.opened.append(path)
        if not path.is_file() or path.name.lower() in [book.Name.lower() for book in self.items]:
            raise Refused(f"{path} cannot be opened")
        book = Workbook(self.Application, path)
        for name, formula in load(path, book):
            book.names.append(Name(Name=name, formula=formula, application=self.Application))
        self.items.append(book)
        book.Activate()
        return book


class Workbook(Part):
    """`grouped` is how many sheets are selected."""

    def __init__(self, application, path):
        self.Application, self.Name, self.FullName = application, path.name, str(path)
        self.sheets, self.names, self.ActiveSheet, self.grouped, self.ProtectStructure = [], [], None, 1, False
        self.last_row = LAST_ROW

    Sheets, Worksheets = property(lambda self: Sheets(self, Sheet)), property(lambda self: Sheets(self, Worksheet))
    Windows = property(lambda self: Windows([Window(book=self)]))

    @property
    def Names(self):
        """A sheet's page set-up is kept in names too."""
        names = list(self.names)
        for sheet in self.Worksheets:
            scope = "'" + sheet.Name.replace("'", "''") + "'"
            page = sheet.PageSetup
            for name, cells in (("Print_Area", page.PrintArea), ("Print_Titles", page.PrintTitleRows)):
                if cells:
                    names.append(
                        Name(Name=f"{scope}!{name}", formula=f"={scope}!{cells}", application=self.Application)
                    )
        return Names(names)

    def PivotCaches(self):
        return PivotCaches([pivot for sheet in self.Worksheets for pivot in sheet.pivots])

    def rearrange(self):
        if self.ProtectStructure:
            raise Refused("The workbook is protected and cannot be changed")

    def settle(self):
        """Another sheet becomes the active one when that is hidden or deleted."""
        shown = [sheet for sheet in self.sheets if sheet.visible == VISIBLE]
        if self.ActiveSheet not in shown:
            self.ActiveSheet = shown[-1]

    def Activate(self):
        self.Application.ActiveWorkbook = self

    def Close(self, SaveChanges=None):
        self.Application.books.remove(self)
        if self.Application.ActiveWorkbook is self:
            self.Application.ActiveWorkbook = next(iter(self.Application.books), None)


class Names(Collection):
    pass


class PivotCaches(Collection):
    pass


class Windows(Collection):
    pass


class Name(Part):
    RefersTo = property(lambda self: self.application.spoken_formula(self.formula))


def _of_the_active_sheet(name):
    def put(window, value):
        window.book.ActiveSheet.changes += 1
        window.book.ActiveSheet.view[name] = value

    return property(lambda window: window.book.ActiveSheet.view[name], put)


class Window(Part):
    DisplayGridlines, FreezePanes, ScrollRow, SplitRow, SplitColumn = map(
        _of_the_active_sheet, ("DisplayGridlines", "FreezePanes", "ScrollRow", "SplitRow", "SplitColumn")
    )

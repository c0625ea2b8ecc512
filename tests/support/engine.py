"""An xlwings engine over LibreOffice, so that the real entry points run through xlwings' real converters.

Run as a script, it does what Excel's RunPython does: PIPE COMMAND REPORT.
"""

import json
import sys
from pathlib import Path
from types import SimpleNamespace

import xlwings
from openpyxl.utils import range_boundaries

from tests.support.office import Remote
from xlopt.tables.source import Area


def live_book(document):
    return xlwings.Book(impl=Book(document))


def _color(text):
    return int(text.removeprefix("#"), 16)


class Engine:
    name, type = "remote", "desktop"  # by this name, activating a sheet does not look for Excel

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(rows, dates, empty, numbers, err_to_str):
        error = "#N/A" if err_to_str else None
        return [[error if value is None else empty if value == "" else value for value in row] for row in rows]


class App:
    pid = 0

    def __init__(self, document):
        self.__dict__.update(history=[], alerts=[], engine=Engine, calculate=document.calculate)
        self.__dict__.update(screen_updating=True, enable_events=True, calculation="automatic", status_bar=False)
        self.__dict__.update(display_alerts=True, document=document)

    def __setattr__(self, name, value):
        self.history.append((name, value))
        self.__dict__[name] = value

    def activate(self, steal_focus): ...

    @property
    def books(self):
        return Books(self)

    def alert(self, prompt, title, buttons, mode, callback):
        self.alerts.append(prompt)


class Collection(list):
    def __call__(self, key):
        return self[key - 1] if isinstance(key, int) else next(item for item in self if item.name == key)

    def snapshot(self):
        return [(item.name, item) for item in self]


class Books:
    def __init__(self, app):
        self.app = app

    def __call__(self, name):
        raise KeyError(name)

    def open(self, path, *options):
        return Beside(self.app, Path(path))


class Beside:
    """A second workbook. LibreOffice copies cells only within one, so its sheets are brought in when they are used."""

    def __init__(self, app, path):
        self.app, self.name, self.document = app, path.name, app.document
        self.document.open_beside(path.as_uri())

    @property
    def sheets(self):
        return lambda name: SheetBeside(self, name)

    def close(self):
        self.document.close_beside()


class SheetBeside:
    def __init__(self, book, name):
        self.book, self.name, self.document = book, name, book.document

    cells = property(lambda self: Sheet(self.book, self.document.borrow(self.name)).cells)

    def copy(self, before, after):
        self.document.import_sheet(self.name)


class Book:
    name = "book"

    def __init__(self, document):
        self.document, self.app = document, App(document)

    def activate(self): ...

    @property
    def names(self):
        return Collection(SimpleNamespace(name=name, refers_to=text) for name, text in self.document.names())

    @property
    def sheets(self):
        def add(before=None, after=None, name=None):
            self.document.add_sheet(name)
            return Sheet(self, name)

        found = Collection(Sheet(self, name) for name in self.document.sheets())
        found.add = add
        return found


class Sheet:
    def __init__(self, book, name):
        self.book, self.name, self.document = book, name, book.document

    visible = property(
        lambda self: self.document.visible(self.name), lambda self, on: self.document.visible(self.name, on)
    )
    used_range = property(lambda self: Range(self, *self.document.used(self.name)))

    cells = property(lambda self: Range(self, 1, 1, 2000, 100))

    def range(self, first, second=None):
        if isinstance(first, str):
            left, top, right, bottom = range_boundaries(first)
            return Range(self, top, left, bottom, right)
        first, second = ((c.area[1], c.area[2]) if isinstance(c, Range) else c for c in (first, second or first))
        return Range(self, *first, *second)

    @property
    def tables(self):
        return Collection(
            SimpleNamespace(name=name, range=Range(self, *edges), show_totals=totals, show_headers=True)
            for name, edges, totals in self.document.tables(self.name)
        )

    @property
    def charts(self):
        def chart(name):
            return SimpleNamespace(
                name=name,
                delete=lambda: self.document.delete_chart(self.name, name),
                set_source_data=lambda cells, plot_by=None: self.document.link_chart(name, cells.area),
            )

        return Collection(chart(name) for name, _ in self.document.charts(self.name))

    def clear(self):
        self.document.clear(self.name)

    def delete(self):
        self.document.delete_sheet(self.name)

    def activate(self):
        self.range("A1").select()


def _style(name, convert=lambda value: value, get=None):
    return property(get, lambda self, value: self.document.style(self.area, name, convert(value)))


class Font:
    def __init__(self, cells):
        self.document, self.area = cells.document, cells.area

    bold, size, color = (
        _style("CharWeight", lambda on: 150 if on else 100),
        _style("CharHeight"),
        _style("CharColor", _color),
    )


class Range:
    api, max_cells_per_read, max_cells_per_write = True, None, None

    def __init__(self, sheet, top, left, bottom, right):
        self.sheet, self.document, self.area = sheet, sheet.document, [sheet.name, top, left, bottom, right]
        self.row, self.column, self.shape = top, left, (bottom - top + 1, right - left + 1)

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def __call__(self, row, column):
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    font = property(Font)
    address = property(lambda self: Area(*self.area).cells)
    merge_cells = property(lambda self: self.document.merged(self.area))
    merge_area = property(lambda self: Range(self.sheet, *self.document.merge_area(self.area)))
    number_format = _style("NumberFormat", get=lambda self: self.document.number_format(self.area))
    column_width = _style("Width", lambda characters: int(characters * 195))

    @property
    def raw_value(self):
        return self.document.get(self.area)

    @raw_value.setter
    def raw_value(self, rows):
        self.document.put(self.area, rows if isinstance(rows, list) else [[rows]])

    def copy(self, destination):
        self.document.copy(self.area, getattr(destination, "impl", destination).area)

    def select(self):
        self.document.select(self.area)


if __name__ == "__main__":
    pipe, command, report = sys.argv[1:]
    book = live_book(Remote(pipe))
    book.set_mock_caller()
    try:
        exec(command)
    finally:
        Path(report + ".part").write_text(json.dumps(book.impl.app.alerts))
        Path(report + ".part").rename(report)

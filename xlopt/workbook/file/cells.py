"""A workbook file as a source. Sheets are streamed, and only those that hold input."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import column_index_from_string, range_boundaries

from xlopt.errors import InputError
from xlopt.tables.number_formats import shown_by, telling_format
from xlopt.tables.source import MAX_CELLS, Area, CellValue, ExcelTable, Grid, Name, Unsaved, too_many_cells
from xlopt.workbook.file.cell_values import TRUE, as_date, stored_number, stored_value, text_of, unescaped
from xlopt.workbook.file.limits import MAX_NAMES, MAX_SHEETS, MAX_STYLES, MAX_TABLES, check_count
from xlopt.workbook.file.package import Package, relationship_id

_LOCAL_DATES = {*range(27, 37), *range(50, 59)}  # built-in formats of East Asian versions of Excel
_LOCAL_MONEY = (5, 6, 7, 8, 42, 44)  # built-in formats that show whichever currency the reader's computer has
_MAX_STRINGS = 4 * MAX_CELLS
_MAX_TAGS = 10 * MAX_CELLS  # in one part. A cell with a formula has six.
UNCALCULATED_ID = "124519"
_WIDE = 25  # cells in a row, as in a survey. From there on, a search of its text is quicker than a walk of its tree.
_PLAIN_NUMBER = re.compile(r'<c r="([A-Z]+)\d+"(?: s="(\d+)")?(?: t="n")?(?:><v>([-+.\dEe]+)</v></c>|/>)')


class _Style(NamedTuple):
    number_format: str
    struck: bool


def _area(sheet: str, cells: str) -> Area:
    left, top, right, bottom = range_boundaries(cells)
    return Area(sheet, int(top), int(left), int(bottom), int(right))


def _is_on(switch: "etree._Element | None") -> bool:
    return switch is not None and switch.get("val", "1") in TRUE


def _plain_numbers(row: etree._Element) -> list[tuple[str, str, str]]:
    """List the column, style and text of a row's cells from the first plain number or blank on.

    The list is empty unless all of those cells are such.
    """
    text = etree.tostring(row, encoding="unicode", with_tail=False)
    first = _PLAIN_NUMBER.search(text)
    found = _PLAIN_NUMBER.findall(text, first.start()) if first else []
    is_the_rest = 0 < len(found) <= len(row) and row[-len(found)].get("r", "").rstrip("0123456789") == found[0][0]
    return found if is_the_rest else []


class FileSource:
    """This Source reads a workbook file, and parses each sheet only when it is asked for."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self._cells = 0
        self._grids: dict[str, Grid] = {}
        with package.reading():
            package.check_whole([package.workbook, *package.related(package.workbook, "styles")[:1]])
            self._book = package.tree(package.workbook)
            links = package.relationships(package.workbook)
            sheets = self._book.find("{*}sheets").findall("{*}sheet")
            check_count(package.name, len(sheets), MAX_SHEETS, "sheets")
            self.sheet_names = [unescaped(sheet.get("name")) for sheet in sheets]
            linked = {name: links.get(relationship_id(sheet)) for name, sheet in zip(self.sheet_names, sheets)}
            self.parts = {name: link.part for name, link in linked.items() if link and link.kind == "worksheet"}
            if len({part.lower() for part in self.parts.values()}) < len(self.parts):
                raise ValueError("Two sheets share one part.")
            self.names = self._read_names()
            self.tables = self._read_tables()

    def _read_names(self) -> list[Name]:
        names = self._book.findall("{*}definedNames/{*}definedName")
        check_count(self.package.name, len(names), MAX_NAMES, "names")
        scopes = dict(enumerate(self.sheet_names))
        return [
            Name(
                unescaped(name.get("name")),
                unescaped(name.text or ""),
                scopes.get(int(name.get("localSheetId", -1)), ""),
            )
            for name in names
        ]

    def _read_tables(self) -> list[ExcelTable]:
        package = self.package
        listed = [(sheet, table) for sheet, part in self.parts.items() for table in package.related(part, "table")]
        check_count(package.name, len(listed), MAX_TABLES, "Tables")
        sheets = {table.lower(): sheet for sheet, table in listed}  # so that none is parsed twice
        package.check_whole(sheets)
        return [self._table(sheet, package.tree(table)) for table, sheet in sheets.items()]

    def _table(self, sheet: str, table: etree._Element) -> ExcelTable:
        name = table.get("displayName") or table.get("name")
        area = _area(sheet, table.get("ref"))
        return ExcelTable(name, area, table.get("totalsRowCount", "0") != "0", table.get("headerRowCount") != "0")

    @cached_property
    def _strings(self) -> list[str]:
        for part in self.package.related(self.package.workbook, "sharedStrings")[:1]:
            self._check_size(part, _MAX_STRINGS, b"si>")
            return [text_of(item) for item in self.package.stream(part, "si")]
        return []

    @cached_property
    def _styles(self) -> dict[str, _Style]:
        """Read the styles that bear on what a cell means, keyed by their number as a cell gives it."""
        found = {}
        for part in self.package.related(self.package.workbook, "styles")[:1]:
            styles = self.package.tree(part)
            check_count(self.package.name, max(map(len, styles), default=0), MAX_STYLES, "styles")
            own = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/{*}numFmt")}
            built_in = BUILTIN_FORMATS | dict.fromkeys(_LOCAL_DATES, "yyyy") | dict.fromkeys(_LOCAL_MONEY, "0")
            codes = {str(number): code for number, code in built_in.items()} | own
            fonts = styles.findall("{*}fonts/{*}font")
            struck = {str(at) for at, font in enumerate(fonts) if _is_on(font.find("{*}strike"))}
            for at, entry in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
                style = _Style(telling_format(codes.get(entry.get("numFmtId"), "")), entry.get("fontId") in struck)
                if any(style):
                    found[str(at)] = style
        return found

    @cached_property
    def _from_1904(self) -> bool:
        return any(settings.get("date1904") in TRUE for settings in self._book.iterfind("{*}workbookPr"))

    @cached_property
    def _never_calculated(self) -> bool:
        """XlsxWriter stores 0 for each formula, and marks the file like this until a spreadsheet saves it."""
        settings = self._book.find("{*}calcPr")
        marked = settings is not None and settings.get("calcId") == UNCALCULATED_ID
        return marked and settings.get("fullCalcOnLoad") in TRUE

    def _check_size(self, part: str, most: int, *tag_ends: bytes) -> int:
        """Count such elements in the part, which is far quicker than parsing. Raise InputError past `most`."""
        ends = tags = 0
        with self.package.open(part) as stream:
            while chunk := stream.read(2**20):
                ends += sum(map(chunk.count, tag_ends))
                tags += chunk.count(b"<")
                if ends // 2 > most or tags > _MAX_TAGS:
                    raise InputError(too_many_cells(self.package.name))
        self.package.check_streamed(part)
        return ends // 2

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            with self.package.reading():
                self._grids[sheet] = self._read_grid(sheet) if sheet in self.parts else Grid(sheet)
        return self._grids[sheet]

    def cell(self, sheet: str, row: int, column: int) -> CellValue:
        with self.package.reading():
            for at, cells in self._rows(sheet, Grid(sheet), []) if sheet in self.parts else ():
                if at >= row:
                    return cells.get(column) if at == row else None
        return None

    def has_table_or_pivot(self, sheet: str) -> bool:
        with self.package.reading():
            part = self.parts.get(sheet)
            return part is not None and any(self.package.related(part, kind) for kind in ("table", "pivotTable"))

    def _read_grid(self, sheet: str) -> Grid:
        self._cells += self._check_size(self.parts[sheet], MAX_CELLS - self._cells, b"v>", b"is>")
        grid = Grid(sheet)
        formulas = list[tuple[int, int]]()
        grid.rows = {row: cells for row, cells in self._rows(sheet, grid, formulas) if cells}
        if self._never_calculated and all(grid.value(*cell) in (0, None, Unsaved()) for cell in formulas):
            for row, column in formulas:
                grid.rows.setdefault(row, {})[column] = Unsaved()
        return grid

    def _rows(
        self, sheet: str, grid: Grid, formulas: list[tuple[int, int]]
    ) -> Iterator[tuple[int, dict[int, CellValue]]]:
        """Yield each row's number, and its values by column.

        What is known besides values goes into the grid, and the cells with formulas into the list.
        """
        row = 0
        for element in self.package.stream(self.parts[sheet], "row", "mergeCell"):
            if element.tag.endswith("mergeCell"):
                grid.merged.append(_area(sheet, element.get("ref")))
                continue
            row = int(element.get("r", row + 1))
            column = 0
            cells = {}
            if element.get("hidden") in TRUE:
                grid.hidden.add(row)
            numbers = _plain_numbers(element) if len(element) >= _WIDE else []
            for cell in islice(element.iterchildren("{*}c"), len(element) - len(numbers)):
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) if letters else column + 1
                value, has_formula = self._value(cell)
                if has_formula:
                    formulas.append((row, column))
                if value is not None:
                    style = self._styles.get(cell.get("s", "0"))
                    cells[column] = self._styled(value, style, grid, (row, column)) if style else value
            cells |= {column_index_from_string(at): stored_number(stored) for at, _, stored in numbers if stored}
            for letters, style_id, stored in numbers if self._styles else ():
                if stored and (style := self._styles.get(style_id or "0")):
                    column = column_index_from_string(letters)
                    cells[column] = self._styled(cells[column], style, grid, (row, column))
            yield row, cells

    def _value(self, cell: etree._Element) -> tuple[CellValue, bool]:
        """Read a cell's value, and say whether a formula gives it."""
        if len(cell) == 1 and (only := cell[0]).tag.endswith("}v") and (stored := only.text):  # nearly every cell
            return stored_value(cell.get("t"), stored, self._strings), False
        value = None
        has_formula = False
        for part in cell.iterchildren("{*}v", "{*}is", "{*}f"):
            if part.tag[-1] == "f":
                has_formula = True
            elif part.tag[-1] == "s":
                value = text_of(part)
            elif part.text or cell.get("t") == "str":
                value = stored_value(cell.get("t"), part.text or "", self._strings)
        return Unsaved() if has_formula and value is None else value, has_formula

    def _styled(self, value: CellValue, style: _Style, grid: Grid, cell: tuple[int, int]) -> CellValue:
        if style.struck:
            grid.struck.add(cell)
        if style.number_format and type(value) in (int, float):
            if shown_by(style.number_format).date:
                return as_date(value, self._from_1904)
            grid.formats[cell] = style.number_format
        return value

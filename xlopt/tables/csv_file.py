"""A CSV file as tills and Excel export it: in any encoding, with any separator, and under a title."""

import csv
import io
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from xlopt.tables.encodings import as_utf8
from xlopt.tables.findings import Findings
from xlopt.tables.headers import TITLE_ROWS

USUAL_SEPARATORS = ",;\t|"
_RARE_SEPARATORS = "^~: "  # they are believed only where they part a header that we know
_FIRST_LINES = 2 * TITLE_ROWS  # since blank lines may stand between the titles
_LONGEST_HEADER = 2**16  # bytes, which is plenty to tell a header by
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # how they begin, whatever their names end in


class Likeness(NamedTuple):
    """How much a row looks like a header."""

    known_columns: int
    other_evidence: int  # such as its number of words. It counts between rows that name as many known columns.


class CsvHeader(NamedTuple):
    """The line of a file that is its header, counted from 0, and the separator that parts it into these cells."""

    line: int
    separator: str
    cells: list[str]


def is_a_workbook(data: bytes) -> bool:
    """Say whether these bytes are a workbook's. Any other file is taken for CSV."""
    return data.startswith(_WORKBOOKS)


class CsvFile:
    """Its text is kept as UTF-8 bytes, which for a long history take a fraction of the memory of a string."""

    def __init__(self, name: str, data: bytes, findings: Findings) -> None:
        data = as_utf8(name, data, findings).replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        # pandas would end a cell at a NUL. Any other control character is dropped later, along with the rest.
        data = data.rstrip(b"\x1a\x00").replace(b"\x00", b"\x01")
        self.is_empty = not data.strip()
        self._lines = data.split(b"\n", _FIRST_LINES)  # the last holds all the rest

    def first_lines(self, separator: str) -> list[list[str]]:
        """Give the cells of the lines that may be the header."""
        return [_cells(line, separator) for line in self._lines[:_FIRST_LINES]]

    def find_header(self, likeness: Callable[[list[str]], Likeness]) -> CsvHeader:
        """Find the line and the separator that together look most like a header."""

        def rank(header: CsvHeader) -> tuple[bool, int, int]:
            known_columns, other_evidence = likeness(header.cells)
            if header.separator in USUAL_SEPARATORS:
                return known_columns > 0, known_columns, other_evidence
            return False, known_columns, 0

        by_separator = {mark: self.first_lines(mark) for mark in USUAL_SEPARATORS + _RARE_SEPARATORS}
        lines = range(min(len(self._lines), _FIRST_LINES))
        return max((CsvHeader(at, mark, own[at]) for at in lines for mark, own in by_separator.items()), key=rank)

    def rows(self, separator: str) -> Iterator[list[str]]:
        """Give the cells of every row. Raises csv.Error for a quotation mark that is never closed."""
        text = io.StringIO(b"\n".join(self._lines).decode())
        return csv.reader(text, delimiter=separator, skipinitialspace=True)

    def under(self, header: CsvHeader) -> bytes:
        """Give the text after the header, with an empty line in the header's place."""
        return b"\n".join([b"", *self._lines[header.line + 1 :]]) + b"\n"


def _cells(line: bytes, separator: str) -> list[str]:
    text = line[:_LONGEST_HEADER].decode(errors="replace")
    with suppress(csv.Error):
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    return []

"""A CSV file as tills and Excel export it: in any encoding, with any separator, and under a title."""

import csv
import io
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from xlopt.errors import Fault, InputError
from xlopt.sales.read.headers import likeness
from xlopt.sales.read.raw import MAX_ROWS, Raw, too_many_rows
from xlopt.sales.tills.columns import Choices
from xlopt.sales.tills.wide import Rows, row_of_periods, unpivoted
from xlopt.tables.encodings import as_utf8
from xlopt.tables.findings import Findings
from xlopt.tables.text import as_text, is_blank
from xlopt.workbook.read.ranges.locate import TITLE_ROWS

_SEPARATORS = ",;\t|^~: "
_PLAIN_SEPARATORS = 4  # the first of those. The others are believed only where they part a header that we know.
_SPARE_COLUMNS = 8  # some exports end each row in separators
_SAMPLE = 2**16  # bytes, which is plenty to tell a header by


class _Header(NamedTuple):
    """One way to read one of the first lines as the header."""

    line: int
    separator: str
    cells: list[str]


def read_csv(name: str, data: bytes, findings: Findings, choices: Choices) -> Raw:
    """The cells of the CSV file of this name, under their headers. Raises InputError."""
    if max(data.count(b"\n"), data.count(b"\r")) > MAX_ROWS + 2 * TITLE_ROWS:
        raise too_many_rows(name)
    data = as_utf8(name, data, findings).replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # pandas would end a cell at a NUL. Any other control character is dropped later, along with the rest.
    lines = data.rstrip(b"\x1a\x00").replace(b"\x00", b"\x01").split(b"\n", 2 * TITLE_ROWS)
    if not data.strip():
        raise InputError(f"{name} is empty. Export the sales again.")
    first_lines = enumerate(lines[: 2 * TITLE_ROWS])
    tried = [_Header(at, mark, _cells(line, mark)) for at, line in first_lines for mark in _SEPARATORS]
    for mark in _SEPARATORS[:_PLAIN_SEPARATORS]:
        if (across := row_of_periods(_as_rows(line.cells for line in tried if line.separator == mark))) is not None:
            return unpivoted(name, _as_rows(_cells(line, mark) for line in b"\n".join(lines).split(b"\n")), across)

    def rank(header: _Header) -> tuple[bool, int, int]:
        found, words = likeness(header.cells, choices)
        is_plain = header.separator in _SEPARATORS[:_PLAIN_SEPARATORS]
        return bool(found) and is_plain, found, words * is_plain

    top, separator, cells = max(tried, key=rank)
    headers = {at: as_text(cell) for at, cell in enumerate(cells, start=1)}
    columns = range(1, len(cells) + _SPARE_COLUMNS + 1)
    try:  # an empty line stands for the header, so that pandas counts no columns from the first row
        body = pd.read_csv(
            io.BytesIO(b"\n".join([b"", *lines[top + 1 :]]) + b"\n"),
            sep=separator,
            names=columns,
            dtype="category",
            index_col=False,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        found = re.search(r"(line|row) (\d+)", str(error))
        where = f"Row {top + int(found[2]) + (found[1] == 'row')}" if found else "A row"
        raise InputError(
            [Fault(f"{where} has too many cells, or a quotation mark that is never closed.", name)]
        ) from None
    raw = Raw(name, top + 1, headers, body.set_axis(body.index + top + 1))
    beyond = raw.column(len(cells) + 1)
    why = (
        f'there are more cells than headers. Put quotation marks around any name or number that holds a "{separator}".'
    )
    beyond.refuse(beyond.each([not is_blank(value) for value in beyond.values], bool), why, findings)
    return raw


def _as_rows(lines: Iterable[list[str]]) -> Rows:
    return {
        row: {at: cell for at, cell in enumerate(cells, start=1) if not is_blank(cell)}
        for row, cells in enumerate(lines, start=1)
    }


def _cells(line: bytes, separator: str) -> list[str]:
    with suppress(csv.Error):
        return next(
            csv.reader([line[:_SAMPLE].decode(errors="replace")], delimiter=separator, skipinitialspace=True), []
        )
    return []

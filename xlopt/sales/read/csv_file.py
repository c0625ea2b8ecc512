"""A history's cells from a CSV file. It may have millions of rows, so pandas reads it by whole columns."""

import io
import re
from collections.abc import Iterable

import pandas as pd

from xlopt.errors import Fault, InputError
from xlopt.sales.read.headers import likeness
from xlopt.sales.read.raw import MAX_ROWS, Raw, too_many_rows
from xlopt.sales.tills.columns import Choices
from xlopt.sales.tills.wide import Rows, row_of_periods, unpivoted
from xlopt.tables.csv_file import USUAL_SEPARATORS, CsvFile
from xlopt.tables.findings import Findings
from xlopt.tables.headers import TITLE_ROWS
from xlopt.tables.text import as_text, is_blank

_SPARE_COLUMNS = 8  # some exports end each row in separators


def read_csv(name: str, data: bytes, findings: Findings, choices: Choices) -> Raw:
    """The cells of the CSV file of this name, under their headers. Raises InputError."""
    if max(data.count(b"\n"), data.count(b"\r")) > MAX_ROWS + 2 * TITLE_ROWS:
        raise too_many_rows(name)
    file = CsvFile(name, data, findings)
    if file.is_empty:
        raise InputError(f"{name} is empty. Export the sales again.")
    for mark in USUAL_SEPARATORS:
        if (across := row_of_periods(_as_rows(file.first_lines(mark)))) is not None:
            return unpivoted(name, _as_rows(file.rows(mark)), across)
    header = file.find_header(lambda cells: likeness(cells, choices))
    top, separator, cells = header
    headers = {at: as_text(cell) for at, cell in enumerate(cells, start=1)}
    columns = range(1, len(cells) + _SPARE_COLUMNS + 1)
    try:  # an empty line stands for the header, so that pandas counts no columns from the first row
        body = pd.read_csv(
            io.BytesIO(file.under(header)),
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

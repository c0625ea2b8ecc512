"""The numbers in a wide row are found by a search of its text, which must read what a walk of its tree does."""

import datetime
import random

import openpyxl
import pytest
from openpyxl.styles import Font

from tests.support.books import as_bytes
from xlopt.workbook.file import cells
from xlopt.workbook.file.package import Package

PLAIN = [None, 3, 2.5, -1e-7, 0, 1e20]
OTHERS = ["text", True, "=1+1", "#N/A", datetime.datetime(2026, 1, 2), '<c r="Z9"><v>1</v></c>']


def grid(data, wide, monkeypatch):
    monkeypatch.setattr(cells, "_WIDE", wide)
    found = cells.FileSource(Package(data, "Book")).grid("Sheet")
    return (
        [[(at, repr(value)) for at, value in row.items()] for row in found.rows.values()],
        found.formats,
        found.struck,
    )


@pytest.mark.parametrize("seed", range(4))
def test_both_ways_read_the_same(seed, monkeypatch):
    book, r = openpyxl.Workbook(), random.Random(seed)
    for row in range(1, 60):
        odd = r.choice([0, 0, 0.05, 0.5])
        for column in range(1, 30):
            is_other = r.random() < odd or column <= row % 3
            cell = book.active.cell(row, column, r.choice(OTHERS if is_other else PLAIN))
            if r.random() < 0.2:
                cell.number_format, cell.font = r.choice(["0%", '"€"0.00', "0.0"]), Font(strike=r.random() < 0.3)
    data, searched, search = as_bytes(book), [], cells._plain_numbers
    monkeypatch.setattr(cells, "_plain_numbers", lambda row: searched.append(search(row)) or searched[-1])
    assert grid(data, 1, monkeypatch) == grid(data, 10**6, monkeypatch)
    assert any(searched) and not all(searched)

"""What a press should have left in the workbook."""

import pytest

from tests.support import books
from xlopt.cli import main
from xlopt.tables.source import address

_SOLVED = {}  # by the input's bytes, since both platforms are held to the same file


def assert_as_from_the_command(computer, path):
    """The same sheets in the same order, with the same cells. Returns the file that `xlopt solve` wrote."""
    solved = computer.home / f"solved{path.suffix}"
    if (given := path.read_bytes()) not in _SOLVED:
        assert main(["solve", str(path), "-o", str(solved)]) == 0
        _SOLVED[given] = solved.read_bytes()
    solved.write_bytes(_SOLVED[given])
    expected, before = books.values(solved.read_bytes()), books.values(path.read_bytes())
    assert computer.visible_sheets() == list(expected)
    for name in (name for name, cells in expected.items() if cells != before.get(name)):
        close = {cell: v if isinstance(v, str) else pytest.approx(v, rel=1e-12) for cell, v in expected[name].items()}
        assert computer.cells(name) == close, name
    return solved


def changes(computer, names=None):
    """How often each of the buyer's sheets has been changed."""
    theirs = [sheet for sheet in computer.book.Sheets if "xlopt" not in str(getattr(sheet, "values", {}).get((1, 1)))]
    return {sheet.Name: sheet.changes for sheet in (map(computer.sheet, names) if names else theirs)}


def number_formats(computer, name):
    looks = computer.sheet(name).looks
    return {
        address(*cell): look["format"] for cell, look in looks.items() if look.get("format", "General") != "General"
    }

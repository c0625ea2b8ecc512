"""Results are copied from a temporary workbook. Whatever Excel refuses on the way, the buyer's is left sound."""

import pytest

from tests.support import books
from tests.support.excel.expected import assert_as_from_the_command


def looks(sheet):
    """Everything about a sheet but its charts."""
    merged = sorted(cells.edges for cells in sheet.merged)
    return sheet.values, sheet.looks, merged, sheet.widths, sheet.heights, sheet.view, vars(sheet.PageSetup)


def charts(sheet):
    every = [series for frame in sheet.charts for series in frame.Chart.series]
    return [(series.Values.sheet.Name, series.XValues.edges, series.Values.edges, series.fill) for series in every]


def test_a_result_of_another_size_looks_as_the_command_writes_it(computer):
    tables = books.shop()
    computer.open(tables)
    computer.press()
    computer.sheet("Orders").view |= {"FreezePanes": False, "SplitRow": 0}
    computer.sheet("Orders").PageSetup.PrintTitleRows = ""
    computer.sheet("Segments").Range("B2").Value = tables["Segments"][1][1] = 90000
    computer.sheet("Offers").Range("C5").Value = tables["Offers"][4][2] = 1
    computer.excel.CopyObjectsWithCells = False
    assert computer.press() == [] and computer.excel.CopyObjectsWithCells is False
    solved = assert_as_from_the_command(computer, books.save(tables, computer.home / "changed.xlsx"))
    expected = computer.excel.Workbooks.Open(solved)
    for name in computer.visible_sheets()[len(tables) :]:
        assert looks(computer.sheet(name))[1:] == looks(expected.Worksheets(name))[1:], name
        assert charts(computer.sheet(name)) == charts(expected.Worksheets(name)), name
    assert {path.parent for path in computer.excel.opened if path.name.startswith("xlopt-")} == {computer.scratch}


def test_a_refusal_in_mid_write_brings_back_the_old_cells_merges_and_charts(computer):
    computer.open(books.shop())
    computer.press()
    names = computer.visible_sheets()
    before = {name: (looks(computer.sheet(name))[2:], charts(computer.sheet(name))) for name in names}
    profit = computer.cells("Summary")["B6"]
    computer.sheet("Segments").Range("B2").Value = 5000
    computer.excel.refuses = {"Copy": 5}
    (alert,) = computer.press(refusals=True)
    assert "Excel refused a change" in alert and computer.visible_sheets() == [*names, "Problems"]
    assert {name: (looks(computer.sheet(name))[2:], charts(computer.sheet(name))) for name in names} == before
    assert computer.cells("Summary")["B6"] == profit and computer.cells("Summary")["A3"].startswith("OUT OF DATE")
    assert computer.sheet("Summary").Range("A3").Font.Bold


def test_a_chart_that_cannot_be_pointed_at_its_own_sheet_is_left_out(pc):
    path = pc.open(books.shop())
    pc.press()
    pc.excel.refuses = {"Formula": 1}
    assert pc.press(refusals=True) == []
    assert_as_from_the_command(pc, path)
    assert not pc.sheet("Summary").charts and pc.sheet("Comparison").charts


@pytest.mark.parametrize("pressed_before", [False, True])
def test_if_excel_does_not_open_the_file_the_figures_are_still_written(computer, pressed_before):
    path = computer.open(books.shop())
    if pressed_before:
        computer.press()
    computer.excel.refuses = {"Open": 0}
    (alert,) = computer.press(refusals=True)
    assert alert.startswith("The plan was written without its formats and charts. Excel did not open")
    assert_as_from_the_command(computer, path)
    assert not computer.sheet("Summary").charts


def test_a_workbook_in_the_old_format_gets_the_figures_and_advice(computer):
    path = computer.open(books.shop())
    computer.book.last_row = 65536
    computer.book.Name = computer.name = "book.xls"
    (alert,) = computer.press()
    assert "Save it as .xlsx" in alert
    assert_as_from_the_command(computer, path)

"""A press crosses to Excel few times, and uses each member in the shape that pywin32 gives it."""

import pytest

from tests.support import books
from tests.support.excel import windows
from tests.support.excel.application import Application
from tests.support.excel.expected import assert_as_from_the_command
from tests.support.excel.money import ACCOUNTING, CURRENCY, OF_ONE_ORDER, sales_template
from tests.support.untidy import changed
from xlopt.forms.templates import built_file
from xlopt.report.sheets.page import WORTH_A_FILTER

BUDGET = 600
# Windows misses the budget where a dozen sheets are replaced: each is found, backed up and filled by calls of its own.
TO_REPLACE_MANY_SHEETS = {"win32": 880, "darwin": BUDGET}


@pytest.mark.parametrize(("money", "presses"), [(CURRENCY, 1), (ACCOUNTING, 2)], ids=["currency", "accounting"])
@pytest.mark.sampled(1)
def test_a_plan_from_sales_with_money_in_its_cells_is_within_the_budget(computer, money, presses):
    path = computer.open(sales_template(money, OF_ONE_ORDER))
    for _ in range(presses):
        assert computer.press() == []
        assert_as_from_the_command(computer, path)
        assert computer.excel.calls <= BUDGET


@pytest.mark.parametrize("template", ["stock", "combined", "sales"])
@pytest.mark.sampled(1)
def test_the_templates_with_the_most_result_sheets_take_no_more_calls(computer, template):
    computer.open(built_file(f"{template}.xlsx").read_bytes())
    for most in (BUDGET, TO_REPLACE_MANY_SHEETS[computer.platform]):
        assert computer.press() == []
        assert computer.excel.calls - computer.excel.statuses <= most


@pytest.mark.parametrize("early_bound", [False, True])
def test_money_is_read_however_pywin32_is_bound(pc, early_bound):
    pc.excel.early_bound = early_bound
    path = pc.open(changed(Offers={"C2": (8.5, CURRENCY), "C3": (8.25, ACCOUNTING), "C4": (7.123456, "0.00 $")}))
    for _ in range(2):
        assert pc.press() == []
        assert_as_from_the_command(pc, path)


def diagonal(count):
    names = [f"S{i}" for i in range(count)]
    tables = {
        "Segments": [["Segment", "Size"], *([name, 10 + i] for i, name in enumerate(names))],
        "ReservationPrices": [["Product", *names], *([f"P{j}", *[None] * j, 9 + j] for j in range(count))],
        "Offers": [["Product", "Unit cost"], *([f"P{j}", 5] for j in range(count))],
        "Settings": [["Setting", "Value"], ["Compare", "No"]],
    }
    book = books.fill(tables)
    for (cell,) in book["Offers"][f"B2:B{count + 1}"]:
        cell.number_format = ACCOUNTING
    return book


def test_calls_do_not_grow_with_the_rows(computer):
    def calls(count):
        computer.open(diagonal(count), f"{count}.xlsx")
        found = []
        for _ in range(2):
            assert computer.press() == []
            found.append(computer.excel.calls - computer.excel.statuses)
        computer.book.Close()
        return found

    # Both are long enough for filter buttons, which take a few calls for a sheet.
    assert calls(WORTH_A_FILTER + 1) == calls(80)


@pytest.fixture(params=[False, True], ids=["late", "early"])
def app(request, tmp_path):
    excel = Application()
    excel.early_bound = request.param
    excel.Workbooks.Open(books.save(books.shop(), tmp_path / "book.xlsx"))
    return windows.Dispatched(excel, excel)


def test_in_the_fake_a_property_with_optional_arguments_cannot_be_called(app):
    assert app.International[24] == app.GetInternational(25) == "$"
    with pytest.raises(TypeError, match="'tuple' object is not callable"):
        app.International(25)
    with pytest.raises(TypeError, match="'str' object is not callable"):
        app.ActiveSheet.Range("A1").Address(False, False)


def test_the_fake_refuses_what_the_type_library_does_not_have(app):
    cell = app.ActiveSheet.Range("A1")
    misuses = (lambda: cell.Copy(Target=cell), lambda: setattr(cell, "Address", "B2"), app.ActiveSheet.Range, cell.Font)
    for misuse in misuses:
        with pytest.raises(windows.com_error):
            misuse()
    assert len(app._excel.unknown_members) == len(misuses)


def test_in_the_fake_copied_cells_take_their_merges_and_charts(tmp_path, xlopt_command):
    xlopt_command("solve", books.save(books.shop(), tmp_path / "book.xlsx"), "--in-place")
    book = Application().Workbooks.Open(tmp_path / "book.xlsx")
    summary, target = book.Worksheets("Summary"), book.Worksheets.Add()
    summary.UsedRange.EntireRow.Copy(target.Range("A11"))
    assert [merged.Row - 10 for merged in target.merged] == [merged.Row for merged in summary.merged] != []
    assert [frame.Chart.sheets_read() for frame in target.charts] == [{summary}]

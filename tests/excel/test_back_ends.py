"""The buttons on Windows and on the Mac, through xlwings' own back ends, over the fake of Excel."""

import datetime
import unicodedata
from functools import partial

import openpyxl
import pytest

from tests.support import books
from tests.support.built_on import WORK, built_on
from tests.support.excel.basics import Error
from tests.support.excel.expected import assert_as_from_the_command, changes, number_formats
from tests.support.excel.sheets import VERY_HIDDEN, Sheet
from tests.support.templates import quick_template
from xlopt.forms.templates import TEMPLATES, built_file


@pytest.mark.parametrize("template", TEMPLATES)
@pytest.mark.sampled(3)
def test_optimize_writes_the_cells_of_the_command_twice_in_a_row(computer, template):
    path = computer.open(quick_template(f"{template}.xlsm"), "plan.xlsm")
    before = changes(computer)
    for _ in range(2):
        assert computer.press() == []
        assert_as_from_the_command(computer, path)
        assert computer.selection == "Summary!A1" and len(computer.sheet("Summary").charts) == 1 + (
            template == "survey"
        )
    assert changes(computer, before) == before


def name_of(series):
    return series.Name if isinstance(series.Name, str) else series.Name.Value2


@pytest.mark.parametrize("presses", [1, 2])
def test_results_get_their_looks(computer, presses):
    computer.open(books.shop())
    for _ in range(presses):
        computer.press()
    orders, (frame,) = computer.sheet("Orders"), computer.sheet("Summary").charts
    assert orders.view | {"DisplayGridlines": False, "FreezePanes": True, "SplitRow": 5} == orders.view
    assert (orders.PageSetup.Orientation, orders.PageSetup.Zoom, orders.PageSetup.PrintTitleRows) == (2, False, "$5:$5")
    assert orders.Range("A5").Font.Bold and orders.Range("A5").Interior.Color != 0xFFFFFF
    chart = frame.Chart
    assert [name_of(series) for series in chart.series[:2]] == ["Base", "Adds"] and chart.title
    assert chart.series[0].XValues.Value2[-1] == ("Profit",) and chart.sheets_read() == {computer.sheet("Summary")}
    assert (chart.labels, chart.axis_format) == ("low", "#,##0")
    assert (chart.stacked, chart.series[0].fill, chart.series[1].fill) == (True, None, "2F6690")
    summary = computer.sheet("Summary")
    row = next(row for (row, _), text in summary.values.items() if str(text).startswith("Stress test:"))
    assert summary.Cells(row, 2).MergeCells and summary.Cells(row, 1).WrapText and summary.heights[row] == 30


def test_bad_input_is_pointed_out_and_then_mended(computer):
    path = computer.open(books.shop())
    computer.press()
    profit = computer.cells("Summary")["B6"]
    computer.sheet("Segments").Range("B2").Value = "many"
    computer.sheet("Offers").values |= {(3, 3): Error.NA, (4, 3): Error.SPILL}
    for call in ("optimize()", "optimize()", "check()", "check()"):
        (alert,) = computer.press(call)
        assert alert.startswith("3 problems in the input") and 'Segments!B2: Size is "many"' in alert
        assert "Offers!C3: Unit cost shows the error #N/A" in alert and "Offers!C4: Unit cost shows the error" in alert
        assert computer.selection == "Segments!B2" and computer.visible_sheets().count("Problems") == 1
        assert computer.cells("Summary")["A3"].startswith("OUT OF DATE") and computer.cells("Summary")["B6"] == profit
    computer.sheet("Segments").Range("B2").Value = 1200
    computer.sheet("Offers").Range("C3:C4").Value = [[8.25], [7.5]]
    for _ in range(2):
        assert computer.press("check()") == ["The input is ready: 3 products, 3 segments, 2 suppliers, 4 offers."]
    assert computer.press() == []
    assert_as_from_the_command(computer, path)


def untidy_shop():
    names = {"Espresso": "=1+1", "Filter": "007", "Families": "'Tis"}
    book = books.fill({k: [[names.get(v, v) for v in row] for row in rows] for k, rows in books.shop().items()})
    for cell in (cell for sheet in book for row in sheet.rows for cell in row if cell.value == "=1+1"):
        cell.data_type = "s"
    offers = book["Offers"]
    offers["C4"], offers["C4"].number_format = 7.123456, '"$"0.00'
    offers["G1"], offers["G2"] = "Quoted", datetime.date(2026, 3, 1)
    offers.merge_cells("A2:A3")
    offers.row_dimensions[4].hidden = True
    books.define(book, "Segments", "OFFSET(Segments!$A$1,0,0,COUNTA(Segments!$A:$A),2)")
    book.create_sheet("One cell")["B2"] = 1
    book.create_sheet("One row").append([1, "two", None, 4])
    return book


def test_an_untidy_workbook_is_read_as_its_file_is(computer):
    path = computer.open(untidy_shop(), "Jo's.xlsx")
    assert computer.press() == []
    assert_as_from_the_command(computer, path)
    assert "Hidden or filtered rows" in str(computer.cells("Notes"))


@pytest.mark.parametrize(("platform", "english_scripts"), [("pc", False), ("mac", False), ("mac", True)])
def test_an_excel_in_another_language_gets_the_same_cells_and_formats(request, platform, english_scripts):
    """Nothing says which language AppleScript is taken in, so both are tried."""
    computer, book = request.getfixturevalue(platform), untidy_shop()
    if platform == "mac" and not english_scripts:
        books.define(book, "Segments", "Segments!$A$1:$B$4")  # a formula in German would be refused, in words
    computer.excel.german, computer.excel.english_scripts = True, english_scripts
    path = computer.open(book)
    assert computer.press() == []
    solved = assert_as_from_the_command(computer, path)
    expected = {cell.coordinate: cell.number_format for row in openpyxl.load_workbook(solved)["Orders"] for cell in row}
    assert number_formats(computer, "Orders") == {cell: code for cell, code in expected.items() if code != "General"}
    assert computer.sheet("Summary").charts[0].Chart.axis_format == "#,##0"
    computer.sheet("Offers").values[4, 3] = Error.VALUE
    assert "Offers!C4: Unit cost shows the error" in computer.press("check()")[0]


def test_the_buyers_sheets_are_never_touched_wherever_they_stand(computer):
    """Deleting Problems moves up every sheet behind it."""
    book = books.fill(books.shop())
    book["Segments"]["B2"] = "many"
    computer.open(book)
    computer.press()
    computer.sheet("Segments").Range("B2").Value = 1200
    computer.sheet("Problems").Name = "Aside"
    computer.press()
    computer.sheet("Aside").Name = "Problems"
    for name, before in (("Mine", "Assortment"), ("Mine too", "Customers")):
        computer.book.Worksheets.Add(Before=computer.sheet(before)).Name = name
        computer.sheet(name).Range("A1:A3").Value = name
    before = changes(computer)
    assert computer.press() == []
    assert changes(computer, before) == before and "Problems" not in computer.visible_sheets()
    assert computer.cells("Orders")["A2"] == "Orders"


def test_new_sheets_go_last_past_chart_sheets_hidden_sheets_and_a_group(computer):
    computer.open(books.shop())
    computer.sheet("Settings").Visible = VERY_HIDDEN
    computer.book.sheets.insert(0, Sheet(computer.book, "summary"))
    computer.book.grouped, before = 3, changes(computer)
    assert computer.press() == []
    assert [sheet.Name for sheet in computer.book.Sheets][:10] == [*before, "Summary (xlopt)"]
    assert changes(computer, before) == before and not [name for name in computer.visible_sheets() if "Sheet" in name]


def test_a_filter_on_a_result_sheet_hides_none_of_the_next_result(computer):
    path = computer.open(books.shop())
    computer.press()
    computer.sheet("Orders").AutoFilterMode, computer.sheet("Orders").hidden_rows = True, {6}
    assert computer.press() == []
    assert_as_from_the_command(computer, path)
    assert not computer.sheet("Orders").hidden_rows


@pytest.mark.parametrize("work", WORK)
@pytest.mark.sampled(3)
def test_a_table_or_pivot_on_a_result_sheet_is_kept_as_the_command_keeps_it(computer, work):
    path = computer.open(built_on(work))
    for _ in range(2):
        assert computer.press() == []
        assert_as_from_the_command(computer, path)
        assert len(computer.sheet("Orders").tables + computer.sheet("Orders").pivots) == 1


def test_on_the_mac_the_buyer_may_close_and_switch_workbooks_meanwhile(mac):
    mac.open(books.shop(), "first.xlsx")
    closing, path = mac.book, mac.open(untidy_shop(), "plan.xlsx")
    mac.open(books.shop(), "other.xlsx")
    other, mac.name = changes(mac), "plan.xlsx"
    mac.excel.meanwhile = {"Looking for the best plan": closing.Close}
    assert mac.press() == []
    assert_as_from_the_command(mac, path)
    mac.name = "other.xlsx"
    assert changes(mac) == other


def test_on_the_mac_a_dialog_or_a_box_left_open_is_no_error(mac):
    path = mac.open(books.shop())
    mac.excel.meanwhile = {"Looking for the best plan": partial(setattr, mac.excel, "busy", 4)}
    assert mac.press() == []
    assert_as_from_the_command(mac, path)
    mac.excel.boxes_left_open = True
    (alert,) = mac.press("check()")
    assert alert.startswith("The input is ready")


def test_a_protected_workbook_is_left_as_it_is(computer):
    computer.open(books.shop())
    computer.book.ProtectStructure, before = True, changes(computer)
    (alert,) = computer.press(refusals=True)
    assert "unprotect the workbook" in alert and changes(computer) == before


def test_stray_formats_far_down_a_sheet_are_not_read(computer):
    path = computer.open(books.shop())
    computer.sheet("Offers").Range("Z1000000").NumberFormat = "0.0"
    assert computer.press() == []
    assert_as_from_the_command(computer, path)


def test_new_workbook_opens_a_template_and_overwrites_nothing(computer):
    (computer.home / "Documents").mkdir()
    computer.open(books.shop(), "truckload 2.xlsx")
    for count in (1, 3):
        assert computer.press("new('truckload')") == []
        assert computer.excel.ActiveWorkbook.FullName == str(computer.home / "Documents" / f"truckload {count}.xlsx")
    before = changes(computer)
    (alert,) = computer.press("new('lorry')")
    assert 'no template "lorry"' in alert and changes(computer) == before
    computer.name = "truckload 3.xlsx"
    assert computer.press() == []
    assert_as_from_the_command(computer, built_file("truckload.xlsx"))


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("margin=30.xlsx", None),
        (unicodedata.normalize("NFD", "Café Größe.xlsx"), "Café Größe.xlsx"),
        ("US$ 5%.xlsx", "US?24 5?25.xlsx"),
        ("plan $USD.xlsx", "plan .xlsx"),  # from an older button, through the Mac's shell
    ],
)
def test_a_workbook_with_an_odd_name_is_found(computer, name, told):
    computer.open(books.shop(Offers=None), "plan.xlsx")
    computer.open(books.shop(), name)
    assert computer.press("check()", told)[0].startswith("The input is ready")


def last_words(computer, **how):
    """The macro shows standard error on Windows. On the Mac there is a box of the system's."""
    ran = computer.start("optimize()", **how)
    assert ran.returncode == (computer.platform == "win32")
    (words,) = [*computer.excel.alerts, *ran.stderr.splitlines()]
    return words


def test_a_workbook_that_is_not_found_and_a_broken_library_end_in_words(computer):
    computer.open(books.shop())
    assert last_words(computer, told="gone.xlsx").startswith('Excel has no open workbook named "gone.xlsx"')
    assert last_words(computer, broken="xlsxwriter").endswith("run: xlopt doctor")
    assert "Summary" not in computer.visible_sheets()


def test_a_mac_that_withholds_permission_is_told_where_to_give_it(mac):
    mac.open(books.shop())
    mac.excel.may_be_controlled = False
    assert "Privacy & Security > Automation" in last_words(mac)

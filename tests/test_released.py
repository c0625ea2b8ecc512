"""Workbooks as releases wrote them, named for their format or their commit. They are never rebuilt."""

import re
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pyopenvba import ExcelFile

from tests.support import books
from tests.support.excel.expected import assert_as_from_the_command
from tests.support.packages import assert_sound
from xlopt import button
from xlopt.excel.setup import EMBEDDED_XLWINGS
from xlopt.workbook.schema import FORMAT_VERSION

FOLDER = Path(__file__).parent / "released"
RELEASED = [FOLDER / f"format-{version + 1}.xlsm" for version in range(FORMAT_VERSION)]


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.name)
def test_it_gives_the_profit_that_it_holds_and_its_results_are_replaced(path, tmp_path, xlopt_command):
    before = books.values(path.read_bytes())
    found = xlopt_command("solve", path, "-o", tmp_path / path.name, "--json").json
    assert found["profit"] == pytest.approx(before["Summary"]["B6"]) and found["notes"] == []
    solved = (tmp_path / path.name).read_bytes()
    assert_sound(solved)
    assert not [name for name in books.values(solved) if "(xlopt" in name]


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.xlsm")), ids=lambda path: path.name)
def test_what_its_buttons_call_is_still_there(path):
    with ExcelFile(path) as book:
        ours, xlwings = book.get_module("XloptButtons"), book.get_module("xlwings")
    assert "import xlopt.button;" in ours
    assert [callable(getattr(button, name)) for name in re.findall(r'XloptRun "(\w+)\(', ours)] == [True, True]
    assert re.findall(r'XLWINGS_VERSION As String = "(.*)"', xlwings)[0] in EMBEDDED_XLWINGS


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.name)
def test_its_button_works_on_both_platforms(path, computer):
    computer.cold = True
    computer.open(path.read_bytes(), path.name)
    assert computer.press() == []
    assert_as_from_the_command(computer, path)


def test_the_released_sales_template_is_planned_for_its_own_span(tmp_path, xlopt_command):
    solved = tmp_path / "solved.xlsm"
    found = xlopt_command("solve", FOLDER / "9b3f327-sales.xlsm", "-o", solved, "--json").json
    # The estimate moves by 0.15% between versions of SciPy. The release gave 21,065.97, with bolder prices.
    assert found["profit"] == pytest.approx(18496.77, rel=5e-3)
    assert [note["message"][:28] for note in found["notes"]] == ["On a deal in the last period"]
    assert_sound(solved.read_bytes())
    assert "13 weeks" in str(books.values(solved.read_bytes())["Summary"])


def test_the_released_survey_template_keeps_its_answer(tmp_path, xlopt_command):
    solved = tmp_path / "solved.xlsm"
    flags = "--json", "--set", "Compare=No"
    found = xlopt_command("solve", FOLDER / "9b3f327-survey.xlsm", "-o", solved, *flags).json
    assert found["profit"] == pytest.approx(10091.825182) and found["validation"]["spread"] == 0.16
    assert_sound(solved.read_bytes())


def estimated_with_costs():
    """The buyer has typed in the costs that `xlopt estimate` left blank."""
    book = openpyxl.load_workbook(FOLDER / "9b3f327-estimated.xlsx")
    for (cell,) in book["Offers"]["C6:C8"]:
        cell.value = 2
    return book


def test_a_released_estimate_keeps_its_answer_its_span_and_its_verdict(tmp_path, xlopt_command):
    path = books.save(estimated_with_costs(), tmp_path / "plan.xlsx")
    found = xlopt_command("solve", path, "--in-place", "--json").json
    assert found["profit"] == pytest.approx(193968.64) and found["notes"] == []
    assert found["fit"]["verdict"].startswith("the history supports price changes")
    assert "This order is for 13 weeks of sales." in books.values(path.read_bytes())["PO Supplier"].values()


def test_a_released_estimate_is_planned_for_another_span(tmp_path, xlopt_command):
    path = books.save(estimated_with_costs(), tmp_path / "plan.xlsx")
    found = xlopt_command("solve", path, "--in-place", "--json", "--set", "Periods to plan=26").json
    sheets = books.values(path.read_bytes())
    assert found["profit"] == pytest.approx(2 * 193968.64, rel=1e-4) and found["notes"] == []
    assert "The plan covers 26 weeks, in all open stores together, without promotions." in sheets["Summary"].values()
    assert "This order is for 26 weeks of sales." in sheets["PO Supplier"].values()


def test_sizes_cover_comes_before_the_span_of_a_released_estimate():
    typed = books.read(estimated_with_costs()).problem
    problem = books.read(estimated_with_costs(), **{"Sizes cover": "2 weeks", "Periods to plan": 4}).problem
    assert problem.sizes.tolist() == (2 * typed.sizes).tolist()


def test_the_released_stock_template_keeps_its_answer(tmp_path, xlopt_command):
    solved = tmp_path / "solved.xlsm"
    found = xlopt_command("solve", FOLDER / "5e505e8-stock.xlsm", "-o", solved, "--json", "--set", "Compare=No").json
    assert found["profit"] == pytest.approx(9188.355, rel=1e-3) and found["notes"] == []
    assert_sound(solved.read_bytes())


def test_the_released_sales_template_with_stock_is_planned_whole(tmp_path, xlopt_command):
    solved = tmp_path / "solved.xlsm"
    found = xlopt_command("solve", FOLDER / "5e505e8-sales.xlsm", "-o", solved, "--json", "--set", "Compare=No").json
    # Its customers are estimated afresh. The release gave 44,896.81, and changed prices for smaller gains.
    assert found["profit"] == pytest.approx(43535.90, rel=5e-3) and len(found["prices"]) == 6
    assert_sound(solved.read_bytes())


def estimated_by_weeks(tmp_path):
    book = openpyxl.load_workbook(FOLDER / "5e505e8-estimated.xlsx")
    for (cell,) in book["Offers"]["C6:C17"]:
        cell.value = 2
    return books.save(book, tmp_path / "plan.xlsx")


def test_a_released_estimate_by_weeks_keeps_its_answer(tmp_path, xlopt_command):
    found = xlopt_command("solve", estimated_by_weeks(tmp_path), "--json", "--set", "Compare=No").json
    assert found["profit"] == pytest.approx(14940.57, rel=1e-3) and found["notes"] == []
    assert found["prices"]["Aisle 2 item 1"] == 2.91 and len(found["prices"]) == 12


def test_a_released_folder_of_orders_is_fed_back_and_replaced(tmp_path, xlopt_command):
    orders = shutil.copytree(FOLDER / "5e505e8-orders", tmp_path / "orders")
    flags = "--set", "Compare=No", "--set", "Plan starts=2026-02-23", "--set", "Weeks to plan=3", "--json"
    given = "--with", f"OnOrder={orders / 'on-order.csv'}", "--orders", orders
    assert xlopt_command("solve", estimated_by_weeks(tmp_path), *given, *flags).status == 0
    assert not list(orders.rglob("Supplier 1 2026-02-16.*"))
    still_open = pd.read_csv(orders / "on-order.csv")
    assert still_open[still_open["Ordered on"] == "2026-02-16"]["Quantity"].tolist() == [60, 264, 168, 864]

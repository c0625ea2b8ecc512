"""From a sales file to purchase orders."""

import json

import openpyxl
import pytest

from tests.support.sales import PRICES, sales
from xlopt.cli import main
from xlopt.forms.templates import built_file
from xlopt.sales.kept_fit import ALL_STORES


def texts(sheet):
    return [cell.value for row in sheet.iter_rows() for cell in row if isinstance(cell.value, str)]


def solve(path, capsys, *flags):
    capsys.readouterr()
    main(["solve", str(path), "--in-place", "--json", *flags])
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("suffix", [".xlsx", ".xlsm"])
@pytest.mark.sampled(1)
def test_two_commands_give_purchase_orders(tmp_path, capsys, suffix):
    source, path = tmp_path / "sales.csv", tmp_path / f"plan{suffix}"
    sales().replace({"Filter": "=1+1", "Mocha": "007"}).to_csv(source, index=False)
    assert main(["estimate", str(source), "-o", str(path), "--periods", "13"]) == 0
    assert [problem["cell"] for problem in solve(path, capsys)["problems"]] == ["C6", "C7", "C8"]
    book = openpyxl.load_workbook(path, keep_vba=suffix == ".xlsm")
    for (cell,) in book["Offers"]["C6:C8"]:
        cell.value = 2
    book.save(path)
    fit = texts(book["Fit"])
    for _ in range(2):
        result, book = solve(path, capsys), openpyxl.load_workbook(path)
        assert set(result["prices"]) == {"Café crème", "=1+1", "007"} and len(PRICES) == len(result["orders"])
        assert texts(book["Fit"]) == fit and fit[4] == f"Verdict: {result['fit']['verdict']}"
        assert fit[5:7] == ["The sizes cover 13 weeks, without promotions.", ALL_STORES]
        assert "The plan covers 13 weeks, in all open stores together, without promotions." in texts(book["Summary"])
        assert any(result["fit"]["verdict"] in t for t in texts(book["Summary"]))
        assert "This order is for 13 weeks of sales." in texts(book["PO Supplier"])


def test_it_never_writes_over_a_workbook(tmp_path, capsys):
    sales(weeks=3).to_csv(tmp_path / "sales.csv", index=False)
    assert [main(["estimate", str(tmp_path / "sales.csv")]) for _ in range(2)] == [0, 2]
    assert "sales-plan.xlsx already exists" in capsys.readouterr().err


def test_rows_pasted_under_the_table_are_read(tmp_path, capsys):
    book = openpyxl.load_workbook(built_file("sales.xlsx"))
    book["Sales history"].append(["2026-12-28", "Tea", 900, 3])
    book.save(tmp_path / "plan.xlsx")
    assert "Tea" in [row["product"] for row in solve(tmp_path / "plan.xlsx", capsys)["fit"]["products"]]


def test_a_history_beside_reservation_prices_is_not_read(tmp_path, capsys):
    book = openpyxl.load_workbook(built_file("truckload.xlsx"))
    book.create_sheet("Sales history").append(["Not", "one", "at all"])
    book.save(tmp_path / "plan.xlsx")
    result = solve(tmp_path / "plan.xlsx", capsys, "--set", "Periods to plan=4")
    assert "fit" not in result and result["profit"] == pytest.approx(17129.25)
    assert [note["message"][:25] for note in result["notes"]] == [
        "SalesHistory was not read",
        "Periods to plan is not us",
    ]

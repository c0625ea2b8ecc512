"""A problem says whose row it is in."""

import pytest

import xlopt
from tests.support import books
from tests.support.books import shop, with_column
from tests.support.sales import sales
from tests.support.untidy import changed
from xlopt.report.sheets.summary import problems_sheet

TURNED = [["Segment", "Espresso", "Filter", "Decaf"], ["Families", 9, 9, 9], ["Cafés", 9, 9, 9], ["Students", 9, 9, 9]]
WHAT_IF = [["Scenario", "Table", "Column", "Value"], ["Dearer", "Offers", "Unit cost", 9]]


def problems(book):
    with pytest.raises(xlopt.InputError) as caught:
        books.read(book)
    return caught.value.problems


@pytest.mark.parametrize(
    ("tables", "sheet", "cell", "value", "label"),
    [
        ({}, "Offers", "C3", "dear", "Espresso / Bolt"),
        ({}, "Offers", "C4", None, "Filter / Acme"),
        ({}, "Offers", "A4", "#N/A", ""),
        ({}, "Discounts", "D2", 99, "Espresso / Acme"),
        ({}, "Segments", "B3", -1, "Cafés"),
        ({}, "Products", "B4", "heavy", "Decaf"),
        ({}, "Suppliers", "D2", None, "Acme"),
        ({}, "Rebates", "C2", "much", "Acme"),
        ({}, "ReservationPrices", "D3", "lots", "Filter / Students"),
        ({"ReservationPrices": TURNED}, "ReservationPrices", "D3", "lots", "Decaf / Cafés"),
        ({"Scenarios": WHAT_IF}, "Scenarios", "D2", "dear", "Dearer"),
        ({}, "Settings", "B2", "perhaps", ""),
    ],
)
def test_in_every_range(tables, sheet, cell, value, label):
    (found,) = problems(changed(shop(**tables), **{sheet: {cell: value}}))
    assert (found.sheet, found.cell, found.label) == (sheet, cell, label)


def test_in_a_sales_history():
    history = sales(weeks=2).astype({"Units": object})
    history.loc[3, "Units"] = "many"
    with pytest.raises(xlopt.InputError) as caught:
        xlopt.estimate(history.iloc[::-1])
    assert [problem.label for problem in caught.value.problems] == ["Filter / South"]


def test_in_rules_that_conflict(tmp_path, xlopt_command):
    path = books.save(shop(Products=with_column(shop()["Products"], "Carry", "Must")), tmp_path / "book.xlsx")
    ran = xlopt_command("solve", path, "--json", "--set", "Budget=0")
    assert [problem["label"] for problem in ran.json["problems"]] == ["", "Espresso", ""]
    assert 'Carry is Must for "Espresso".\n' in ran.err


def test_the_command_its_json_and_the_sheet_show_it(tmp_path, xlopt_command):
    book = changed(Offers={"C3": "dear"})
    ran = xlopt_command("solve", books.save(book, tmp_path / "book.xlsx"), "--json")
    message = 'Unit cost is "dear", which is not a number. Type a number.'
    assert f"Offers!C3: {message} (Espresso / Bolt)" in ran.err
    assert ran.json["problems"] == [{"message": message, "sheet": "Offers", "cell": "C3", "label": "Espresso / Bolt"}]
    assert problems_sheet("Problems", problems(book)).rows[-1] == ["Offers", "C3", "Espresso / Bolt", message]

"""A plan with stock, by the command, from Python, on the page and from the button."""

import datetime

import pytest

import xlopt
from tests.excel.test_calls import BUDGET
from tests.support import books
from tests.support.excel.expected import assert_as_from_the_command
from tests.support.given_schedules import MONDAY, tables
from xlopt.pipeline.stages import work_out
from xlopt.report.sheets.results import result_sheets
from xlopt.web.markup import as_html

# Tea's 350 units of demand beyond its stock lose 50 to the lead time, and the other 300 are 25 cases.
DELIVERIES = [
    {
        **{"supplier": "Bolt", "order_week": 1, "week": 1, "trucks": 0, "freight": 0.0},
        "lines": [{"product": "Jam", "quantity": 200, "cost": 600.0}],
    },
    {
        **{"supplier": "Acme", "order_week": 1, "week": 2, "trucks": 0, "freight": 30.0},
        "lines": [{"product": "Tea", "quantity": 300, "cost": 1800.0}],
    },
]


@pytest.fixture
def path(tmp_path):
    return books.save(tables(), tmp_path / "book.xlsx")


def test_the_json_has_the_deliveries_and_the_stock(xlopt_command, path):
    found = xlopt_command("solve", path, "--json").json
    assert found["deliveries"] == DELIVERIES
    assert found["stock"][0] == {"product": "Tea", "closing": [0, 200, 100, 0], "lost": 50, "waste": 0}
    assert found["demand"] == {"Tea": 350, "Jam": 200}
    lines = found["breakdown"]
    costs = sum(lines[line] for line in ("purchases", "supplier_fixed", "freight", "holding", "shortage"))
    assert found["profit"] == pytest.approx(lines["revenue"] - costs + lines["stock_change"])


def test_the_command_prints_the_orders_first_and_the_proof_last(xlopt_command, path):
    out = xlopt_command("solve", path).out
    assert out.splitlines()[1].startswith("Order now from 2 suppliers: goods for 2,400.00, arriving between 2 March")
    assert out.index("9 March 2026") < out.index("Holding") < out.index("Lost sales") < out.index("Solved with")


def test_the_frames_have_a_row_for_each_line_and_each_week(path):
    result = xlopt.solve(path, settings={"Compare": "No"})
    arrives = MONDAY + datetime.timedelta(weeks=1)
    assert result.deliveries.iloc[1].tolist() == ["Acme", 1, 2, MONDAY, arrives, "Tea", 300, 1800, 30]
    tea = result.stock.query("product == 'Tea'")
    assert tea[["lost", "closing", "cover"]].T.values.tolist() == [[50, 0, 0, 0], [0, 200, 100, 0], [0, 2, 1, 0]]


def test_a_single_order_has_empty_frames_and_no_new_keys(tmp_path):
    result = xlopt.solve(books.save(books.shop(), tmp_path / "book.xlsx"), settings={"Compare": "No"})
    assert result.deliveries.empty and result.stock.empty and "closing" in result.stock
    assert not {"deliveries", "stock", "holding"} & {*result.to_dict(), *result.breakdown}


def test_the_page_shows_the_orders_and_both_charts():
    page = as_html(result_sheets(work_out(books.read(tables(), Compare="No")), []))
    assert page.index("Order now from 2 suppliers") < page.index("<figcaption>From revenue") < page.index("How it was")
    assert page.index("<figcaption>Closing stock against its floor") < page.index(">Weeks of cover<")


def test_the_button_writes_what_the_command_does(computer):
    path = computer.open(books.fill(tables()))
    for _ in range(2):
        assert computer.press() == []
        assert_as_from_the_command(computer, path)


def test_a_purchase_order_that_is_no_longer_due_is_emptied_and_hidden(computer):
    computer.open(books.fill(tables(Compare="No")))
    assert computer.press() == [] and "Tea" in computer.cells("PO Acme").values()
    computer.sheet("Products").values[2, 3] = 400
    assert computer.press() == []
    assert [name for name in computer.visible_sheets() if name.startswith("PO ")] == ["PO Bolt"]
    assert "Tea" not in computer.cells("PO Acme").values()


def test_the_plans_own_sheets_are_within_the_budget_however_many_the_weeks(computer):
    def calls(weeks):
        computer.open(books.fill(tables(**{"Weeks to plan": weeks, "Compare": "No"})), f"{weeks}.xlsx")
        assert computer.press() == computer.press() == []
        found = computer.excel.calls - computer.excel.statuses
        computer.book.Close()
        return found

    assert calls(5) == calls(9) <= BUDGET

"""An estimate is planned for another span without being made again."""

import openpyxl
import pytest

import xlopt
from tests.support import books
from tests.support.sales import COSTS, sales
from xlopt.demand.customers import estimate
from xlopt.problem.span import Span


def with_costs(path):
    book = openpyxl.load_workbook(path)
    for (cell,) in book["Offers"]["C6:C8"]:
        cell.value = 2
    return book


def test_changing_the_cell_replans_an_estimated_workbook(tmp_path, xlopt_command):
    path = tmp_path / "plan.xlsx"
    sales(stores=("North",)).to_csv(tmp_path / "sales.csv", index=False)
    xlopt_command("estimate", tmp_path / "sales.csv", "-o", path, "--periods", "13")
    book = with_costs(path)
    before = books.read(book).problem
    assert [cell.value for row in book["Settings"]["A6:B7"] for cell in row] == [
        *("Periods to plan", 13),
        *("Sizes cover", "13 weeks"),
    ]
    book["Settings"]["B6"] = 26
    assert books.read(book).problem.sizes.tolist() == (2 * before.sizes).tolist()
    found = xlopt_command("solve", books.save(book, path), "--in-place", "--json").json
    sheets = books.values(path.read_bytes())
    assert found["fit"]["span"] == "The plan covers 26 weeks, without promotions."
    assert found["fit"]["span"] in sheets["Summary"].values()
    assert "This order is for 26 weeks of sales." in sheets["PO Supplier"].values()


def test_an_instance_is_fitted_once_whatever_its_settings(monkeypatch):
    frames = {"sales_history": sales(weeks=15), "offers": COSTS}
    afresh = xlopt.solve(xlopt.Instance.from_frames(frames, settings={"Periods to plan": 4, "Compare": False}))
    instance = xlopt.Instance.from_frames(frames)
    monkeypatch.setattr(estimate, "fit", None)
    again = xlopt.solve(instance, time_limit=30, settings={"Periods to plan": 4, "Compare": False})
    assert (again.profit, again.to_dict()["fit"]) == (afresh.profit, afresh.to_dict()["fit"])


def test_a_history_has_its_own_span_which_a_scenario_may_change():
    longer = [{"Scenario": "Long", "Table": "Settings", "Row": "Periods to plan", "Column": "Value", "Value": 3}]
    settings = {"Sizes cover": "2 months"}
    instance = xlopt.Instance.from_frames(
        sales_history=sales(weeks=3), offers=COSTS, scenarios=longer, settings=settings
    )
    base, scenario = instance._reading.problem, instance._reading.scenarios["Long"]
    assert instance.notes == ["Settings!B2: Sizes cover is not used, since the sizes are estimated from the sales."]
    assert (base.settings.span, scenario.settings.span) == (Span(1, "week"), Span(3, "week"))
    assert scenario.sizes == pytest.approx(3 * base.sizes)


def test_typed_segments_are_replanned_from_the_command(tmp_path, xlopt_command):
    path = books.save(books.shop(), tmp_path / "shop.xlsx")
    flags = "--set", "Sizes cover=3 months", "--set", "Periods to plan=6"
    found = xlopt_command("solve", path, "--in-place", "--json", *flags).json
    sheets = books.values(path.read_bytes())
    assert [row["size"] for row in found["customers"]] == [2400, 600, 900] and found["notes"] == []
    assert "The plan covers 6 months." in sheets["Summary"].values()
    assert "This order is for 6 months of sales." in sheets["PO Acme"].values()

"""The sheets of a plan with stock add up, and say what a buyer has to do."""

from dataclasses import replace

import numpy as np
import pytest

from tests.report.test_sheets import sheets_of, table
from tests.support import books
from tests.support.given_schedules import MONDAY, decided, tea
from xlopt.analysis.decision import decide
from xlopt.analysis.thresholds import thresholds
from xlopt.problem.problem import Offer, Product, Rebate, Season, Supplier, Tier
from xlopt.report.as_json import as_json
from xlopt.workbook.schema import TABLES


def text(sheet):
    return " ".join(str(value) for row in sheet.rows for value in row if value is not None)


@pytest.fixture(scope="module")
def decision():
    """Tea is ordered now and later, Jam only later, and Soap is written off."""
    problem = replace(
        tea(plan_starts=MONDAY, buffer=0.1, budget=9000),
        segments=("A", "B"),
        sizes=np.array([600.0, 300.0]),
        products=(
            Product("Tea", weight=1, stock=100, current_price=9),
            Product("Jam", weight=2, stock=200, current_price=5),
            Product("Soap", stock=10, current_price=4),
        ),
        reservation_prices=np.array([[10, np.nan, 1], [np.nan, 5, np.nan]]),
        offers=(Offer(0, 0, 6, 7, (Tier(240, 5.5),), case_pack=12), Offer(1, 1, 3), Offer(2, 1, 2)),
        suppliers=(
            Supplier("Acme", fixed_cost=30, ltl_rate=0.5, lead_time=7, rebates=(Rebate(1000, 0.02),)),
            Supplier("Bolt", fixed_cost=10),
        ),
    )
    return decided(problem, {(2, 0): 240, (4, 0): 324, (5, 1): 130}, {0: 10.0, 1: 5.0}, (0, 1))


@pytest.fixture(scope="module")
def sheets(decision):
    return sheets_of(decision)


def test_the_summary_starts_with_the_orders_and_ends_with_the_proof(decision, sheets):
    rows = sheets["Summary"].rows
    assert rows[2] == ["Order now from Acme: goods for 1,320.00, arriving on 9 March 2026."]
    assert rows[5] == ["Profit", decision.statement.profit]
    firsts = [row[0] for row in rows if row]
    parts = ["Order now", "Price changes", "Warnings", "Before you act", "The profit over 6 weeks", "How it was solved"]
    assert [first for first in firsts if first in parts] == parts
    assert "No plan can earn more" in firsts[firsts.index(parts[-1]) + 1]
    assert list(table(sheets["Summary"], "From")[0].values()) == ["Acme", 1320, 157, 1477, 1, "9 March 2026"]
    changes = [(row["Product"], row["From today"]) for row in table(sheets["Summary"], "Product")]
    assert changes == [("Tea", pytest.approx(1 / 9)), ("Soap", "Drop")]


def test_the_breakdown_and_its_chart_have_the_lines_of_stock(decision, sheets):
    summary = sheets["Summary"]
    *lines, _ = table(summary, "From revenue to profit")
    assert sum(line["Amount"] for line in lines) == pytest.approx(decision.statement.profit)
    data = summary.charts[0].data
    charted = [row[0] for row in summary.rows[data.top : data.bottom]]
    assert charted[-4:] == ["Holding", "Shortage (not cash)", "Change in stock", "Profit"]


def test_the_terms_in_force_include_those_of_stock(sheets):
    terms = "Lead time (Acme 7 days); Order every (1 week); Stock (3 products); Buffer (10%); Holding cost (20% a year)"
    assert terms in text(sheets["Summary"])


def test_only_an_order_to_place_now_has_a_purchase_order_and_it_keeps_our_secrets(sheets):
    assert [name for name in sheets if name.startswith("PO ")] == ["PO Acme"]
    line, total = (list(row.values()) for row in table(sheets["PO Acme"], "Product"))
    assert (line, total) == (["Tea", 20, 12, 240, 5.5, 1320], ["Total", 20, None, 240, None, 1320])
    said = text(sheets["PO Acme"])
    assert "Order date: 2 March 2026     Delivery date: 9 March 2026" in said and "with freight: 1,440.00" in said
    assert not [word for word in ("Bolt", "Jam", "tier", "Lasts", "rebate", "Budget", "of sales") if word in said]


def test_without_dates_a_purchase_order_counts_weeks_from_now():
    order = sheets_of(decided(tea(supplier={"lead_time": 14}), {3: 400}))["PO Acme"]
    assert "Order date: Week 1 (now)     Delivery date: Week 3 (in 2 weeks)" in text(order)


def test_with_nothing_to_order_now_the_first_order_is_named():
    found = sheets_of(decided(tea({"stock": 200}), {3: 400}))
    assert found["Summary"].rows[2] == ["Order nothing now. The first order is forecast for week 3."]
    assert "PO Acme" not in found


def test_what_is_ordered_now_is_rounded_up_alike_on_every_sheet():
    problem = replace(tea(offer={"max_order": 300.5}, budget=3603), sizes=np.array([600.5]))
    found = sheets_of(decided(problem, {1: 300.25, 4: 300.25}))
    assert table(found["PO Acme"], "Product")[0]["Units"] == table(found["Order now"], "Supplier")[0]["Units"] == 301
    assert [row["Goods"] for row in table(found["Delivery calendar"], "Arrives")[:2]] == [1806, 1801.5]
    assert "past its Max order" in text(found["PO Acme"]) and "Budget" not in text(found["PO Acme"])
    assert "past your Budget, by 4.50" in text(found["Summary"])


def test_the_calendar_marks_the_forecast_and_gives_the_cash(sheets):
    calendar = sheets["Delivery calendar"]
    assert [(r["Arrives"], r["Supplier"], r["Status"], r["Cash"]) for r in table(calendar, "Arrives")[:-1]] == [
        ("9 March 2026", "Acme", "Order now", 1477),
        ("23 March 2026", "Acme", "Forecast", 1981),
        ("30 March 2026", "Bolt", "Forecast", 400),
    ]
    weeks = table(calendar, "Week")
    assert [row["Acme"] for row in weeks] == [None, 1477, None, 1981, None, None, 3458]
    assert weeks[-1]["All suppliers"] == 3858


def test_stock_and_cover_follow_the_seasons_and_the_chart_has_the_floor():
    problem = replace(tea({"stock": 400}, buffer=0.1), seasons=(Season(2, 2.0),))
    sheet = sheets_of(decided(problem, {4: 400}))["Stock cover"]
    closing, cover, floor = (row[1:] for row in sheet.rows if row[:1] == ["Tea"])
    assert closing == pytest.approx([400, 300, 100, 0, 300, 200, 100])
    assert cover == pytest.approx([3, 2, 1, 0, 3, 2, 1])
    assert floor[1:] == pytest.approx([10, 30, 40, 50, 60, 70])
    (chart,) = sheet.charts
    stock_line, floor_line = ([row[s.values.left - 1] for row in sheet.rows[s.values.top - 1 :]] for s in chart.series)
    assert (stock_line, floor_line) == (closing[1:], floor[1:])


def test_product_profits_add_up_with_write_offs_and_each_deliverys_fixed_costs(decision, sheets):
    *_, soap, total = table(sheets["Assortment"], "Product")
    assert (soap["Product"], soap["Price"], soap["Profit"]) == ("Soap", "Not carried", pytest.approx(-19.4))
    assert total["Profit"] == pytest.approx(decision.statement.profit)
    assert table(sheets["Orders"], "Supplier")[0]["Fixed cost"] == 14


def test_no_result_has_the_name_of_an_input(sheets):
    assert not {name.casefold() for name in sheets} & {name.casefold() for name in (*TABLES, "Stock", "On order")}


@pytest.mark.parametrize("case", books.CASES["stock"][::3], ids=lambda case: case["name"])
def test_the_totals_agree_between_the_sheets_and_the_json(case):
    decision = decide(books.read(books.as_rows(case["tables"]), Compare="No", Solver="highs").problem, {})
    found, lines = as_json(decision, []), decision.statement.breakdown
    assert sum(line["cost"] for d in found["deliveries"] for line in d["lines"]) == pytest.approx(lines["purchases"])
    assert sum(order["fixed_cost"] for order in found["orders"]) == pytest.approx(lines["offer_fixed"])
    for row in table(sheets_of(decision)["Assortment"], "Product"):
        gone = row["Units sold"] + row.get("Waste", 0) + row["Left over"]
        assert row["In stock or\non order"] + row["Units to\norder"] == pytest.approx(gone)


@pytest.mark.parametrize("weeks", [None, 1])
def test_a_volume_is_never_called_a_weight(weeks):
    terms = {"truck_capacity": 1000.0, "truck_rate": 90.0, "ltl_rate": 0.1, "truck_volume": 40.0}
    decision = decide(tea({"volume": 0.1}, supplier=terms, weeks_to_plan=weeks, leftover_value=0.0), {})
    decision.thresholds = thresholds(decision.problem, decision.statement)
    found = sheets_of(decision)
    assert "a weight of 600 and a volume of 60, as 1 truck and a volume of 20 by LTL" in text(found["PO Acme"])
    row = table(found["Shipments"], "Supplier")[0]
    assert [row[title] for title in ("Weight", "Volume", "Charged load", "LTL load")] == [600, 60, 1500, 500]
    assert "Truck volume (Acme 40)" in text(found["Summary"])
    assert "Full truck, at a volume of 80" in text(found["Negotiation"])

"""OnOrder and Seasons, and what-ifs on stock."""

import datetime

import pandas as pd
import pytest

import xlopt
from tests.support.books import problems, read
from tests.support.stock_input import START, on_order, seasons, stocked, what_if
from xlopt.problem.problem import OpenOrder, Season

DATED = {"Plan starts": START}
CATEGORIES = {"Category": ["Beans", "Ground", "ground"]}


def day(number):
    return START + datetime.timedelta(days=number)


def test_open_orders_arrive_in_their_weeks_or_get_a_note():
    dues = [None, 3, day(6), day(7), day(90), day(91), day(-1)]
    rows = [["Espresso", 10 + at, due] for at, due in enumerate(dues)] + [["Filter", 5, day(-1), "Yes"]]
    reading = read(stocked(DATED, OnOrder=on_order(*rows, ["Decaf", 5, 2, "Yes"])))
    arrivals = [(order.quantity, order.week) for order in reading.problem.on_order]
    assert arrivals == [(10, 1), (11, 3), (12, 1), (13, 2), (14, 13), (16, 1), (5, 2)]
    assert list(map(str, reading.notes)) == [
        "OnOrder!C7: This open order is ignored, since it is due after week 13.",
        "OnOrder!C8: This open order is overdue, and is taken to arrive in week 1.",
        "OnOrder!C9: This open order is overdue, and is ignored: it is taken to be in Stock.",
    ]


def test_an_export_of_open_orders_with_its_own_name_headers_and_dates():
    rows = [["SKU", "Outstanding", "ETA"], ["filter", 24, "02/03/2027"], ["Decaf", 6, "18/01/2027"]]
    problem = read(stocked(DATED, Open_orders=rows)).problem
    assert problem.on_order == (OpenOrder(1, 24, 9), OpenOrder(2, 6, 3))


def test_seasons_within_the_plan_are_kept_and_those_by_number_outside_it_get_a_note():
    rows = seasons(
        [2, None, None, 1.5],
        ["Week 2", "decaf", None, 2],
        [day(20), None, "GROUND", 0],
        [day(200), None, None, 3],
        [48, None, None, 3],
        [0, None, None, 3],
    )
    reading = read(stocked(DATED, Products=CATEGORIES, Seasons=rows))
    assert reading.problem.seasons == (Season(2, 1.5), Season(2, 2, 2), Season(3, 0, None, "Ground"))
    assert [product.category for product in reading.problem.products] == ["Beans", "Ground", "Ground"]
    (note,) = map(str, reading.notes)
    assert note.startswith("Seasons!A6: This row of Seasons is ignored") and note.endswith("The same goes for A7.")


def test_a_season_that_matches_nothing_or_is_very_high_gets_a_note():
    rows = seasons([1, "Espresso", "Ground", 2], [2, None, None, 20])
    assert [note.cell for note in read(stocked(Products=CATEGORIES, Seasons=rows)).notes] == ["C2", "D3"]


@pytest.mark.parametrize(
    ("ranges", "start"),
    [
        ({"OnOrder": on_order(["Expresso", 5])}, 'OnOrder!A2: The product "Expresso" is not in ReservationPrices. Did'),
        ({"OnOrder": on_order(["Decaf", -5])}, "OnOrder!B2: Quantity is -5"),
        ({"OnOrder": on_order(["Decaf", None, 2])}, "OnOrder!B2: Quantity is missing"),
        ({"OnOrder": on_order(["Decaf", 5, 2.5])}, 'OnOrder!C2: Due is "2.5"'),
        ({"OnOrder": on_order(["Decaf", 5, 2], ["Decaf", 5, START])}, "OnOrder!C3: Due is a date, but"),
        ({"Seasons": seasons([START, None, None, 2])}, "Seasons!A2: Week is a date, but"),
        ({"Seasons": seasons([1, "Tea", None, 2])}, 'Seasons!B2: The product "Tea" is not in'),
        ({"Seasons": seasons([1, None, "Tea", 2])}, 'Seasons!C2: The category "Tea" is not in Products'),
        ({"Seasons": seasons([1, None, None, 120])}, "Seasons!D2: Index is 120, and must be at most 52. Type 1 for"),
        ({"Seasons": seasons([1, None, None, "+20%"])}, "Seasons!D2: Index is a percentage. Type 1 for"),
    ],
)
def test_a_row_that_makes_no_sense(ranges, start):
    (found,) = problems(stocked(**ranges))
    assert found.startswith(start)


def test_frames_are_read_as_a_workbook_is():
    tables = stocked(Products={"On hand": [5, None, 7]})
    frames = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in tables.items() if name != "Settings"}
    instance = xlopt.Instance.from_frames(
        frames,
        on_order=pd.DataFrame({"Quantity": [6, 9], "Due": pd.to_datetime([day(8), None])}, ["Decaf", "Filter"]),
        seasons=[{"Week": 2, "Index": 1.5}, {"Week": 3, "Product": "Decaf", "Index": 2}],
        settings={"Weeks to plan": 4, "Plan starts": pd.Timestamp(START)},
    )
    problem = instance._reading.problem
    assert problem.on_order == (OpenOrder(2, 6, 2), OpenOrder(1, 9, 1))
    assert problem.seasons == (Season(2, 1.5), Season(3, 2, 2))
    assert [product.stock for product in problem.products] == [5, 0, 7] and problem.settings.plan_starts == START


def test_a_scenario_edits_stock():
    edits = what_if(
        ["Seasons", "2 / Decaf", "Index", 3],
        ["Seasons", "3", "Index", None, 0.5],
        ["Seasons", f"{day(15)} / Ground", "Week", 4],
        ["OnOrder", "Decaf", "Due", day(30)],
        ["Suppliers", "Bolt", "Lead time", "3 weeks"],
        ["Products", "Filter", "Stock", 50],
        ["Settings", "Holding cost", "Value", None, 0.5],
        ["Settings", "Weeks to plan", "Value", 26],
    )
    rows = seasons([2, None, None, 1.5], [2, "Decaf", None, 2], [day(15), None, "Ground", 2])
    orders = on_order(["Decaf", 5], ["Filter", 6], ["Decaf", 7, 2])
    settings = DATED | {"Sizes cover": "13 weeks"}
    reading = read(stocked(settings, Products=CATEGORIES, Seasons=rows, OnOrder=orders, Scenarios=edits))
    edited = reading.scenarios["A"]
    assert edited.seasons == (Season(2, 1.5), Season(2, 3, 2), Season(4, 3, None, "Ground"))
    assert [order.week for order in edited.on_order] == [5, 1, 5]
    assert (edited.suppliers[1].lead_time, edited.products[1].stock, edited.settings.holding_cost) == (21, 50, 0.3)
    assert edited.sizes.tolist() == (2 * reading.problem.sizes).tolist() and reading.notes == ()


@pytest.mark.parametrize(
    ("weeks", "edit", "cause"),
    [
        (13, ["Settings", "Weeks to plan", "Value", "blank"], "cannot be turned on or off"),
        (None, ["Settings", "Weeks to plan", "Value", 4], "cannot be turned on or off"),
        (13, ["Settings", "Periods to plan", "Value", 4], "not used beside Weeks to plan"),
        (13, ["OnOrder", "Decaf", "Due", START], "Due is a date, but"),
    ],
)
def test_a_scenario_that_makes_no_sense(weeks, edit, cause):
    (found,) = problems(stocked({"Weeks to plan": weeks}, OnOrder=on_order(["Decaf", 5]), Scenarios=what_if(edit)))
    assert found.startswith("Scenarios!") and cause in found


def test_without_weeks_to_plan_a_scenarios_edits_to_stock_are_left_out():
    edits = what_if(
        ["Seasons", "2", "Index", 3], ["Suppliers", None, "Lead time", "?"], ["Settings", None, "Buffer", 1]
    )
    reading = read(stocked({"Weeks to plan": None}, Scenarios=edits))
    assert reading.scenarios == {} and 'the edits to stock in the scenario "A"' in str(reading.notes[0])

"""Comparisons, scenarios and today's shelf."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import xlopt
from tests.support import books
from tests.support.books import shop, with_column
from tests.support.enumeration import cheapest_supply, is_quick
from tests.support.random_problems import core_problem
from xlopt.analysis.decision import decide

THESIS = {case["name"]: case for case in books.CASES["thesis"]}


def result(tables, tmp_path, **settings):
    return xlopt.solve(books.save(tables, tmp_path / "book.xlsx"), settings=settings).to_dict()


@pytest.mark.parametrize("number", range(16))
def test_without_discounts_is_the_published_figure(number):
    found = xlopt.solve(xlopt.Instance.from_frames(THESIS[f"table 1, case {number}"]["tables"])).to_dict()
    assert found["comparisons"] == {"without_discounts": pytest.approx(THESIS[f"table 2, case {number}"]["profit"])}


def test_planning_blind_to_freight():
    tables = {
        "Segments": [{"Segment": "S", "Size": 100}],
        "ReservationPrices": [{"Product": "P", "S": 10}],
        "Offers": [
            {"Product": "P", "Supplier": "Far", "Unit cost": 5},
            {"Product": "P", "Supplier": "Near", "Unit cost": 6},
        ],
        "Products": [{"Product": "P", "Weight": 1}],
        "Suppliers": [{"Supplier": "Far", "LTL rate": 3}, {"Supplier": "Near", "Fixed cost": 10}],
    }
    found = xlopt.solve(xlopt.Instance.from_frames(tables)).to_dict()
    assert (found["profit"], found["comparisons"]) == (390, {"without_freight": 500})
    assert [(p["name"], p["profit"], p["changes"]) for p in found["comparison_plans"]][1] == (
        "freight_blind",
        200,
        "Buys P from Far.",
    )


def test_compare_no_leaves_just_the_plan(tmp_path):
    found = result(shop(), tmp_path, Compare="No", Negotiation="Yes")
    assert not {"comparisons", "scenarios", "stress_test", "negotiation"} & set(found)


def scenario(*rows):
    return shop(Scenarios=[["Scenario", "Table", "Row", "Column", "Value", "Change"], *(["S", *row] for row in rows)])


@pytest.mark.parametrize(
    ("rows", "cells"),
    [
        ([("Offers", "Espresso / Acme", "Unit cost", 8, None)], {"Offers!C2": 8}),
        ([("offers", "espresso", "fixed cost", None, "-50%")], {"Offers!D2": 20, "Offers!D3": 30}),
        ([("Segments", None, "Size", None, 0.1)], {"Segments!B2": 1320, "Segments!B3": 330, "Segments!B4": 495}),
        ([("ReservationPrices", "Filter", "Cafés", "9,5", None)], {"ReservationPrices!C3": 9.5}),
        ([("ReservationPrices", "Decaf", "All", None, 1)], {"ReservationPrices!B4": 16, "ReservationPrices!C4": 25}),
        ([("Discounts", "Espresso/Acme/1500", "Min quantity", 900, None)], {"Discounts!C2": 900}),
        (
            [("Suppliers", "Bolt", "LTL rate", "blank", None), ("Settings", "Overbuy", "Value", "yes", None)],
            {"Suppliers!E3": None, "Settings!B2": "Yes"},
        ),
        ([("Rebates", "Acme", "Rebate", "10%", None), ("Rebates", "Acme", "Rebate", None, 1)], {"Rebates!C2": 0.2}),
    ],
)
def test_a_scenario_is_the_workbook_with_those_cells_edited(rows, cells):
    book, reading = books.fill(shop()), books.read(scenario(*rows))
    for place, value in cells.items():
        sheet, cell = place.split("!")
        book[sheet][cell] = value
    assert books.facts(replace(reading, problem=reading.scenarios["S"])) == books.facts(books.read(book))
    assert books.facts(reading) == books.facts(books.read(shop()))


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (("Ofers", None, "Unit cost", 1, None), 'Scenarios!B2: There is no table "Ofers". Did you mean "Offers"?'),
        (("Offers", "Espresso / Acne", "Unit cost", 8, None), 'Did you mean "Espresso / Acme"?'),
        (("Offers", None, "Cost", 8, None), "Scenarios!D2: Offers has no column"),
        (("Offers", None, "Unit cost", 8, 0.1), "either Value or Change"),
        (("Offers", None, "Unit cost", -8, None), "Scenarios!E2: Unit cost is -8"),
        (("Offers", None, "Unit cost", None, -0.5), 'In the scenario "S" (Scenarios!A2): This tier costs 7.5'),
        (("Settings", "Overbuy", "Value", None, 0.1), "Scenarios!F2: Overbuy is not a number"),
    ],
)
def test_a_wrong_scenario_row_is_refused(row, expected):
    (found,) = books.problems(scenario(row))
    assert expected in found


def test_a_scenario_without_a_plan_fails_only_itself(tmp_path):
    rows = ("Products", "Filter", "Carry", "Must", None), ("Settings", "Budget", "Value", 0, None)
    found = result(scenario(*rows), tmp_path)
    assert found["profit"] > 0 and [(s["status"], s["profit"]) for s in found["scenarios"]] == [("infeasible", None)]


@pytest.mark.parametrize(
    "seed", [seed for seed in range(70) if core_problem(seed).offers and is_quick(core_problem(seed))]
)
def test_today_is_the_best_over_every_way_to_break_ties(seed):
    """A product that loses money stays on the shelf, and is bought."""
    problem, random = core_problem(seed), np.random.default_rng(seed)
    highest = np.nan_to_num(problem.reservation_prices).max(axis=0)
    prices = {o.product: max(0.0, highest[o.product] - random.choice([0, 0, 1, 4, 9])) for o in problem.offers}
    problem = replace(
        problem, products=tuple(replace(p, current_price=prices.get(j)) for j, p in enumerate(problem.products))
    )

    def best_options(row):
        gains = {None: 0} | {j: row[j] - price for j, price in prices.items() if not math.isnan(row[j])}
        return [j for j, gain in gains.items() if gain == max(gains.values())]

    def profit(choices):
        demand = {j: int(sum(s for s, c in zip(problem.sizes, choices) if c == j)) for j in set(choices) - {None}}
        return sum(prices[j] * units for j, units in demand.items()) - cheapest_supply(problem, demand)

    expected = max(map(profit, itertools.product(*map(best_options, problem.reservation_prices))))
    assert decide(problem.with_settings(compare=True), {}).today.outcome.profit == pytest.approx(
        float(expected), abs=1e-6
    )


def test_the_gain_over_today_adds_up_and_names_rules_that_today_breaks(tmp_path):
    products = with_column(with_column(shop()["Products"], "Current price", 9, 9.5), "Min price", 10)
    found = result(shop(Products=products), tmp_path)
    today = found["today"]
    assert (
        today["gain"] == pytest.approx(found["profit"] - today["profit"]) == sum(p["gain"] for p in today["products"])
    )
    assert today["broken_rules"] == ["the price of Espresso is out of bounds"]

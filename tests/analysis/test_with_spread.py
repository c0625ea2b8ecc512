"""Every sheet and analysis with a spread, and Spread = auto."""

import math
from dataclasses import replace

import numpy as np
import pytest
from bench import generators

import xlopt
from tests.support import books
from tests.support.books import shop, with_column
from tests.support.enumeration_with_spread import demand_at
from xlopt.analysis import validation
from xlopt.analysis.decision import decide
from xlopt.forms.templates import built_file


@pytest.mark.sampled(1)
def test_every_analysis_runs_and_the_sheets_add_up(solver, tmp_path):
    products = with_column(shop()["Products"], "Current price", 10.5, 9)
    rows = [["Scenario", "Table", "Row", "Column", "Value"], ["Alike", "Settings", "Spread", "Value", "blank"]]
    path = books.save(shop(Products=products, Scenarios=rows), tmp_path / "a.xlsx")
    result = xlopt.solve(
        path, solver=solver, settings={"Spread": 0.5, "Negotiation": "Yes", "VAT": 0.05, "Price step": 0.25}
    )
    found, sheets = result.to_dict(), books.values(result.save().read_bytes())
    problem = books.read(path.read_bytes(), Spread=0.5).problem
    names = [product.name for product in problem.products]
    assert found["failed_analyses"] == [] and found["negotiation"]["thresholds"] and found["scenarios"][0]["profit"]
    for plan in (found, found["today"]):
        demand = demand_at(problem, {names.index(name): price for name, price in plan["prices"].items()})
        assert list(plan["demand"].values()) == pytest.approx(list(demand.values()))
        assert sum(order["quantity"] for order in plan["orders"]) == sum(map(math.ceil, demand.values()))
    assert found["today"]["gain"] > 0 and found["stress_test"]["mean"] == pytest.approx(found["profit"], rel=0.05)
    assert result.assortment["profit"].sum() == pytest.approx(result.profit) == sheets["Summary"]["B6"]
    shares = [value for cell, value in sheets["Customers"].items() if cell[1:] == "6" and cell[0] > "C"]
    assert sum(shares) == pytest.approx(1) and shares[:-1] == pytest.approx(
        list(result.customers["shares"][0].values())
    )


def test_without_uncertainty_every_draw_earns_the_promise():
    problem = generators.with_spread(generators.trade(8, 4, 2, 1), 0.3)
    decision = decide(problem.with_settings(compare=True, price_uncertainty=0.0), {})
    assert decision.stress.profits == pytest.approx(decision.statement.profit)


def test_a_must_that_hardly_sells_gets_a_note(tmp_path):
    tables = shop(Products=with_column(shop()["Products"], "Carry", None, None, "Must"))
    tables["Offers"][4][2] = 30
    found = xlopt.solve(books.save(tables, tmp_path / "a.xlsx"), settings={"Spread": 0.5, "Compare": "No"}).to_dict()
    (note,) = found["notes"]
    assert (note["sheet"], note["cell"]) == ("Products", "C4") and "Max price" in note["message"]


def test_musts_that_cannot_be_bought_are_a_conflict(tmp_path):
    tables = shop(Products=with_column(shop()["Products"], "Carry", "Must"))
    with pytest.raises(xlopt.NoPlanError, match="Budget is 1"):
        xlopt.solve(books.save(tables, tmp_path / "a.xlsx"), settings={"Spread": 0.5, "Budget": 1})


def test_the_validated_profit_is_what_those_left_out_paid(monkeypatch):
    people = generators.survey(4, 20, 0, noise=1.0)
    people = replace(people, sizes=people.sizes * 4).with_settings(spread="auto")
    solves, search = [], validation.search_within

    def watched(problem, *rest):
        solves.append((problem, search(problem, *rest)))
        return solves[-1][1]

    monkeypatch.setattr(validation, "search_within", watched)
    decision, earned, seen = decide(people, {}), [], []
    for problem, solution in (solve for solve in solves if solve[0].spreads[0] == decision.validation.spread):
        left_out = [at for at, name in enumerate(people.segments) if name not in problem.segments]
        shelf, prices = list(solution.statement.plan.prices), np.array(list(solution.statement.plan.prices.values()))
        surplus = people.reservation_prices[left_out][:, shelf] - prices
        margins = prices - [people.offers[at].unit_cost for at in shelf]
        earned.append(20 * np.where(surplus.max(axis=1) >= 0, margins[surplus.argmax(axis=1)], 0).sum())
        seen += left_out
        assert problem.sizes.sum() == 80
    assert sorted(seen) == list(range(20)) and decision.validation.profit == pytest.approx(np.mean(earned))
    assert decision.validation.profit == max(decision.validation.curve.values())
    assert set(decision.problem.spreads) == {decision.validation.spread}


def test_the_survey_template_leads_with_the_validated_profit(tmp_path):
    result = xlopt.solve(built_file("survey.xlsx"))
    found, summary = result.to_dict(), books.values(result.save(tmp_path / "a.xlsx").read_bytes())["Summary"]
    assert (summary["B6"], summary["B7"]) == pytest.approx((found["profit"], found["validation"]["profit"]))
    assert f"{found['validation']['profit']:,.2f}" in summary["A3"] and found["notes"] == []
    assert {round(point["profit"], 6) for point in found["validation"]["curve"]} <= {
        round(v, 6) for v in summary.values() if not isinstance(v, str)
    }

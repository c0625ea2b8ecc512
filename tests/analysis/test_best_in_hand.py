"""The plan is never worse than one already in hand, and no analysis can cost it."""

from dataclasses import replace

import pytest
from bench import generators

from tests.support import books
from tests.support.books import shop
from xlopt.analysis import decision, solving, steps
from xlopt.analysis.decision import decide
from xlopt.errors import SolverError
from xlopt.optimize.search import search, search_within
from xlopt.problem.audit import breaches
from xlopt.problem.ledger import price_plan
from xlopt.problem.plan import Plan


@pytest.mark.parametrize("compare", [False, True])
def test_at_the_time_limit_the_plan_is_no_worse_than_today(compare):
    problem = generators.discount(200, 15, 0).with_settings(solver="highs")
    best = search(problem).statement
    prices = {at: price - 0.001 for at, price in best.plan.prices.items()}
    products = tuple(replace(product, current_price=prices.get(at)) for at, product in enumerate(problem.products))
    found = decide(replace(problem, products=products).with_settings(time_limit=1e-4, compare=compare), {})
    assert found.statement.profit >= 0.9 * best.profit and not breaches(problem, found.statement)
    assert not compare or found.statement.profit >= found.today.outcome.profit


@pytest.fixture
def poor_search(monkeypatch):
    """The search for the plan itself runs out of time with a poor one."""

    def poor(problem, clock, options):
        statement = price_plan(problem, Plan({0: 14.0}, (-1, 0, -1), {1: 300.0}))
        return replace(search_within(problem, clock, options), statement=statement, status="time_limit")

    monkeypatch.setattr(decision, "search_within", poor)


def test_a_better_plan_that_an_analysis_finds_is_adopted(poor_search):
    problem = books.read(shop(), Negotiation="Yes", **{"Search safety margins": "Yes"}).problem
    found = decide(problem, {})
    assert found.statement.profit == pytest.approx(search(problem).profit) == found.solution.profit
    assert found.solution.status == "optimal" and found.stress.promised == found.statement.profit
    assert {threshold.offer for threshold in found.thresholds} <= set(found.statement.plan.orders)
    assert not {entry.offer for entry in found.entries} & set(found.statement.plan.orders)


def test_a_scenarios_plan_is_adopted_only_if_it_keeps_the_real_rules(poor_search):
    problem = books.read(shop(Discounts=None, Suppliers=None), Budget=2500).problem
    found = decide(problem, {"No budget": problem.with_settings(budget=None)})
    assert found.scenarios[0].profit > found.statement.profit and not breaches(problem, found.statement)


@pytest.mark.parametrize(("name", "function"), [("Stress test", "stress_test"), ("Negotiation", "entry_costs")])
@pytest.mark.parametrize("error", [SolverError("HiGHS failed."), MemoryError(), ZeroDivisionError()])
def test_an_analysis_that_fails_is_named_and_the_plan_is_written(
    name, function, error, monkeypatch, xlopt_command, tmp_path
):
    def fail(*_):
        raise error

    monkeypatch.setattr(steps, function, fail)
    ran = xlopt_command("solve", books.save(shop(), tmp_path / "a.xlsx"), "--json", "--set", "Negotiation=Yes")
    assert ran.status == 0 and [failure["name"] for failure in ran.json["failed_analyses"]] == [name]
    sheets = books.values((tmp_path / "a-solved.xlsx").read_bytes())
    assert sheets["Summary"]["B6"] == pytest.approx(ran.json["profit"]) and f"{name} failed" in str(sheets["Summary"])
    assert name not in sheets and "Comparison" in sheets


def test_a_scenario_that_fails_spares_the_others(monkeypatch):
    def fail_with_a_budget(problem, *rest):
        if problem.settings.budget:
            raise SolverError("HiGHS failed.")
        return search_within(problem, *rest)

    monkeypatch.setattr(solving, "search_within", fail_with_a_budget)
    problem = books.read(shop()).problem
    found = decide(problem, {"Tight": problem.with_settings(budget=9), "Same": problem})
    assert [(v.status, v.failure) for v in found.scenarios] == [("failed", "HiGHS failed."), ("optimal", "")]

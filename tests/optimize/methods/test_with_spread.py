"""The search for customers with a spread."""

import json
from dataclasses import replace

import numpy as np
import pytest
from bench import generators
from bench.spread import ASSORTMENT

from tests.support.enumeration import is_quick
from tests.support.enumeration_with_spread import best_profit_with_spread, demand_at
from tests.support.joined_shop import category
from tests.support.random_problems import spread_problem, with_price_rules
from xlopt.optimize.buying import exact
from xlopt.optimize.methods import every_shelf
from xlopt.optimize.methods.with_spread import set_up_with_spread
from xlopt.optimize.search import search
from xlopt.optimize.solution import Options
from xlopt.problem.audit import breaches
from xlopt.problem.problem import Offer, Problem, Product, Supplier
from xlopt.problem.without_stock import as_single_order

SAMPLE = [seed for seed in range(90) if is_quick(spread_problem(seed)) and len(spread_problem(seed).offers) <= 4]


@pytest.mark.parametrize("seed", SAMPLE)
def test_every_term_agrees_with_enumeration(seed, monkeypatch):
    agrees_with_enumeration(spread_problem(seed).with_settings(solver=["highs", "gurobi"][seed % 2]), monkeypatch)


@pytest.mark.parametrize("seed", SAMPLE[:30])
def test_price_rules_agree_with_enumeration(seed, monkeypatch):
    agrees_with_enumeration(with_price_rules(spread_problem(seed), seed), monkeypatch)


def agrees_with_enumeration(problem, monkeypatch):
    expected, proven = best_profit_with_spread(problem), search(problem)
    assert proven.status == ("infeasible" if expected is None else "optimal")
    assert proven.profit == (expected and pytest.approx(expected, abs=1e-6))
    monkeypatch.setattr(every_shelf, "_MOST_SHELVES", 0)
    unproven = search(problem)
    if expected is not None:
        assert unproven.profit <= expected + 1e-6 <= unproven.bound + 2e-6
        assert unproven.status == "best_found" or unproven.profit == pytest.approx(expected, abs=1e-6)
        assert unproven.statement.demand == pytest.approx(demand_at(problem, unproven.statement.plan.prices))


@pytest.mark.parametrize("seed", SAMPLE[:30])
def test_fractional_sizes_give_an_audited_plan_under_the_bound(seed):
    problem = spread_problem(seed)
    solution = search(replace(problem, sizes=problem.sizes + 0.5))
    assert solution.statement is None or not breaches(replace(problem, sizes=problem.sizes + 0.5), solution.statement)
    assert (solution.status == "infeasible") if solution.statement is None else solution.profit <= solution.bound


def lone_product(spread, size=1000.0, price=10.0, **product):
    sizes, prices, spreads = np.array([size]), np.array([[price]]), np.array([spread])
    return Problem(
        ("S",), sizes, (Product("P", **product),), prices, (Offer(0, 0, 4),), (Supplier("V"),), spreads=spreads
    )


def test_a_lone_product_has_its_textbook_price():
    """The best margin is spread × (1 + W), with W = W(exp((r − c) / spread − 1)). Here W(e^5) is 3.6934."""
    solution = search(lone_product(1.0, size=1000.5))
    assert (solution.status, solution.statement.plan.prices) == ("optimal", {0: 8.69})
    assert solution.bound == pytest.approx(1000.5 * 3.693441, rel=1e-6)


@pytest.mark.parametrize(("spread", "in_cents"), [(0.05, True), (0.049, False)])
def test_prices_are_whole_cents_unless_a_spread_is_fine(spread, in_cents):
    (price,) = search(lone_product(spread, size=1000.5)).statement.plan.prices.values()
    assert (price == round(price, 2)) == in_cents


@pytest.mark.parametrize("spread", [1e-300, 1e-12, 1e-4, 1e4, 1e12])
@pytest.mark.parametrize("price", [-5, 10, 999_999_999])
def test_no_spread_is_too_tiny_or_too_huge(spread, price):
    problem = lone_product(spread, price=price, max_price=12, carry="Must")
    solution = search(problem)
    assert not breaches(problem, solution.statement) and solution.profit <= solution.bound < np.inf
    if spread < 1e-3 and price > 0:
        assert solution.profit == pytest.approx(1000 * (min(price, 12) - 4), rel=1e-3)


@pytest.mark.parametrize("problem", [generators.discount(20, 5, 0), generators.truckload(12, 4, 2, 0)])
@pytest.mark.sampled(1)
def test_a_tiny_spread_is_nearly_the_core_model(problem):
    assert search(generators.with_spread(problem, 1e-4)).profit >= 0.99 * search(problem).profit


@pytest.mark.skipif(not ASSORTMENT.exists(), reason="the public instances are not beside the project")
def test_a_public_assortment_gives_its_best_known_revenue():
    """The benchmark has all nine."""
    instance = json.loads(ASSORTMENT.read_text())[0]
    assert search(generators.assortment(instance)).profit == pytest.approx(instance["revenue"], rel=1e-4)


def test_it_ends_by_itself_with_the_same_plan_or_says_why_it_stopped():
    problem = generators.with_spread(generators.trade(8, 4, 2, 0), 0.3)
    first, second = search(problem), search(problem)
    assert first.status == "best_found" and first.statement.plan == second.statement.plan

    def interrupt(profit, bound):
        if profit > 0:
            raise KeyboardInterrupt

    hurried, stopped = search(generators.flat(100, 300, 0), 0.001), search(problem, options=Options(watcher=interrupt))
    assert (hurried.status, stopped.status) == ("time_limit", "interrupted")
    assert 0 < hurried.profit < hurried.bound and 0 < stopped.profit <= first.profit


def test_musts_on_trade_terms_are_not_bought_at_length_before_the_search_starts(monkeypatch):
    monkeypatch.setattr(exact, "serve", pytest.fail)
    assert set_up_with_spread(as_single_order(category(0))).bound > 0

"""A term that is new to the special methods and bounds keeps them out, and the general method gets it right."""

from dataclasses import dataclass, replace

import pytest

from tests.support.enumeration import best_profit, is_quick
from tests.support.enumeration_with_spread import best_profit_with_spread
from tests.support.joined_shop import category, joined
from tests.support.random_problems import core_problem, ruled_problem, spread_problem
from tests.support.random_stock import stock_problem
from xlopt.optimize import search
from xlopt.optimize.annealing import scheduling
from xlopt.optimize.arrays.presolve import losses_never_pay, presolved
from xlopt.optimize.bounds.probing import first_bound
from xlopt.optimize.methods import whole_segments
from xlopt.optimize.patterns.space import patterns_can_bound
from xlopt.optimize.solvers.choose import open_highs
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.buyer import ANNEALED_TERMS, ScheduleBuyer
from xlopt.optimize.stock.shelf_value import KNOWN_COSTS
from xlopt.problem.ledger import price_plan
from xlopt.problem.problem import Supplier
from xlopt.problem.terms import COMMON_TERMS


@dataclass(frozen=True)
class NovelSupplier(Supplier):
    novelty: float = 0.0


def with_novelty(problem, novelty=1.0):
    suppliers = tuple(NovelSupplier(**vars(supplier), novelty=novelty) for supplier in problem.suppliers)
    return replace(problem, suppliers=suppliers)


@pytest.fixture
def no_special_method(monkeypatch):
    methods = [
        method._replace(suits=lambda market: True, search=pytest.fail) for method in whole_segments._SPECIAL_METHODS
    ]
    monkeypatch.setattr(whole_segments, "_SPECIAL_METHODS", methods)


def test_the_annealer_knows_every_term_that_stock_has_so_far():
    assert all(stock_problem(seed).has_only(ANNEALED_TERMS & KNOWN_COSTS) for seed in range(200))


@pytest.mark.parametrize("seed", range(12))
def test_with_stock_the_milp_schedules_in_place_of_the_annealer(seed, monkeypatch):
    problem = stock_problem(seed).with_settings(solver="highs")
    best = search.search(problem).statement
    monkeypatch.setattr(scheduling, "schedule_by_annealing", pytest.fail)
    if best:
        shelf = best.plan.with_schedule({})
        bought = ScheduleBuyer(with_novelty(problem)).without_proof(shelf, open_highs(1), Clock.lasting(600), 1.0)
        assert price_plan(problem, bought.plan).profit == pytest.approx(best.profit, rel=2e-4, abs=1e-6)


@pytest.mark.parametrize("weeks", [13, None], ids=["deliveries", "one order"])
def test_a_shops_bound_counts_no_cost_that_it_might_lower(weeks, monkeypatch):
    monkeypatch.setattr(search, "_MOST_FOR_ONE_ORDER", 0)
    shop = joined([category(seed) for seed in range(4)]).with_settings(weeks_to_plan=weeks)
    without_costs = replace(shop, offers=tuple(replace(offer, unit_cost=0.0, tiers=()) for offer in shop.offers))
    plain, novel, free = (search.search(own, 0).bound for own in (shop, with_novelty(shop), without_costs))
    assert novel >= free * (1 - 1e-9) > plain


def test_a_new_field_is_a_term_once_it_is_filled_in():
    problem = ruled_problem(1)
    assert with_novelty(problem).terms - COMMON_TERMS == {"suppliers.novelty"}
    assert with_novelty(problem, 0.0).has_only(COMMON_TERMS)


def test_the_shortcuts_decline_it():
    plain = next(
        problem
        for problem in map(core_problem, range(50))
        if losses_never_pay(problem) and patterns_can_bound(*presolved(problem)) and best_profit(problem) > 0
    )
    novel = with_novelty(plain)
    assert not losses_never_pay(novel) and not patterns_can_bound(*presolved(novel))
    assert first_bound(*presolved(novel)) == pytest.approx(presolved(novel).market.most_revenue)
    assert first_bound(*presolved(novel)) > first_bound(*presolved(plain))


@pytest.mark.parametrize("seed", [seed for seed in range(25) if is_quick(ruled_problem(seed))])
def test_the_general_method_takes_over(seed, no_special_method):
    expected = best_profit(ruled_problem(seed))
    found = search.search(with_novelty(ruled_problem(seed)))
    assert found.status == "infeasible" if expected is None else found.profit == pytest.approx(expected)


@pytest.mark.parametrize("seed", [seed for seed in range(10) if is_quick(spread_problem(seed))])
def test_with_a_spread_it_is_still_proven(seed):
    expected = best_profit_with_spread(spread_problem(seed))
    found = search.search(with_novelty(spread_problem(seed)))
    assert found.status == ("infeasible" if expected is None else "optimal")
    assert expected is None or found.profit == pytest.approx(expected)

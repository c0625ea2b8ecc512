"""A term that is new to the special methods and bounds keeps them out, and the general method gets it right."""

from dataclasses import dataclass, replace

import pytest

from tests.support.enumeration import best_profit, is_quick
from tests.support.enumeration_with_spread import best_profit_with_spread
from tests.support.random_problems import core_problem, ruled_problem, spread_problem
from xlopt.optimize import search
from xlopt.optimize.arrays.presolve import losses_never_pay, presolved
from xlopt.optimize.bounds.probing import first_bound
from xlopt.optimize.patterns.space import patterns_can_bound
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
    methods = [method._replace(suits=lambda market: True, search=pytest.fail) for method in search._SPECIAL_METHODS]
    monkeypatch.setattr(search, "_SPECIAL_METHODS", methods)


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

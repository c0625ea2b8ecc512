"""Tiny categories with stock, against trying every shelf with every schedule."""

import pytest

from tests.support.enumeration_with_stock import best_profit_with_stock, may_be_ordered, profit_of
from tests.support.random_problems import with_price_rules
from tests.support.random_stock import lot_sizing, stock_problem
from xlopt.optimize.search import search


@pytest.mark.parametrize("seed", range(60))
def test_the_search_proves_the_optimum(seed):
    # The solvers take turns in threes, so that each meets spreads and fractional sizes.
    problem = stock_problem(seed).with_settings(solver=("highs", "gurobi")[seed // 3 % 2], time_limit=20)
    proves_the_optimum(problem)


@pytest.mark.parametrize("seed", [seed for seed in range(60, 100) if len(stock_problem(seed).products) > 1])
def test_price_rules_hold_with_stock(seed):
    proves_the_optimum(with_price_rules(stock_problem(seed), seed).with_settings(solver="highs", time_limit=20))


def proves_the_optimum(problem):
    expected = best_profit_with_stock(problem)
    solution = search(problem)
    if expected is None:
        assert (solution.status, solution.profit) == ("infeasible", None)
    else:
        assert (solution.status, solution.profit) == ("optimal", pytest.approx(expected, abs=1e-6))
        assert solution.bound == pytest.approx(expected, abs=1e-5)
        assert profit_of(problem, solution.statement.plan) == pytest.approx(expected, abs=1e-6)
        assert may_be_ordered(problem, solution.statement.plan)


@pytest.mark.parametrize(
    ("demands", "fixed_cost", "holding", "cost"),
    [([90, 120, 80, 70], 500, 2, 1380), ([150, 100, 80, 200], 120, 0.8, 424)],
)
def test_textbook_lot_sizing(demands, fixed_cost, holding, cost, solver):
    solution = search(lot_sizing(demands, fixed_cost, holding).with_settings(solver=solver))
    assert solution.status == "optimal"
    assert solution.profit == pytest.approx(990 * sum(demands) - cost, abs=1e-4)

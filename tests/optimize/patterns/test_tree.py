"""No bound of branch and price cuts off the best plan, however near it is to the plan in hand."""

import random

import numpy as np
import pytest

from tests.support.enumeration import best_profit, is_quick
from tests.support.patterns import best_above, tree_applies
from tests.support.random_problems import rescaled, ruled_problem, taxed, trade_problem, with_thresholds
from xlopt.optimize.patterns import generation, subsets
from xlopt.optimize.patterns.pricing import Effort
from xlopt.optimize.search import search
from xlopt.problem.problem import Offer, Problem, Product, Rebate, Supplier
from xlopt.problem.settings import Settings


def check(problem, best, cells):
    size = abs(best) + problem.reservation_prices[problem.reservation_prices > 0].sum()
    for below in (1e-5 * size, 0.1 * size):
        assert best_above(problem, best - below) == pytest.approx(best, abs=1e-7 * size)
    # With no time to look at every listing or subset, as in a large category.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(subsets, "_COUNTS", (1,))
        for name in ("HURRIED", "WIDE", "CAREFUL"):
            patch.setattr(generation, name, Effort(cells, 0))
        assert best_above(problem, best - 1e-5 * size) == pytest.approx(best, abs=1e-7 * size)


def small(seed):
    problem = taxed(ruled_problem(seed), seed) if seed % 4 == 0 else ruled_problem(seed)
    problem = with_thresholds(problem, seed) if seed % 3 == 1 else problem
    return rescaled(problem, (1, 1, 1, 1e-4, 1e6)[seed % 5])


@pytest.mark.parametrize("seed", [s for s in range(120) if is_quick(small(s)) and tree_applies(small(s))])
def test_against_enumeration(seed):
    if (best := best_profit(small(seed))) is not None:
        check(small(seed), best, cells=100)
    else:
        assert best_above(small(seed), -1e4) == -1e4


def short_supply(seed):
    """Offers that run out, so that orders are split, and rebates that are worth buying extra units for."""
    r = random.Random(seed)
    offers = tuple(
        Offer(j, at, r.randint(6, 12) / 2, r.choice([0, 0.5]), max_order=r.choice([2, 3, 6]))
        for j in range(2)
        for at in range(2)
    )
    suppliers = tuple(Supplier(name, rebates=(Rebate(r.choice([12, 20, 28]), r.choice([0.25, 0.4])),)) for name in "VW")
    prices = np.array([[r.randint(12, 20) / 2 for _ in range(2)] for _ in range(3)])
    sizes, products = np.array([r.randint(1, 3) for _ in range(3)], dtype=float), (Product("P"), Product("Q"))
    return Problem(tuple("ABC"), sizes, products, prices, offers, suppliers, Settings(overbuy=True, price_step=0.5))


@pytest.mark.parametrize("seed", range(25))
def test_against_enumeration_where_orders_are_split_and_topped_up(seed):
    check(short_supply(seed), best_profit(short_supply(seed)), cells=100)


@pytest.mark.parametrize("seed", range(1, 5))
def test_against_the_milp_on_larger_categories(seed):
    problem = trade_problem(seed).with_settings(solver="highs")
    problem = with_thresholds(problem, seed, scale=20) if seed % 2 else problem
    solution = search(problem)
    if solution.status == "optimal":
        check(problem, solution.profit, cells=6000)
    else:
        assert solution.status == "infeasible" and best_above(problem, -1e4) == -1e4

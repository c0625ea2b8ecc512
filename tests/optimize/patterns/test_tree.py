"""No bound of branch and price cuts off the best plan, however near it is to the plan in hand."""

import pytest

from tests.support.enumeration import best_profit, is_quick
from tests.support.patterns import best_above, tree_applies
from tests.support.random_categories import rescaled, ruled_category, taxed, trade_category
from xlopt.optimize.patterns import generation, subsets
from xlopt.optimize.patterns.pricing import Effort
from xlopt.optimize.search import search


def check(category, best, cells):
    size = abs(best) + category.reservation_prices[category.reservation_prices > 0].sum()
    for below in (1e-5 * size, 0.1 * size):
        assert best_above(category, best - below) == pytest.approx(best, abs=1e-7 * size)
    # With no time to look at every listing or subset, as in a large category.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(subsets, "_COUNTS", (1,))
        for name in ("HURRIED", "WIDE", "CAREFUL"):
            patch.setattr(generation, name, Effort(cells, 0))
        assert best_above(category, best - 1e-5 * size) == pytest.approx(best, abs=1e-7 * size)


def small(seed):
    category = taxed(ruled_category(seed), seed) if seed % 4 == 0 else ruled_category(seed)
    return rescaled(category, (1, 1, 1, 1e-4, 1e6)[seed % 5])


@pytest.mark.parametrize("seed", [s for s in range(120) if is_quick(small(s)) and tree_applies(small(s))])
def test_against_enumeration(seed):
    if (best := best_profit(small(seed))) is not None:
        check(small(seed), best, cells=100)
    else:
        assert best_above(small(seed), -1e4) == -1e4


@pytest.mark.parametrize("seed", range(1, 7))
def test_against_the_milp_where_orders_are_split_and_topped_up(seed):
    category = trade_category(seed).with_settings(solver="highs")
    solution = search(category)
    if solution.status == "optimal":
        check(category, solution.profit, cells=6000)
    else:
        assert solution.status == "infeasible" and best_above(category, -1e4) == -1e4

"""Trucks that also fill by volume, for a single order."""

import random
from dataclasses import replace

import pytest

from tests.support.enumeration import best_profit, is_quick
from tests.support.random_problems import core_problem
from xlopt.optimize.search import search


def with_volumes(seed):
    r, problem = random.Random(seed), core_problem(seed)
    trucks = {"truck_capacity": 3, "truck_rate": r.choice([1, 5]), "truck_volume": r.choice([2, 4])}
    suppliers = tuple(replace(s, **trucks, ltl_rate=r.choice([None, 2, 4])) for s in problem.suppliers)
    products = tuple(replace(p, volume=r.choice([0.25, 1, 3])) for p in problem.products)
    settings = {"part_filled_trucks": r.random() < 0.5, "overbuy": r.random() < 0.4}
    return replace(problem, suppliers=suppliers, products=products).with_settings(**settings)


@pytest.mark.parametrize("seed", [seed for seed in range(24) if is_quick(with_volumes(seed))])
def test_the_optimum_is_that_of_enumeration(seed):
    problem = with_volumes(seed).with_settings(solver=("highs", "gurobi")[seed % 2], gap=0)
    solution = search(problem)
    assert (solution.status, solution.profit) == ("optimal", pytest.approx(best_profit(problem), abs=1e-6))

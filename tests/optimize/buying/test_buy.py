"""The best orders for a known demand, against enumeration."""

import random

import pytest

from tests.support.enumeration import cheapest_supply, is_quick
from tests.support.random_problems import ruled_problem
from xlopt.optimize.buying.exact import Shoppers, serve
from xlopt.optimize.solvers.base import Request
from xlopt.optimize.solvers.choose import open_highs
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.requirement import Requirement
from xlopt.problem.supply.single_order import SingleOrder


def buy(problem, demand):
    served = serve(problem, Shoppers.wanting(problem, demand, {}), open_highs(1), Clock.lasting(600), Request())
    return served.supply.orders if served.supply else None


@pytest.mark.parametrize("seed", [seed for seed in range(150) if is_quick(ruled_problem(seed))])
def test_buy_finds_the_cheapest_valid_orders(seed):
    problem, r = ruled_problem(seed), random.Random(seed)
    demand = {product: r.choice([0, 1, 3, 4, 6, 7]) for product in {offer.product for offer in problem.offers}}
    orders, expected = buy(problem, demand), cheapest_supply(problem, demand)
    assert (orders is None) == (expected is None)
    if orders is not None:
        supply = SingleOrder(problem).with_orders(Requirement.of_units(demand), orders)
        assert supply.net_cost == pytest.approx(float(expected), abs=1e-6)
        assert not SingleOrder(problem).breaches(supply)

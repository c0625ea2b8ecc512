"""Seeded random categories, against trying every plan."""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.support.enumeration import best_profit, is_quick
from tests.support.random_problems import (
    core_problem,
    reordered,
    rescaled,
    ruled_problem,
    taxed,
    tied_problem,
    with_thresholds,
)
from xlopt.optimize import search
from xlopt.optimize.bounds import lp_screen
from xlopt.optimize.methods import few_segments, finishing, many_segments, whole_segments
from xlopt.optimize.milp import formulation
from xlopt.optimize.solvers import highs
from xlopt.problem.problem import Offer, Problem, Product, Supplier, Tier

KINDS = {"core": core_problem, "ruled": ruled_problem, "taxed": lambda seed: taxed(ruled_problem(seed + 500), seed)}
KINDS["thresholds"] = lambda seed: with_thresholds((ruled_problem if seed % 3 else core_problem)(seed + 900), seed)
KINDS["tied"] = tied_problem
SAMPLE = [
    (kind, seed)
    for kind, count in (("core", 60), ("ruled", 140), ("taxed", 60), ("thresholds", 40), ("tied", 40))
    for seed in range(count)
    if is_quick(KINDS[kind](seed))
]

# What large categories use, forced on for small ones.
FAST_PATHS = {
    "no levels, no branching": {(lp_screen, "_LEVEL_ENTRIES"): 0, (highs, "_SMALL"): 0},
    "the whole MILP": {(whole_segments, "_SPECIAL_METHODS"): ()},
    "stages": {
        (few_segments, "_FIRST"): 1,
        (few_segments, "_JUMP"): 1,
        (few_segments, "_LARGE"): 0,
        (finishing, "_TINY_PAIRS"): 0,
    },
    "patterns": {(few_segments, "_FEW_FOR_PATTERNS"): 0, (few_segments, "_LOOSE"): 0},
    "crowd": {
        (many_segments, "_MANY"): -1,
        (many_segments, "_SHAKES"): 2,
        (many_segments, "_SPARSE"): 0,
    },
    "crowd with prices": {
        (many_segments, "_MANY"): -1,
        (many_segments, "_SHAKES"): 2,
        (formulation, "_ENVY_ENTRIES"): 0,
    },
}


@cache
def optimum(kind, seed):
    return best_profit(KINDS[kind](seed))


def profit(problem: Problem, solver="highs"):
    solution = search.search(problem.with_settings(solver=solver, time_limit=300))  # only against a hang
    assert solution.status == ("infeasible" if solution.profit is None else "optimal")
    return solution.profit


def agrees(found, expected, factor=1):
    return found is None if expected is None else found == pytest.approx(expected * factor, rel=1e-7, abs=1e-7 * factor)


@pytest.mark.parametrize(("kind", "seed"), SAMPLE)
@pytest.mark.sampled(45)
def test_every_way_to_search_finds_the_optimum(kind, seed):
    problem, expected = KINDS[kind](seed), optimum(kind, seed)
    solvers = "gurobi", "highs"
    for solver in solvers:
        assert agrees(profit(problem, solver), expected), solver
    # The solvers take turns, so each meets every path on half of the categories.
    for turn, (path, changes) in enumerate(FAST_PATHS.items(), start=seed):
        with pytest.MonkeyPatch.context() as patch:
            for (module, name), value in changes.items():
                patch.setattr(module, name, value)
            assert agrees(profit(problem, solvers[turn % 2]), expected), (solvers[turn % 2], path)
    # From fractions of a cent to millions, and in any order.
    for factor, solver in zip((1e-4, 1e6), ("gurobi", "highs") if seed % 2 else ("highs", "gurobi")):
        assert agrees(profit(reordered(rescaled(problem, factor), seed), solver), expected, factor), factor


def restricted(problem, r):
    def first(members, **rule):
        return (replace(members[0], **rule), *members[1:]) if members else members

    product, offer, settings = problem.products[0], next(iter(problem.offers), None), problem.settings
    choices = [
        replace(problem, products=first(problem.products, max_price=min(product.max_price, 9))),
        replace(problem, products=first(problem.products, carry=product.carry or r.choice(["Must", "Never"]))),
        problem.with_settings(budget=min(30, 30 if settings.budget is None else settings.budget)),
        problem.with_settings(safety_margin=settings.safety_margin + 0.5),
        problem.with_settings(max_products=min(1, 1 if settings.max_products is None else settings.max_products)),
    ]
    if offer:
        choices.append(replace(problem, offers=first(problem.offers, case_pack=2 * (offer.case_pack or 2))))
        choices.append(replace(problem, offers=first(problem.offers, min_order=offer.min_order + 3)))
    if not settings.price_grid:
        choices.append(problem.with_settings(price_ending=0.99))
    return r.choice(choices)


@pytest.mark.parametrize("seed", range(80))
def test_a_restriction_never_raises_the_profit(seed):
    problem = ruled_problem(seed).with_settings(overbuy=True)
    before, after = profit(problem), profit(restricted(problem, random.Random(seed)))
    assert after is None or (before is not None and after <= before + 1e-7)


@pytest.mark.parametrize("seed", range(40))
def test_fractional_orders_gain_only_where_trucks_can_be_filled(seed, solver):
    """Half the quantities at twice the money a unit is the same category, with orders freed from whole units."""
    problem = core_problem(seed)
    if not is_quick(problem) or (problem.sizes % 2 == 0).all():
        problem = replace(problem, sizes=problem.sizes * 0 + 1).with_settings(overbuy=False)
    halved = replace(
        problem,
        sizes=problem.sizes / 2,
        reservation_prices=problem.reservation_prices * 2,
        products=tuple(replace(product, weight=2 * product.weight) for product in problem.products),
        offers=tuple(
            replace(o, unit_cost=2 * o.unit_cost, tiers=tuple(t._make((t[0] / 2, 2 * t[1])) for t in o.tiers))
            for o in problem.offers
        ),
    )
    whole, found = best_profit(problem), profit(halved, solver)
    assert found >= whole - 1e-7
    if not any(supplier.truck_capacity for supplier in problem.suppliers):
        assert found == pytest.approx(whole, abs=1e-6)


def test_a_value_that_is_only_rounding_does_not_set_the_scale(monkeypatch):
    """A rival leaves the product worth exactly 0, which in floating point was 1e-20."""
    monkeypatch.setattr(highs, "_SMALL", 0)
    assert agrees(profit(rescaled(ruled_problem(3891), 1e-4)), optimum("ruled", 3891), 1e-4)


def test_a_segment_of_size_0_can_be_the_only_buyer_of_a_must(solver):
    products, offers = (Product("P", carry="Must"), Product("Q")), (Offer(0, 0, 5), Offer(1, 0, 5, tiers=(Tier(4, 3),)))
    prices = np.array([[9, np.nan], [np.nan, 8], [np.nan, 7]])
    problem = Problem(("A", "B", "C"), np.array([0.0, 2, 3]), products, prices, offers, (Supplier("V"),))
    assert profit(problem, solver) == best_profit(problem) == 20

"""The stress test and the search for safety margins."""

from dataclasses import replace
from statistics import NormalDist, mean

import numpy as np
import pytest
from bench import generators
from bench.risk import expected_profit

from tests.support.random_problems import core_problem, ruled_problem
from xlopt.analysis.decision import RulesConflict, decide
from xlopt.analysis.margins import recommended
from xlopt.analysis.stress import Simulator
from xlopt.optimize.search import search
from xlopt.problem.audit import breaches
from xlopt.problem.ledger import price_plan
from xlopt.problem.problem import Offer, Problem, Product, Rebate, Supplier, Tier
from xlopt.problem.settings import Settings


def one_product(sizes, prices, offer, **settings):
    names = tuple(map(str, range(len(sizes))))
    columns = np.array(prices, dtype=float)[:, None]
    return Problem(
        names, np.array(sizes, dtype=float), (Product("P"),), columns, (offer,), (Supplier("V"),), Settings(**settings)
    )


@pytest.mark.parametrize("margin", [0, 0.1])
def test_the_mean_is_what_the_normal_law_gives(margin):
    stress = decide(one_product([100], [10], Offer(0, 0, 6, 50), safety_margin=margin), {}).stress
    assert stress.mean == pytest.approx(NormalDist().cdf(margin / 0.1) * stress.promised, rel=0.08)
    assert (stress.percentile(5), stress.percentile(95)) == (0, pytest.approx(stress.promised))


def test_a_lost_segment_loses_the_tier_and_extra_demand_stops_at_the_max_order():
    lost = decide(one_product([100, 100], [10, 20], Offer(0, 0, 9, tiers=(Tier(200, 2),))), {}).stress
    assert set(lost.profits) == {1600, 100}
    capped = decide(one_product([100, 100], [20, 19.99], Offer(0, 0, 5, max_order=120)), {}).stress
    assert set(capped.profits) == {0, 1500, 1800}


@pytest.mark.parametrize("seed", range(40))
def test_without_uncertainty_every_draw_earns_the_promise(seed):
    try:
        decision = decide(ruled_problem(seed).with_settings(compare=True, price_uncertainty=0.0), {})
    except RulesConflict:
        decision = decide(generators.discount(5, 3, seed).with_settings(compare=True, price_uncertainty=0.0), {})
    assert decision.stress.profits == pytest.approx(decision.statement.profit)


def test_the_recommendation_beats_the_best_uniform_cut_on_draws_that_it_never_saw():
    ours, cuts = [], []
    for seed in range(5):
        problem = generators.discount(30, 6, seed).with_settings(compare=True, search_safety_margins=True)
        decision = decide(problem, {})
        best = recommended(decision.candidates).statement
        assert not breaches(problem, best)
        ours.append(expected_profit(problem, best) / decision.statement.profit)
        cuts.append(
            max(expected_profit(problem, decision.statement, cut / 400) for cut in range(17))
            / decision.statement.profit
        )
    assert mean(ours) > mean(cuts)


def test_every_candidate_keeps_the_rules():
    problem = generators.discount(8, 4, 0).with_settings(compare=True, search_safety_margins=True, price_step=0.05)
    problem = replace(problem, products=tuple(replace(product, min_price=9.0) for product in problem.products))
    candidates = decide(problem, {}).candidates
    assert len(candidates) > 3 and not [breach for c in candidates for breach in breaches(problem, c.statement)]


def test_the_planned_order_is_kept_where_that_keeps_a_rebate():
    problem = one_product([900, 10], [20, 12], Offer(0, 0, 10), overbuy=True)
    problem = replace(
        problem, products=(Product("P", max_price=12),), suppliers=(Supplier("V", rebates=(Rebate(10_000, 0.2),)),)
    )
    assert set(decide(problem, {}).stress.profits) == {2800, 2920}


@pytest.mark.parametrize("seed", range(60))
def test_no_draw_earns_less_than_keeping_the_planned_orders_would(seed):
    problem = core_problem(seed).with_settings(overbuy=True, price_uncertainty=0.1)
    statement = search(problem).statement
    simulator, plan = Simulator(problem, statement), statement.plan
    drawn = simulator.draw(0, 0)
    for worth, profit in zip(drawn, simulator.profits(drawn, plan.prices)):
        surplus = np.column_stack([worth - list(plan.prices.values()), np.zeros(len(worth))])
        choices = np.array([*plan.prices, -1])[surplus.argmax(axis=1)]
        kept = price_plan(problem, replace(plan, choices=tuple(choices.tolist())))
        if all(kept.ordered.get(product, 0) >= units for product, units in kept.demand.items()):
            assert profit >= kept.profit - 1e-9

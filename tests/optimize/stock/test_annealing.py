"""The annealing against the ledger and the MILP. Every run ends by itself, so none depends on the computer's speed."""

import math
from dataclasses import replace

import numpy as np
import pytest
from bench.stock_generators import deliveries, free_prices

from tests.support.random_stock import lot_sizing, random_plans, stock_problem
from xlopt.optimize.annealing.annealer import Annealer
from xlopt.optimize.annealing.scheduling import schedule_by_annealing
from xlopt.optimize.search import search
from xlopt.optimize.solution import Options
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.needs import Needs
from xlopt.problem.audit import breaches
from xlopt.problem.ledger import price_plan
from xlopt.problem.plan import Arrival, Plan
from xlopt.problem.problem import Offer, Product, Supplier
from xlopt.problem.without_stock import as_single_order

AMPLE = 600


def annealed(problem, shelf, effort=0.1):
    bought = schedule_by_annealing(Needs.of(problem, shelf), Clock.lasting(AMPLE), effort)
    statement = price_plan(problem, bought.plan)
    assert not breaches(problem, statement)
    return statement


def whole_shelf(problem):
    prices = {at: product.max_price for at, product in enumerate(problem.products)}
    return Plan(prices, tuple(prices), {})


def suppliers_of(problem, statement):
    return {problem.offers[arrival.offer].supplier for arrival in statement.plan.schedule}


@pytest.mark.parametrize("seed", range(40))
def test_a_gain_in_its_score_is_that_gain_in_the_ledger(seed):
    problem = stock_problem(seed).with_settings(max_suppliers=None)
    for plan in random_plans(problem, seed, 3):
        shelf = plan.with_schedule({})
        annealer = Annealer(Needs.of(problem, shelf), Clock.lasting(AMPLE), seed)
        if annealer.groups:
            gain = annealer.consider(annealer.run(annealer.emptied(annealer.orderable), 300, 0.05))
            after = price_plan(problem, shelf.with_schedule(annealer.schedule()))
            before = price_plan(problem, shelf)
            assert gain == pytest.approx(after.profit - before.profit, abs=1e-6)
            assert set(breaches(problem, after)) <= set(breaches(problem, before))


def test_it_finds_the_optimum_of_nearly_every_tiny_shelf():
    missed = []
    for seed in range(60):
        problem = stock_problem(seed).with_settings(solver="highs")
        best = search(problem).statement
        if best and annealed(problem, best.plan.with_schedule({})).profit < best.profit - 0.01:
            missed.append(seed)
    assert len(missed) <= 1, missed


def test_textbook_lot_sizing():
    problem = lot_sizing([90, 120, 80, 70], 500, 2)
    assert annealed(problem, Plan({0: 1000.0}, (0,), {})).profit == pytest.approx(990 * 360 - 1380)


def test_a_quarter_of_deliveries_comes_close_to_its_bound():
    solution = search(deliveries(12, 2, 0).with_settings(solver="highs"), AMPLE)
    assert solution.status == "best_found"
    assert 0 < solution.gap < 0.03


def test_a_tight_budget_is_spent_and_not_passed():
    problem = deliveries(20, 3, 1)
    free = annealed(problem, whole_shelf(problem))
    budget = 0.7 * sum(account.purchases for account in free.accounts)
    tight = annealed(problem.with_settings(budget=budget), whole_shelf(problem))
    assert 0.99 * budget < sum(account.purchases for account in tight.accounts) <= budget


def test_max_suppliers_keeps_the_best_of_them():
    problem = deliveries(12, 3, 2)
    shelf = whole_shelf(problem)
    limited = annealed(problem.with_settings(max_suppliers=2), shelf)
    assert len(suppliers_of(problem, limited)) == 2
    for left_out in range(3):
        offers = [replace(offer, max_order=0.0) if offer.supplier == left_out else offer for offer in problem.offers]
        assert limited.profit > 0.99 * annealed(replace(problem, offers=tuple(offers)), shelf).profit


def test_a_quarter_of_a_dear_product_is_not_left_in_the_first_delivery():
    plain = deliveries(1, 1, 0)
    count = 200
    products = tuple(Product(f"P{at}", min_price=40, max_price=40, carry="Must", stock=20) for at in range(count))
    problem = replace(
        plain,
        segments=tuple(product.name for product in products),
        sizes=np.full(count, 105.0),
        products=products,
        reservation_prices=np.where(np.eye(count, dtype=bool), 41.0, np.nan),
        offers=tuple(Offer(at, 0, 24.0, case_pack=12.0) for at in range(count)),
        suppliers=(Supplier("V", lead_time=7),),
        seasons=(),
    ).with_settings(buffer=1.25)
    shelf = whole_shelf(problem).with_schedule({Arrival(2, at): 156.0 for at in range(count)})
    annealer = Annealer(Needs.of(problem, shelf), Clock.lasting(AMPLE), 0)
    annealer.consider(annealer.run(annealer.copy_of(shelf.schedule), 200, 0.0005))
    assert max(annealer.schedule().values()) < 100


def test_a_start_is_never_made_worse():
    problem = deliveries(12, 2, 3)
    good = annealed(problem, whole_shelf(problem), 0.3)
    again = schedule_by_annealing(Needs.of(problem, good.plan), Clock.lasting(0), 0.0)
    assert price_plan(problem, again.plan).profit >= good.profit - 1e-6


def test_ctrl_c_keeps_the_schedule_so_far(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Annealer, "with_a_second_supplier", interrupt)
    solution = search(deliveries(12, 2, 0).with_settings(solver="highs"), AMPLE)
    assert solution.status == "interrupted"
    assert solution.statement.plan.schedule


def test_prices_are_planned_with_the_stock_in_mind():
    problem = free_prices(6, 2, 0).with_settings(solver="highs")
    shelf = search(as_single_order(problem), AMPLE, Options(effort=0.1)).statement.plan.with_schedule({})
    together = search(problem, AMPLE, Options(effort=0.1))
    assert math.isfinite(together.bound)
    assert together.profit > 1.01 * annealed(problem, shelf).profit


def test_a_product_that_few_want_stays_to_sell_its_stock_at_a_price_above_what_any_segment_names():
    problem = free_prices(12, 2, 0).with_settings(solver="highs")
    prices = search(problem, AMPLE, Options(effort=0.0)).statement.plan.prices
    assert len(prices) == 12
    assert any(price > problem.reservation_prices[:, at].max() + 1 for at, price in prices.items())

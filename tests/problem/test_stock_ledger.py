"""The ledger with stock, against the model written out week by week, and on figures that can be checked by hand."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.enumeration_with_stock import may_be_ordered, profit_of
from tests.support.random_stock import lot_sizing, random_plans, stock_problem
from xlopt.problem.audit import breaches
from xlopt.problem.ledger import price_plan
from xlopt.problem.plan import NOTHING, Arrival, Plan
from xlopt.problem.problem import Offer, OpenOrder, Problem, Product, Season, Supplier
from xlopt.problem.settings import Settings


@pytest.mark.parametrize("seed", range(120))
def test_the_ledger_prices_and_audits_any_schedule(seed):
    problem = stock_problem(seed)
    for plan in random_plans(problem, seed, 6):
        statement = price_plan(problem, plan)
        assert statement.profit == pytest.approx(profit_of(problem, plan), abs=1e-9), plan
        assert (not breaches(problem, statement)) == may_be_ordered(problem, plan), plan


def shop(lead_time=0, order_every=1, **facts):
    """It sells 10 a week for 4 weeks. A unit is valued at 10, is worth 9, and costs 0.1 to hold or 1 to lack."""
    settings = Settings(
        weeks_to_plan=4, order_every=order_every, holding_cost=3.65 / 7, shortage_cost=0.1, leftover_value=0.9
    )
    supplier = Supplier("V", lead_time=lead_time)
    products = (Product("P", **facts),)
    return Problem(("All",), np.array([40.0]), products, np.array([[20.0]]), (Offer(0, 0, 10),), (supplier,), settings)


def lines(problem, units_by_week, price=20.0):
    """Revenue, holding, shortage and the change in stock."""
    plan = Plan({0: price}, (0,), {}).with_schedule({Arrival(week, 0): units for week, units in units_by_week.items()})
    statement = price_plan(problem, plan)
    assert statement.profit == pytest.approx(profit_of(problem, plan))
    return pytest.approx([statement.breakdown[line] for line in ("revenue", "holding", "shortage", "stock_change")])


def test_stock_and_open_orders_are_sold_first_and_charged_at_their_worth():
    problem = replace(shop(stock=15), on_order=(OpenOrder(0, 10, 2),))
    assert lines(problem, {3: 20}) == [800, 0.1 * (5 + 5 + 15 + 5), 0, 9 * (5 - 25)]


def test_lost_units_stay_short_but_not_those_before_any_order_could_arrive():
    # Week 1 loses 10 that no order could save, and week 2 loses 4.
    assert lines(shop(lead_time=3), {2: 6, 3: 20}) == [520, 1, 4 + 4 + 4, 0]
    assert lines(shop(lead_time=3, carry="Must"), {2: 6, 3: 20}) == [520, 1, 12 + 10 * 4, 0]


def test_the_floor_grows_and_its_last_week_counts_until_the_next_order():
    # The floors are 4, 6, 8 and 10, and the weeks close with 10, 0, 10 and 0.
    assert lines(shop(order_every=2, min_stock=2, buffer=0.2), {1: 20, 3: 20}) == [800, 2, 6 + 2 * 10, 0]


def test_what_cannot_be_sold_within_its_life_is_waste_at_once():
    # 15 of the 40 are kept, and 25 units are lost in weeks 2 to 4.
    assert lines(shop(shelf_life=10.5), {1: 40}) == [300, 0.5, 5 + 15 + 25, 0]
    assert lines(shop(shelf_life=10.5, salvage_value=2), {1: 40}) == [300, 0.5, 45, 2 * 25]


def test_leftovers_earn_less_the_longer_they_would_last_and_never_above_the_price():
    held = 0.1 * (330 + 320 + 310 + 300)
    assert lines(shop(stock=340), {}) == [800, held, 0, 130 * 9 + 130 * 8.1 + 40 * 7.2 - 340 * 9]
    assert lines(shop(stock=340), {}, price=8.0) == [320, held, 0, 260 * 8 + 40 * 7.2 - 340 * 9]


def test_seasons_multiply():
    seasons = Season(1, 2), Season(1, 1.5, product=0), Season(2, 3, category="Tea"), Season(3, 0, category="Coffee")
    problem = replace(shop(category="Tea"), seasons=seasons)
    assert lines(problem, {1: 30, 2: 30, 3: 10, 4: 10}) == [1600, 0, 0, 0]


@pytest.mark.parametrize(("facts", "profit"), [({}, -45), ({"salvage_value": 2}, 0), ({"has_salvage_value": True}, 0)])
def test_dropping_a_product_writes_its_stock_off(facts, profit):
    assert price_plan(shop(stock=5, **facts), Plan({}, (NOTHING,), {})).profit == pytest.approx(profit)


def test_the_textbook_schedule_costs_what_the_textbook_says():
    plan = Plan({0: 1000.0}, (0,), {}).with_schedule({Arrival(1, 0): 210, Arrival(3, 0): 150})
    assert price_plan(lot_sizing([90, 120, 80, 70], 500, 2), plan).profit == pytest.approx(360 * 990 - 1380)

"""Lost sales, waste and leftovers are told with their product, their weeks and their cause."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.given_schedules import MONDAY, decided, tea
from xlopt.problem.problem import Offer, Product, Supplier
from xlopt.report.sheets.stock_cover import stock_cover
from xlopt.report.stock.to_place import order_now_sentence
from xlopt.report.stock.troubles import find_troubles
from xlopt.report.stock.warnings import stock_warnings

EVERY_WEEK = range(1, 7)


def told_of(problem, statement):
    return stock_warnings(problem, statement, find_troubles(problem, statement))


def cover_rows(problem, statement):
    return stock_cover(problem, statement, find_troubles(problem, statement)).rows


def warnings(problem, arrivals, **plan):
    return told_of(problem, decided(problem, arrivals, **plan).statement)


@pytest.mark.parametrize(
    ("problem", "arrivals", "what", "cause"),
    [
        (
            tea({"stock": 50}, supplier={"lead_time": 14}, plan_starts=MONDAY),
            {3: 400},
            "Lost sales in weeks 1 and 2 (2 March 2026 to 15 March 2026): Tea (150 units, 25% of its demand)",
            "the lead time lets no order arrive before 16 March 2026",
        ),
        (tea(budget=2400), {1: 400}, "Lost sales in weeks 5 and 6: Tea (200 units", "the Budget"),
        (tea(offer={"max_order": 90}), dict.fromkeys(EVERY_WEEK, 90), "in weeks 1 to 6: Tea (60 units", "Max order"),
        (
            tea({"shelf_life": 7}, order_every=2),
            {1: 100, 3: 100, 5: 100},
            "Lost sales in weeks 2, 4 and 6: Tea (300 units",
            "its shelf life of 7 days does not last until the next delivery, with Order every at 2 weeks",
        ),
        (
            tea(offer={"case_pack": 590}, leftover_value=0),
            {1: 590},
            "in week 6: Tea (10 units",
            "cost more than it earns",
        ),
        (tea(), {1: 500}, "Lost sales in week 6: Tea (100 units", "the search ended before"),
        (tea({"stock": 900, "shelf_life": 42}), {}, "Waste in week 1: Tea (300 units", "the stock that you hold"),
        (tea({"shelf_life": 42}, {"min_order": 700}), {1: 700}, "Waste in week 1: Tea (100 units", "Min order of 700"),
        (
            tea({"stock": 2000}),
            {},
            "beyond 13 weeks of sales, after week 6: Tea (100 units)",
            "the stock that you hold",
        ),
        (tea(offer={"min_order": 2000}), {1: 2000}, "Leftovers beyond 13 weeks", "Min order of 2,000"),
    ],
)
def test_a_trouble_has_its_cause(problem, arrivals, what, cause):
    (sentence,) = warnings(problem, arrivals)
    told, because = sentence.split("Cause: ")
    assert what in told and cause in because


def test_a_trouble_is_told_only_above_a_hundredth_of_demand():
    assert (len(warnings(tea(), {1: 594})), len(warnings(tea(), {1: 593}))) == (0, 1)
    assert (len(warnings(tea({"stock": 1906}), {})), len(warnings(tea({"stock": 1907}), {}))) == (0, 1)


def test_a_slight_cause_is_left_to_the_stock_sheet():
    problem = tea(supplier={"lead_time": 7})
    statement = decided(problem, {2: 499}).statement
    assert ["lead time" in sentence for sentence in told_of(problem, statement)] == [True]
    assert sum(str(row).startswith("['Lost sales in") for row in cover_rows(problem, statement)) == 2


def test_a_lead_time_beyond_the_plan_is_told_even_if_no_sale_is_lost():
    problem = tea({"stock": 600}, supplier={"lead_time": 90})
    statement = decided(problem, {}).statement
    (sentence,) = told_of(problem, statement)
    assert "You may still need to order now" in sentence and "past week 14" in sentence
    assert order_now_sentence(problem, statement).startswith("No order can arrive within the plan's 6 weeks")


def test_a_buffer_that_a_short_life_cancels_is_told():
    weekly = dict.fromkeys(EVERY_WEEK, 100)
    (sentence,) = warnings(tea({"shelf_life": 7}, buffer=0.2), weekly)
    assert sentence.startswith("No spare stock is planned for Tea")
    assert warnings(tea({"shelf_life": 7}), weekly) == warnings(tea({"shelf_life": 14}, buffer=0.2), weekly) == []


def test_a_write_off_is_told():
    problem = tea()
    problem = replace(
        problem,
        products=(*problem.products, Product("Jam", stock=100)),
        reservation_prices=np.array([[10.0, 1.0]]),
        offers=(*problem.offers, Offer(1, 0, 2.0)),
    )
    expected = "Not carried, though in stock or on order: Jam (100 units). The profit bears a write-off of 194.00."
    assert warnings(problem, {1: 600}) == [expected]


def test_the_summary_is_spared_a_long_list_and_the_stock_sheet_is_not():
    count = 20
    problem = replace(
        tea(),
        segments=tuple(f"S{at}" for at in range(count)),
        sizes=np.full(count, 600.0),
        products=tuple(Product(f"P{at}") for at in range(count)),
        reservation_prices=np.where(np.eye(count), 10.0, np.nan),
        offers=tuple(Offer(at, 0, 6.0) for at in range(count)),
        suppliers=(Supplier("Acme", lead_time=7),),
    )
    plan = {"prices": dict.fromkeys(range(count), 10.0), "choices": tuple(range(count))}
    statement = decided(problem, {(2, at): 500 for at in range(count)}, **plan).statement
    sentence, pointer = told_of(problem, statement)
    assert "and 13 more" in sentence and pointer.endswith("lists them all, for 20 products.")
    assert cover_rows(problem, statement)[-1][0].count("100 units") == count

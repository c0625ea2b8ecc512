"""Each line to order now says why it is that size."""

import pytest

from tests.support.given_schedules import MONDAY, decided, tea
from xlopt.problem.problem import Rebate, Tier
from xlopt.report.stock.tables import lines_to_order_now

TRUCKS = {"truck_capacity": 300.0, "truck_rate": 40.0}


def why(problem, arrivals):
    (line,) = lines_to_order_now(problem, decided(problem, arrivals).statement)
    return line["why"]


@pytest.mark.parametrize(
    ("problem", "arrivals", "expected"),
    [
        (tea(), {1: 200, 3: 400}, "Lasts through week 2; the next delivery is forecast for week 3."),
        (tea(plan_starts=MONDAY), {1: 100}, "Lasts until 9 March 2026."),
        (tea({"stock": 150}, plan_starts=MONDAY), {1: 100}, "Lasts until 16 March 2026."),
        (tea(), {1: 96}, "Meets 96% of the demand in the week that it arrives."),
        (tea(), {1: 600}, "Lasts to the end of the plan."),
        (tea(), {1: 900}, "Lasts to the end of the plan, and about 3 more weeks."),
        (tea({"min_stock": 30}), {1: 630}, "Lasts to the end of the plan; keeps a floor of about 30 units."),
    ],
)
def test_it_says_how_long_the_line_lasts_without_later_orders(problem, arrivals, expected):
    assert why(problem, arrivals) == expected


@pytest.mark.parametrize(
    ("problem", "at_the_term", "away_from_it", "reason"),
    [
        (tea(offer={"tiers": (Tier(480, 5.5),)}), 480, 481, "reaches the tier at 480"),
        (tea(offer={"tiers": (Tier(475, 5.5),), "case_pack": 12}), 480, 492, "reaches the tier at 475"),
        (tea(offer={"min_order": 250}), 250, 251, "meets the Min order of 250"),
        (tea(offer={"max_order": 250}), 250, 249, "all that the Max order of 250 allows"),
        (tea(offer={"case_pack": 150}), 150, 300, "is a single case"),
        (tea(supplier=TRUCKS), 300, 290, "fills the truck"),
        (tea({"volume": 0.1}, supplier=TRUCKS | {"truck_volume": 10}), 200, 150, "fills 2 trucks"),
        (tea(supplier={"min_order_value": 1500}), 250, 251, "its Min order value of 1,500.00"),
        (tea(supplier={"ltl_rate": 1, "free_freight_from": 1500}), 250, 251, "free freight at 1,500.00"),
        (tea(supplier={"rebates": (Rebate(1500, 0.02),)}), 250, 251, "the 2% rebate"),
        (tea({"shelf_life": 14}), 200, 150, "would not sell within its shelf life"),
        (tea(budget=1500), 250, 249, "the Budget has no room"),
    ],
)
def test_a_term_is_named_only_where_the_line_sits_on_it(problem, at_the_term, away_from_it, reason):
    assert reason in why(problem, {1: at_the_term})
    assert reason not in why(problem, {1: away_from_it})

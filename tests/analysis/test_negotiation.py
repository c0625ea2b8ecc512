"""Each figure is tested by solving just either side of it."""

from dataclasses import replace

import pytest
from bench import generators

from tests.support import books
from xlopt.analysis.decision import decide
from xlopt.analysis.entry import at_unit_cost
from xlopt.analysis.thresholds import thresholds, with_offer
from xlopt.optimize.search import search
from xlopt.problem.ledger import price_plan
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Tier

SHOP = books.read(books.shop()).problem
PROBLEMS = [SHOP, generators.discount(12, 4, 0), generators.truckload(8, 4, 3, 1)]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_an_offer_enters_just_below_its_entry_cost_and_not_above(problem):
    problem = problem.with_settings(compare=True, negotiation=True, gap=0)
    decision = decide(problem, {})
    entries = [entry for entry in decision.entries if entry.unit_cost]
    assert entries and all(entry.confirmed for entry in entries)
    for entry in entries:
        below, above = (search(at_unit_cost(problem, entry.offer, entry.unit_cost + step)) for step in (-0.002, 0.002))
        assert entry.offer in below.statement.plan.orders and below.profit > decision.statement.profit
        assert entry.offer not in above.statement.plan.orders and above.profit == pytest.approx(
            decision.statement.profit
        )


def test_the_units_reach_each_threshold_and_one_fewer_does_not():
    plan = Plan({0: 11.5}, (0, -1, -1), {0: 1200.0})
    found = {threshold.kind: threshold for threshold in thresholds(SHOP, price_plan(SHOP, plan))}

    def account(more):
        return price_plan(SHOP, replace(plan, orders={0: 1200 + more})).accounts[0]

    tier, rebate, truck = found["tier"], found["rebate"], found["truck"]
    assert (account(tier.units - 1).lines[0].tier, account(tier.units).lines[0].tier) == (0, 1)
    assert account(rebate.units - 1).rebate == 0 < account(rebate.units).rebate
    assert (account(truck.units).shipment.weight, account(truck.units + 1).shipment.ltl_weight) == (2000, 1)
    assert (tier.if_granted, rebate.if_granted, truck.if_granted) == pytest.approx((1200, 510, 40))
    assert tier.if_bought == pytest.approx(1200 * 8.5 + 400 - 1500 * 7.5 - 550)


def test_a_granted_tier_is_worth_what_solving_again_gives():
    problem = books.read(books.shop(Discounts=[books.shop()["Discounts"][0], ["Espresso", "Acme", 5000, 8.45]])).problem
    problem = replace(problem, offers=problem.offers[:1])
    base = search(problem).statement
    (tier,) = [threshold for threshold in thresholds(problem, base) if threshold.kind == "tier"]

    def with_tier_at(quantity):
        return search(with_offer(problem, 0, replace(problem.offers[0], tiers=(Tier(quantity, 8.45),)))).profit

    assert with_tier_at(tier.level - tier.units) == pytest.approx(base.profit + tier.if_granted)
    assert with_tier_at(tier.level - tier.units + 1) == pytest.approx(base.profit)

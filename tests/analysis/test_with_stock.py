"""The analyses of a plan with stock."""

from dataclasses import replace

import numpy as np
import pytest

from tests.report.test_sheets import sheets_of, table
from tests.support.given_schedules import decided, tea
from xlopt.analysis.comparisons import Variation
from xlopt.analysis.decision import decide
from xlopt.analysis.thresholds import thresholds, with_more
from xlopt.analysis.today import Today, with_schedule_of
from xlopt.problem.audit import breaches
from xlopt.problem.ledger import price_plan
from xlopt.problem.problem import Rebate, Tier
from xlopt.report.as_json import as_json
from xlopt.report.findings import findings

FREE = {"holding_cost": 0.0, "leftover_value": 0.0}  # so that profits can be worked out by hand


def test_the_stress_test_holds_the_schedule_and_leaves_shortage_out():
    decision = decide(tea(offer={"max_order": 80}, compare=True, **FREE), {})
    stress = decision.stress
    assert decision.statement.breakdown["shortage"] > 0
    # At their reservation price all customers buy or none does, and the 480 units come either way.
    assert stress.promised == pytest.approx(480 * 4)
    assert sorted(set(stress.profits.round(6))) == [-480 * 6, 480 * 4]
    assert stress.demand_met[stress.profits > 0] == pytest.approx(0.8)
    (sentence,) = (found for found in findings(decision) if found.startswith("Stress test"))
    assert "before Shortage" in sentence and "cautious" in sentence
    assert table(sheets_of(decision)["Stress test"], "Demand met")[0]["Share"] == pytest.approx(0.8)
    assert as_json(decision, [])["stress_test"]["demand_met"] == pytest.approx(stress.demand_met.mean())


def test_today_is_todays_shelf_with_its_best_schedule():
    decision = decide(tea({"current_price": 9, "stock": 100}, supplier={"fixed_cost": 50}, compare=True, **FREE), {})
    assert decision.today.outcome.profit == pytest.approx(600 * 9 - 500 * 6 - 50)
    assert table(sheets_of(decision)["Today"], "Product")[-1]["Gain"] == pytest.approx(600)


def test_today_borrows_the_plans_schedule_only_if_that_earns_more():
    problem = tea(**FREE)
    poor, good = (decided(problem, {1: units}, {0: 9.0}).statement for units in (100, 600))

    def profit(found, plan):
        return with_schedule_of(
            Today({0: 9.0}, Variation("today", problem, "time_limit", found), []), plan
        ).outcome.profit

    assert profit(poor, decided(problem, {1: 600}).statement.plan) == profit(good, poor.plan) == pytest.approx(1800)


def test_a_tier_that_nobody_takes_earns_nothing_in_a_comparison_or_a_what_if():
    problem = tea({"stock": 900}, {"tiers": (Tier(100_000, 3.0),)}, compare=True)
    dearer = replace(problem, offers=(replace(problem.offers[0], tiers=(Tier(100_000, 5.0),)),))
    decision = decide(problem, {"Dearer": dearer})
    profits = [variation.profit for variation in (*decision.comparisons, *decision.scenarios)]
    assert profits == pytest.approx([decision.statement.profit] * 2)


def test_a_what_if_is_scheduled_again_and_says_so():
    problem = tea(compare=True, leftover_value=0.0)
    decision = decide(problem, {"Fee": replace(problem, suppliers=tea(supplier={"fixed_cost": 500}).suppliers)})
    (scenario,) = as_json(decision, [])["scenarios"]
    assert scenario["changes"] == "Has 1 delivery instead of 6."
    assert scenario["deliveries"][0]["lines"][0]["quantity"] == 600


def test_negotiation_is_for_the_orders_to_place_now_and_a_rebate_for_all_the_weeks():
    terms = {"ltl_rate": 0.1, "free_freight_from": 1500.0, "rebates": (Rebate(3900, 0.01),)}
    decision = decided(tea(offer={"tiers": (Tier(480, 5.9),)}, supplier=terms), {1: 200, 3: 400})
    decision.thresholds = thresholds(decision.problem, decision.statement)
    found = as_json(replace(decision, problem=decision.problem.with_settings(compare=True)), [])["negotiation"]
    ways = [(way["kind"], way["week"], way["units"], way["spend_short"]) for way in found["thresholds"]]
    assert ways == [("tier", 1, 280, None), ("free_freight", 1, 50, 300), ("rebate", 3, 50, 300)]
    assert ["The nearest unused offers"] not in sheets_of(decision)["Negotiation"].rows


def test_the_gain_from_a_larger_order_is_the_ledgers_and_is_blank_past_the_budget():
    terms = {"ltl_rate": 0.1, "free_freight_from": 1500.0, "rebates": (Rebate(3300, 0.01),), "payment_days": 30}
    problem = tea({"shelf_life": 14}, {"tiers": (Tier(480, 5.9),)}, terms, buffer=0.1, cost_of_capital=0.1, budget=3400)
    statement = decided(problem, {1: 150, 3: 350}).statement
    past_the_budget = {found.kind: found.if_bought is None for found in thresholds(problem, statement)}
    assert past_the_budget == {"tier": True, "free_freight": True, "rebate": False}
    problem = problem.with_settings(budget=None)
    for found in thresholds(problem, statement):
        larger = price_plan(problem, with_more(statement.plan, found.offer, found.units, found.week))
        assert found.if_bought == pytest.approx(larger.profit - statement.profit)


def test_the_safer_plan_is_scheduled_and_its_orders_are_the_ones_to_place():
    problem = tea({"stock": 100}, supplier={"fixed_cost": 50, "lead_time": 7}, use_safer_plan=True, **FREE)
    decision = decide(problem, {})
    safer = decision.statement
    assert 9.5 < safer.plan.prices[0] < decision.best.plan.prices[0] == 10 and breaches(problem, safer) == []
    sheets = sheets_of(decision)
    assert table(sheets["PO Acme"], "Product")[0]["Units"] == 500
    assert sheets["Summary"].rows[5][1] == pytest.approx(600 * safer.plan.prices[0] - 3050)
    assert np.argmax([row["Expected"] for row in table(sheets["Safety margins"], "Plan")]) > 0

"""Each sentence, in the case in which it could be false."""

from dataclasses import replace

import pytest

import xlopt
from tests.support import books
from tests.support.books import shop, with_column
from xlopt.analysis.decision import decide
from xlopt.optimize.solution import Solution
from xlopt.report.as_json import as_json
from xlopt.report.sheets.results import result_sheets
from xlopt.report.words import percent, status_sentence, status_word

SAFER = {"Search safety margins": "Yes"}


def decided(tables=None, **settings):
    return decide(books.read(tables or shop(), **settings).problem, {})


def texts(decision):
    sheets = result_sheets(decision, [])
    return {s.name: " ".join(" ".join(str(v) for row in s.rows for v in row if v is not None).split()) for s in sheets}


def test_a_gap_is_never_rounded_down():
    statement = decided(Compare="No").statement
    solution = Solution(statement, "optimal", statement.profit * 1.010401, "highs", "", 0.0)
    assert "within 1.1% of" in status_sentence(solution) and status_word("optimal", 0.05) == "Within 5%"
    assert "Time ran out" not in status_sentence(replace(solution, status="time_limit", stalled=True))
    assert (percent(0.02125), percent(9.996)) == ("2.125%", "999.6%")


def test_an_entry_cost_from_a_search_that_did_not_finish_promises_nothing():
    decision = decided(Negotiation="Yes")
    decision.entries = [replace(entry, confirmed=False) for entry in decision.entries]
    assert "Not confirmed" in texts(decision)["Negotiation"] and "a little" not in texts(decision)["Negotiation"]


def test_buying_up_to_a_threshold_is_not_counted_past_the_budget():
    spent = decided().statement.breakdown["purchases"]
    free, tight = decided(Negotiation="Yes"), decided(Negotiation="Yes", Budget=spent + 1)
    assert None not in [found.if_bought for found in free.thresholds]
    assert [found.if_bought for found in tight.thresholds] == [None] * len(free.thresholds) != []


def test_a_fuller_truck_is_no_better_rate_where_ltl_is_cheaper():
    tables = shop()
    tables["Suppliers"][1][2:] = [10_000, 3000, 0.01]
    decision = decided(tables, Negotiation="Yes")
    assert decision.statement.accounts[0].shipment.ltl_weight and "truck" not in [t.kind for t in decision.thresholds]


@pytest.mark.parametrize("step", [None, 0.25])
def test_a_cut_is_called_uniform_only_if_it_is(step):
    decision = decided(**SAFER, **{"Price step": step})
    (cut,) = [c for c in as_json(decision, [])["safety_margins"]["candidates"] if c["kind"] == "uniform_cut"]
    (prices,) = [c.statement.plan.prices for c in decision.candidates if c.kind == "uniform_cut"]
    cuts = sorted(
        {
            f"{100 * (1 - price / decision.statement.plan.prices[at]):.1f}".removesuffix(".0")
            for at, price in prices.items()
        }
    )
    assert cut["name"] == (f"Prices cut by {cuts[0]}% to {cuts[-1]}%" if cuts[1:] else f"Every price cut by {cuts[0]}%")
    assert cuts[1:] or not step


def test_one_plan_has_one_expected_profit():
    found = as_json(decided(**SAFER), [])
    as_it_stands = found["safety_margins"]["candidates"][0]
    assert [as_it_stands[key] for key in ("mean", "p5", "p95")] == [
        found["stress_test"][key] for key in ("mean", "p5", "p95")
    ]


@pytest.mark.parametrize(("scale", "decimals"), [(0.2, 2), (0.04, 2), (0.004, 3)])
def test_safer_prices_are_whole_cents_unless_the_inputs_are_finer(scale, decimals):
    tables = shop(Discounts=None, Suppliers=None, Rebates=None)
    tables["Offers"][1:] = [[*row[:2], row[2] * scale, 0] for row in tables["Offers"][1:]]
    for row in tables["ReservationPrices"][1:]:
        row[1:] = [price and round(price * scale, 4) for price in row[1:]]
    candidates = decided(tables, **SAFER, **{"Price uncertainty": 0.03}).candidates
    prices = [price for candidate in candidates for price in candidate.statement.plan.prices.values()]
    assert len(candidates) > 2 and prices == [round(price, decimals) for price in prices]
    assert (decimals == 2) == all(price == round(price, 2) for price in prices)


def test_a_plan_with_a_margin_is_not_said_to_price_at_the_edge():
    assert "indifferent" in texts(decided())["Stress test"]
    assert "indifferent" not in texts(decided(**{"Safety margin": 0.5}))["Stress test"]


def test_a_plan_made_blind_to_freight_is_not_called_the_best():
    sheet = next(sheet for sheet in result_sheets(decided(), []) if sheet.name == "Comparison")
    assert next(row for row in sheet.rows if row[:1] == ["Planned blind to freight"])[3] == "As planned"


def test_the_summary_says_when_today_breaks_a_rule():
    products = with_column(with_column(shop()["Products"], "Current price", 11.5), "Max price", 9)
    assert "They break rules that the plan keeps" in texts(decided(shop(Products=products)))["Summary"]


def test_the_bundled_licence_is_named_only_when_it_made_the_plan(solver, tmp_path):
    result = xlopt.solve(books.save(shop(), tmp_path / "a.xlsx"), solver=solver)
    summary = str(books.values(result.save().read_bytes())["Summary"])
    for text in (summary, result.summary(), str(result.to_dict()["licence_note"])):
        assert ("not for production use" in text and "Solver to highs" in text) == (solver == "gurobi")

"""The defaults that keep a plan from sales believable, and the buyer's cells that overrule them."""

import numpy as np
import openpyxl
import pytest
from bench import seasons as bench

import xlopt
from tests.support import books
from tests.support.sales import COSTS, PRICES, by_product, sales, seasonal, solved

DEAR = [{"Product": name, "Unit cost": 0.8 * price} for name, price in PRICES.items()]  # so that prices should rise
CHEAP = [{"Product": name, "Unit cost": 0.1} for name in PRICES]


def times(result):
    return {round(price / PRICES[name], 2) for name, price in result["prices"].items()}


def test_prices_stay_within_a_tenth_or_max_price_change_and_within_what_was_seen():
    assert times(solved(sales(), offers=DEAR)) == {1.1} and times(solved(sales(), offers=CHEAP)) == {0.9}
    assert times(solved(sales(), offers=DEAR, Max_price_change=0.15)) == {1.15}
    assert times(solved(sales(), offers=DEAR, Max_price_change=0.5)) == {1.2}
    assert solved(sales(), [{"Product": "Mocha", "Max price": 7}], DEAR)["prices"]["Mocha"] == 7


def test_a_what_if_on_max_price_change_moves_the_default_limits():
    wider = [{"Scenario": "Wider", "Table": "Settings", "Row": "Max price change", "Column": "Value", "Value": 0.2}]
    result = xlopt.solve(xlopt.Instance.from_frames(sales_history=sales(), offers=DEAR, scenarios=wider)).to_dict()
    assert times(result) == {1.1} and times(result["scenarios"][0]) == {1.2}


def test_only_the_last_years_prices_count():
    history = sales(110, fixed=["Mocha"])
    history.loc[(history["Product"] == "Mocha") & (history["Period"] < "2025-06-01"), "Price"] = 8
    assert by_product(solved(history), "highest_price")["Mocha"] == 6


def with_mocha_at(prices, **columns):
    history = sales(fixed=["Mocha"], stores=("North",)).assign(**columns)
    history.loc[history.index[history["Product"] == "Mocha"][-len(prices) :], "Price"] = prices
    return history


@pytest.mark.parametrize(
    ("prices", "today", "lowest"),
    [([4.5], 6, 6), ([4.5, 4.5, 6, 6, 6, 4.8], 6, 6), ([5] * 4, 5, 5), ([6.5], 6.5, 6)],
    ids=["a deal now", "deals before too", "a cut that lasts", "a rise"],
)
def test_a_passing_deal_is_no_regular_price_even_without_a_flag(prices, today, lowest):
    result = solved(with_mocha_at(prices))
    assert (by_product(result, "current_price")["Mocha"], by_product(result, "lowest_price")["Mocha"]) == (
        today,
        lowest,
    )
    assert any("On a deal" in note["message"] for note in result["notes"]) == (today != prices[-1])


def test_cuts_that_rest_on_deals_are_not_made_and_the_verdict_says_so():
    history = sales(elasticity=-5)
    history["Promotion"] = history["Price"] < 0.85 * history["Product"].map(PRICES)
    result = solved(history, offers=CHEAP)
    assert result["prices"] == by_product(result, "current_price") and "Distrust price cuts" in result["fit"]["verdict"]
    assert solved(history, [{"Product": "Mocha", "Min price": 5}], CHEAP)["prices"]["Mocha"] == 5
    history["Promotion"] = history["Price"] < history["Product"].map(PRICES)
    assert "Most units sell on promotion" in solved(history)["fit"]["verdict"]


def test_a_distrusted_product_stays_unless_the_buyers_rules_say_otherwise():
    history = sales(fixed=["Mocha", "Filter"])
    offers = [*COSTS[:2], {"Product": "Mocha", "Unit cost": 5.9, "Fixed cost": 500}]
    assert "Mocha" in solved(history, offers=offers)["prices"]
    assert "Mocha" not in solved(history, [{"Product": "Mocha", "Carry": "Never"}], offers)["prices"]
    assert len(solved(history, offers=offers, Max_products=1)["prices"]) == 1
    within_budget = solved(history, offers=offers, Budget=8000)
    assert "Mocha" not in within_budget["prices"] and "may drop them" in within_budget["notes"][-1]["message"]


@pytest.mark.parametrize(
    ("weeks", "as_zeros", "stays"), [(1, False, True), (3, False, True), (6, False, False), (6, True, False)]
)
def test_a_product_is_gone_only_after_a_while(weeks, as_zeros, stays):
    history = sales()
    missing = (history["Product"] == "Mocha") & (history["Period"] >= history["Period"].unique()[-weeks])
    history = history.assign(Units=history["Units"] * ~missing) if as_zeros else history[~missing]
    assert ("Mocha" in solved(history)["prices"]) == stays


def test_the_summary_names_prices_at_a_limit_and_gives_the_gain_as_a_range():
    result = xlopt.solve(xlopt.Instance.from_frames(sales_history=sales(), offers=DEAR))
    text = " ".join(result.summary().split())
    assert "At the upper limit of its price: Café crème, Filter and Mocha" in text and "worth a test" in text
    assert "The gain over today is an estimate" in text
    today = result.to_dict()["today"]
    assert today["gain_range"][0] < 0.9 * today["gain"] and 1.1 * today["gain"] < today["gain_range"][1]


def test_the_stress_test_draws_from_the_forecast_error():
    products = [{"Product": name, "Forecast error": 0.3} for name in PRICES]
    usual, unsure = (solved(sales(fixed=PRICES), given, Compare=True)["stress_test"] for given in (None, products))
    assert 0.9 < usual["p5"] / usual["promised"] < 0.99 and 0.65 < unsure["p5"] / unsure["promised"] < 0.8


def test_the_forecast_error_grows_with_the_drift_and_sets_the_buffer():
    history = sales(80, stores=("North",))
    drift = np.exp(np.random.default_rng(0).normal(0, 0.08, 80).cumsum())
    history.loc[history["Product"] == "Mocha", "Units"] = (history["Units"][2::3] * drift).round()
    result = solved(history, Weeks_to_plan=13)
    errors = by_product(result, "forecast_error")
    closing = {row["product"]: row["closing"][5] / result["demand"][row["product"]] for row in result["stock"]}
    assert errors["Mocha"] > 0.12 > errors["Filter"]
    assert closing["Mocha"] == pytest.approx(1.28 * errors["Mocha"] * 6 / 13, abs=0.01)


def test_about_nine_totals_in_ten_lie_within_their_band():
    found = bench.quarters(bench.seasonal_history(1))
    assert 0.8 <= found.coverage <= 0.97 and found.order_error < 0.7 * found.of_the_average


@pytest.fixture
def estimated(tmp_path, xlopt_command):
    seasonal(fixed=["Filter"]).to_csv(tmp_path / "sales.csv", index=False)
    xlopt_command("estimate", tmp_path / "sales.csv", "-o", tmp_path / "plan.xlsx", "--weeks", "13")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    for (cell,), offer in zip(book["Offers"]["C6:C8"], DEAR):
        cell.value = offer["Unit cost"]
    return book


def setting(book, name):
    return next(row[1] for row in book["Settings"].iter_rows() if row[0].value == name)


def test_an_estimated_workbook_gives_the_category_of_one_press(estimated):
    kept = books.read(estimated)
    frames = {"sales_history": seasonal(fixed=["Filter"]), "offers": DEAR, "settings": {"Weeks to plan": 13}}
    afresh = xlopt.Instance.from_frames(frames)._reading.problem
    assert (kept.problem.products, kept.problem.seasons) == (afresh.products, afresh.seasons) and not kept.notes
    assert kept.problem.sizes.tolist() == afresh.sizes.tolist() and len(afresh.seasons) == 13


def test_its_unchanged_defaults_count_as_blank(estimated):
    setting(estimated, "Max price change").value = 0.2
    estimated["Products"]["D6"] = 4.5  # the Max price of Café crème
    estimated["Offers"].delete_rows(7)  # Filter, which is a Must by default
    products = books.read(estimated).problem.products
    assert [(product.max_price, product.carry) for product in products] == [(4.5, "Must"), (3, None), (7.2, "Must")]


def test_a_record_that_was_tampered_with_leaves_the_cells_as_typed(estimated):
    estimated["Estimate record"]["A3"] = '{"facts": {"product": 1}}'
    setting(estimated, "Max price change").value = 0.2
    assert books.read(estimated).problem.products[2].max_price == 6.6


def test_a_plan_beyond_its_year_of_seasons_gets_a_note(estimated):
    setting(estimated, "Plan starts").value = "2028-01-03"
    assert "covers only the weeks from 2027-02-15" in books.read(estimated).notes[0].message

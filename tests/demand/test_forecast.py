"""Each product's own forecast, for the kinds of product that most of a shop is."""

import numpy as np
import pandas as pd
import pytest
from bench import forecast as bench

import xlopt
from tests.support.sales import sales, solved
from tests.support.slow_shop import MONDAY, forecast, ordered, planned, till, told
from xlopt.demand import estimating

STEADY = np.random.default_rng(1).poisson(40, 52)


def with_weeks(units, weeks, value):
    units = np.array(units)
    units[weeks] = value
    return units


@pytest.mark.parametrize(
    ("units", "least", "most"),
    [
        (with_weeks([0] * 52, 5, 1), 0, 0.5),
        (with_weeks([0] * 52, slice(2, None, 4), 1), 2.5, 4),
        (with_weeks([0] * 52, slice(3, None, 6), 24), 35, 65),
        (with_weeks(STEADY, slice(0, 46), 0), 440, 560),
        (with_weeks(STEADY, slice(36, None), 0), 0, 1),
        (with_weeks(with_weeks([0] * 36, slice(4, 16), 150), 30, 6), 0, 20),
        (with_weeks(STEADY, slice(1, None, 4), 120), 700, 860),
    ],
    ids=["sold once", "slow", "lumpy", "new", "dead", "Easter eggs in September", "deals that no column marks"],
)
def test_a_quarters_total(units, least, most):
    found = forecast(planned(till(units)))
    assert least <= found["total"] <= most and len(found["units"]) == 13
    assert found["low"] <= found["total"] <= max(found["high"], 1)


def test_a_stray_line_of_0_does_not_make_missing_weeks_unknown():
    history = till(with_weeks([0] * 52, slice(2, None, 4), 1))
    stray = pd.concat([history, history[-1:].assign(Units=0, Period=MONDAY + pd.Timedelta(weeks=20))])
    assert forecast(planned(stray))["total"] == pytest.approx(forecast(planned(history))["total"])


def test_where_zeros_are_listed_no_row_means_off_the_shelf():
    history = till(np.resize([2, 0], 52), **{"In stock": None}).drop(columns="In stock")
    is_missing = (history["Product"] == "Tea") & history["Period"].between("2025-08-01", "2025-12-01")
    assert forecast(planned(history[~is_missing]))["total"] == pytest.approx(13, rel=0.2)


@pytest.mark.parametrize("label", [lambda week: MONDAY + pd.Timedelta(weeks=week), lambda week: week + 1])
def test_a_shop_of_one_slow_product_was_not_closed_between_its_sales(label):
    weeks = [0, 3, 4, 9, 14, 16, 21, 27, 28, 33, 37, 42, 44, 51]
    history = pd.DataFrame({"Period": map(label, weeks), "Product": "Tea", "Units": 2, "Price": 2.49})
    assert forecast(planned(history))["total"] == pytest.approx(28 / 4, rel=0.3)


@pytest.mark.parametrize("week", [20, 50, 51])
def test_a_slip_does_not_become_the_level_and_is_named_with_its_row(week):
    result = planned(till(with_weeks(STEADY, week, 5000)))
    row = 2 + 3 * 52 + week
    assert forecast(result)["total"] == pytest.approx(13 * 40, rel=0.08)
    assert f'5,000 of "Tea" in row {row}' in told(result)
    assert result["fit"]["one_offs"] == [{"product": "Tea", "row": row, "units": 5000}]


def test_a_surge_that_lasts_is_no_slip():
    result = planned(till(with_weeks(STEADY, slice(50, None), 400)))
    assert result["fit"]["one_offs"] == []


def test_a_bulk_order_that_is_cancelled_leaves_its_week_as_it_was():
    history = till(STEADY)
    both = pd.concat([history, history[-1:].assign(Units=5000), history[-1:].assign(Units=-5000)])
    assert forecast(planned(both))["total"] == pytest.approx(forecast(planned(history))["total"], rel=0.01)


def test_the_end_of_a_season_is_no_stock_out():
    season = with_weeks([0] * 30, slice(16, 26), [20, 40, 80, 120, 160, 200, 240, 300, 200, 90])
    result = planned(till(season))
    assert "out of stock" not in told(result) and ordered(result) == 0


def test_a_product_of_the_summer_comes_back_with_it():
    summers = np.resize(with_weeks([0] * 52, slice(20, 34), 80), 104 + 20)
    assert forecast(planned(till(summers)))["total"] == pytest.approx(13 * 80, rel=0.35)
    assert forecast(planned(till(summers[:90])))["total"] < 40


@pytest.mark.parametrize(("flag", "sold"), [("No", 0), ("No", 10), (0.25, 10)])
def test_in_stock_takes_the_place_of_guessing(flag, sold):
    out = [40, 43, 46, 48, 50, 51]
    flags = with_weeks(np.array(["Yes"] * 52, dtype=object), out, flag)
    result = planned(till(with_weeks(STEADY, out, sold), **{"In stock": flags}))
    assert forecast(result)["total"] == pytest.approx(13 * 40, rel=0.08)


def test_zeros_with_stock_on_the_shelf_are_no_stock_out():
    units = with_weeks(STEADY, slice(49, None), 0)
    marked, guessed = (forecast(planned(till(units, **own)))["total"] for own in ({"In stock": "Yes"}, {}))
    assert marked < 0.7 * guessed


def test_hundreds_of_stores_with_a_few_lines_each_are_one_shop():
    history = till(STEADY // 10)
    lines = history.loc[history.index.repeat(history["Units"])].assign(Units=1)
    scattered = lines.assign(Store=np.random.default_rng(0).integers(300, size=len(lines)))
    assert forecast(planned(scattered))["total"] == pytest.approx(forecast(planned(history))["total"], rel=0.1)


def test_a_lasting_rise_is_in_the_forecast_before_the_averages_have_caught_up():
    prices = with_weeks(with_weeks([2.49] * 52, slice(15, 25), 2.99), slice(48, None), 2.99)
    units = np.random.default_rng(2).poisson(400 * (prices / 2.49) ** -2)
    found = forecast(planned(till(units, prices), Max_price_change=0))
    assert found["price_today"] == 2.99 and found["total"] == pytest.approx(13 * 400 * 1.2**-2, rel=0.05)


def test_customers_are_not_fitted_when_no_price_may_move(monkeypatch):
    free = solved(sales(), Weeks_to_plan=13)
    monkeypatch.setattr(estimating, "rows_to_fit", None)
    assert solved(sales(), Weeks_to_plan=13, Max_price_change=0)["forecast"] == free["forecast"]


def test_the_plan_sells_what_is_forecast():
    result = planned(till(with_weeks([0] * 52, slice(3, None, 6), 24)), [{"Product": "Tea", "Stock": 500}])
    assert result["demand"]["Tea"] == pytest.approx(forecast(result)["total"], rel=1e-3)


def test_the_test_of_totals_is_what_a_plan_made_then_would_have_scored():
    history = till(with_weeks(STEADY, slice(42, None), 0))
    cut = MONDAY + pd.Timedelta(weeks=39)
    then = {row["product"]: sum(row["units"]) for row in planned(history[history["Period"] < cut])["forecast"]}
    sold = history[history["Period"] >= cut].groupby("Product")["Units"].sum()
    before = history[history["Period"].between(cut - pd.Timedelta(weeks=13), cut, "left")].groupby("Product")["Units"]
    everything, fast = planned(history)["fit"]["totals"]
    assert everything == fast | {"sellers": "all"} and everything["sold"] == sold.sum()
    assert everything["error"] == pytest.approx((pd.Series(then) - sold).abs().sum() / sold.sum())
    assert everything["bias"] == pytest.approx(sum(then.values()) / sold.sum() - 1)
    assert everything["last_quarter_error"] == pytest.approx((before.sum() - sold).abs().sum() / sold.sum())


def test_a_whole_shop_is_forecast_better_than_by_its_last_quarter_and_within_its_bands():
    found = bench.quarter(bench.invented_sales(300), 39)
    assert found.against_repeating < 0.96 and 0.85 <= found.within_band <= 0.97 and found.jumps < 0.03


@pytest.mark.skipif(not bench.CHAIN.exists(), reason="the chain's sales are not beside the project")
def test_so_is_a_real_chain():
    found = bench.quarter(bench.chain_sales(), 144)
    assert found.against_repeating < 0.96 and 0.85 <= found.within_band <= 0.97


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(12))
def test_any_sparse_history_gives_a_finite_forecast_without_a_warning(seed):
    random = np.random.default_rng(seed)
    count = int(random.choice([3, 30, 400]))
    columns = {
        "Period": MONDAY + pd.to_timedelta(random.integers(random.choice([5, 90, 800]), size=count), "D"),
        "Store": random.integers(random.choice([1, 3, 50]), size=count),
        "Product": [f"P{at}" for at in random.integers(random.choice([1, 20]), size=count)],
        "Units": random.choice([-1, 0, 1, 1, 1, 2, 0.5, 12, 900], count),
        "Price": random.choice([0, 0.05, 1.99, 1.99, 2.49], count),
        "Promotion": random.random(count) < 0.2,
    }
    history = pd.DataFrame(columns)
    history.loc[0, ["Units", "Price"]] = 5, 1.99
    found = xlopt.estimate(history, weeks=13)
    assert np.isfinite(found.forecast(history.drop(columns="Units").assign(Price=1.99))).all()
    assert all(np.isfinite([*row["units"], row["low"], row["high"]]).all() for row in planned(history)["forecast"])

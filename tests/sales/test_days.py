"""Days are added up into weeks."""

import pandas as pd
import pytest

import xlopt
from tests.support.sales import PRICES, by_product, sales, solved

SHARES = [0.1, 0.1, 0.1, 0.15, 0.2, 0.35]  # Monday to Saturday. The shop is closed on Sundays.


def daily(weekly):
    days = [
        weekly.assign(Period=weekly["Period"] + pd.Timedelta(days=day), Units=weekly["Units"] * share)
        for day, share in enumerate(SHARES)
    ]
    return pd.concat(days, ignore_index=True)


def test_days_give_the_estimate_of_their_weeks_and_closed_ones_count():
    by_day, by_week = solved(daily(sales()), Periods_to_plan=14), solved(sales(), Periods_to_plan=2)
    assert by_day["prices"] == pytest.approx(by_week["prices"], rel=0.01) and by_day["profit"] == pytest.approx(
        by_week["profit"], rel=1e-3
    )
    assert "14 days" in by_day["fit"]["span"] and by_day["fit"]["error"] == pytest.approx(
        by_week["fit"]["error"], rel=0.05
    )


def test_broken_weeks_at_the_ends_do_not_lower_the_forecast():
    history = daily(sales())
    history = history[history["Period"].between("2025-01-09", "2025-10-07")]
    result = solved(history, Weeks_to_plan=2)
    assert sum(result["demand"].values()) == pytest.approx(
        sum(solved(sales(), Weeks_to_plan=2)["demand"].values()), 0.03
    )
    assert "starts on 2025-10-08" in result["notes"][0]["message"] and by_product(result, "current_price") == PRICES


def test_a_days_forecast_has_its_weekdays_share():
    rows = pd.DataFrame({"Period": pd.to_datetime(["2025-10-13", "2025-10-18", "2025-10-19"]), "Product": "Mocha"})
    found = xlopt.estimate(daily(sales(fixed=PRICES)).query("Product == 'Mocha'")).forecast(rows.assign(Price=6))
    assert found.tolist() == pytest.approx([200, 700, 0], rel=0.03)


def test_a_history_of_a_few_days_is_scaled_to_a_week():
    history = pd.DataFrame(
        {"Period": pd.date_range("2026-03-02", periods=3), "Product": "Mocha", "Units": 100, "Price": 6}
    )
    assert solved(history, offers=[{"Product": "Mocha", "Unit cost": 3}], Periods_to_plan=7)["demand"] == {
        "Mocha": pytest.approx(700, rel=0.02)
    }


def test_a_few_discounted_lines_do_not_move_the_price_today():
    history = daily(sales())
    assert (
        by_product(solved(pd.concat([history, history.assign(Units=9, Price=history["Price"] / 2)])), "current_price")
        == PRICES
    )

"""The season, in the forecast and in the plan."""

import datetime

import numpy as np
import pandas as pd
import pytest

import xlopt
from tests.support.sales import COSTS, PRICES, by_product, sales, seasonal, solved, summer

WEEKS = pd.date_range("2025-01-06", periods=123, freq="7D")
FIXED = [{"Product": name, "Min price": price, "Max price": price} for name, price in PRICES.items()]


def shelves(periods):
    return pd.DataFrame([(p, n, x) for p in periods for n, x in PRICES.items()], columns=["Period", "Product", "Price"])


@pytest.mark.parametrize(
    "label",
    [
        lambda week: WEEKS[week],
        lambda week: week + 1,
        lambda week: "{}-W{:02}".format(*WEEKS[week].isocalendar()),
        lambda week: int("{}{:02}".format(*WEEKS[week].isocalendar())),
    ],
    ids=["dates", "numbers", "weeks", "year and week as a number"],
)
def test_the_forecast_follows_the_season_however_weeks_are_written(label):
    history = seasonal()
    estimate = xlopt.estimate(history.assign(Period=[label(WEEKS.get_loc(date)) for date in history["Period"]]))
    found = estimate.forecast(shelves(map(label, range(110, 123))))
    assert found.to_numpy() == pytest.approx(np.repeat(1000 * summer(WEEKS[110:] + pd.Timedelta(days=3)), 3), rel=0.06)


def test_one_order_has_the_season_of_its_dates_as_the_weeks_do():
    forecast = xlopt.estimate(seasonal()).forecast(shelves(WEEKS[110:])).sum()
    in_one_order = solved(seasonal(), FIXED, Periods_to_plan=13)
    by_weeks = solved(seasonal(), FIXED, Weeks_to_plan=13)
    assert sum(in_one_order["demand"].values()) == pytest.approx(forecast, rel=0.01)
    assert sum(by_weeks["demand"].values()) == pytest.approx(forecast, rel=0.01)
    assert "in January to 1" in by_weeks["fit"]["verdict"] and "in July" in by_weeks["fit"]["verdict"]


def test_a_later_start_has_its_own_season_and_the_buyers_rows_multiply_it():
    frames = {"sales_history": seasonal(), "offers": COSTS, "products": FIXED, "seasons": [{"Week": 1, "Index": 2}]}
    settings = {"Weeks to plan": 1, "Plan starts": "2027-07-12", "Compare": False}
    result = xlopt.solve(xlopt.Instance.from_frames(frames, settings=settings)).to_dict()
    assert result["demand"]["Mocha"] == pytest.approx(2 * 1500, rel=0.06) and result["notes"] == []


def test_a_year_of_seasons_comes_by_date():
    seasons = xlopt.estimate(seasonal(), weeks=13).seasons
    assert seasons["Week"][0] == datetime.date(2027, 2, 15) and len(seasons) == 52
    assert seasons["Index"].mean() == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(("history", "words"), [(seasonal(50), "No season is estimated"), (sales(110), "no season.")])
def test_no_season_is_found_in_too_short_or_level_a_history(history, words):
    estimate = xlopt.estimate(history, weeks=13)
    assert estimate.seasons.empty and words in " ".join(estimate.summary().split())


def test_a_sharp_peak_is_kept_and_a_sale_in_it_is_not_taken_for_elasticity():
    history = sales(156, stores=("North",))
    is_peak = history["Period"].isin(pd.to_datetime(["2025-12-15", "2026-12-14", "2027-12-13"]))
    usual = history["Product"].map(PRICES)
    history.loc[is_peak, "Units"] = round(3 * 1000 * 0.8**-2)
    history.loc[is_peak, "Price"] = 0.8 * usual
    assert by_product(solved(history), "elasticity") == pytest.approx(dict.fromkeys(PRICES, -2), abs=0.3)
    found = xlopt.estimate(history).forecast(shelves(pd.to_datetime(["2028-11-13", "2028-12-11"])))
    assert found[0] == pytest.approx(1000, rel=0.1) and found[3] > 2 * found[0]


def test_a_product_may_have_a_season_of_its_own():
    history = sales(110, stores=("North",))
    own = np.where(history["Product"] == "Mocha", summer(history["Period"]), 1.0)
    estimate = xlopt.estimate(history.assign(Units=(history["Units"] * own).round()), weeks=13)
    in_july = estimate.forecast(shelves([pd.Timestamp("2027-07-12")]))
    assert in_july.tolist() == pytest.approx([1000, 1000, 1500], rel=0.08)
    assert "Mocha" in estimate.seasons["Product"].tolist()


def test_months_have_a_season_too():
    months = pd.date_range("2023-01-01", periods=36, freq="MS")
    history = shelves(months).assign(Units=np.repeat(3040 * summer(months + pd.Timedelta(days=14)), 3).round())
    result = solved(history, FIXED, Weeks_to_plan=4, Plan_starts="2026-07-01")
    assert result["demand"]["Mocha"] == pytest.approx(4 * 700 * 1.5, rel=0.06)


@pytest.mark.parametrize("weeks", [0, 53, 1.5, "13"])
def test_weeks_must_be_a_whole_number_within_a_year(weeks):
    with pytest.raises(xlopt.InputError, match="from 1 to 52"):
        xlopt.estimate(sales(3), weeks=weeks)

"""A history of several categories: each has its own estimate, and all share the suppliers."""

import numpy as np
import pandas as pd
import pytest

from tests.support.sales import COSTS, PRICES, sales, seasonal, solved, summer
from xlopt.demand.customers import estimate as fitting

TEAS = {"Café crème": "Green", "Filter": "Black", "Mocha": "Chai"}
BOTH = [*COSTS, *(row | {"Product": TEAS[row["Product"]]} for row in COSTS)]


def two(coffee, tea):
    return pd.concat([coffee.assign(Category="Coffee"), tea.replace(TEAS).assign(Category="Tea")], ignore_index=True)


def told(result):
    return " ".join(note["message"] for note in result["notes"])


def test_each_category_is_planned_as_it_would_be_alone():
    coffee, tea = sales(elasticity=-1.2), sales(elasticity=-4.0, seed=1)
    result = solved(two(coffee, tea), offers=BOTH)
    alone = solved(coffee), solved(tea)
    assert result["profit"] == pytest.approx(sum(part["profit"] for part in alone), rel=1e-3)
    assert result["prices"]["Filter"] == pytest.approx(alone[0]["prices"]["Filter"], abs=0.02)
    assert result["prices"]["Black"] == pytest.approx(alone[1]["prices"]["Filter"], abs=0.02)
    assert result["prices"]["Black"] < PRICES["Filter"] < result["prices"]["Filter"]
    assert [found["category"] for found in result["fit"]["categories"]] == ["Coffee", "Tea"]
    assert "No season is estimated" in result["fit"]["verdict"]


def test_each_category_has_its_own_season():
    coffee, tea = seasonal(), sales(110, stores=("North",), seed=1)
    result = solved(two(coffee, tea), offers=BOTH, Max_price_change=0)
    index = summer([coffee["Period"].max() + pd.Timedelta(days=10)])[0]
    assert index < 0.65
    assert result["demand"]["Filter"] == pytest.approx(1000 * index, rel=0.08)
    assert result["demand"]["Black"] == pytest.approx(1000, rel=0.08)


def test_the_budget_is_shared():
    history = two(sales(), sales(seed=1))
    free = solved(history, offers=BOTH)["breakdown"]["purchases"]
    assert solved(history, offers=BOTH, Budget=0.9 * free)["breakdown"]["purchases"] <= 0.9 * free + 0.01


def test_a_category_that_cannot_be_fitted_gets_its_average_and_harms_no_other(monkeypatch):
    coffee, tea, real = sales(), sales(elasticity=-4.0, seed=1), fitting.fit_customers
    expected = solved(coffee)
    monkeypatch.setattr(
        fitting, "fit_customers", lambda rows: real(rows) if "Filter" in rows.products else np.linalg.inv([[0.0]])
    )
    result = solved(two(coffee, tea), offers=BOTH)
    assert result["prices"]["Filter"] == pytest.approx(expected["prices"]["Filter"], abs=0.02)
    assert (result["prices"]["Black"], result["demand"]["Black"]) == (3.0, pytest.approx(2000, rel=0.03))
    assert "Tea" in told(result) and "recent average" in told(result)


def test_a_dask_cluster_fits_as_this_computer_does(tmp_path, xlopt_command):
    distributed = pytest.importorskip("distributed")
    two(sales(20), sales(20, seed=1)).to_csv(tmp_path / "sales.csv", index=False)
    command = "estimate", tmp_path / "sales.csv", "-o"
    here = xlopt_command(*command, tmp_path / "here.xlsx", "--jobs", 1)
    options = {"n_workers": 1, "processes": False, "dashboard_address": None, "host": "127.0.0.1", "protocol": "tcp"}
    with distributed.LocalCluster(**options) as cluster:
        there = xlopt_command(*command, tmp_path / "there.xlsx", "--scheduler", cluster.scheduler_address)
        assert sum(worker.state.executed_count for worker in cluster.workers.values()) >= 2
    assert (here.status, there.status) == (0, 0)
    assert there.out.replace("there.xlsx", "here.xlsx").replace("there-", "here-") == here.out


@pytest.mark.parametrize("as_zeros", [True, False], ids=["zeros", "no rows"])
@pytest.mark.parametrize("weeks", [slice(-7, -3), slice(-2, None)], ids=["restocked", "still out"])
def test_a_stock_out_does_not_pull_the_forecast_down(weeks, as_zeros):
    history = sales(fixed=PRICES)
    out = (history["Product"] == "Mocha") & history["Period"].isin(history["Period"].unique()[weeks])
    result = solved(history.assign(Units=history["Units"] * ~out) if as_zeros else history[~out])
    assert result["demand"]["Mocha"] == pytest.approx(2000, rel=0.04)
    assert "Mocha" in told(result) and "stock" in told(result)


def test_a_slow_sellers_weeks_of_none_still_count():
    history = sales(60, stores=("North",), fixed=PRICES)
    slow = history["Product"] == "Mocha"
    history.loc[slow, "Units"] = np.random.default_rng(3).poisson(0.8, slow.sum())
    result = solved(history)
    assert result["demand"]["Mocha"] < 1.15 and "stock" not in told(result)

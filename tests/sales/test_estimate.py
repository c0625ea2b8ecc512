"""The estimate, its forecast and its verdict."""

import numpy as np
import pandas as pd
import pytest
from bench import sales as bench
from scipy.optimize import approx_fprime
from threadpoolctl import threadpool_limits

import xlopt
from tests.support.sales import COSTS, PRICES, by_product, sales, solved
from xlopt.demand.customers.model import Shelves, Tastes, gradient, units_on
from xlopt.forms.templates import built_file
from xlopt.sales.read.grids import from_frame
from xlopt.sales.read.reading import read_sales
from xlopt.tables.findings import Findings


def test_the_gradient_is_that_of_the_units():
    history, random = sales(weeks=4), np.random.default_rng(0)
    rows = read_sales(from_frame(history.assign(Promotion=random.random(len(history)))), Findings())
    shelves, pull = Shelves(rows, np.array([4.0, 3, 6]), np.ones(1)), random.normal(size=len(rows))
    tastes = Tastes(*(random.normal(size=shape) for shape in ((2, 3), 2, 2, 3, 3, (1, 3))))
    for name, found in gradient(shelves, tastes, units_on(shelves, tastes), pull)._asdict().items():

        def total(values, name=name, shape=found.shape):
            return units_on(shelves, tastes._replace(**{name: values.reshape(shape)})).total @ pull

        assert found.ravel() == pytest.approx(approx_fprime(getattr(tastes, name).ravel(), total), abs=1e-5), name


def test_it_finds_the_elasticity_and_the_prices_seen():
    result = solved(sales())
    assert by_product(result, "elasticity") == pytest.approx(dict.fromkeys(PRICES, -2), abs=0.25)
    assert by_product(result, "current_price") == PRICES
    assert by_product(result, "highest_price") == pytest.approx({name: 1.2 * price for name, price in PRICES.items()})
    assert result["fit"]["error"] < 0.05 < 0.15 < result["fit"]["average_error"]
    assert "supports price changes" in result["fit"]["verdict"] and "3 of 3" in result["fit"]["verdict"]


def test_the_same_rows_in_any_order_give_the_same_estimate():
    first, second = xlopt.estimate(sales()), xlopt.estimate(sales().sample(frac=1, random_state=0))
    assert first.segments.equals(second.segments) and first.reservation_prices.equals(second.reservation_prices)
    assert (first.segments["Size"] % 1 == 0).all()


def test_segments_have_names_that_can_head_a_column():
    names = xlopt.estimate(sales(weeks=3).replace({"Filter": "x" * 300, "Mocha": "x" * 301})).segments["Segment"]
    assert names.is_unique and names.str.len().max() <= 255


def test_the_estimate_does_not_vary_with_the_threads():
    def bound(threads):
        with threadpool_limits(threads):
            return xlopt.solve(built_file("sales.xlsx"), settings={"Compare": False}).bound

    assert bound(1) == bound(2)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.sampled(1)
def test_the_plan_sells_what_the_forecast_says_in_the_stores_that_stock_each_product(seed):
    history = bench.history(bench.market(seed, products=6), 40, stores=4)
    names = list(history["Product"].unique())
    history = history[~((history["Store"] == 1) & history["Product"].isin(names[:2]))]
    history = history[(history["Store"] != 2) | (history["Period"] < 30)]
    plan = solved(history, offers=[{"Product": name, "Unit cost": 5} for name in names], Periods_to_plan=4)
    shelf = history[(history["Period"] == 40) & history["Product"].isin(plan["prices"])].drop(columns="Units")
    shelf = shelf.assign(Price=shelf["Product"].map(plan["prices"]))
    estimate, demand = xlopt.estimate(history), pd.Series(plan["demand"])
    expected = 4 * estimate.forecast(shelf).groupby(shelf["Product"]).sum()
    assert (expected - demand).abs().sum() < 0.03 * demand.sum()
    chain = shelf.drop(columns="Store").drop_duplicates()
    assert 4 * estimate.forecast(chain).sum() == pytest.approx(expected.sum())


def test_a_forecast_keeps_its_index_and_shares_a_cell_among_its_rows():
    rows = [["North", "Filter", 3], ["South", "Filter", 3], ["South", "Filter", 3], ["New", "Filter", 3]]
    rows = pd.DataFrame([*rows, ["North", "Tea", 3]], list("edcba"), ["Store", "Product", "Price"]).assign(Period=1)
    found = xlopt.estimate(sales()).forecast(rows)
    assert list(found.index) == list("edcba") and found["a"] == 0 and found["d"] == found["c"]
    assert [found["e"], 2 * found["d"]] == pytest.approx([found["b"]] * 2, rel=0.05)


def test_the_plan_is_without_promotions_and_their_prices():
    history = sales(fixed=PRICES).assign(Promotion="No")
    on = (history["Product"] == "Mocha") & (history["Period"].dt.day < 8)
    history.loc[on, ["Promotion", "Price", "Units"]] = "Yes", 4.5, 3000
    result = solved(history)
    assert result["prices"] == PRICES and result["demand"]["Mocha"] == pytest.approx(2000, rel=0.05)
    assert "never moved" in result["fit"]["verdict"]


@pytest.mark.parametrize(
    ("history", "doubt"),
    [
        (sales(weeks=1), "too few periods"),
        (sales(weeks=8), "too few periods"),
        (sales(fixed=["Mocha"]), "its price never moved"),
        (sales(elasticity=0.0), "forecast no better than the average"),
    ],
)
def test_a_price_in_doubt_is_kept_unless_the_buyer_gives_bounds(history, doubt):
    result = solved(history)
    assert by_product(result, "doubt")["Mocha"] == doubt and result["prices"]["Mocha"] == 6
    assert doubt in result["fit"]["verdict"]
    assert solved(history, [{"Product": "Mocha", "Min price": 6.5, "Max price": 7}])["prices"]["Mocha"] >= 6.5


def test_products_without_sales_or_without_an_offer():
    result = solved(sales(), offers=[*COSTS[:2], {"Product": "Moca", "Unit cost": 1}])
    assert set(result["prices"]) == {"Café crème", "Filter"}
    notes = " ".join(note["message"] for note in result["notes"])
    assert 'has no sales in the history, so it is left out of the plan. Did you mean "Mocha"?' in notes
    assert '"Mocha" has no offer, so it stays on the shelf' in notes


def test_a_delisted_product_stays_off_the_shelf_unless_the_buyer_brings_it_back():
    history = sales()
    history = history[(history["Product"] != "Mocha") | (history["Period"] < "2025-07-01")]
    result = solved(history)
    assert by_product(result, "current_price")["Mocha"] is None and "Mocha" not in result["prices"]
    result = solved(history, [{"Product": "Mocha", "Carry": "Must"}])
    assert result["demand"]["Mocha"] == pytest.approx(2000 * (result["prices"]["Mocha"] / 6) ** -2, rel=0.1)


def test_the_frames_of_an_estimate_give_the_plan_of_one_press():
    found = xlopt.estimate(sales(), periods=13)
    frames = {"segments": found.segments, "reservation_prices": found.reservation_prices, "products": found.products}
    dear = [row | {"Unit cost": 1.6 * row["Unit cost"]} for row in COSTS]  # so that each change is worth its label
    plan = xlopt.solve(xlopt.Instance.from_frames(frames, offers=dear))
    assert plan.profit == solved(sales(), offers=dear, Periods_to_plan=13)["profit"] and "13 weeks" in found.summary()


def test_a_range_of_prices_off_the_grid_keeps_todays_price_with_a_note():
    assert not solved(sales(), Price_ending=0.99)["notes"]
    result = solved(sales(), Price_step=2)
    assert result["prices"] == PRICES
    assert 'fits Price step and Price ending for "Filter". So today' in result["notes"][0]["message"]


def test_a_plan_from_sales_wins_most_of_the_gain_in_the_true_market():
    won, off = bench.loop(2)
    assert won > 0.8 and abs(off) < 0.1


@pytest.mark.skipif(not bench.SALES.exists(), reason="the public sales are not beside the project")
@pytest.mark.parametrize("name", ["sugar", "milk"])
def test_real_sales_are_forecast_about_as_well_as_by_regression(name):
    ours, theirs = bench.forecast_errors(pd.read_csv(bench.SALES / f"{name}.csv"), 6)
    assert ours < 1.15 * theirs


@pytest.mark.skipif(not bench.SALES.exists(), reason="the public sales are not beside the project")
def test_coffee_is_forecast_a_quarter_worse_than_by_regression():
    ours, theirs = bench.forecast_errors(pd.read_csv(bench.SALES / "coffee.csv"), 6)
    assert ours / theirs == pytest.approx(1.26, abs=0.09)  # other starts of the fit give from 1.17 up


def test_rounding_in_the_sales_moves_no_elasticity():
    history = bench.history(bench.market(0), 104)
    offers = [{"Product": name, "Unit cost": 1} for name in history["Product"].unique()]
    rounded_otherwise = history.assign(Units=history["Units"] * (1 + 1e-9 * np.sin(history.index)))
    one, other = (by_product(solved(own, offers=offers), "elasticity") for own in (history, rounded_otherwise))
    assert one == pytest.approx(other, rel=2e-3)

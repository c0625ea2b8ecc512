"""By default a plan from sales drops nothing that sells, and changes a price only for a good reason."""

from itertools import pairwise

import numpy as np
import openpyxl
import pandas as pd
import pytest
from bench import sales as bench

from tests.support.sales import COSTS, PRICES, by_product, sales, solved
from tests.support.slow_shop import forecast, ordered, planned, till, told
from xlopt.sales.planning.endings import grid_of

STEADY = np.random.default_rng(1).poisson(40, 52)
STOPPED = np.where(np.arange(52) < 36, STEADY, 0)


def with_changes(today=2.49, elasticity=-1.2, weeks=10):
    """Its price is 20% higher in every other stretch of so many weeks, and today's in the last."""
    prices = np.where((51 - np.arange(52)) // weeks % 2, round(1.2 * today, 2), today)
    return np.random.default_rng(3).poisson(500 * (prices / today) ** elasticity), prices


def test_one_that_has_stopped_is_run_down_and_not_written_off():
    result = planned(till(STOPPED), [{"Product": "Tea", "Stock": 300}])
    without = planned(till(STOPPED))
    assert result["prices"]["Tea"] == 2.49 and ordered(result) == 0 and "run down" in told(result)
    assert result["breakdown"]["stock_change"] == pytest.approx(without["breakdown"]["stock_change"], abs=5)
    assert "Tea" not in without["prices"] and forecast(without)["price_today"] == 2.49


@pytest.mark.parametrize("weeks", [[30], [12, 36], [5, 20, 24, 38]])
def test_a_slow_seller_has_not_stopped_because_it_is_between_two_sales(weeks):
    result = planned(till(np.isin(np.arange(52), weeks) * 1))
    assert "run down" not in told(result) and "Tea" in result["prices"]


def test_two_bulk_orders_long_ago_are_no_reason_to_order():
    result = planned(till(np.isin(np.arange(40), [6, 20]) * 1300))
    assert forecast(result)["total"] < 60


def test_a_must_brings_it_back_and_a_price_list_does_not():
    assert ordered(planned(till(STOPPED), [{"Product": "Tea", "Carry": "Must"}])) > 13 * 35
    assert ordered(planned(till(STOPPED), [{"Product": "Tea", "Current price": 2.49}])) == 0


def test_run_down_sells_what_there_is_and_running_out_is_no_shortage():
    result = planned(till(STEADY), [{"Product": "Tea", "Stock": 100, "Min stock": 50, "Carry": "run down"}])
    never = planned(till(STEADY), [{"Product": "Tea", "Carry": "Never"}])
    assert ordered(result) == 0 and result["demand"]["Tea"] == pytest.approx(100)
    assert result["breakdown"]["shortage"] == pytest.approx(never["breakdown"]["shortage"], abs=0.5)


def test_one_below_cost_is_named_and_not_bought_unless_it_is_a_must():
    result = planned(till(STEADY), [{"Product": "Tea", "Stock": 100}], cost=2.6)
    assert ordered(result) == 0 and result["demand"]["Tea"] == pytest.approx(100)
    assert 'below cost, so they are not ordered: "Tea" (2.49 against 2.6)' in told(result)
    assert ordered(planned(till(STEADY), [{"Product": "Tea", "Carry": "Must"}], cost=2.6)) > 400
    assert ordered(planned(till(STEADY), [{"Product": "Tea", "Min price": 3}], cost=2.6)) > 200


def test_a_thin_margin_is_no_reason_to_drop_a_product():
    offers = [*COSTS[:2], {"Product": "Mocha", "Unit cost": 5.99, "Fixed cost": 100}]
    assert "Mocha" in solved(sales(), offers=offers, Max_price_change=0)["prices"]


@pytest.mark.parametrize(("categories", "switch"), [(["A"] * 6, True), (list("ABCDEF"), False)])
def test_customers_switch_only_within_a_category(categories, switch):
    history = bench.history(bench.market(1, products=6), 60)
    names = list(history["Product"].unique())
    history["Category"] = history["Product"].map(dict(zip(names, categories)))
    offers = [{"Product": name, "Unit cost": 1} for name in names]
    found = solved(history, offers=offers)
    assert any(share and share > 0.3 for share in by_product(found, "lost_to_others").values()) == switch


def test_without_a_category_a_product_that_is_left_out_gives_nothing_to_the_others():
    everything, without = (solved(sales(), own) for own in (None, [{"Product": "Mocha", "Carry": "Never"}]))
    assert without["demand"]["Filter"] == everything["demand"]["Filter"]


def test_lasting_changes_support_a_new_price_that_ends_as_todays_do():
    result = planned(till(*with_changes()))
    assert result["prices"]["Tea"] == 2.69 and by_product(result, "elasticity")["Tea"] == pytest.approx(-1.2, abs=0.2)


@pytest.mark.parametrize(
    ("units", "prices", "doubt"),
    [
        (*with_changes(weeks=30), "too few lasting changes of price"),
        (np.resize([500, 500, 500, 500, 1500], 52), np.resize([2.49] * 4 + [1.99], 52), "its price never moved"),
        (np.resize([1, 0], 52), with_changes()[1], "too few sales"),
    ],
    ids=["one change", "only deals", "a slow seller"],
)
def test_other_evidence_does_not(units, prices, doubt):
    result = planned(till(units, prices), cost=2)
    assert by_product(result, "doubt")["Tea"] == doubt
    assert result["prices"]["Tea"] == by_product(result, "current_price")["Tea"]


def test_a_gain_that_is_not_worth_a_label_changes_nothing():
    nearly_best = [row | {"Unit cost": 1.04 * row["Unit cost"]} for row in COSTS]
    assert solved(sales(), offers=nearly_best)["prices"] == PRICES
    limits = [{"Product": name, "Min price": 1, "Max price": 9} for name in PRICES]
    assert solved(sales(), limits, nearly_best)["prices"] != PRICES


def test_a_product_of_a_few_cents_leaves_the_others_in_whole_cents():
    history = pd.concat([sales(), sales(fixed=PRICES).query("Product == 'Mocha'").assign(Product="Bag", Price=0.04)])
    dear = [{"Product": name, "Unit cost": 0.55 * price} for name, price in (PRICES | {"Bag": 0.04}).items()]
    prices = solved(history, offers=dear)["prices"]
    assert prices != PRICES | {"Bag": 0.04} and all(price == round(price, 2) for price in prices.values())


@pytest.mark.parametrize(
    ("prices", "grid"),
    [
        ([1.99, 2.49, 3.79], (0.1, 0.09)),
        ([19.99, 24.99, 49.99], (1, 0.99)),
        ([1.25, 2.1, 2.95, 4.5, 0.85], (0.05, 0)),
        ([1.25, 1.65, 2.95, 0.42, 2.08, 4.15], (0.1, 0.05)),
        ([3, 4, 6], (0.01, 0)),
        ([1.23, 4.56, 7.81, 2.07], (0.01, 0)),
    ],
)
def test_the_ending_of_todays_prices(prices, grid):
    assert grid_of(prices) == grid


def test_one_that_shares_its_price_with_a_slow_flavour_is_held_with_it():
    units, prices = with_changes()
    flavour = till(np.resize([1, 0], 52), prices, "Green tea").query("Product == 'Green tea'")
    result = planned(pd.concat([till(units, prices), flavour]).assign(Category="Shop"))
    assert result["prices"]["Tea"] == 2.49 and "shares its price" in by_product(result, "doubt")["Tea"]


def test_bulk_lines_and_one_odd_line_do_not_set_todays_price():
    history = till(STEADY // 8)
    lines = history.loc[history.index.repeat(history["Units"])].assign(Units=1)
    last = lines[-1:]
    odd = [last.assign(Units=100, Price=1.85), last.assign(Price=4.99, Period=last["Period"] + pd.Timedelta(weeks=1))]
    others = lines[lines["Period"] == lines["Period"].max()].query("Product != 'Tea'")
    later = others.assign(Period=others["Period"] + pd.Timedelta(weeks=1))
    assert forecast(planned(pd.concat([lines, later, *odd])))["price_today"] == 2.49


def with_lines_at(history, lines_by_week):
    """Add Tea's lines of one unit. Each of the last weeks gives how many had each price."""
    weeks = np.sort(history["Period"].unique())[-len(lines_by_week) :]
    rows = [
        {"Period": week, "Product": "Tea", "Units": 1, "Price": price}
        for week, lines in zip(weeks, lines_by_week)
        for price, count in lines.items()
        for _ in range(count)
    ]
    return pd.concat([history, pd.DataFrame(rows)])


@pytest.mark.parametrize(
    ("lines_by_week", "today"),
    [
        ([{0.85: 5, 1.63: 2}] * 12 + [{0.85: 1, 1.63: 6}], 0.85),
        ([{0.85: 4}, {0.85: 2, 1.63: 3}, {0.85: 2, 1.63: 3}] * 4, 0.85),
        ([{0.85: 6}] * 12 + [{0.85: 1, 0.95: 6}], 0.95),
        ([{0.85: 6}] * 12 + [{0.65: 30}] * 3, 0.85),
        ([{0.85: 6}] * 12 + [{0.65: 6}] * 4, 0.65),
    ],
    ids=["a busy week of a second price list", "most lines but not most weeks", "a rise", "a deal", "a lasting cut"],
)
def test_todays_price_is_what_most_recent_lines_were_charged(lines_by_week, today):
    history = with_lines_at(till([0] * 30), lines_by_week)
    assert forecast(planned(history, cost=0.5))["price_today"] == today


def test_a_code_goes_beside_its_name_everywhere(tmp_path, xlopt_command):
    codes = {"Tea": "007", "Bread": "A-1", "Milk": "A-2", "Eggs": "A-3"}
    history = till(STEADY)
    history.assign(SKU=history["Product"].map(codes)).to_csv(tmp_path / "till.csv", index=False)
    xlopt_command("estimate", tmp_path / "till.csv", "-o", tmp_path / "terms.xlsx", "--weeks", 4)
    book = openpyxl.load_workbook(tmp_path / "terms.xlsx")
    for name in ("Offers", "Products"):
        assert {row[0]: row[1] for row in book[name].iter_rows(min_row=6, values_only=True)} == codes
    for (cell,) in book["Offers"]["D6:D9"]:
        cell.value = 1
    book.save(tmp_path / "terms.xlsx")
    result = xlopt_command("solve", tmp_path / "terms.xlsx", "--orders", tmp_path / "orders", "--json").json
    assert result["notes"] == []
    for rows in (result["orders"], result["assortment"], result["stock"], result["deliveries"][0]["lines"]):
        assert {row["product"]: row["code"] for row in rows} == codes
    sheets = openpyxl.load_workbook(tmp_path / "terms-solved.xlsx")
    for name in ("Order now", "Delivery calendar", "Stock cover", "Assortment", "Orders", "Fit", "PO Supplier"):
        assert any(("Tea", "007") in pairwise(row) for row in sheets[name].values), name
    for path in (tmp_path / "orders" / "on-order.csv", *(tmp_path / "orders").glob("Supplier*.csv")):
        assert pd.read_csv(path).set_index("Product")["Code"]["Bread"] == "A-1"
    flags = "--with", f"OnOrder={tmp_path / 'orders' / 'on-order.csv'}", "--json"
    again = xlopt_command("solve", tmp_path / "terms.xlsx", *flags).json
    assert ordered(again) < ordered(result) and "Tea" not in told(again)

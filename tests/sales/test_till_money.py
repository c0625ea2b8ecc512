"""Columns of money are chosen by what they do."""

import pandas as pd
import pytest

from tests.support.tills import assert_right, export, lines, read
from xlopt.errors import InputError

BASE = "Date=date, Item=name, Qty=units"


def more():
    frame = lines()
    frame["percent"] = (100 * (1 - frame["price"] / frame["full"])).round()
    frame["minus_off"] = -frame["off"]
    frame["fee"] = (0.03 * frame["paid"] + 0.2).round(2)
    frame["after_fee"] = frame["paid"] - frame["fee"]
    frame["with_postage"] = frame["paid"] + frame["fee"]
    frame["tax"] = (0.08 * frame["paid"]).round(2)
    frame["with_tax"] = frame["paid"] + frame["tax"]
    frame["cost"] = frame["full"] * 0.4
    frame["costs"] = frame["cost"] * frame["units"]
    frame["payout"] = frame["after_fee"] - frame["costs"]
    frame["balance"] = frame["paid"].cumsum().round(2)
    return frame


@pytest.mark.parametrize(
    ("columns", "vat"),
    [
        ("Price=paid", None),
        ("Amount=price", None),
        ("Invoice=order, Total=order_total, Rate=price", None),
        ("Total=order_total, Line amount=paid", None),
        ("Order=order, Order total=order_total, Item cost=price", None),
        ("Gross sales=gross, Discounts=minus_off, Net sales=paid", None),
        ("Unit price=full, Discount=off, Total=paid", None),
        ("Unit price=full, Discount=percent, Subtotal=paid", None),
        ("Unit price=full, Discount (%)=percent", None),
        ("Lineitem price=full, Lineitem discount=off", None),
        ("Sales=paid, Discount=off", None),
        ("Sales=gross, Discount=off", None),
        ("Price=full, Revenue=paid", None),
        ("List price=full, Selling price=price, Cost price=cost", None),
        ("Gross=paid, Fees=fee, Net=after_fee", None),
        ("Total=with_postage, Shipping=fee, Item subtotal=paid", None),
        ("Sales=gross, Discounts=minus_off, Selling fees=fee, FBA fees=costs, Total=payout", None),
        ("Amount=paid, Balance=balance, Cost of goods=costs", None),
        ("Net=net, VAT=vat, Gross=paid", 0.2),
        ("Sales excl. VAT=net, Sales incl. VAT=paid", 0.2),
        ("Net sales=net, Tax=vat", 0.2),
        ("item-price=paid, item-tax=vat", 0.2),
        ("Total sales=with_tax, Net sales=paid, Taxes=tax", 0),
        ("Net sales=paid, Tax=tax", 0),
    ],
)
def test_the_price_is_what_customers_paid_as_the_shelf_showed_it(columns, vat):
    sales, notes = read(export(f"{BASE}, {columns}", more()))
    assert_right(sales)
    assert sales.export.vat == vat and "disagree" not in notes
    assert sales.export.revenue == pytest.approx(lines()["paid"].sum())


@pytest.mark.parametrize("column", ["Cost price=cost", "Cost of goods=costs", "Cost=costs", "COGS=costs"])
def test_a_cost_is_read_for_the_unit(column):
    assert read(export(f"{BASE}, Price=price, {column}", more()))[0].export.costs["Mocha Large"] == 5.8


def test_columns_that_disagree_are_named_and_the_buyer_can_choose():
    frame = lines().assign(other=lambda frame: frame["paid"] * 0.5 + frame["order"] % 7)
    data = export(f"{BASE}, Unit price=price, Sales=other", frame)
    sales, notes = read(data)
    assert_right(sales)
    assert '"Unit price" and "Sales" disagree' in notes
    assert read(data, Revenue="Sales")[0].export.revenue == pytest.approx(frame["other"].sum())


def test_an_orders_total_alone_is_refused():
    with pytest.raises(InputError, match='"Total" is the total of a whole order'):
        read(export(f"{BASE}, Order=order, Total=order_total"))


def test_mixed_currencies_are_refused_unless_few_lines_have_another():
    frame = lines().assign(currency=lambda frame: frame["store"].map({"North": "USD", "South": "CAD"}))
    with pytest.raises(InputError, match="several currencies: CAD and USD"):
        read(export(f"{BASE}, Price=price, Currency=currency", frame))
    frame["currency"] = ["CAD", *["USD"] * (len(frame) - 1)]
    assert read(export(f"{BASE}, Price=price, Currency=currency", frame))[0].export.lines == len(frame) - 1


@pytest.mark.parametrize("spelling", ["usd ", "USD.", "ＵＳＤ"])
def test_a_currency_spelt_another_way_is_the_same(spelling):
    frame = lines().assign(currency="USD")
    frame.loc[0, "currency"] = spelling
    assert_right(read(export(f"{BASE}, Price=price, Currency=currency", frame))[0])


@pytest.mark.parametrize(
    "columns",
    [
        "sales_value=paid, retail_disc=off",
        "sales_value=paid, retail_disc=minus_off",
        "sales_value=paid, coupon_disc=small_off, retail_disc=other_off",
        "Gross sales=gross, Discounts=minus_off, Net sales=paid",
        "Unit price=full, Discount (%)=percent",
        "Sales=gross, Discount=off",
    ],
)
def test_the_shelf_price_is_the_price_before_discounts(columns):
    frame = more().assign(small_off=lambda frame: frame["off"] * (frame["order"] % 3 == 0))
    sales, _ = read(export(f"{BASE}, {columns}", frame.assign(other_off=frame["off"] - frame["small_off"])))
    assert_right(sales)
    assert sales.shelf_price == pytest.approx(frame.groupby("name")["full"].first().to_numpy()[sales.product])


def test_a_bulk_line_does_not_set_the_shelf_price():
    bulk = lines()[::16].assign(units=30, price=lambda frame: 0.8 * frame["price"])
    usual, with_bulk = (
        read(export(f"{BASE}, Price=price", frame))[0] for frame in (lines(), pd.concat([lines(), bulk]))
    )
    assert with_bulk.shelf_price.tolist() == usual.shelf_price.tolist()

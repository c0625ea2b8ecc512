"""Columns of the buyer's that give a currency or a price unit."""

from dataclasses import replace

import pytest

from tests.support.books import problems, read, shop, with_column
from tests.support.untidy import changed, same

OFFERS = shop()["Offers"]


def quoted(header, units, costs):
    rows = [OFFERS[0], *([*row[:2], cost, row[3]] for row, cost in zip(OFFERS[1:], costs))]
    return shop(Offers=with_column(rows, header, *units))


@pytest.mark.parametrize(
    ("header", "units"),
    [("Per", [100, 1, 1000, None]), ("Price basis", ["per 100", "each", "/M", "-"]), ("UOM", "CuMu")],
)
def test_costs_are_divided_by_their_price_unit(header, units):
    same(quoted(header, units, [850, 8.25, 7500, 7.75]), "Offers!E2: Each Unit cost was divided by its Price unit")


def test_a_tier_has_its_offers_price_unit_unless_it_is_plainly_for_one():
    for cost in (750, 7.5):
        same(changed(quoted("Per", [100], [850, 8.25, 7.5, 7.75]), Discounts={"D2": cost}), "divided")


def test_costs_that_the_buyer_has_already_divided_are_left():
    same(quoted("Price unit", [100, 100], [8.5, 8.25, 7.5, 7.75]), "Offers!E2: Price unit is 100", "was not divided")


def test_a_cost_for_a_case_is_refused_with_the_cause():
    (found,) = problems(quoted("Unit of measure", ["CS", "EA"], [102, 8.25, 7.5, 7.75]))
    assert found.startswith("Offers!C2: Unit cost is per case here") and "price unit at E2" in found
    (found,) = problems(changed(Offers={"C3": (99, '0.00" per carton"')}))
    assert found.startswith("Offers!C3: Unit cost is per case here") and "number format" in found
    same(quoted("Unit of measure", ["CS", "EA"], [8.5, 8.25, 7.5, 7.75]), "Offers!E2: Price unit is case")


def test_a_what_if_on_a_divided_cost_says_how_its_value_was_read():
    tables = quoted("Per", [100], [850, 8.25, 7.5, 7.75])
    tables["Scenarios"] = [
        ["Scenario", "Table", "Row", "Column", "Value"],
        ["A", "Offers", "Espresso / Acme", "Unit cost", 8],
    ]
    reading = read(tables)
    assert reading.scenarios["A"].offers[0].unit_cost == 8 and "Value is taken as it stands" in str(reading.notes)


@pytest.mark.parametrize(("header", "names"), [("Currency", ["USD", "JPY", "USD"]), ("Ccy", ["€", "£", "EUR"])])
def test_two_currencies_in_a_column_of_the_buyers(header, names):
    (found,) = problems(shop(Offers=with_column(OFFERS, header, *names)))
    assert found.startswith(f"Offers!E3: This amount is in {names[1]}") and "one currency" in found


def test_one_currency_there_must_be_that_of_the_prices():
    tables = shop(Offers=with_column(OFFERS, "Currency", *["SEK"] * 4))
    same(tables)
    assert "one currency" in problems(changed(tables, ReservationPrices={"B2": "€11.50"}))[0]


@pytest.mark.parametrize("sign", [{"F1": "Exchange rate", "F2": 1}, {"C1": "Unit cost (USD)"}])
def test_quotes_that_were_converted_are_read_with_a_note(sign):
    book = changed(shop(Offers=with_column(OFFERS, "Currency", "USD", "JPY")), Offers=sign)
    same(book, "Offers!E1: This column names the currencies USD and JPY")


def test_suppliers_in_two_currencies_get_a_note():
    reading = read(shop(Suppliers=with_column(shop()["Suppliers"], "Currency", "USD", "JPY")))
    clean = read(shop()).problem
    assert "currencies USD and JPY" in str(reading.notes)
    assert reading.problem.offers == clean.offers
    assert tuple(replace(supplier, currency=None) for supplier in reading.problem.suppliers) == clean.suppliers


def test_a_column_of_weight_units():
    tables = shop(Products=with_column(shop()["Products"], "Weight UOM", "KG", "G", "kg"))
    same(changed(tables, Products={"B3": 500}), "all converted to kg")

"""--with: stock, open orders and any other range, from files as other programs write them."""

import datetime

import pandas as pd
import pytest

import xlopt
from tests.support import books
from tests.support.sales import COSTS, sales
from tests.support.stock_input import START, stocked

SETTINGS = {"Weeks to plan": 3, "Plan starts": START, "Compare": "No", "Purchase orders": "No"}
CODES = {"Espresso": "0041", "Filter": "0042", "Decaf": "0043"}


@pytest.fixture
def book(tmp_path):
    products = [["Product", "SKU", "Weight", "Stock"], *([name, code, 1, 999] for name, code in CODES.items())]
    return books.save(stocked(SETTINGS, Products=products), tmp_path / "terms.xlsx")


@pytest.fixture
def given(book, tmp_path):
    """The workbook as it is read with this text in place of a range."""

    def read(name, text, **options):
        (tmp_path / "export.csv").write_text(text)
        return xlopt.Instance.from_workbook(book, with_={name: tmp_path / "export.csv"}, **options)

    return read


def products(instance):
    return {product.name: product for product in instance._reading.problem.products}


def told(instance):
    return " ".join(instance.notes)


STOCK = {
    "plain": "Product,Stock\nEspresso,30\nFilter,1200\nDecaf,0\n",
    "codes without their zeros": "SKU,Qty on hand,Unit cost\n41,30,8.5\n42,1200,7\n43,0,7\n",
    "locations and totals": "Stock report\n\nItem,Location,On hand\nEspresso,Shop,10\nEspresso,Cellar,20\n"
    'Espresso,Total,30\nFilter,Shop,"1,200"\nDecaf,Shop,0\nTotal,,"1,230"\n',
    "a column for each location": "Item Name,SKU,Current Quantity North,Current Quantity South\nEspresso,0041,10,20\n"
    "Filter,0042,1200,\nDecaf,0043,0,0\n",
    "on hand beside available": "Title,SKU,Incoming,Committed,Available,On hand\nEspresso,0041,50,5,25,30\n"
    "Filter,0042,0,0,1200,1200\nDecaf,0043,0,0,0,0\n",
    "German": "Artikelnummer;Bezeichnung;Bestand;Lagerwert\n0041;Espr.;30,00;255,00\n0042;Filt.;1.200,00;8.400,00\n"
    "0043;Dec.;0,00;0,00\n",
    "several days": "Date,Product,Stock\n2027-01-02,Espresso,44\n2027-01-03,Espresso,30\n2027-01-03,Filter,1200\n",
    "negative": "Product,Stock\nEspresso,30\nFilter,1200\nDecaf,-4\n",
}


@pytest.mark.parametrize("layout", STOCK)
def test_an_untidy_stock_export_is_read_as_the_plain_one(given, layout):
    found = products(given("Stock", STOCK[layout]))
    assert [found[name].stock for name in CODES] == [30, 1200, 0]


def test_products_that_do_not_match_are_listed_both_ways(given):
    instance = given("Stock", "Product,Stock\nEspresso,30\nFilter,5\nRooibos,7\n")
    assert products(instance)["Decaf"].stock == 0
    assert "Rooibos" in told(instance) and 'their Stock is 0: "Decaf"' in told(instance)


def test_a_missing_column_is_refused_and_can_be_named(given):
    text = "Product,Gezählt\nEspresso,30\n"
    with pytest.raises(xlopt.InputError, match=r'(?s)Gezählt.*--column "Stock='):
        given("Stock", text)
    assert products(given("Stock", text, columns={"Stock": "Gezählt"}))["Espresso"].stock == 30


def test_a_bad_quantity_is_refused_with_its_file_and_cell(given):
    with pytest.raises(xlopt.InputError) as refusal:
        given("Stock", "Product,Stock\nEspresso,30\nFilter,lots\n")
    assert [(problem.sheet, problem.cell) for problem in refusal.value.problems] == [("export.csv", "B3")]


OPEN = {
    "plain": "Product,Quantity,Due\nEspresso,24,2027-01-12\n",
    "partly received": "PO,SKU,Qty ordered,Qty received,Expected\n7,0041,36,12,2027-01-12\n7,0042,10,10,2027-01-12\n",
    "statuses on first lines": "PO number,Status,Order date,Delivery date,Item,Qty\n"
    "7,Sent,2026-12-20,2027-01-12,Espresso,20\n,,,,Espresso,4\n8,Cancelled,2026-12-21,2027-01-12,Filter,50\n,,,,Decaf,9\n",
}


@pytest.mark.parametrize("layout", OPEN)
def test_only_what_is_still_to_come_is_on_order(given, layout):
    found = given("OnOrder", OPEN[layout])._reading.problem.on_order
    assert {(order.product, order.week) for order in found} == {(0, 2)}
    assert sum(order.quantity for order in found) == 24


@pytest.mark.parametrize("kind", ["csv", "xlsx", "frame"])
def test_any_range_can_come_from_elsewhere_and_the_workbook_stays_as_it_is(kind, tmp_path):
    offers = [["Product", "Supplier", "Unit cost"], ["Filter", "Acme", 5.125]]
    frame = pd.DataFrame(offers[1:], columns=offers[0])
    frame.to_csv(tmp_path / "offers.csv", index=False)
    frame.to_excel(tmp_path / "offers.xlsx", index=False)
    no_tiers = [["Product", "Supplier", "Min quantity", "Unit cost"]]
    book = books.save(books.shop(Discounts=no_tiers), tmp_path / "terms.xlsx")
    before = book.read_bytes()
    result = xlopt.solve(book, with_={"Offers": frame if kind == "frame" else tmp_path / f"offers.{kind}"})
    typed = xlopt.solve(books.save(books.shop(Offers=offers, Discounts=no_tiers), tmp_path / "typed.xlsx"))
    assert result.profit == typed.profit > 0 and list(result.prices) == ["Filter"]
    assert "Offers" in result.to_dict()["made_from"]
    assert kind == "frame" or f"offers.{kind}" in str(books.values(result.save().read_bytes())["Summary"].values())
    assert book.read_bytes() == before


def test_new_sales_take_the_place_of_an_old_estimate_and_its_dates(tmp_path, xlopt_command):
    old = sales(30)
    new = old.assign(Period=old["Period"] + pd.Timedelta(weeks=10), Units=2 * old["Units"])
    for name, history in (("old", old), ("new", new)):
        history.to_csv(tmp_path / f"{name}.csv", index=False)
    assert xlopt_command("estimate", tmp_path / "old.csv", "--weeks", 2).status == 0
    files = {"Offers": pd.DataFrame(COSTS)}
    before, after = (
        xlopt.solve(tmp_path / "old-plan.xlsx", with_=files | more, settings={"Compare": False}, time_limit=2)
        for more in ({}, {"SalesHistory": tmp_path / "new.csv"})
    )
    assert sum(after.demand.values()) == pytest.approx(2 * sum(before.demand.values()), rel=0.05)
    assert after.stock["date"].min() - before.stock["date"].min() == datetime.timedelta(weeks=10)


@pytest.mark.parametrize(("days_ago", "warns"), [(3, False), (20, True)])
def test_old_sales_are_warned_of(days_ago, warns, tmp_path):
    history = sales(15)
    last_week = pd.Timestamp.today().normalize() - pd.Timedelta(days=days_ago + 6)
    history["Period"] += last_week - history["Period"].max()
    offers = [["Product", "Unit cost"], *(list(row.values()) for row in COSTS)]
    book = books.save({"Offers": offers}, tmp_path / "terms.xlsx")
    instance = xlopt.Instance.from_workbook(book, with_={"SalesHistory": history})
    assert (f"{days_ago} days before today" in told(instance)) == warns

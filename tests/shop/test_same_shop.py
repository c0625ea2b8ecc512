"""One reading of a shop can be planned from again, with other sales and other stock."""

import datetime

import pytest
from bench.invented_shop import FIRST_MONDAY, InventedShop

from tests.support import books
from xlopt.exports.given import load_given
from xlopt.inputs.assembling import assemble
from xlopt.inputs.estimating import estimate_demand
from xlopt.inputs.given import Inputs
from xlopt.inputs.reading import read_shop
from xlopt.pipeline.book import Book
from xlopt.problem.problem import OpenOrder
from xlopt.workbook.read.stock.open_order_lines import OpenOrderLine

WORLD = InventedShop(8, 2, 2, usual_week=30, comes_or_goes=0)
TILL = WORLD.till(30)


@pytest.fixture
def read(tmp_path):
    (tmp_path / "terms.xlsx").write_bytes(WORLD.terms(Max_price_change=0))

    def shop_of(till, units):
        inputs = Inputs(load_given({"SalesHistory": till, "Stock": WORLD.stock_export(units)}.items()))
        return read_shop(Book.load(tmp_path / "terms.xlsx").source(), {}, inputs, print)

    return shop_of


def planned_from(shop):
    return assemble(shop, estimate_demand(shop, print))


def test_assembling_changes_nothing_in_the_shop(read):
    shop = read(TILL, WORLD.opening_stock())
    before = shop.workbook.rows(), shop.workbook.findings()
    first = planned_from(shop)
    assert (shop.workbook.rows(), shop.workbook.findings()) == before
    assert books.facts(planned_from(shop)) == books.facts(first)


def test_earlier_sales_and_other_stock_give_what_their_own_exports_would(read):
    monday = FIRST_MONDAY + datetime.timedelta(weeks=20)
    stock = WORLD.opening_stock()
    shop = read(TILL, 2 * stock)
    coming = OpenOrderLine(WORLD.names[0], 24, due=monday + datetime.timedelta(weeks=1))
    then = shop.with_sales(shop.history.sales.before(20)).with_stock(dict(zip(WORLD.names, stock)), [coming])
    found = planned_from(then).problem
    expected = planned_from(read(TILL[TILL["Week starting"] < monday], stock)).problem
    assert found.products == expected.products and found.sizes.tolist() == expected.sizes.tolist()
    assert found.settings.plan_starts == monday and found.on_order == (OpenOrder(0, 24, 2),)

"""The search of a shop, which works on one category at a time."""

from dataclasses import replace

import openpyxl
import pytest
from bench.invented_shop import InventedShop

import xlopt
from tests.support.joined_shop import category, joined
from xlopt.optimize import search
from xlopt.optimize.solution import Options
from xlopt.problem.audit import breaches
from xlopt.problem.customers import choice_sets
from xlopt.problem.ledger import price_plan
from xlopt.problem.without_stock import as_single_order

AMPLE = 600  # seconds, so that each search ends by itself


@pytest.fixture(scope="module")
def instance(tmp_path_factory):
    shop, path = InventedShop(42, 3, 2, usual_week=30, comes_or_goes=0), tmp_path_factory.mktemp("shop") / "terms.xlsx"
    path.write_bytes(shop.terms(Weeks_to_plan=5, Compare="No"))
    files = {"SalesHistory": shop.till(26), "Stock": shop.stock_export(shop.opening_stock() // 3)}
    return xlopt.Instance.from_workbook(path, with_=files)


@pytest.fixture
def set_by_set(monkeypatch):
    monkeypatch.setattr(choice_sets, "_FEW_PRODUCTS", 0)
    monkeypatch.setattr(choice_sets, "_BUNDLE", 14)
    monkeypatch.setattr(search, "_MOST_FOR_ONE_ORDER", 0)
    return monkeypatch


@pytest.mark.parametrize("weeks", [5, 0], ids=["deliveries", "one order"])
def test_its_plan_keeps_the_rules_and_earns_the_same_when_priced_as_one_set(instance, set_by_set, weeks):
    shop = instance._reading.problem.with_settings(max_products=40)
    shop = replace(shop, products=tuple(replace(product, carry=None) for product in shop.products))
    shop = shop if weeks else as_single_order(shop)
    assert len(choice_sets.choice_sets(shop)) >= 3
    solution = search.search(shop, 2)
    set_by_set.undo()
    statement = price_plan(shop, solution.statement.plan)
    assert breaches(shop, statement) == [] and 35 <= len(statement.plan.prices) <= 40
    assert 0 < statement.profit == pytest.approx(solution.profit, rel=1e-9) and solution.profit <= solution.bound


def test_it_earns_what_its_categories_do_when_each_is_searched_at_length():
    categories = [category(seed) for seed in range(4)]
    shop = joined(categories)
    alone = sum(search.search(own, AMPLE, Options(effort=0.3)).profit for own in categories)
    found = search.search(shop, AMPLE)
    at_todays_prices = search.search(shop.with_settings(max_price_change=0), AMPLE)
    assert choice_sets.is_a_shop(shop) and found.status == "best_found"
    assert at_todays_prices.profit < 0.9 * alone and found.profit > 0.997 * alone


def test_the_summary_is_one_page_and_the_details_have_filters(instance, set_by_set, tmp_path):
    saved = xlopt.solve(instance, time_limit=2).save(tmp_path / "solved.xlsx")
    book = openpyxl.load_workbook(saved)
    summary, assortment = book["Summary"], book["Assortment"]
    assert summary.max_row <= 60 and summary.page_setup.fitToHeight in (None, 1)
    assert "Supplier 1" in str(list(summary.values))
    for sheet in (assortment, book["Orders"]):
        assert {"Category", "Supplier"} <= {cell.value for cell in sheet[sheet.auto_filter.ref][0]}

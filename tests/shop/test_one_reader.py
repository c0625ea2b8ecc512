"""Sales, stock, open orders and ranges read dates, separators and totals alike."""

import datetime

import pytest

from tests.support.sales import sales
from xlopt.exports.cells import given_range
from xlopt.exports.given import GivenFile
from xlopt.sales.read.csv_file import read_csv
from xlopt.sales.read.periods import in_order
from xlopt.tables.findings import Findings
from xlopt.tables.totals import is_only_a_sum_or_mean, says_total
from xlopt.workbook.read.cells.dates import parse_when
from xlopt.workbook.schema import ON_ORDER

DATES = [
    *("28 Dezember 2026", "28 décembre 2026", "28 de diciembre de 2026", "28 dicembre 2026", "28 grudnia 2026"),
    *("Mon, December 28th, 2026", "28.12.26", "12/28/2026 09:30", "2026-12-28T09:30:00Z", "20261228", "46384", 46384),
]


@pytest.mark.parametrize("written", DATES)
def test_a_date_is_the_same_day_in_sales_and_in_open_orders(written):
    periods, _ = in_order([written])
    assert periods.dates[0] == parse_when(ON_ORDER["Due"], written, None) == datetime.date(2026, 12, 28)


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", "^", "~"])
def test_a_separator_parts_sales_and_ranges_alike_under_a_title_with_commas(separator):
    title = b"Export, Monday, by product, all stores\r\n\r\n"
    history = title + sales().to_csv(sep=separator, index=False).encode()
    offers = title + f"Product{separator}Unit cost\r\nFilter{separator}2\r\n".encode()
    assert list(read_csv("a.csv", history, Findings(), {}).headers.values()) == list(sales().columns)
    assert given_range(GivenFile("Offers", "a.csv", offers), Findings()).grid.rows[4] == {1: "Filter", 2: "2"}


@pytest.mark.parametrize("label", ["Total", "Grand total:", "Sub-total", "Gesamt", "Zwischensumme", "Razem", "合计"])
def test_a_word_for_a_total(label):
    assert says_total(label) and is_only_a_sum_or_mean(label)


@pytest.mark.parametrize("label", ["All Bran", "Grand Marnier", "Chain lube", "Totalcare", "Sum 41 poster"])
def test_a_product_is_no_total(label):
    assert not says_total(label)

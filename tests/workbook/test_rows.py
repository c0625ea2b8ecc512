"""Rows that are not data, and data that is not written out in full."""

import pytest
from openpyxl.worksheet.table import Table

from tests.support.books import fill, problems, read, shop
from tests.support.untidy import changed, same

HEADER, *OFFERS = shop()["Offers"]
TIERS = [shop()["Discounts"][0], ["Espresso", "Acme", 500, 8], ["Espresso", "Acme", 1500, 7.5]]


@pytest.mark.parametrize("name", list(shop()))
@pytest.mark.parametrize("remark", [["— Spring range —"], ["Note:", "subject to change"], ["* see contract", "-"]])
def test_headings_and_footnotes_in_any_range(name, remark):
    header, *rows = shop()[name]
    tables = shop(**{name: [header, remark, *rows, [], remark]})
    same(tables, f"{name}!A2: This is a heading or footnote", f"The same goes for row {len(rows) + 4}.")


def test_a_heading_that_is_also_a_products_name():
    same(shop(Offers=[HEADER, ["ESPRESSO"], *OFFERS]), "Offers!A2: This is a heading")


@pytest.mark.parametrize(
    ("name", "row", "expected"),
    [("Offers", ["Decaf", "Acme"], "Unit cost is missing"), ("Products", ["Dekaf", 2], "not in ReservationPrices")],
)
def test_a_row_that_may_be_data_is_not_taken_for_a_heading(name, row, expected):
    (found,) = problems(shop(**{name: [*shop()[name], row]}))
    assert expected in found


def test_the_only_supplier_may_be_named_without_terms():
    offers = [["Product", "Unit cost"], ["Espresso", 8]]
    problem = read(shop(Offers=offers, Discounts=None, Rebates=None, Suppliers=[["Supplier"], ["Acme"]])).problem
    assert [supplier.name for supplier in problem.suppliers] == ["Acme"]


def test_a_header_that_is_repeated_on_each_page():
    same(shop(Offers=[HEADER, *OFFERS[:2], [text.upper() for text in HEADER], *OFFERS[2:]]), "A4: This is the header")


def test_a_repeated_header_that_differs_is_not_passed_over():
    assert problems(shop(Offers=[HEADER, *OFFERS[:2], [*HEADER[:2], HEADER[3], HEADER[2]], *OFFERS[2:]]))


def test_rules_and_the_leftovers_of_formulas():
    same(shop(Offers=[HEADER, ["-----"] * 4, *OFFERS, [False] * 4]))
    same(shop(Offers=[HEADER, *OFFERS, [0] * 4]), "Offers!A6: This is a row of zeros")


def test_subtotals_of_sections():
    rows = [HEADER, *OFFERS[:2], ["Subtotal", None, None, 100], *OFFERS[2:], ["Sub-total mild", None, 15.25, 40]]
    same(shop(Offers=rows), "Offers!A4: This is a totals row", "row 7")


@pytest.mark.parametrize(
    ("name", "units"),
    [
        ("Offers", [None, None, "(£ each)", "£"]),
        ("Suppliers", ["Unit", "$", "kg", "$/truck", "$/kg"]),
        ("Segments", ["-", "people"]),
        ("ReservationPrices", [None, "CHF", "CHF", "CHF"]),
    ],
)
def test_a_row_of_units(name, units):
    header, *rows = shop()[name]
    same(shop(**{name: [header, units, *rows]}), "This row was read as the units")


def test_a_row_of_units_is_applied_or_refused():
    same(shop(Rebates=[shop()["Rebates"][0], [None, "k€", "%"], ["Acme", 20, 5]]), "20000", "5%")
    assert "per case" in problems(shop(Offers=[HEADER, [None, None, "€/case", "€"], *OFFERS]))[0]


@pytest.mark.parametrize(
    "rows",
    [
        [TIERS[1], [None, None, 1500, 7.5]],
        [TIERS[1], ['"', "〃", 1500, 7.5]],
        [TIERS[1], ["Espresso", None, 1500, 7.5]],
        [["Espresso", "Acme"], [None, None, 500, 8], [None, None, 1500, 7.5]],
    ],
)
def test_tiers_whose_offer_is_named_once(rows):
    same(shop(Discounts=[TIERS[0], *rows]), "was read as the cell above it", as_=shop(Discounts=TIERS))


def test_a_supplier_that_is_named_once_for_its_section():
    by_supplier = [OFFERS[0], OFFERS[2], OFFERS[1], OFFERS[3]]
    bare = [[row[0], None, *row[2:]] for row in by_supplier]
    for rows in (
        [by_supplier[0], bare[1], by_supplier[2], bare[3]],
        [[None, "Acme"], *bare[:2], [None, "Bolt"], *bare[2:]],
    ):
        same(shop(Offers=[HEADER, *rows]), "the cell above it", as_=shop(Offers=[HEADER, *by_supplier]))


def test_a_scenario_that_is_named_once():
    rows = [["Scenario", "Table", "Column", "Change"], ["Up", "Segments", "Size", 1], [None, "Offers", "Unit cost", 1]]
    (scenario,) = read(shop(Scenarios=rows)).scenarios.values()
    assert (scenario.sizes[0], scenario.offers[0].unit_cost) == (2400, 17)


def test_a_blank_product_is_a_slip_in_a_list_that_repeats_its_names():
    assert problems(changed(Offers={"A5": None})) == ["Offers!A5: Product is missing. Fill it in, or clear the row."]


def test_data_above_the_header_or_far_under_the_range_gets_a_note():
    same(shop(Offers=[["Filter", "Bolt", 7], HEADER, *OFFERS]), "Offers!A1: This row lies above the header")
    same(changed(Offers={"A9": "Later:", "A30": "Filter", "B30": "Bolt", "C30": 7}), "Offers!A30: This row lies under")


def test_a_tables_totals_row_that_holds_an_offer():
    book = fill(shop())
    del book.defined_names["Offers"]
    book["Offers"].add_table(Table(displayName="Offers", ref="A1:D5", totalsRowCount=1))
    same(book)


@pytest.mark.parametrize("spelled", ["{}.0".format, "{},00".format])
def test_article_numbers_that_picked_up_decimals(spelled):
    numbers = {"Espresso": 5012345678900, "Filter": 17, "Decaf": 230}
    tables = {name: [[numbers.get(v, v) for v in row] for row in rows] for name, rows in shop().items()}
    book = fill(tables)
    for cell in book["Offers"]["A"][1:]:
        cell.value = spelled(cell.value)
    same(book, 'was read as "17"', as_=tables)

"""Headers as the trade spells them, with units, and over two rows."""

import pytest

from tests.support.books import define, fill, problems, read, shop, with_column
from tests.support.untidy import changed, notes_of, same
from xlopt.workbook.read.ranges.spellings import match_header

OFFERS = shop()["Offers"]


def with_offer_column(header, *values):
    return shop(Offers=with_column(OFFERS, header, *values))


@pytest.mark.parametrize(
    ("table", "cell", "header", "ours"),
    [
        ("Offers", "A1", "SKU", "Product"),
        ("Offers", "A1", "Item #", "Product"),
        ("Offers", "A1", "Art.-Nr.", "Product"),
        ("Offers", "B1", "Vendor Name", "Supplier"),
        ("Offers", "C1", "Net price (EUR)", "Unit cost"),
        ("Offers", "C1", "Cost/unit", "Unit cost"),
        ("Offers", "D1", "Set-up fee", "Fixed cost"),
        ("Discounts", "C1", "From qty", "Min quantity"),
        ("Products", "B1", "Gross wt. (kg)", "Weight"),
        ("Suppliers", "D1", "Cost per truck", "Truck rate"),
        ("Suppliers", "E1", "Freight €/kg", "LTL rate"),
        ("Segments", "B1", "No. of customers", "Size"),
        ("Rebates", "B1", "Spend threshold", "Min spend"),
    ],
)
def test_a_usual_spelling_is_read_with_a_note(table, cell, header, ours):
    same(changed(**{table: {cell: header}}), f'{table}!{cell}: The column "{header}" was read as {ours}.')


@pytest.mark.parametrize(
    ("header", "ours"),
    [
        *((header, "Min order") for header in ("MOQ", "M.O.Q.", "Minimum order quantity", "MOQ (pcs)", "Min. Qty")),
        *((header, "Case pack") for header in ("Units per case", "Pcs/Ctn", "Order multiple", "Pack size (units)")),
        ("Maximum order qty", "Max order"),
    ],
)
def test_a_term_under_another_header_does_not_vanish(header, ours):
    same(with_offer_column(header, 24), f"was read as {ours}", as_=with_offer_column(ours, 24))


def test_such_a_spelling_yields_to_our_own_header():
    ours = with_offer_column("Min order", 24)
    tables = shop(Offers=with_column(with_column(ours["Offers"], "MOQ", 99), "Vendor", "Somebody"))
    same(tables, 'In Offers: "MOQ", "Vendor".', as_=ours)


@pytest.mark.parametrize(("header", "ours"), [("Pack qty", "Case pack"), ("Capacity", "Max order")])
def test_a_header_with_two_meanings_is_not_read(header, ours):
    same(with_offer_column(header, 500), f'Offers!E1: "{header}" can mean two things', f'rename it "{ours}"')


def test_two_headers_for_one_term_are_not_guessed_between():
    same(shop(Offers=with_column(with_column(OFFERS, "MOQ", 5), "Min qty", 9)), "can each be Min order")
    (found,) = problems(changed(Offers={"C1": "Price", "D1": "Cost"}))
    assert found.startswith('Offers!C1: "Price" and "Cost" can each be Unit cost')


def test_of_a_code_and_a_name_the_one_that_the_other_ranges_use_is_the_product():
    rows = [["SKU", "Description", *OFFERS[0][1:]], *([f"A-{at}", *row] for at, row in enumerate(OFFERS[1:]))]
    same(shop(Offers=rows), '"Description" was read as Product', 'In Offers: "SKU"')


@pytest.mark.parametrize(
    ("terms", "days"), [(["Net 45", 30], [45, 30]), (["FOB", "DDP"], [0, 0]), ([30, "EOM"], [0, 0])]
)
def test_terms_are_payment_days_only_if_all_of_them_are(terms, days):
    reading = read(shop(Suppliers=with_column(shop()["Suppliers"], "Terms", *terms)))
    assert [supplier.payment_days for supplier in reading.problem.suppliers] == days
    assert '"Terms"' in str(reading.notes)


@pytest.mark.parametrize("header", ["Supplier phone", "Min order value", "Order date", "Cost centre", "Height"])
def test_headers_that_only_resemble_ours(header):
    assert [table for table in ("Offers", "Products") if match_header(header, table)] == []


@pytest.mark.parametrize(
    "cells",
    [
        {"Offers": {"C1": "Unit cost [CHF]", "D1": "Fixed cost, CHF"}},
        {"Offers": {"C1": "Unit cost in € (ex VAT)", "D1": "€ Fixed cost"}},
        {"Products": {"B1": "Weight (lbs)"}, "Suppliers": {"C1": "Truck capacity lb", "E1": "LTL rate ($/lb)"}},
        {"ReservationPrices": {"B1": "Families (€)"}, "Segments": {"B1": "Size (customers)"}},
        {"Rebates": {"C1": "Rebate %", "C2": (0.05, "0%")}},
    ],
)
def test_units_in_a_header(cells):
    same(changed(**cells))


@pytest.mark.parametrize(
    ("cells", "note"),
    [
        ({"Rebates": {"C1": "Rebate (%)", "C2": 5}}, "was read as 5%"),
        ({"Rebates": {"C1": "Rebate (%)", "C2": 0.05}}, "was read as 5%"),
        ({"Rebates": {"B1": "Min spend ($000)", "B2": 20}}, "was read as 20000"),
        ({"Suppliers": {"E1": "LTL rate per 100 kg", "E2": 50, "E3": 40}}, "was read as 0.5"),
        ({"Offers": {"C1": "Unit cost (cents)", "C2": 850, "C3": 825, "C4": 750, "C5": 775}}, "was read as 8.5"),
    ],
)
def test_a_headers_unit_is_applied(cells, note):
    same(changed(**cells), note)


def test_a_settings_name_may_carry_its_unit():
    rows = [["Setting", "Value"], ["Cost of capital (% p.a.)", 8], ["Budget (€k)", 90], ["Maximum products:", "2"]]
    settings = read(shop(Settings=rows), **{"Max products": 3}).problem.settings
    assert (settings.cost_of_capital, settings.budget, settings.max_products) == (0.08, 90_000, 3)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (with_offer_column("Min order (cases)", 5), "Offers!E2: Min order goes by the case, but the offer has no"),
        (with_offer_column("Min order (pallets)", 5), 'Offers!E1: The column "Min order (pallets)" cannot be read'),
        (with_offer_column("Min order (€)", 500), "Min order is an amount of money here"),
        (changed(Offers={"C1": "Price per pallet"}), "Unit cost is per pallet here"),
        (changed(Offers={"C1": "Unit cost (¥)"}, ReservationPrices={"B2": "$11.50"}), "one currency"),
    ],
)
def test_a_unit_that_does_not_fit_is_refused_with_the_cause(tables, expected):
    (found,) = problems(tables)
    assert expected in found


@pytest.mark.parametrize(
    ("upper", "lower", "merged"),
    [
        (["Product", "Supplier", "Costs", None], [None, None, "Unit cost", "Fixed cost"], ["A1:A2", "B1:B2", "C1:D1"]),
        (["Product", "Supplier", "Cost", None], [None, None, "Unit", "Fixed"], ["C1:D1"]),
        (["Product", "Supplier", "Cost", None], [None, None, "Unit", "Fixed"], []),
        ([None, None, "Unit", "Fixed"], ["Product", "Supplier", "cost", "cost"], []),
        (["What", None, "Prices in EUR", None], OFFERS[0], ["A1:B1", "C1:D1"]),
    ],
)
def test_a_header_over_two_rows(upper, lower, merged):
    book = fill(shop(Offers=[upper, lower, *OFFERS[1:]]))
    for cells in merged:
        book["Offers"].merge_cells(cells)
    same(book)


def test_a_group_title_over_some_segments_and_one_that_gives_a_unit():
    prices = shop()["ReservationPrices"]
    book = fill(
        shop(ReservationPrices=[["Product", "Families", "Out of home"], [None, None, *prices[0][2:]], *prices[1:]])
    )
    book["ReservationPrices"].merge_cells("C1:D1")
    same(book)
    same(
        shop(Discounts=[[None, None, None, "per 100"], shop()["Discounts"][0], ["Espresso", "Acme", 1500, 750]]), "7.5"
    )


def test_every_filled_column_that_was_not_used_is_in_one_note():
    offers = OFFERS
    for header in (*"BCDEFGHIJK", None):
        offers = with_column(offers, header and f"Own {header}", "x")
    book = fill(shop(Offers=with_column(offers, "Empty"), Products=with_column(shop()["Products"], "Colour", "red")))
    define(book, "Products", "Products!$A$1:$B$4")
    own = ", ".join(f'"Own {letter}"' for letter in "BCDEFGHIJK")
    assert notes_of(book) == [
        f'Offers!E1: These columns were not used. In Offers: {own}, column O. In Products: "Colour".'
    ]


@pytest.mark.parametrize("header", ["PLU", "SKU code", "Part no", "Article code", "Material", "item_no"])
def test_a_product_has_the_same_spellings_in_every_range(header):
    assert [match_header(header, table).column.name for table in ("Offers", "SalesHistory")] == ["Product"] * 2


@pytest.mark.parametrize(
    ("header", "meaning"),
    [
        ("Date (d/m/y)", "Period"),
        ("Price incl. VAT", "Price"),
        ("Price CHF", "Price"),
        ("Sales in EUR", "Revenue"),
        ("Promo price", "Promotion"),
        *((own, None) for own in ("Sales tax", "Sales tax (€)", "VAT amount", "Cost price EUR", "Price per kg")),
    ],
)
def test_what_the_header_of_a_till_means(header, meaning):
    found = match_header(header, "SalesHistory")
    assert (found.column.name if found else None) == meaning

"""An untidy but ordinary workbook reads exactly as the clean one does."""

import re

import openpyxl
import pytest
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table

from tests.support import books
from tests.support.books import define, fill, read, shop
from tests.support.untidy import changed, same
from xlopt.workbook.file.strict import as_strict


@pytest.mark.parametrize(
    "formula",
    [
        "'Bob''s data'!$A$1:$D$5",
        "'Bob''s data'!$A:$D",
        "'bob''s DATA'!A1:Z900",
        "'Bob''s data'!$1:$5",
        "OFFSET('Bob''s data'!$A$1,0,0,COUNTA('Bob''s data'!$A:$A),COUNTA('Bob''s data'!$1:$1))",
        "OFFSET('Bob''s data'!$A$2, -1, , COUNTA('Bob''s data'!$A$2:$A$99) + 1, 2 * (1 + 1))",
        "'Bob''s data'!$A$1:INDEX('Bob''s data'!$D:$D,COUNTA('Bob''s data'!$A:$A))",
        "'Bob''s data'!$A$1:INDEX('Bob''s data'!$1:$1048576,COUNTA('Bob''s data'!$A:$A),COUNTA('Bob''s data'!$1:$1))",
        "INDEX('Bob''s data'!$A:$A,1):INDEX('Bob''s data'!$D:$D,5)",
        "'Bob''s data'!$A$1:'Bob''s data'!$D$5",
        "Terms[#All]",
        "Terms",
        "Terms[]",
        "Terms[[#Headers],[#Data]]",
        "Terms[[#All],[Product]:[Fixed cost]]",
        "alias",
    ],
)
def test_ways_to_define_a_name(formula):
    book = fill(shop())
    book["Offers"].title = "Bob's data"
    book["Bob's data"].add_table(Table(displayName="Terms", ref="A1:D5"))
    define(book, "alias", "'Bob''s data'!$A$1:$D$5")
    define(book, "Offers", formula)
    same(book)


def test_sheet_scope_letter_case_tables_and_names_that_are_not_ours():
    book = fill(shop())
    del book.defined_names["Offers"], book.defined_names["Segments"]
    define(book["Offers"], "OFFERS", "Offers!$A$1:$D$5")
    book["Segments"].add_table(Table(displayName="segments", ref="A1:B4"))
    define(book, "Dead", "#REF!")
    define(book, "Far", "[1]Sheet1!$A$1", hidden=True)
    same(book)


def test_titles_blank_rows_and_columns_of_the_users_own():
    tables = shop()
    for name, rows in tables.items():
        rows = [list(reversed(row)) for row in books.with_column(rows, "Remarks", "checked")]
        tables[name] = [[f"Our {name}"], [], rows[0], [], *rows[1:2], [" "], *rows[2:], [None], [None]]
    book = fill(tables)
    book["Offers"]["A1000000"].font = Font(bold=True)
    define(book, "Offers", "Offers!$A:$E")
    same(book, *(f'In {name}: "Remarks".' for name in tables))


def test_a_growing_name_reaches_past_blank_rows():
    offers = shop()["Offers"]
    book = fill(shop(Offers=[*offers[:3], [], [], *offers[3:]]))
    define(book, "Offers", "OFFSET(Offers!$A$1,0,0,COUNTA(Offers!$A:$A),4)")
    same(book, "Offers!A6: Rows typed under")


def test_merged_labels():
    book = fill(shop())
    book["Offers"].merge_cells("A2:A3")
    same(book)


@pytest.mark.parametrize(
    "totals", [["Total", 1950], ["TOTAL:", "=SUM(B2:B4)"], [None, 1950], ["Total market", "1,950"]]
)
def test_a_totals_row(totals):
    same(shop(Segments=[*shop()["Segments"], totals]), "Segments!A5: This is a totals row")


def test_a_tables_own_totals_row():
    book = fill(shop(Offers=[*shop()["Offers"], ["Summa", None, 4, 140]]))
    del book.defined_names["Offers"]
    book["Offers"].add_table(Table(displayName="Offers", ref="A1:D6", totalsRowCount=1))
    same(book)


def test_a_product_called_total_is_a_product():
    tables = {name: [["Total" if v == "Decaf" else v for v in row] for row in rows] for name, rows in shop().items()}
    tables["Products"][3][1] = 1.5  # the sum of the weights above it
    problem = read(tables).problem
    assert (problem.products[2].name, problem.products[2].weight, len(problem.offers)) == ("Total", 1.5, 4)


def test_rows_and_columns_just_outside_a_range_are_read_with_a_note():
    book = fill(shop())
    define(book, "Offers", "Offers!$A$1:$D$3")
    same(book, "Offers!A4: Rows typed under the range Offers were read too: 4 and 5")
    define(book, "ReservationPrices", "ReservationPrices!$A$1:$C$4")
    same(book, 'The column "Students" lies just outside')


def test_a_footnote_under_a_range_and_a_neighbouring_range_are_not_read():
    book = fill(shop())
    book["Offers"]["A6"] = "Quotes as of May"
    for row in shop()["Rebates"]:
        book["Suppliers"].append(row)
    define(book, "Rebates", "Suppliers!$A$4:$C$5")
    same(book, "Offers!A6: This row lies under the range Offers, and was not read")


def test_hidden_rows_are_read_with_a_note():
    book = fill(shop())
    book["Offers"].row_dimensions[3].hidden = True
    same(book, "Offers!A3: Hidden or filtered rows")


@pytest.mark.parametrize("corner", ["Product", "Segment", None, "Would pay"])
@pytest.mark.parametrize("turned", [False, True])
def test_reservation_prices_turned_either_way(corner, turned):
    rows = shop()["ReservationPrices"]
    rows[0][0] = corner
    same(shop(ReservationPrices=[list(row) for row in zip(*rows)] if turned else rows))


def test_labels_and_headers_as_people_retype_them():
    tables = shop()
    tables["Offers"][0] = [" PRODUCT", "supplier\u00a0", "Unit\ncost", "fixed_cost"]
    tables["Offers"][1][:2] = ["ESPRESSO\u200b ", "\u00a0acme"]
    tables["ReservationPrices"][0][2] = "CAFE\u0301S"
    tables["Settings"][1] = ["overbuy ", False]
    same(tables)
    tables["ReservationPrices"][0][2] = "Cafes"
    same(tables, '"Cafes" was read as "Cafés"')


def test_ids_match_as_numbers_or_text_and_keep_their_zeros():
    book = fill(shop(Discounts=None))
    for sheet, cell, value in [
        *(
            ("ReservationPrices", "A2", 1001),
            ("Offers", "A2", "1001"),
            ("Offers", "A3", 1001.0),
            ("Products", "A2", "1001"),
        ),
        *(("ReservationPrices", "A3", "007"), ("Offers", "A4", 7), ("Products", "A3", "007")),
        *(("ReservationPrices", "A4", 42), ("Offers", "A5", "00042"), ("Products", "A4", "00042")),
    ]:
        book[sheet][cell] = value
    book["ReservationPrices"]["A4"].number_format = "00000"
    problem = read(book).problem
    assert [product.name for product in problem.products] == ["1001", "007", "00042"]
    assert [offer.product for offer in problem.offers] == [0, 0, 1, 2]


@pytest.mark.parametrize(
    "style",
    [
        str,
        "{:,.2f}".format,
        "$ {:,.2f}".format,
        lambda n: f"{n:,.2f} €".translate(str.maketrans(",.", ".,")),
        lambda n: f"{n:,}".replace(",", "\u202f").replace(".", ","),
    ],
)
def test_numbers_stored_as_text(style):
    tables = {
        name: [[style(v) if isinstance(v, int | float) else v for v in row] for row in rows]
        for name, rows in shop().items()
    }
    tables["Rebates"][1][2] = "5 %"
    same(tables)


@pytest.mark.parametrize("sizes", [["1,200", "300", "450"], ["1.200", "300,0", 450], ["1,200", 300, 450]])
def test_a_column_settles_its_separators(sizes):
    same(shop(Segments=[["Segment", "Size"], *([row[0], size] for row, size in zip(shop()["Segments"][1:], sizes))]))


def test_strict_open_xml():
    same(books.zipped({name: as_strict(xml) for name, xml in books.parts(books.as_bytes(shop())).items()}))


def test_cells_without_addresses_and_with_prefixes():
    files = books.parts(books.as_bytes(shop()))
    xml = re.sub(rb' r="[A-Z]*[0-9]+"', b"", files["xl/worksheets/sheet1.xml"])
    files["xl/worksheets/sheet1.xml"] = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")
    same(books.zipped(files))


def test_formulas_in_a_file_saved_by_libreoffice(office, tmp_path):
    book = fill(shop())
    book["Offers"]["C2"], book["Offers"]["D5"], book["Offers"]["A3"] = "=17/2", '=IF(TRUE,"",1)', "=A2"
    office.document.open(books.save(book, tmp_path / "typed.xlsx").as_uri())
    office.document.save_as((tmp_path / "été saved.xlsx").as_uri(), "Calc MS Excel 2007 XML")
    assert openpyxl.load_workbook(tmp_path / "été saved.xlsx")["Offers"]["C2"].value == "=17/2"
    same((tmp_path / "été saved.xlsx").read_bytes())


def test_totals_rows_of_averages_do_not_become_a_product():
    tables = shop()
    tables["ReservationPrices"].append(["Total", 29.5 / 3, 13.25, 9.5])
    tables["Offers"].append(["Total", None, 8, 140])
    same(tables, "Offers!A6: This is a totals row")


def test_the_rest_of_a_range_settles_a_lone_separator():
    same(changed(Suppliers={"C2": "1.000", "E2": "0,50"}))
    same(changed(Suppliers={"C2": "1,000", "E2": "0.50"}))


def test_false_where_a_choice_belongs():
    same(shop(Products=books.with_column(shop()["Products"], "Carry", False)), "Products!C2: Carry is FALSE")

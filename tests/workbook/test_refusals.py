"""What must be refused, with its cell and its cause."""

import datetime
import io
import zipfile

import pytest
import xlsxwriter

from tests.support import books
from tests.support.books import define, fill, problems, shop, with_column
from xlopt.workbook.file import cells, package


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "expected"),
    [
        ("Segments", "B2", -5, "cannot be negative"),
        ("Segments", "B2", None, "Size is missing"),
        ("Segments", "B2", "1,234", "ambiguous: it could be 1234 or 1.234"),
        ("Segments", "B2", True, "not a number"),
        ("Segments", "B2", 1e300, "too large"),
        ("Offers", "C2", "8.500", "ambiguous"),
        ("Offers", "C2", "#DIV/0!", "shows the error #DIV/0!"),
        ("Offers", "C2", datetime.date(2026, 5, 8), "holds a date"),
        ("Offers", "C2", "10%", "is a percentage"),
        ("Offers", "D2", "=20*2", "no stored value. Open the file in Excel, save it"),
        ("Offers", "D1", '="Fixed cost"', "no stored value"),
        ("Offers", "A4", "Filtre", 'not in ReservationPrices. Did you mean "Filter"?'),
        ("Offers", "B4", "Acne", 'not in Suppliers. Did you mean "Acme"?'),
        ("Offers", "B4", None, "Supplier is missing"),
        ("Offers", "D1", "Fixd cost", 'Did you mean "Fixed cost"?'),
        ("Offers", "C1", "Unit cost (old)", 'Did you mean "Unit cost"?'),
        ("Offers", "D1", "Unit cost", "appears twice"),
        ("ReservationPrices", "B1", "Familes", 'Did you mean "Families"?'),
        ("ReservationPrices", "C3", "ask", "not a number"),
        ("ReservationPrices", "C3", "#N/A", "shows the error"),
        ("Discounts", "D2", 9, "dearer than the 8.5"),
        ("Products", "B2", None, "needs a Weight"),
        ("Suppliers", "C2", 0, "must be above 0"),
        ("Suppliers", "D2", None, "Truck rate is missing"),
        ("Rebates", "C2", 1, "must be below 100%"),
        ("Settings", "A2", "Overby", 'Did you mean "Overbuy"?'),
        ("Settings", "B2", "maybe", "Type Yes or No"),
        ("Settings", "B3", "cplex", "Type auto, gurobi or highs"),
    ],
)
def test_one_bad_cell_gives_one_problem(sheet, cell, value, expected):
    book = fill(shop())
    book[sheet][cell] = value
    (found,) = problems(book)
    assert found.startswith(f"{sheet}!{cell}: ") and expected in found


@pytest.mark.parametrize(
    "name", ["Segments", "ReservationPrices", "Offers", "Discounts", "Products", "Suppliers", "Rebates", "Settings"]
)
def test_a_repeated_row(name):
    rows = shop()[name]
    (found,) = problems(shop(**{name: [*rows, [rows[1][0].upper(), *rows[1][1:]]]}))
    assert found.startswith(f"{name}!A{len(rows) + 1}: ") and "appears twice" in found and "A2" in found


@pytest.mark.parametrize(
    ("name", "columns", "expected"),
    [
        ("Offers", {"Min order": 9, "Max order": 5}, "Offers!E2: Min order (9) is above Max order (5)"),
        ("Offers", {"Case pack": -6}, "Offers!E2: Case pack is -6, and cannot be negative"),
        ("Products", {"Min price": 9, "Max price": 5}, "Products!C2: Min price (9) is above"),
        ("Products", {"Competitor price": 9}, 'Offers!A2: "Espresso" has a Competitor price (Products!C2)'),
        ("Products", {"Carry": "Yes"}, 'Products!C2: Carry is "Yes". Type Must, Never or Run down'),
        ("Products", {"Salvage value": 8}, "Products!C2: Salvage value is above"),
    ],
)
def test_terms_that_make_no_sense(name, columns, expected):
    tables = shop(Settings=[["Setting", "Value"], ["Overbuy", "Yes"]])
    for header, value in columns.items():
        tables[name] = with_column(tables[name], header, value)
    assert problems(tables)[0].startswith(expected)


def test_an_offer_that_no_quantity_fits_is_only_a_note():
    offers = with_column(with_column(shop()["Offers"], "Case pack", 12), "Max order", 10)
    assert "Offers!F2: No quantity fits" in str(books.read(shop(Offers=offers)).notes[0])


def test_every_problem_comes_at_once():
    book = fill(shop())
    book["Segments"]["B3"], book["Offers"]["A5"], book["Discounts"]["D2"], book["Settings"]["A2"] = (
        "x",
        "Dekaf",
        99,
        "Gapp",
    )
    assert {found.partition(":")[0] for found in problems(book)} == {
        "Segments!B3",
        "Offers!A5",
        "Discounts!D2",
        "Settings!A2",
    }


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("#REF!", "is #REF!"),
        ("Discounts!#REF!", "is #REF!"),
        ("[1]Discounts!$A$1:$D$2", "another workbook"),
        ("'C:\\files\\[terms.xlsx]Discounts'!$A$1:$D$2", "another workbook"),
        ("Discounts!$A$1:$B$2,Discounts!$C$1:$D$2", "not one block"),
        ("Discounts", "not one block"),
        ("0.05", "not one block"),
        ("Gone!$A$1:$D$2", "not in the workbook"),
    ],
)
def test_a_name_that_leads_nowhere(formula, expected):
    book = fill(shop())
    define(book, "Discounts", formula)
    (found,) = problems(book)
    assert found.startswith("The name Discounts") and expected in found


def test_a_name_that_is_defined_twice_or_missing():
    book = fill(shop(Segments=None))
    define(book["Products"], "offers", "Products!$A$1:$B$4")
    missing, twice = problems(book)
    assert "no range or Table named Segments" in missing and "defined twice, at Offers!A1 and Products!A1" in twice


def test_a_later_format():
    book = fill(shop())
    define(book, "xlopt_format", "2")
    assert "Upgrade xlopt" in problems(book)[0]


def test_the_placeholder_zeros_of_xlsxwriter_are_not_values():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        for name, rows in shop().items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, ["=30*2" if value == 60 else value for value in row])
            book.define_name(name, f"={name}!$A$1:$F$9")
    (found,) = problems(stream.getvalue())
    assert found.startswith("Offers!D3: This formula has no stored value")


GOOD = books.as_bytes(shop())
_OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
_SHEET = "xl/worksheets/sheet1.xml"


def changed(part, change):
    files = books.parts(GOOD)
    return books.zipped(files | {part: change(files[part])})


FILES = {
    "is empty": b"",
    "old .xls": _OLE,
    "is encrypted": _OLE + "EncryptedPackage".encode("utf-16-le"),
    "OpenDocument": books.zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet"}),
    ".xlsb": changed("_rels/.rels", lambda xml: xml.replace(b"workbook.xml", b"workbook.bin")),
    "not an .xlsx": b"Segment,Size\n",
    "is damaged": GOOD[:-200],
    "damaged, or": changed(_SHEET, lambda xml: xml[:-30]),
    "XML entities": changed(_SHEET, lambda xml: b'<!DOCTYPE x [<!ENTITY e "1200">]>' + xml.replace(b"1200", b"&e;")),
}


@pytest.mark.parametrize("expected", FILES)
def test_a_file_that_cannot_be_read(expected):
    (found,) = problems(FILES[expected])
    assert found.startswith("book.xlsx") and expected in found and ".xlsx" in found[9:]


def test_limits_are_enforced_before_anything_is_parsed(monkeypatch):
    many = changed(
        _SHEET, lambda xml: xml.replace(b"</sheetData>", b"<row><c><v>1</v></c></row>" * 2_000_001 + b"</sheetData>")
    )
    monkeypatch.setattr(cells.FileSource, "_rows", None)
    assert "limit of 2,000,000 cells" in problems(many)[0]
    stream = io.BytesIO(GOOD)
    with (
        zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/big.xml", "w") as part,
    ):
        for _ in range(501):
            part.write(bytes(2**20))
    monkeypatch.setattr(package.Package, "open", None)
    assert "limit of 500 MB" in problems(stream.getvalue())[0]

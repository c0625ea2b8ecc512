"""A small file that is padded with XML is refused before it is parsed, and a bloated real one is not."""

import pytest

from tests.support import books
from tests.support.books import facts, problems, read, shop
from tests.support.untidy import CLEAN
from xlopt.forms.templates import built_file
from xlopt.workbook.file.package import Package

TEMPLATE = books.parts(built_file("quantity-discount.xlsx").read_bytes())
BOOK, STYLES, STRINGS = "xl/workbook.xml", "xl/styles.xml", "xl/sharedStrings.xml"
START, INPUT = "xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"


def padded(files, parts, before, padding):
    assert all(before in files[part] for part in parts)
    return files | {part: files[part].replace(before, padding + before, 1) for part in parts}


def numbered(xml, count):
    return b"".join(xml.replace(b"#", b"%d" % number) for number in range(count))


TABLES = ["xl/tables/table1.xml", "xl/tables/table2.xml"]
SHEET_LINKS = [f"xl/worksheets/_rels/sheet{number}.xml.rels" for number in range(2, 6)]
# The parts, what the padding goes before, the padding, how often it comes, and what the message says.
PADDINGS = {
    "workbook": ([BOOK], b"</workbook>", b"<a/>", 1_000_000, "1,000,000 XML elements"),
    "comments": ([STYLES], b"</styleSheet>", b"<!---->", 1_000_000, "1,000,000 XML elements"),
    "attributes": ([STYLES], b"</styleSheet>", b"<a%s/>" % numbered(b' a#=""', 10), 250_000, "XML attributes"),
    "one tag": ([STYLES], b"</cellXfs>", b"<xf%s/>" % numbered(b' a#=""', 1001), 1, "attributes in one tag"),
    "styles": ([STYLES], b"</cellXfs>", b"<xf/>", 200_000, "200,000 styles"),
    "names": ([BOOK], b"</definedNames>", b"<definedName/>", 200_000, "200,000 names"),
    "sheets": ([BOOK], b"</sheets>", b'<sheet name="A" r:id="none"/>', 5_000, "5,000 sheets"),
    "one sheet twice": ([BOOK], b"</sheets>", b'<sheet name="A" r:id="rId1"/>', 1, "is damaged"),
    "content types": (["[Content_Types].xml"], b"</Types>", b"<a/>", 100_000, "100,000 XML elements"),
    "links": (["_rels/.rels"], b"</Relationships>", b"<a/>", 100_000, "100,000 XML elements"),
    "links together": (SHEET_LINKS, b"</Relationships>", b"<a/>", 90_000, "300,000 XML elements"),
    "Tables together": (TABLES, b"</table>", b"<a/>", 800_000, "1,500,000 XML elements"),
    "depth": ([BOOK], b"</workbook>", b"<a>" * 3000 + b"</a>" * 3000, 1, "is damaged"),
    "texts": ([STRINGS], b"</sst>", b"<si/>", 1_000_000, "is padded"),
    "rows": ([INPUT], b"</sheetData>", b"<row/>", 1_000_000, "is padded"),
    "cells": ([INPUT], b"</row>", b"<c/>", 1_000_000, "is padded"),
    "after the cells": ([INPUT], b"</worksheet>", b"<a/>", 1_000_000, "is padded"),
    "a sheet without input": ([START], b"<sheetData>", b"<a/>", 1_000_000, "is padded"),
    "sheets together": ([INPUT, "xl/worksheets/sheet3.xml"], b"</worksheet>", b"<a/>", 400_000, "is padded"),
}


@pytest.mark.parametrize("kind", PADDINGS)
def test_padding_is_refused(kind, tmp_path, xlopt_command):
    parts, before, padding, count, expected = PADDINGS[kind]
    path = books.save(books.zipped(padded(TEMPLATE, parts, before, padding * count)), tmp_path / "book.xlsx")
    ran = xlopt_command("solve", path, "--solver", "highs")
    assert ran.status == 2 and expected in ran.err and "book.xlsx" in ran.err


def test_another_encoding_hides_no_padding():
    def recoded(xml, encoding):
        return xml.decode().replace("UTF-8", encoding, 1).encode(encoding)

    assert read(books.zipped(TEMPLATE | {BOOK: recoded(TEMPLATE[BOOK], "UTF-16")})).notes == ()
    wide = recoded(padded(TEMPLATE, [BOOK], b"</workbook>", b"<a/>" * 1_000_000)[BOOK], "UTF-16")
    assert "XML elements" in problems(books.zipped(TEMPLATE | {BOOK: wide}))[0]
    hidden = recoded(TEMPLATE[BOOK], "UTF-7").replace(b"</workbook>", b"+ADw-a/></workbook>")
    assert "is damaged" in problems(books.zipped(TEMPLATE | {BOOK: hidden}))[0]


def test_what_lies_between_rows_is_not_kept():
    files = padded(TEMPLATE, [INPUT], b"</worksheet>", b"<a><row/><b/><b/></a>" * 50)
    rows = Package(books.zipped(files), "book.xlsx").stream(INPUT, "row")
    *_, earlier = (int(row.xpath("count(preceding::*)")) for row in rows)
    assert earlier < 10


def test_a_workbook_that_years_of_use_have_bloated_is_read():
    style = (
        b'<xf numFmtId="4" fontId="0" fillId="0" borderId="0" xfId="#" applyNumberFormat="1" applyFont="1" '
        b'applyFill="1" applyAlignment="1"><alignment horizontal="left"/><protection locked="0"/></xf>'
    )
    blank_row = b'<row r="1#0" spans="1:3"><c r="A1#0" s="0"/><c r="B1#0" s="0"/><c r="C1#0" s="0"/></row>'
    files = books.parts(books.as_bytes(shop()))
    for before in (b"</cellXfs>", b"</cellStyleXfs>"):
        files = padded(files, [STYLES], before, numbered(style, 64_000))
    files = padded(files, [BOOK], b"</definedNames>", numbered(b'<definedName name="Old_#">#</definedName>', 20_000))
    files = padded(files, [START], b"</sheetData>", numbered(blank_row, 45_000))
    assert facts(read(books.zipped(files))) == CLEAN

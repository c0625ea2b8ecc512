"""Files as programs other than Excel save them."""

import datetime
import io
import re
import zipfile
from pathlib import Path

import pytest

from tests.support import books
from tests.support.books import facts, problems, read, shop, with_column
from tests.support.packages import assert_sound
from tests.support.untidy import CLEAN, changed, replacing, same, with_parts
from xlopt.pipeline.book import Book
from xlopt.pipeline.stages import work_out
from xlopt.tables.number_formats import shown_by

OFFERS = "xl/worksheets/sheet3.xml"


@pytest.mark.parametrize(
    "stored",
    [
        b't="b"><v>true</v>',
        b't="b"><v>FALSE</v>',
        b"><v>NaN</v>",
        b't="n"><v>-Infinity</v>',
        b"><v>1,5</v>",
        b't="d"><v>31.12.2026</v>',
        b't="d"><v>2026-12-31T00:00:00Z</v>',
        b't="s"><v/>',
        b't="str"><v>_xD800_</v>',
        b't="e"><v>#GETTING_DATA</v>',
        b's="" t="z"><v>1</v>',
    ],
)
def test_an_odd_value_in_a_column_that_is_not_read(stored):
    book = shop(Offers=with_column(shop()["Offers"], "Remarks", 777))
    assert facts(read(with_parts(book, replacing(OFFERS, b't="n"><v>777</v>', stored)))) == CLEAN


def test_an_odd_value_in_a_column_that_is_read_is_refused_with_its_cell():
    (found,) = problems(with_parts(shop(), replacing(OFFERS, b"<v>8.25</v>", b"<v>NaN</v>")))
    assert found.startswith("Offers!C3: Unit cost shows the error")


@pytest.mark.parametrize("text", ["Fixed_x000D_\ncost", "Fixed_x000a_cost", "Fixed_x005F_x000D_\ncost_x0009_"])
def test_escapes_in_a_header(text):
    same(changed(Offers={"D1": text}))


def test_escapes_in_the_text_of_a_formula():
    stored = b'<c r="A4" t="str"><f>X1</f><v>_x0046_ilter_x000D_</v></c>'

    def change(files):
        files[OFFERS], count = re.subn(rb'<c r="A4".*?</c>', stored, files[OFFERS])
        assert count == 1

    same(with_parts(shop(), change))


@pytest.mark.parametrize("code", ["0.00 SEK", "#,##0.00 DKK", "USD 0.00", "General DKK", "0.00E+00", "[Red]0.00"])
def test_letters_in_a_number_format_do_not_make_a_date(code):
    same(changed(Offers={"D2": (40, code)}))


@pytest.mark.parametrize("code", ["d-mmm", "[h]:mm", "mm:ss.0", "[$-411]ge.m.d", 'yyyy"年"m"月"', "[$-409]d/m/yy;@"])
def test_date_formats(code):
    assert shown_by(code).date


def test_a_date_is_read_as_the_day_that_it_shows():
    book = changed(Offers={"F1": (datetime.datetime(2026, 5, 8), "d-mmm-yy")})
    for book.epoch in (datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)):
        source = Book(Path("book.xlsx"), books.as_bytes(book)).source()
        assert source.cell("Offers", 1, 6) == datetime.datetime(2026, 5, 8)


def solved(data):
    book = Book(Path("book.xlsx"), data)
    reading = book.read({"Compare": "No"})
    assert facts(book.read()) == CLEAN
    return book.with_results(work_out(reading), reading)


@pytest.mark.parametrize("spelled", [lambda name: name.replace("/", "\\"), lambda name: f"/{name}"])
def test_odd_paths_in_the_zip_are_written_once_and_plainly(spelled):
    files = books.parts(books.as_bytes(shop()))
    data = solved(solved(books.zipped({spelled(name): part for name, part in files.items()})))
    names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    assert len(names) == len(set(names)) and set(files) <= set(names)
    assert_sound(data)


@pytest.mark.parametrize("part", ["xl/styles.xml", "xl/theme/theme1.xml"])
def test_a_link_to_an_absent_part_is_dropped(part):
    assert_sound(solved(with_parts(shop(), lambda files: files.pop(part))))


def test_a_sheets_links_to_absent_parts_do_not_come_to_mean_ours():
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = f"""<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
        <Relationship Id="a" Type="{kinds}/table" Target="../tables/table1.xml"/>
        <Relationship Id="b" Type="{kinds}/drawing" Target="../drawings/drawing1.xml"/></Relationships>"""
    data = solved(with_parts(shop(), lambda files: files.update({"xl/worksheets/_rels/sheet3.xml.rels": links})))
    assert [name for name in books.parts(data) if name.startswith("xl/drawings/d")] == ["xl/drawings/drawing2.xml"]

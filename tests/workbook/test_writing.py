"""Results go into a copy of the user's file, and nothing of theirs is lost."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.support import books
from tests.support.books import SHARED, parts, shop, values
from tests.support.packages import assert_sound
from xlopt.forms.templates import built_file
from xlopt.pipeline.book import Book
from xlopt.pipeline.stages import work_out
from xlopt.workbook.file.strict import as_strict

READING = books.read(shop())
DECISION = work_out(READING)
MAY_CHANGE = {
    "[Content_Types].xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/styles.xml",
    "xl/calcChain.xml",
}
HOSTS = [built_file("combined.xlsm"), *sorted((SHARED / "excel-saved").glob("*.xlsx"))]


def solved(data, **settings):
    book = Book(Path("book.xlsx"), books.as_bytes(data))
    reading = book.read(settings)
    return book.with_results(work_out(reading), reading)


@pytest.mark.parametrize("host", HOSTS, ids=lambda path: path.name)
def test_every_part_of_the_users_stays_byte_for_byte(host):
    once = Book.load(host).with_results(DECISION, READING)
    assert_sound(once)
    before, after = parts(host.read_bytes()), parts(once)
    assert {name for name in before if after.get(name) != before[name]} <= MAY_CHANGE
    assert parts(Book(host, once).with_results(DECISION, READING)) == after


@pytest.mark.parametrize("host", HOSTS, ids=lambda path: path.name)
def test_a_result_reopens_in_libreoffice(host, office, tmp_path):
    path = books.save(Book.load(host).with_results(DECISION, READING), tmp_path / host.name)
    sheets = office.document.open(path.as_uri())
    assert set(Book.load(host).source().parts) < set(sheets)
    assert office.document.get(["Summary", 6, 1, 6, 2]) == [["Profit", pytest.approx(DECISION.statement.profit)]]
    assert len(office.document.charts("Summary")) == 1


def test_solving_a_solved_workbook_changes_nothing():
    once = solved(shop())
    assert solved(once) == once


def test_results_are_still_replaced_after_another_program_saves_them(office, tmp_path):
    office.document.open(books.save(solved(shop()), tmp_path / "a.xlsx").as_uri())
    office.document.save_as((tmp_path / "b.xlsx").as_uri(), "Calc MS Excel 2007 XML")
    again = solved((tmp_path / "b.xlsx").read_bytes())
    assert_sound(again)
    assert values(again) == values(solved(shop()))


def test_a_strict_host_gets_strict_sheets():
    result = parts(solved(books.zipped({name: as_strict(xml) for name, xml in parts(books.as_bytes(shop())).items()})))
    assert not [
        name for name, xml in result.items() if b"openxmlformats.org/spreadsheetml" in xml or b"org/drawingml" in xml
    ]
    assert_sound(solved(books.zipped(result)))


def test_a_sheet_of_the_users_is_never_replaced():
    book = books.fill(shop())
    book.create_sheet("SUMMARY")["A1"] = "mine"
    twice = values(solved(solved(book)))
    assert twice["SUMMARY"] == {"A1": "mine"}
    assert [name for name in twice if name.startswith("Summary")] == ["Summary (xlopt)"]


def test_a_renamed_result_is_kept():
    book = openpyxl.load_workbook(io.BytesIO(solved(shop())))
    book["Orders"].title = "Orders in May"
    assert {"Orders", "Orders in May"} <= set(values(solved(book, Budget=5000)))


def test_formulas_that_point_at_results_survive_and_unused_sheets_go(office, tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(solved(shop())))
    book.create_sheet("Mine").append(["=Summary!B6", "='Stress test'!B6"])
    books.define(book["Mine"], "local", "Mine!$A$1")
    again = solved(book, Compare="No", Budget=5000)
    assert_sound(again)
    reopened = openpyxl.load_workbook(io.BytesIO(again))
    assert "Comparison" not in reopened and reopened["Stress test"].sheet_state == "hidden"
    assert "local" in reopened["Mine"].defined_names
    office.document.open(books.save(again, tmp_path / "again.xlsx").as_uri())
    assert office.document.get(["Mine", 1, 1, 1, 2]) == [[pytest.approx(values(again)["Summary"]["B6"]), 0]]


@pytest.mark.parametrize("label", ["=1+1", "@x", "<b>&", "<r>x</r>", "007", "http://x.y", "a/b:c*[d]'" * 4, "咖啡 ☕"])
def test_a_label_stays_text(label):
    book = books.fill(
        {
            name: [[label if v in ("Espresso", "Acme") else v for v in row] for row in rows]
            for name, rows in shop().items()
        }
    )
    for cell in (cell for sheet in book for row in sheet.rows for cell in row if cell.value == label):
        cell.data_type = "s"
    result = solved(book)
    assert_sound(result)
    assert values(result)["Assortment"]["A6"] == label and solved(result) == result
    assert not [name for name, xml in parts(result).items() if b"<f>" in xml]


@pytest.fixture
def original(tmp_path):
    path = books.save(shop(), tmp_path / "book.xlsx")
    before = path.read_bytes()
    yield path
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("call", "code", "expected"),
    [("fsync", errno.ENOSPC, "the disk is full"), ("replace", errno.EACCES, "open in another program")],
)
def test_a_failed_write_leaves_the_original_whole(call, code, expected, original, xlopt_command, monkeypatch):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, call, fail)
    ran = xlopt_command("solve", original, "--in-place")
    assert (ran.status, ran.out, list(original.parent.iterdir())) == (1, "", [original]) and expected in ran.err


def test_a_read_only_or_open_target_is_left_alone(original, xlopt_command):
    original.chmod(0o444)
    assert "is read-only" in xlopt_command("solve", original, "--in-place").err
    original.chmod(0o644)
    original.with_name("~$book.xlsx").touch()
    assert "is open in a spreadsheet program" in xlopt_command("solve", original, "--in-place").err


def test_a_kill_in_mid_write_leaves_the_original_whole(original):
    script = "import os; os.fsync = lambda _: os._exit(9); from xlopt.cli import run; run()"
    assert subprocess.run([sys.executable, "-c", script, "solve", original, "--in-place"]).returncode == 9


def test_an_edit_saved_during_the_solve_is_not_overwritten(tmp_path, xlopt_command, monkeypatch):
    path, edited = books.save(shop(), tmp_path / "book.xlsx"), books.as_bytes(shop(Rebates=None))
    monkeypatch.setattr("xlopt.pipeline.stages.work_out", lambda *_: path.write_bytes(edited) and DECISION)
    assert xlopt_command("solve", path, "--in-place").status == 1 and path.read_bytes() == edited


def test_input_typed_on_a_result_sheet_is_refused_rather_than_wiped():
    book = openpyxl.load_workbook(io.BytesIO(solved(shop())))
    for at, row in enumerate(shop()["Rebates"], start=30):
        for column, value in enumerate(row, start=1):
            book["Orders"].cell(at, column, value)
    books.define(book, "Rebates", "Orders!$A$30:$C$31")
    assert books.problems(book) == [
        "Orders!A30: Rebates lies on a result sheet, which each run replaces. Rename that sheet."
    ]

"""What we write passes Microsoft's validator. A host may have faults of its own, and must gain none."""

import os
from pathlib import Path

import pytest

from tests.support import books
from tests.support.built_on import WORK, built_on, solved
from tests.support.sales import sales
from tests.support.validator import faults, further_faults, validator_program
from xlopt.cli import main
from xlopt.forms.templates import ADD_IN, built_file
from xlopt.pipeline.book import Book
from xlopt.pipeline.stages import work_out

BUILT = sorted(built_file(ADD_IN).parent.glob("*.xl*"))
RELEASED = sorted((Path(__file__).parents[1] / "released").glob("*.xlsm"))
HOSTS = [
    *(path for path in BUILT if path.stem == "combined"),
    *RELEASED,
    *sorted(books.SHARED.glob("excel-saved/*.xlsx")),
]


@pytest.fixture(scope="module")
def validator():
    if not validator_program():
        why = "the Open XML validator is not installed: scripts/test does that where there is Node"
        (pytest.fail if os.environ.get("XLOPT_REQUIRE_VALIDATOR") else pytest.skip)(why)


@pytest.fixture(scope="module")
def every_sheet():
    reading = books.read(books.shop(), **{"Search safety margins": "Yes", "Negotiation": "Yes"})
    return work_out(reading), reading


def gained(host, path):
    """The faults that the host did not have. Each run of the validator takes most of a second."""
    found = faults(path)
    return found and found - faults(host)


def edited(data, part, old, new):
    files = books.parts(data)
    assert old in files[part]
    return books.zipped(files | {part: files[part].replace(old, new, 1)})


@pytest.mark.parametrize("path", BUILT, ids=lambda path: path.name)
@pytest.mark.sampled(4)
def test_the_templates_and_the_add_in_are_valid(validator, path):
    assert not faults(path)


@pytest.mark.parametrize("host", HOSTS, ids=lambda path: path.name)
@pytest.mark.sampled(2)
def test_results_add_no_fault_to_a_host(validator, every_sheet, host, tmp_path):
    path = books.save(Book.load(host).with_results(*every_sheet), tmp_path / host.name)
    assert not gained(host, path)


@pytest.mark.parametrize("work", WORK)
@pytest.mark.sampled(1)
def test_a_second_run_adds_none_when_it_keeps_one_sheet_and_removes_others(validator, work, tmp_path):
    host = books.save(built_on(work), tmp_path / "host.xlsx")
    book = Book.load(host)
    reading = book.read({"Compare": "No"})
    path = books.save(book.with_results(work_out(reading), reading), tmp_path / "solved.xlsx")
    assert "Comparison" not in Book.load(path).source().sheet_names
    assert not gained(host, path)


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.xlsm"])
def test_an_estimated_workbook_is_valid(validator, name, tmp_path):
    sales().replace({"Filter": "Tea [#1] 'x' <&> " * 20}).to_csv(tmp_path / "sales.csv", index=False)
    assert main(["estimate", str(tmp_path / "sales.csv"), "-o", str(tmp_path / name)]) == 0
    assert not faults(tmp_path / name)


def test_the_validator_finds_a_fault(validator, tmp_path):
    broken = edited(BUILT[0].read_bytes(), "xl/workbook.xml", b"<sheets>", b"<nonsense/><sheets>")
    assert "nonsense" in str(faults(books.save(broken, tmp_path / BUILT[0].name)))


@pytest.mark.parametrize(
    ("part", "old", "new", "said"),
    [
        ("xl/workbook.xml", b'localSheetId="', b'localSheetId="1', "belongs to another sheet"),
        ("xl/worksheets/sheet2.xml", b' prompt="', b' prompt="' + b"x" * 255, "prompt is too long"),
        ("xl/tables/table1.xml", b'name="Size"', b'name="Count"', "has another header"),
    ],
    ids=["name", "prompt", "column"],
)
def test_each_further_check_finds_its_fault(part, old, new, said):
    sound = solved(built_file("quantity-discount.xlsx").read_bytes())
    assert further_faults(sound) == [] and said in str(further_faults(edited(sound, part, old, new)))

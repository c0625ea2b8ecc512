"""The built workbooks."""

import io
from importlib import metadata
from pathlib import Path

import openpyxl
import pytest
from templating.format_page import updated
from templating.outputs import workbooks

import xlopt
from tests.support import books
from tests.support.packages import assert_sound
from xlopt.forms.templates import built_file
from xlopt.workbook.schema import SETTING_COLUMNS, TABLES

BUILT = workbooks()


@pytest.mark.parametrize("name", BUILT)
def test_a_built_file_is_up_to_date(name):
    """If this fails, run scripts/build_templates."""
    assert_sound(BUILT[name])
    pins = [f"{library}=={metadata.version(library)}" for library in ("XlsxWriter", "xlwings")]
    if not all(pin in (Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8") for pin in pins):
        pytest.skip("only the pinned versions give the same bytes")
    assert books.parts(built_file(name).read_bytes()) == books.parts(BUILT[name])


def test_the_format_page_is_up_to_date():
    page = (Path(__file__).parents[2] / "docs" / "reference/format.md").read_text("utf-8")
    assert page == updated(page) and all(f"| {name} |" in page for name in SETTING_COLUMNS)


@pytest.mark.parametrize("name", ["quantity-discount", "truckload", "combined"])
def test_the_contract_changes_the_examples_plan(name):
    found = xlopt.solve(built_file(f"{name}.xlsx")).to_dict()
    assert found["notes"] == [] and found["status"] == "optimal"
    assert not [plan["name"] for plan in found["comparison_plans"] if plan["changes"].startswith("Same")]
    assert found["safer_plan"] == (name == "combined")
    assert books.facts(books.read(BUILT[f"{name}.xlsm"])) == books.facts(books.read(BUILT[f"{name}.xlsx"]))


def test_combined_has_every_column_and_setting_of_one_order_and_none_on_stock():
    book = openpyxl.load_workbook(io.BytesIO(BUILT["combined.xlsx"]))
    headers = {table.name: table.column_names for sheet in book for table in sheet.tables.values()}
    assert headers.keys() == {name for name, table in TABLES.items() if not table.for_stock}
    for name, found in headers.items():
        assert all((column.name in found) != column.for_stock for column in TABLES[name].columns)
    settings = {cell.value for cell in book["Settings"]["A"]} & SETTING_COLUMNS.keys()
    assert settings == {name for name, setting in SETTING_COLUMNS.items() if not setting.for_stock} - {"Weeks to plan"}


def test_the_stock_example_keeps_every_product_in_stock_and_has_orders_for_now_and_later():
    found = xlopt.solve(built_file("stock.xlsx"), settings={"Compare": False}).to_dict()
    assert found["notes"] == [] and found["status"] == "optimal" and len(found["prices"]) == 7
    assert {delivery["order_week"] == 1 for delivery in found["deliveries"]} == {True, False}
    assert not any(product["lost"] or product["waste"] for product in found["stock"])


def test_the_stock_example_without_its_weeks_is_a_single_order():
    reading = books.read(BUILT["stock.xlsx"], **{"Weeks to plan": None})
    on_stock, unused = (note.message for note in reading.notes)
    assert "the range OnOrder, the range Seasons" in on_stock and '"Category"' in unused
    assert reading.problem.on_order == reading.problem.seasons == ()


def test_the_scenario_example_gives_the_sixteen_published_profits():
    published = {case["name"]: case["profit"] for case in books.CASES["thesis"]}
    found = xlopt.solve(built_file("discount-scenarios.xlsx")).to_dict()["scenarios"]
    assert [(s["name"], s["profit"]) for s in found] == [
        (f"Case {n}", published[f"table 1, case {n}"]) for n in range(16)
    ]


def test_a_template_that_has_lost_its_tables_is_still_read():
    book = openpyxl.load_workbook(io.BytesIO(BUILT["combined.xlsx"]))
    for sheet in book:
        sheet.tables.clear()
    reading = books.read(book)
    assert books.facts(reading) == books.facts(books.read(BUILT["combined.xlsx"]))
    assert len(reading.scenarios) == 2 and "Tables were lost" in str(reading.notes)

"""The live path, through xlwings, on a workbook that is open in LibreOffice."""

import pytest

from tests.support import books
from tests.support.engine import live_book
from tests.support.templates import quick_template
from tests.support.untidy import changed
from xlopt.excel import actions, live_source
from xlopt.excel.live_source import LiveSource
from xlopt.excel.native import open_book
from xlopt.forms.templates import TEMPLATES
from xlopt.pipeline.book import Book
from xlopt.pipeline.stages import prepare, work_out
from xlopt.tables.source import address

AT_REST = {"screen_updating": True, "enable_events": True, "calculation": "automatic", "status_bar": False}


@pytest.fixture
def document(office):
    yield office.document
    office.document.before = None


def optimize(document):
    """Returns the application, after checking that its state is back as it was."""
    book = live_book(document)
    try:
        actions.press(actions.optimize, book)
    finally:
        assert {name: getattr(book.impl.app, name) for name in AT_REST} == AT_REST
    return book.impl.app


def cells(document, sheet):
    rows = document.get([sheet, *document.used(sheet)])
    return {address(r, c): v for r, row in enumerate(rows, 1) for c, v in enumerate(row, 1) if v != ""}


def assert_as_from_the_file(document, path):
    book = Book.load(path)
    reading = book.read()
    expected, own = books.values(book.with_results(work_out(reading), reading)), book.source().sheet_names
    assert [name for name in document.sheets() if document.visible(name)] == list(expected)
    for name in expected.keys() - set(own):
        close = {cell: v if isinstance(v, str) else pytest.approx(v, rel=1e-12) for cell, v in expected[name].items()}
        assert cells(document, name) == close, name


@pytest.mark.parametrize("template", TEMPLATES)
@pytest.mark.sampled(1)
def test_the_live_and_file_paths_give_the_same_cells(document, template, tmp_path):
    path = books.save(quick_template(f"{template}.xlsx"), tmp_path / "book.xlsx")
    document.open(path.as_uri())
    app = optimize(document)
    assert app.alerts == []
    assert_as_from_the_file(document, path)
    charted = [document.get(["Summary", *edges]) for _, edges in document.charts("Summary")]
    assert len(charted) == 1 + (template == "survey")
    assert (["From revenue to profit", "Base"], "Profit") in [(rows[0][:2], rows[-1][0]) for rows in charted]
    assert ("status_bar", "xlopt: Writing the results") in app.history


def test_labels_stay_text_and_a_rerun_replaces_only_our_sheets(document, tmp_path):
    names = {"Espresso": "=1+1", "Filter": "007", "Decaf": "<b>&", "Families": "@x"}
    book = books.fill({k: [[names.get(v, v) for v in row] for row in rows] for k, rows in books.shop().items()})
    for cell in (cell for sheet in book for row in sheet.rows for cell in row if cell.value == "=1+1"):
        cell.data_type = "s"
    book.create_sheet("Orders")["A1"] = "mine"
    path = books.save(book, tmp_path / "book.xlsx")
    document.open(path.as_uri())
    optimize(document)
    document.put(["Orders", 2, 1, 2, 1], [["=$Summary.B6*2"]])
    optimize(document)
    assert_as_from_the_file(document, path)
    assert {"=1+1", "007"} <= set(cells(document, "Assortment").values())
    assert cells(document, "Orders") == {"A1": "mine", "A2": 2 * cells(document, "Summary")["B6"]}
    assert len(document.charts("Summary")) == 1


def test_sheets_that_a_run_no_longer_needs_are_emptied_and_hidden(document, tmp_path):
    document.open(books.save(books.shop(), tmp_path / "book.xlsx").as_uri())
    optimize(document)
    document.put(["Settings", 2, 1, 2, 2], [["Compare", "No"]])
    optimize(document)
    assert not document.visible("Comparison") and not document.charts("Comparison")
    assert cells(document, "Comparison")["A3"] == "The latest run has no such sheet."


def test_calls_into_excel_do_not_grow_with_the_rows(document, tmp_path):
    def calls(count):
        names = [f"S{i}" for i in range(count)]
        tables = {
            "Segments": [["Segment", "Size"], *([name, 10 + i] for i, name in enumerate(names))],
            "ReservationPrices": [["Product", *names], *([f"P{j}", *[None] * j, 9 + j] for j in range(count))],
            "Offers": [["Product", "Unit cost"], *([f"P{j}", 5] for j in range(count))],
        }
        document.before, made = None, []
        document.open(books.save(tables, tmp_path / f"{count}.xlsx").as_uri())
        document.before = lambda *call: made.append(call)
        assert optimize(document).alerts == []
        return len(made)

    assert calls(4) == calls(40)


@pytest.mark.parametrize("failure", [RuntimeError("Excel is busy"), KeyboardInterrupt()])
@pytest.mark.sampled(1)
def test_a_failure_in_mid_write_leaves_the_old_results_whole_and_marked(document, tmp_path, failure):
    document.open(books.save(books.shop(), tmp_path / "book.xlsx").as_uri())
    optimize(document)
    before = {name: cells(document, name) for name in ("Summary", "Assortment", "Orders", "Customers")}
    sheets = document.sheets()
    document.put(["Segments", 2, 2, 2, 2], [[5000]])

    failed = []

    def fail(name, *arguments):
        if name == "copy" and arguments[1][0] == "Orders" and not failed:
            failed.append(name)
            raise failure

    document.before = fail
    if isinstance(failure, Exception):
        assert "Excel refused a change" in optimize(document).alerts[0]
    else:
        with pytest.raises(KeyboardInterrupt):
            optimize(document)
    for name, old in before.items():
        now = cells(document, name)
        assert now.pop("A3").startswith("OUT OF DATE") and old.pop("A3") and now == old
    assert document.sheets() == sheets + ["Problems"] * isinstance(failure, Exception)
    assert len(document.charts("Summary")) == 1


def test_conflicting_rules_are_listed_and_the_first_is_selected(document, tmp_path):
    tables = books.shop()
    tables["Products"] = books.with_column(books.with_column(tables["Products"], "Carry", "Must"), "Min price", 20)
    document.open(books.save(tables, tmp_path / "book.xlsx").as_uri())
    assert optimize(document).alerts[0].startswith("The rules allow no plan")
    assert document.selection() == "Products.C2"


def test_formats_merges_and_errors_are_read_as_from_a_file(document, tmp_path):
    book = books.fill(books.shop())
    book["Offers"].merge_cells("A2:A3")
    document.open(books.save(book, tmp_path / "book.xlsx").as_uri())
    assert books.facts(prepare(LiveSource(open_book(live_book(document))))) == books.facts(books.read(books.shop()))
    document.put(["Offers", 4, 3, 4, 3], [["=NA()"]])
    document.style(["Offers", 3, 3, 3, 3], "NumberFormat", "0%")
    (alert,) = optimize(document).alerts
    assert "Offers!C3: Unit cost is a percentage" in alert and "Offers!C4: Unit cost shows the error #N/A" in alert


def test_formats_that_are_too_many_to_check_get_a_note(document, tmp_path, monkeypatch):
    book = changed(Offers={"C2": (8.5, "0.0"), "C3": (8.25, "0.00"), "C4": (7.5, "0.000")})
    document.open(books.save(book, tmp_path / "book.xlsx").as_uri())
    monkeypatch.setattr(live_source, "_PROBES", 3)
    assert "Offers has too many different formats" in str(prepare(LiveSource(open_book(live_book(document)))).notes)

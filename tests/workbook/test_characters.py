"""Text that XML cannot hold, or would read as something else."""

import re

import openpyxl
import pandas as pd
import pytest
from lxml import html

import xlopt
from tests.support import books
from tests.support.packages import assert_sound
from tests.support.sales import sales
from xlopt.batch.overview import write_overview
from xlopt.errors import Fault
from xlopt.pipeline.book import Book
from xlopt.report.sheets.summary import problems_sheet
from xlopt.web.markup import as_html
from xlopt.workbook.file.cell_values import unescaped
from xlopt.workbook.placement import place

# As it is typed, and as it is read.
NAMES = {
    "Mo\x00cha\x1b": "Mocha",
    "Tea\ufffe\uffff\x0bbags": "Tea bags",
    "\x1b[1;32mGreen\x1b[0m": "Green",
    "A_x0041_": "A_x0041_",
    "B_x0041_x0042_": "B_x0041_x0042_",
    "<r>_x0041_ & </r>": "<r>_x0041_ & </r>",
}
UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def history(names):
    one = sales(weeks=3, stores=["North"]).query("Product == 'Filter'")
    return pd.concat([one.assign(Product=pd.Series(name, one.index, dtype=object)) for name in names])


def test_an_estimate_opens_and_its_tables_match_their_headers(tmp_path, xlopt_command):
    lines = [f"{row.Period},{row.Product},{row.Units}\x00,{row.Price}" for row in history(NAMES).itertuples()]
    (tmp_path / "sales.csv").write_text("\n".join(["Period,Product\x07,Units,Price", *lines]), "utf-8")
    path = tmp_path / "plan.xlsx"
    assert xlopt_command("estimate", tmp_path / "sales.csv", "-o", path).status == 0
    assert_sound(path.read_bytes())
    assert "Offers" in openpyxl.load_workbook(path)
    source = Book.load(path).source()
    assert {cells[1] for row, cells in source.grid("Offers").rows.items() if row > 5} == set(NAMES.values())
    (part,) = source.package.related(source.parts["Reservation prices"], "table")
    columns = [unescaped(column.get("name")) for column in source.package.tree(part).iter("{*}tableColumn")]
    assert columns == list(source.grid("Reservation prices").rows[5].values())
    assert {f"Loyal to {name}" for name in NAMES.values()} < set(columns)


@pytest.mark.parametrize("twins", [("A\x00B", "A\x01B"), ("AB", "AB\x1b"), ("Caf\udce9", "Caf\udce8")], ids=ascii)
def test_sales_under_names_that_become_one_get_a_note(twins):
    found = xlopt.estimate(history([*twins, "A\x00C"]))
    assert len(found.products) == 2
    assert any("differ only in characters that do not show" in note for note in found.notes)


def test_rows_under_names_that_become_one_are_refused():
    prices = {"Product": ["A\x01", "A\x02"], "All": [9, 8]}
    offers = {"Product": ["A\x01"], "Unit cost": [1]}
    with pytest.raises(xlopt.InputError, match='"A" appears twice'):
        xlopt.Instance.from_frames(segments={"Size": {"All": 1}}, reservation_prices=prices, offers=offers)


def test_every_kind_of_name_reaches_the_results(tmp_path):
    expected = NAMES | {"Caf\udce9": "Caf\ufffd"}
    names = pd.Series(list(expected), dtype=object)
    prices = pd.DataFrame(pd.get_dummies(range(len(names))).to_numpy() * 9, columns=pd.Index(names))
    instance = xlopt.Instance.from_frames(
        segments={"Segment": names, "Size": 10},
        reservation_prices=prices.assign(Product=names),
        offers={"Product": names, "Supplier": names, "Unit cost": 1},
        scenarios={"Scenario": names, "Table": "Offers", "Column": "Unit cost", "Value": 2},
        settings={"Solver": "highs"},
    )
    path = xlopt.solve(instance).save(tmp_path / "results.xlsx")
    assert_sound(path.read_bytes())
    source = Book.load(path).source()
    for sheet in ("Assortment", "Customers", "What-ifs"):
        assert set(expected.values()) <= {value for row in source.grid(sheet).rows.values() for value in row.values()}


def test_a_supplier_whose_name_looks_like_an_escape_gets_its_sheet_once(tmp_path, xlopt_command):
    offers = [["Product", "Supplier", "Unit cost"], ["Espresso", "V_x005F_x0041_", 1]]
    path = books.save(books.shop(Offers=offers, Suppliers=None, Discounts=None, Rebates=None), tmp_path / "book.xlsx")
    for _ in range(2):
        assert xlopt_command("solve", path, "--in-place").status == 0
        assert_sound(path.read_bytes())
        assert [name for name in Book.load(path).source().sheet_names if "PO" in name] == ["PO V x0041_"]


def test_text_that_is_no_label_is_cleaned_for_excel_and_the_page():
    sheet = problems_sheet("Problems", [Fault("It is \x00odd\uffff.", "sales\x1b\udce9.csv")])
    sheet.name = "PO \ufffeA\udce9"
    (placed,), _ = place([sheet], [], [])
    assert not UNWRITABLE.search(" ".join([placed.name, *(str(value) for row in placed.rows for value in row)]))
    assert not UNWRITABLE.search(page := as_html([sheet]))
    assert "It is odd." in html.fromstring(page).text_content()


def test_a_file_name_in_another_encoding_reaches_the_overview(tmp_path):
    entry = {"input": "caf\udce9.xlsx", "status": "invalid", "exit_status": 2, "problems": []}
    assert books.values(write_overview(tmp_path, [entry]).read_bytes())["Overview"]["A6"] == "caf\ufffd.xlsx"

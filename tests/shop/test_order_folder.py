"""--orders: what a supplier gets, and what becomes of the files in the folder."""

import csv
import datetime
import io

import pytest

from tests.support import books
from tests.support.stock_input import START
from xlopt.report.to_send.csv_text import as_csv

WEEK = datetime.timedelta(weeks=1)


@pytest.fixture
def run(tmp_path, xlopt_command):
    """Plans a product for each supplier. The first sells for 17.77 and costs 5.55, and the next 18.77 and 6.55."""

    def solve(*suppliers, start=START, lead_time=0, status=0):
        names = [f"Product {at}" for at in range(len(suppliers))]
        settings = {"Weeks to plan": 4, "Plan starts": start, "Compare": "No"}
        tables = {
            "Segments": [["Segment", "Size"], *([name, 400] for name in names)],
            "ReservationPrices": [["Product", *names], *([n, *[None] * at, 17.77 + at] for at, n in enumerate(names))],
            "Offers": [["Product", "Supplier", "Unit cost"], *zip(names, suppliers, (5.55 + at for at in range(9)))],
            "Products": [["Product", "Current price"], *([name, 17.77] for name in names)],
            "Suppliers": [["Supplier", "Lead time"], *([name, lead_time] for name in suppliers)],
            "Settings": [["Setting", "Value"], *settings.items()],
        }
        book = books.save({name: list(map(list, rows)) for name, rows in tables.items()}, tmp_path / "terms.xlsx")
        ran = xlopt_command("solve", book, "--orders", tmp_path / "orders", "--json")
        assert ran.status == status, ran.out
        return ran.json

    return solve


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "orders"


def names(folder):
    return {path.name for path in folder.iterdir() if not path.name.startswith(".")}


def rows(path):
    return list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig"))))


def test_a_supplier_sees_only_its_own_order(run, folder):
    result = run("Acme", "Bolt")
    files = {f"{name} 2027-01-04.{kind}" for name in ("Acme", "Bolt") for kind in ("xlsx", "csv")}
    assert names(folder) == files | {"price-changes.csv", "on-order.csv"}
    assert len(result["order_files"]) == 6
    (line,) = rows(folder / "Acme 2027-01-04.csv")
    assert (line["Product"], line["Quantity"], line["Amount"]) == ("Product 0", "100", "555")
    parts = books.parts((folder / "Acme 2027-01-04.xlsx").read_bytes())
    everything = b"".join(parts.values()) + (folder / "Acme 2027-01-04.csv").read_bytes()
    assert b"5.55" in everything
    assert not [secret for secret in (b"17.77", b"12.22", b"Bolt", b"Product 1", b"6.55") if secret in everything]
    assert [(row["Product"], row["New price"]) for row in rows(folder / "price-changes.csv")] == [
        ("Product 1", "18.77")
    ]


def test_no_name_leads_out_of_the_folder_or_onto_another_file(run, folder, tmp_path):
    suppliers = "../../up", "C:\\up", "A/B", "A:B", "a?b", "CON", "..."
    run(*suppliers)
    assert {path.name for path in tmp_path.iterdir()} == {"terms.xlsx", "terms-solved.xlsx", "orders"}
    assert len({name.casefold() for name in names(folder)}) == 2 * len(suppliers) + 2
    assert len({rows(path)[0]["Product"] for path in folder.glob("* 2027*.csv")}) == len(suppliers)


def test_last_weeks_orders_go_and_the_buyers_own_files_stay(run, folder):
    run("Acme", "Bolt")
    (folder / "Acme 2027-01-11.csv").write_text("mine")
    (folder / "Bolt 2027-01-04.csv").write_text("changed by me")
    run("Acme", start=START + WEEK)
    this_week = {"Acme 2027-01-11 (2).xlsx", "Acme 2027-01-11 (2).csv", "price-changes.csv", "on-order.csv"}
    assert names(folder) == this_week | {"Acme 2027-01-11.csv", "Earlier, edited by you"}
    assert (folder / "Acme 2027-01-11.csv").read_text() == "mine"
    assert (folder / "Earlier, edited by you" / "Bolt 2027-01-04.csv").read_text() == "changed by me"


def test_a_list_of_the_buyers_own_is_not_replaced(run, folder):
    folder.mkdir()
    (folder / "on-order.csv").write_text("mine")
    assert "was not written by xlopt" in run("Acme", status=2)["problems"][0]["message"]
    assert (folder / "on-order.csv").read_text() == "mine"


def test_a_run_that_forgets_last_weeks_orders_is_warned(run, folder):
    run("Acme", lead_time=14)
    (line,) = rows(folder / "on-order.csv")
    assert (line["Due"], line["Assume on time"]) == ("2027-01-18", "Yes")
    assert "ordered twice" in str(run("Acme", lead_time=14, start=START + WEEK)["notes"])


@pytest.mark.parametrize("text", ["=1+1", "@x", "-2+3", "+44", "007", "4006381333931", "1-2", "1E5", "MAR1", "true"])
def test_text_that_a_spreadsheet_would_change_is_marked_as_text(text):
    lines = as_csv(["Product", "Name", "Quantity"], [[text, "Tea; green", -3.0]]).decode("utf-8-sig").splitlines()
    assert lines[1] == f'"\'{text}","Tea; green",-3'

"""The command, as people and scripts use it."""

import json
import os
import signal
import subprocess
import sys

import pytest

import xlopt
from tests.support import books
from tests.support.books import shop, with_column
from xlopt.forms.templates import TEMPLATES


@pytest.fixture
def book(tmp_path):
    return books.save(shop(), tmp_path / "my café.xlsx")


@pytest.mark.parametrize("extension", ["xlsx", "xlsm"])
@pytest.mark.parametrize("template", TEMPLATES)
@pytest.mark.sampled(3)
def test_new_check_and_solve(template, extension, tmp_path, xlopt_command):
    path = tmp_path / f"plan.{extension}"
    assert xlopt_command("new", template, path).status == 0
    assert "is ready to solve" in xlopt_command("check", path).out
    # The two files hold the same cells, so the survey's spread is searched for only once.
    given_spread = ["--set", "Spread=0.16"] * ((template, extension) == ("survey", "xlsm"))
    ran = xlopt_command("solve", path, *given_spread)
    assert ran.status == 0 and ran.out.startswith("Profit ") and "Stress test" in ran.out
    assert "Summary" in books.values((tmp_path / f"plan-solved.{extension}").read_bytes())
    assert xlopt_command("new", template, path).status == 2


def test_what_a_library_prints_past_python_stays_out_of_the_json(book):
    noisy = "import os, highspy; real = highspy.Highs.run; highspy.Highs.run = lambda h: (os.write(1, b'hi'), real(h))"
    command = [sys.executable, "-c", f"{noisy}; from xlopt.cli import run; run()", "solve", book, "--json"]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert json.loads(ran.stdout)["status"] == "optimal" and "hi" in ran.stderr


def test_json_is_one_object_with_the_documented_keys_and_no_banner(book, solver):
    ran = subprocess.run(
        [sys.executable, "-m", "xlopt", "solve", book, "--json", "--solver", solver], capture_output=True, text=True
    )
    found = json.loads(ran.stdout)
    assert ran.returncode == 0 and "icense" not in ran.stderr and "HiGHS" not in ran.stderr
    assert {"status", "solver", "gap", "bound", "seconds", "profit", "prices", "choices", "scenarios"} <= set(found)
    assert {"revenue", "purchases", "offer_fixed", "supplier_fixed", "freight"} <= set(found["breakdown"])
    assert {"product", "supplier", "quantity", "cost"} <= set(found["orders"][0])
    assert {"supplier", "trucks", "ltl_weight", "cost"} <= set(found["shipments"][0])
    assert set(found["comparisons"]) == {"without_discounts", "without_freight"}


def test_flags_override_the_workbook(book, xlopt_command):
    found = xlopt_command(
        "solve", book, "--json", "--set", "max products=0", "--set", "Gap=0.001", "--solver", "gurobi", "--in-place"
    ).json
    assert (found["profit"], found["solver"], set(found["choices"].values())) == (0, "gurobi", {None})
    assert list(book.parent.iterdir()) == [book] and "Summary" in books.values(book.read_bytes())


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--set", "Budgt=5"], 'Did you mean "Budget"?'),
        (["--set", "Budget"], "Setting=Value"),
        (["--time-limit", "0"], "must be above 0"),
        (["--time-limit", "nan"], "Time limit"),
        (["--solver", "cplex"], "auto, gurobi or highs"),
        (["-o", "out.xlsm"], "must end in .xlsx"),
        (["-o", "out.xlsx", "--in-place"], "not allowed with"),
    ],
)
def test_a_wrong_command_writes_nothing(flags, expected, book, xlopt_command, monkeypatch):
    monkeypatch.chdir(book.parent)
    ran = xlopt_command("solve", book, *flags)
    assert (ran.status, ran.out, list(book.parent.iterdir())) == (2, "", [book]) and expected in ran.err


def test_check_goes_through_every_workbook(book, tmp_path, xlopt_command):
    bad = books.save(shop(Segments=None), tmp_path / "bad.xlsx")
    ran = xlopt_command("check", bad, tmp_path / "gone.xlsx", book)
    assert ran.status == 2 and "bad.xlsx has 1 problem" in ran.err and "no file" in ran.err and book.name in ran.out


def test_conflicting_rules_are_named_with_their_cells(solver, tmp_path, xlopt_command):
    products = with_column(with_column(shop()["Products"], "Carry", "Must", "Must"), "Max price", 30, 30, 30)
    settings = [["Setting", "Value"], ["Budget", 1e6], ["Max products", 1]]
    ran = xlopt_command(
        "solve", books.save(shop(Products=products, Settings=settings), tmp_path / "b.xlsx"), "--solver", solver
    )
    assert ran.status == 3
    assert [line.strip() for line in ran.err.splitlines()[1:]] == [
        'Products!C2: Carry is Must for "Espresso".',
        'Products!C3: Carry is Must for "Filter".',
        "Settings!B3: Max products is 1.",
    ]


def test_a_fault_of_our_own_is_a_sentence(book, xlopt_command, monkeypatch):
    monkeypatch.delenv("XLOPT_DEBUG", raising=False)
    monkeypatch.setattr("xlopt.pipeline.stages.decide", None)
    ran = xlopt_command("solve", book)
    assert ran.status == 1 and "xlopt itself failed" in ran.err and "Traceback" not in ran.err


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_a_long_solve_shows_progress_and_ctrl_c_writes_the_best_plan(tmp_path):
    from bench import generators, tables

    path = books.save(tables.as_tables(generators.survey(30, 100, 0)), tmp_path / "survey.xlsx")
    command = [sys.executable, "-m", "xlopt", "solve", path, "--json", "--time-limit", "600"]
    restore = lambda: signal.signal(signal.SIGINT, signal.default_int_handler)  # noqa: E731
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=restore
    ) as process:
        next(line for line in process.stderr if "Best plan so far" in line and " 0.00;" not in line)
        process.send_signal(signal.SIGINT)
        found = json.loads(process.communicate()[0])
    assert (process.returncode, found["status"]) == (0, "interrupted") and 0 < found["profit"] < found["bound"]
    assert "The search was stopped" in books.values((tmp_path / "survey-solved.xlsx").read_bytes())["Summary"]["A3"]


def test_heavy_imports_stay_off_the_start_up_path(book):
    def loaded(*arguments):
        script = "import sys, atexit; atexit.register(lambda: print(*sys.modules)); from xlopt.cli import run; run()"
        return set(
            subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True).stdout.split()
        )

    assert xlopt.__version__ in loaded("--version") and not {"numpy", "openpyxl"} & loaded("--version")
    heavy = {"highspy", "gurobipy", "pandas", "xlwings", "distributed", "numba"}
    assert heavy & loaded("solve", book) == {"highspy"}
    assert "numba" not in loaded("solve", book, "--set", "Weeks to plan=1", "--set", "Compare=No")


@pytest.mark.parametrize(
    "empty", [["Segments"], ["Offers"], ["ReservationPrices", "Offers"], ["Segments", "ReservationPrices", "Offers"]]
)
def test_a_range_with_only_its_header_is_empty_not_an_error(empty, solver, tmp_path, xlopt_command):
    tables = {
        name: rows[:1] if name in empty else rows
        for name, rows in shop(Discounts=None, Products=None, Suppliers=None, Rebates=None).items()
    }
    flags = "--solver", solver, "--set", "Negotiation=Yes", "--set", "Search safety margins=Yes"
    ran = xlopt_command("solve", books.save(tables, tmp_path / "book.xlsx"), "--json", *flags)
    assert (ran.status, ran.json["status"], ran.json["profit"], ran.json["orders"]) == (0, "optimal", 0, [])


def test_piped_output_is_utf_8_whatever_the_code_page(tmp_path):
    """Python on Windows gives a pipe the encoding that the variable gives it here."""
    path = books.save(shop(), tmp_path / "Łódź 茶.xlsx")
    command = [sys.executable, "-m", "xlopt", "check", path, tmp_path / "Čaj.xlsx"]
    ran = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "Łódź 茶.xlsx is ready" in ran.stdout.decode() and "Čaj.xlsx" in ran.stderr.decode()

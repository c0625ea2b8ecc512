"""Batches, in local processes and on a real local Dask cluster."""

import json
import os
from pathlib import Path

import pytest

from tests.support import books
from tests.support.books import shop, with_column
from tests.support.dying import solve_or_die


@pytest.fixture(scope="module")
def cluster():
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with LocalCluster(
        n_workers=2, threads_per_worker=1, scheduler_kwargs={"allowed_failures": 0}, **options
    ) as running:
        yield running.scheduler_address


@pytest.fixture(params=["local", "dask"])
def batch(request, xlopt_command, tmp_path, monkeypatch):
    flags = ["--scheduler", request.getfixturevalue("cluster")] if request.param == "dask" else ["--jobs", 2]
    monkeypatch.chdir(tmp_path)  # the workers' folder is another, so relative paths mean nothing to them

    def run(*inputs, output="out"):
        ran = xlopt_command("batch", *inputs, "-o", output, *flags)
        overview = json.loads(Path(output, "overview.json").read_text())
        return ran, {Path(entry["input"]).as_posix(): entry for entry in overview["workbooks"]}

    return run


def test_each_workbook_has_its_own_row_and_file(batch):
    must = with_column(shop()["Products"], "Carry", "Must")
    inputs = {
        "in/north/plan.xlsx": shop(),
        "in/south/PLAN.xlsx": shop(Discounts=None),
        "in/damaged.xlsx": b"PK",
        "in/no plan.xlsx": shop(Products=must, Settings=[["Setting", "Value"], ["Budget", 0]]),
    }
    for path, book in (inputs | {"in/~$plan.xlsx": b"lock", "in/notes.txt": b""}).items():
        books.save(book, Path(path))
    ran, rows = batch("in", "in/north/plan.xlsx")
    assert ran.status == 3 and "damaged.xlsx" in ran.out and "no plan.xlsx" in ran.out and "4/4" in ran.err
    assert [rows[path]["exit_status"] for path in inputs] == [0, 0, 2, 3] and len(rows) == 4
    assert sorted(os.listdir("out")) == ["overview.json", "overview.xlsx", "plan-solved.xlsx", "south-PLAN-solved.xlsx"]
    solved = [row for row in rows.values() if row["output"]]
    assert solved[0]["profit"] > solved[1]["profit"]
    overview = books.values(Path("out/overview.xlsx").read_bytes())["Overview"]
    for row in solved:
        assert books.values(Path(row["output"]).read_bytes())["Summary"]["B6"] == pytest.approx(row["profit"])
    assert overview["C10"] == pytest.approx(sum(row["profit"] for row in solved))


@pytest.mark.parametrize("output", [".", "out"])
def test_a_rerun_skips_its_own_outputs(batch, output):
    books.save(shop(), Path("plan.xlsx"))
    for _ in range(2):
        ran, rows = batch(".", output=output)
        assert (ran.status, list(rows)) == (0, ["plan.xlsx"])


def test_a_dead_worker_fails_only_its_own_row(batch, monkeypatch):
    monkeypatch.setattr("xlopt.batch.workers.solve_bytes", solve_or_die)
    for name in ("a", "die", "y", "z"):
        books.save(shop(), Path(f"{name}.xlsx"))
    ran, rows = batch(".")
    assert ran.status == 1 and [row["exit_status"] for row in rows.values()] == [0, 1, 0, 0]
    assert "worker died" in rows["die.xlsx"]["problems"][0]["message"]


def test_the_overview_never_replaces_a_workbook_of_the_users(tmp_path, xlopt_command):
    path = books.save(shop(), tmp_path / "overview.xlsx")
    before = path.read_bytes()
    assert xlopt_command("batch", tmp_path, "-o", tmp_path).status == 2 and path.read_bytes() == before

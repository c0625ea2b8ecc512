"""Batches, in local processes and on a real local Dask cluster."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from bench import generators
from bench.tables import as_tables

from tests.support import books
from tests.support.books import shop, with_column
from tests.support.dying import solve_or_die
from xlopt.batch.workers import LocalWorkers
from xlopt.optimize import cores
from xlopt.optimize.solvers.gurobi import Gurobi
from xlopt.optimize.solvers.highs import Highs

CLUSTER = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
CLUSTER |= {"scheduler_kwargs": {"allowed_failures": 0}}


@pytest.fixture(scope="module")
def cluster():
    from distributed import LocalCluster

    with LocalCluster(n_workers=2, threads_per_worker=1, **CLUSTER) as running:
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


def test_a_workbook_that_kills_its_dask_worker_spares_the_others_on_it(tmp_path, xlopt_command, monkeypatch):
    from distributed import LocalCluster

    monkeypatch.setattr("xlopt.batch.workers.solve_bytes", solve_or_die)
    paths = [books.save(shop(), tmp_path / f"{name}.xlsx") for name in ("die", "slow")]
    with LocalCluster(n_workers=1, threads_per_worker=2, **CLUSTER) as running:
        xlopt_command("batch", *paths, "-o", tmp_path / "out", "--scheduler", running.scheduler_address)
    overview = json.loads((tmp_path / "out" / "overview.json").read_text())
    assert [row["exit_status"] for row in overview["workbooks"]] == [1, 0]


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGTERM", "SIGKILL"])
@pytest.mark.sampled(1)
def test_no_worker_outlives_a_batch_that_is_stopped(tmp_path, how):
    books.save(shop(), tmp_path / "a.xlsx")
    for name in "bc":
        books.save(as_tables(generators.survey(30, 200, 0)), tmp_path / f"{name}.xlsx")
    command = [sys.executable, "-m", "xlopt", "batch", ".", "-o", "out", "--jobs", "2", "--time-limit", "300"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, bufsize=0) as batch:
        shown = b""
        while b"1/3" not in shown and batch.poll() is None:
            shown += batch.stderr.read(100)
        workers = psutil.Process(batch.pid).children()
        batch.send_signal(getattr(signal, how))
        _, alive = psutil.wait_procs(workers, timeout=10)
        alive = [worker for worker in alive if worker.status() != psutil.STATUS_ZOMBIE]
        for worker in alive:
            worker.kill()
    assert len(workers) >= 2 and not alive
    if how != "SIGKILL":
        overview = json.loads((tmp_path / "out" / "overview.json").read_text())
        assert (batch.returncode, [row["exit_status"] for row in overview["workbooks"]]) == (1, [0, 1, 1])


def test_jobs_and_threads_follow_the_cores_that_may_be_used(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: set(range(8)), raising=False)
    monkeypatch.setattr(cores, "_GROUPS", tmp_path)
    monkeypatch.setattr(cores, "_MEMBERSHIP", tmp_path / "membership")
    assert LocalWorkers(None, books=100).count == 8
    files = {"membership": "0::/ci/job", "ci/job/cpu.max": "max 100000", "ci/cpu.max": "250000 100000"}
    for name, text in files.items():
        books.save(text.encode(), tmp_path / name)
    assert LocalWorkers(None, books=100).count == 3
    for name, text in {"cpu/cpu.cfs_quota_us": "100000", "cpu/cpu.cfs_period_us": "100000"}.items():
        books.save(text.encode(), tmp_path / name)
    assert LocalWorkers(None, books=100).count == Highs()._cores == Gurobi()._environment.getParam("Threads") == 1

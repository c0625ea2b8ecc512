"""The routes of a real server on loopback."""

import io
import signal
import stat
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import unquote

import openpyxl
import psutil
import pytest

from tests.support.books import as_bytes, save, shop
from tests.support.sales import sales
from tests.support.server import endless, serving
from tests.support.untidy import changed
from xlopt.forms.templates import TEMPLATES, built_file
from xlopt.optimize.cores import usable_cores

posix = pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")


def sheets_of(response):
    return openpyxl.load_workbook(io.BytesIO(response.content))


def test_a_workbook_gets_the_result_of_the_command(server, xlopt_command, tmp_path):
    job = server.send_file(as_bytes(shop()))
    status, expected = server.ended(job), xlopt_command("solve", save(shop(), tmp_path / "plan.xlsx"), "--json").json
    varying = dict.fromkeys(("seconds", "total_seconds", "output"))
    assert status["state"] == "done" and status["result"] | varying == expected | varying
    assert sheets_of(server.get(f"{job}/workbook")).sheetnames == openpyxl.load_workbook(expected["output"]).sheetnames
    assert server.delete(job).status_code == 204
    assert {server.get(job).status_code, server.get(f"{job}/workbook").status_code} == {404}
    assert {server.post(f"{job}/stop").status_code, server.delete(job).status_code} == {404}


def test_templates_are_the_built_ones_and_nothing_else_is_served(server):
    for name in TEMPLATES:
        assert server.get(f"/templates/{name}").content == built_file(f"{name}.xlsx").read_bytes()
    assert {server.get(f"/templates/{name}").status_code for name in ("xlopt.xlam", "..%2Fpyproject.toml")} == {404}
    assert server.get("/jobs").status_code == 405


def test_auto_is_highs_without_a_licence_of_ones_own(server):
    result = server.ended(server.send_file(as_bytes(shop(Settings=None))))["result"]
    assert (result["solver"], result["licence_note"]) == ("highs", None) and "licence" in result["solver_reason"]


def test_a_csv_is_estimated_for_the_periods_asked(server):
    data, markets = sales(stores=("North",)).to_csv(index=False).encode(), []
    for periods in ("1", "4"):
        job = server.send_file(data, "till.csv", periods=periods)
        result, download = server.ended(job)["result"], server.get(f"{job}/workbook")
        assert result["fit"]["verdict"] and "notes" in result
        assert 'filename="till-plan.xlsx"' in download.headers["content-disposition"]
        cells = [cell for row in sheets_of(download)["Segments"].values for cell in row]
        markets.append(sum(cell for cell in cells if isinstance(cell, int)))
    assert markets[1] == pytest.approx(4 * markets[0], rel=0.02)


@pytest.mark.parametrize(("name", "data"), [("a.xlsx", b""), ("a.xlsx", b"PK\x03\x04junk"), ("a.csv", b"x,y\n1,2\n")])
def test_a_bad_file_is_a_failed_job(server, name, data):
    status = server.ended(job := server.send_file(data, name))
    assert (status["state"], status["result"]["status"]) == ("failed", "invalid")
    assert server.get(f"{job}/workbook").status_code == 409


def test_names_and_labels_stay_text(server):
    label, name = '<img src=x onerror="alert(1)">', "../; é'<b>\u202e.xlsx"
    tables = {
        key: [[label if cell == "Espresso" else cell for cell in row] for row in rows] for key, rows in shop().items()
    }
    server.ended(job := server.send_file(as_bytes(tables), name))
    page, header = server.get(f"{job}/page").text, server.get(f"{job}/workbook").headers["content-disposition"]
    assert "&lt;img src=x" in page and "<img" not in page
    assert header.count(";") == 2 and unquote(header.partition("UTF-8''")[2]) == "; é'<b>-solved.xlsx"


@pytest.mark.parametrize("at_once", [True, False])
def test_a_stop_keeps_the_best_plan_and_the_time_limit_is_lowered(server, at_once):
    job = server.send_file(endless())
    if not at_once:
        server.searching(job)
    assert server.post(f"{job}/stop").status_code == 200
    status = server.ended(job)
    assert (status["state"], status["result"]["status"]) == ("done", "interrupted") and status["result"]["profit"] > 0
    (note,) = [note for note in status["result"]["notes"] if "lowered from 99,999 to 300" in note["message"]]
    assert (note["sheet"], note["cell"]) == ("Settings", "B2")
    assert "Summary" in sheets_of(server.get(f"{job}/workbook")).sheetnames


@posix
def test_twenty_at_once_get_their_own_answers_while_a_worker_is_killed(tmp_path, xlopt_command):
    files = [as_bytes(changed(Segments={"B2": 1000 + 50 * at})) for at in range(20)]
    expected = [xlopt_command("solve", save(file, tmp_path / "in.xlsx"), "--json").json["profit"] for file in files]
    with serving(tmp_path) as server, ThreadPoolExecutor(20) as threads:
        server.searching(victim := server.send_file(endless()))
        (worker,) = server.workers()
        jobs = list(threads.map(server.send_file, files))
        worker.kill()
        assert [server.ended(job)["result"]["profit"] for job in jobs] == expected and len(set(expected)) == 20
        assert "worker died" in server.ended(victim)["result"]["problems"][0]["message"]
        assert len(server.workers()) <= usable_cores()
        # One that dies while idle costs no job.
        for idle in server.workers():
            idle.kill()
        while server.workers():
            time.sleep(0.05)
        assert server.ended(server.send_file(files[0]))["result"]["profit"] == expected[0]


@posix
def test_a_hung_worker_is_killed(tmp_path):
    with serving(tmp_path, silence=4) as server:
        server.searching(job := server.send_file(endless()))
        server.workers()[0].suspend()
        assert "stopped answering" in server.ended(job)["result"]["problems"][0]["message"]
        assert not server.workers()


def test_work_that_lives_but_never_ends_is_killed_and_results_expire(tmp_path):
    with serving(tmp_path, reading_seconds=0.01, kept_seconds=2) as server:
        job = server.send_file(endless())
        assert "stopped answering" in server.ended(job)["result"]["problems"][0]["message"]
        assert "no such job" in server.until(job, lambda status: "error" in status)["error"]


def test_a_full_queue_refuses_until_a_job_is_deleted(tmp_path):
    with serving(tmp_path, waiting=1) as server:
        running, waiting = (server.send_file(endless()) for _ in range(2))
        assert server.get(waiting).json()["state"] == "queued"
        refused = server.post("/jobs", files={"workbook": ("a.xlsx", b"x")})
        assert refused.status_code == 503 and "busy" in refused.json()["error"]
        server.delete(waiting), server.delete(running)
        assert server.ended(server.send_file(as_bytes(shop())))["state"] == "done"


@pytest.mark.skipif(sys.platform != "linux", reason="it looks into /proc")
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, 9])
@pytest.mark.sampled(1)
def test_files_are_private_and_nothing_outlives_the_server(tmp_path, how):
    with serving(tmp_path) as server:
        server.searching(server.send_file(endless()))
        held = [fd for fd in Path(f"/proc/{server.process.pid}/fd").iterdir() if str(tmp_path) in str(fd.resolve())]
        assert [stat.S_IMODE(fd.stat().st_mode) for fd in held] == [0o600]
        workers = server.workers()
        server.process.send_signal(how)
        assert server.process.wait(30) == (-9 if how == 9 else 0)
    _, alive = psutil.wait_procs(workers, timeout=3)
    assert workers and not [worker for worker in alive if worker.status() != "zombie"] and not list(tmp_path.iterdir())


def test_jobs_run_on_dask_and_can_be_stopped_and_deleted_there(tmp_path):
    from distributed import LocalCluster

    quiet = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, **quiet) as cluster,
        serving(tmp_path, "--scheduler", cluster.scheduler_address) as server,
    ):
        server.searching(deleted := server.send_file(endless()))
        server.delete(deleted)
        server.searching(job := server.send_file(endless()))
        assert not server.workers()
        server.post(f"{job}/stop")
        assert server.ended(job)["result"]["status"] == "interrupted"

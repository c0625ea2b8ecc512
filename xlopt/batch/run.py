"""Run a batch from its inputs to its overview."""

import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from tqdm import tqdm

from xlopt.batch.inputs import OVERVIEW, plan_batch
from xlopt.batch.overview import Entry, problems_of, write_overview
from xlopt.batch.work import Done
from xlopt.batch.workers import DaskWorkers, LocalWorkers, Workers, as_they_end
from xlopt.errors import InputError, XloptError, as_xlopt_error
from xlopt.pipeline.book import Book
from xlopt.tables.source import CellValue
from xlopt.workbook.file.package import read_file
from xlopt.workbook.file.saving import check_writable, write_whole
from xlopt.workbook.ownership import our_sheets


def run_batch(
    inputs: Sequence[Path], folder: Path, overrides: dict[str, CellValue], jobs: int | None, scheduler: str | None
) -> int:
    """Solve the workbooks into the folder, write an overview, and return the highest exit status among them."""
    targets = plan_batch(inputs, folder)
    if not targets:
        raise InputError(f"There is no workbook to solve in {', '.join(map(str, inputs))}.")
    _check_folder(folder)
    entries = {path: _entry(path, None, Done.failed(XloptError("The batch was stopped first."))) for path in targets}
    workers: Workers = DaskWorkers(scheduler, jobs) if scheduler else LocalWorkers(jobs, len(targets))
    bar = tqdm(total=len(targets), unit="workbook", file=sys.stderr)
    with ThreadPoolExecutor(workers.count) as threads, closing(workers), bar:
        running = {threads.submit(_solve_one, workers, path, targets[path], overrides): path for path in targets}
        with suppress(KeyboardInterrupt), _sigterm_as_ctrl_c():
            for future in as_they_end(running):
                entry = entries[running[future]] = future.result()
                if entry["exit_status"]:
                    bar.write("\n  ".join([f"{entry['input']} failed:", *problems_of(entry)[:10]]), sys.stderr)
                bar.update()
        threads.shutdown(wait=False, cancel_futures=True)
    overview = write_overview(folder, list(entries.values()))
    failed = [entry for entry in entries.values() if entry["exit_status"]]
    print(f"Solved {len(entries) - len(failed)} of {len(entries)}. The overview is in {overview}.")
    for entry in failed:
        print(f"Failed: {entry['input']}")
    return max(int(entry["exit_status"]) for entry in entries.values())


@contextmanager
def _sigterm_as_ctrl_c() -> Iterator[None]:
    """Treat SIGTERM as Ctrl-C.

    CI cancels a job that way. The workers are then ended, and the overview is still written.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _check_folder(folder: Path) -> None:
    overview = folder / f"{OVERVIEW}.xlsx"
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the results.")
    check_writable(overview)
    if overview.exists() and our_sheets(Book.load(overview).source()) != ["Overview"]:
        raise InputError(
            f"{overview} is a workbook of your own, and the overview would replace it. Name another folder."
        )


def _solve_one(workers: Workers, path: Path, target: Path, overrides: dict[str, CellValue]) -> Entry:
    try:
        done = workers.solve(path.name, read_file(path), overrides)
        if done.solved:
            write_whole(target, done.solved)
    except Exception as error:
        done = Done.failed(as_xlopt_error(error))
    return _entry(path, target if done.solved else None, done)


def _entry(path: Path, target: Path | None, done: Done) -> Entry:
    return {"input": str(path), "output": target and str(target), "exit_status": done.exit_status, **done.result}

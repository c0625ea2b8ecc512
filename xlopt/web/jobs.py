"""The queue of jobs, and what is kept of each."""

import io
import json
import secrets
import threading
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO

from xlopt.batch.watch import Watch
from xlopt.batch.work import Done
from xlopt.batch.workers import Workers
from xlopt.errors import Fault, as_xlopt_error
from xlopt.exports.given import GivenFile
from xlopt.report.sheets.summary import problems_sheet
from xlopt.report.words import counted
from xlopt.web.limits import Limits
from xlopt.web.markup import as_html
from xlopt.web.store import Gone, Store
from xlopt.web.upload import Upload
from xlopt.web.work import work_on

_SWEEP = 1.0  # seconds between looks for jobs that have expired
_TITLES = {1: "There is no plan", 2: "The input has problems", 3: "The rules allow no plan"}


class Full(Exception):
    """The server takes no more for now."""


@dataclass
class Job:
    """A job is one upload and the work on it.

    Once it has ended, its store has a "result" and a "page", and a "workbook" and "orders" if it is done.
    """

    upload: Upload
    watch: Watch
    store: Store = field(default_factory=Store)
    id: str = field(default_factory=lambda: secrets.token_urlsafe(24))
    state: str = "queued"
    ended: float | None = None
    orders: str = ""  # what its download of orders holds, in words
    headers: Mapping[str, list[str]] = field(default_factory=dict)  # of its exports, by their ranges


class Jobs:
    """This queues jobs for the workers, and keeps each result until it expires or is deleted."""

    def __init__(self, workers: Workers, limits: Limits) -> None:
        self._workers = workers
        self.limits = limits
        self._jobs: dict[str, Job] = {}  # in the order in which they came
        self._arriving = 0
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._threads = ThreadPoolExecutor(workers.count)
        threading.Thread(target=self._sweep, daemon=True).start()

    @contextmanager
    def place(self) -> Iterator[None]:
        """Hold a place in the queue while an upload arrives, so that a full server can refuse it unread."""
        with self._lock:
            jobs = self._jobs.values()
            limits = self.limits
            if self._arriving + sum(job.ended is None for job in jobs) >= self._workers.count + limits.waiting:
                raise Full(f"The server is busy, with {limits.waiting} files waiting. Try again in a few minutes.")
            if len(jobs) >= limits.kept_jobs or sum(job.store.size for job in jobs) >= limits.kept_bytes:
                raise Full("The server holds as many results as it can. Try again later, when some have been deleted.")
            self._arriving += 1
        try:
            yield
        finally:
            with self._lock:
                self._arriving -= 1

    def add(self, upload: Upload, first: IO[bytes], others: Mapping[str, IO[bytes]]) -> Job:
        """Queue an upload with its `first` file, and the `others` by their ranges."""
        job = Job(upload, Watch(self.limits.reading_seconds, "Starting"))
        for name, file in {"upload": first, **others}.items():
            job.store.put(name, file)
        with self._lock:
            self._jobs[job.id] = job
            self._threads.submit(self._run, job)
        return job

    def find(self, key: str) -> Job | None:
        return self._jobs.get(key)

    def progress(self, job: Job) -> str:
        if job.state != "queued":
            return job.watch.progress if job.state == "running" else "Finished"
        with self._lock:
            queued = [other for other in self._jobs.values() if other.state == "queued"]
        ahead = next((at for at, other in enumerate(queued) if other is job), 0)
        return f"Waiting behind {counted(ahead, 'other file')}" if ahead else "Waiting, and next in line"

    def delete(self, job: Job) -> None:
        with self._lock:
            self._jobs.pop(job.id, None)
        job.watch.abandon.set()
        job.store.close()

    def close(self) -> None:
        self._closed.set()
        for job in list(self._jobs.values()):
            self.delete(job)
        self._threads.shutdown(cancel_futures=True)
        self._workers.close()

    def _run(self, job: Job) -> None:
        job.state = "running"
        try:
            self._keep(job, self._worked_on(job))
        except (Gone, OSError):  # it was deleted, or the disk is full
            self.delete(job)

    def _worked_on(self, job: Job) -> Done:
        others = tuple(GivenFile(each, name, job.store.read(each)) for each, name in job.upload.others.items())
        arguments = job.upload, job.store.read("upload"), others, self.limits.time_limit, self._workers.cores
        try:
            return self._workers.run(work_on, arguments, job.watch)
        except Exception as error:
            return Done.failed(as_xlopt_error(error))

    def _keep(self, job: Job, done: Done) -> None:
        problems = [Fault(**fault) for fault in done.result.get("problems", [])]
        page = done.page or as_html([problems_sheet(_TITLES[done.exit_status], problems, "start again")])
        job.store.put("result", io.BytesIO(json.dumps(done.result).encode()))
        job.store.put("page", io.BytesIO(page.encode(errors="replace")))
        job.store.put("workbook", io.BytesIO(done.solved or b""))
        job.store.put("orders", io.BytesIO(done.orders.data if done.orders else b""))
        job.orders = done.orders.contents if done.orders else ""
        job.headers = done.headers
        job.ended = time.time()
        job.state = "failed" if done.exit_status else "done"

    def _sweep(self) -> None:
        while not self._closed.wait(_SWEEP):
            for job in list(self._jobs.values()):
                if job.ended and time.time() - job.ended > self.limits.kept_seconds:
                    self.delete(job)

"""Where the work runs. On both kinds, a worker that dies takes only its own workbook with it."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from typing import TypeVar

from xlopt.batch.cluster import run_watched
from xlopt.batch.process import ABANDONED, DIED, Work, WorkerProcess
from xlopt.batch.watch import Watch
from xlopt.batch.work import Done, solve_bytes
from xlopt.errors import InputError, XloptError
from xlopt.optimize.cores import usable_cores
from xlopt.tables.source import CellValue

_Ended = TypeVar("_Ended")


def as_they_end(futures: Iterable[Future[_Ended]]) -> Iterator[Future[_Ended]]:
    """Yield the futures as they end. It waits briefly each time, as Windows delivers Ctrl-C only between waits."""
    pending = set(futures)
    while pending:
        ended, pending = wait(pending, timeout=0.2, return_when=FIRST_COMPLETED)
        yield from ended


class Workers(ABC):
    """Workers do work in other processes. `run` and `solve` block, and are called from up to `count` threads."""

    count: int
    cores: int  # for each piece of work

    @abstractmethod
    def run(self, work: Work, arguments: tuple[object, ...], watch: Watch | None = None) -> Done:
        """Do the work, and return its result. With a watch, the work is given a Line after its arguments."""

    @abstractmethod
    def close(self) -> None: ...

    def solve(self, name: str, data: bytes, overrides: dict[str, CellValue]) -> Done:
        return self.run(solve_bytes, (name, data, overrides, self.cores))


class LocalWorkers(Workers):
    """These workers are processes on this computer, which are started as needed and used again."""

    def __init__(self, jobs: int | None, books: int) -> None:
        cores = usable_cores()
        self.count = min(jobs or cores, books)
        self.cores = max(1, cores // self.count)
        self._idle = list[WorkerProcess]()
        self._busy = set[WorkerProcess]()
        self._lock = threading.Lock()
        self._closed = False

    def run(self, work: Work, arguments: tuple[object, ...], watch: Watch | None = None) -> Done:
        while True:
            with self._lock:  # so that no process starts after `close` has ended the others
                if self._closed or (watch and watch.abandon.is_set()):
                    return Done.failed(XloptError(ABANDONED))
                fresh = not self._idle
                process = WorkerProcess() if fresh else self._idle.pop()
                self._busy.add(process)
            done = process.run(work, arguments, watch)
            with self._lock:
                self._busy.remove(process)
                if process.alive:
                    self._idle.append(process)
            if fresh or process.took_the_work:  # or else it had died while it was idle
                return done

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in (*self._idle, *self._busy):
                process.kill()


class DaskWorkers(Workers):
    """These workers are those of the Dask cluster whose scheduler is at `address`."""

    cores = 1

    def __init__(self, address: str, jobs: int | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError('--scheduler needs Dask. Install xlopt with its extra: pip install ".[dask]"') from None
        try:
            self._client = Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise XloptError(f"No Dask scheduler answers at {address}. Check the address, and that it runs.") from error
        self.count = jobs or max(1, sum(self._client.nthreads().values()))
        self._places = threading.Semaphore(self.count)
        self._claiming = threading.Lock()

    def run(self, work: Work, arguments: tuple[object, ...], watch: Watch | None = None) -> Done:
        """A worker that dies fails all that it was running. So each of those is tried again, alone."""
        from distributed import KilledWorker

        for places in sorted({1, self.count}):
            try:
                with self._taking(places):
                    if watch:
                        return run_watched(self._client, work, arguments, watch)
                    done: Done = self._client.submit(work, *arguments, pure=False).result()
                return done
            except KilledWorker:
                continue
            except Exception as error:
                message = f"The cluster could not run this ({error!r}). Is the same xlopt on every worker?"
                return Done.failed(XloptError(message))
        return Done.failed(XloptError(DIED))

    @contextmanager
    def _taking(self, places: int) -> Iterator[None]:
        with self._claiming:
            for _ in range(places):
                self._places.acquire()
        try:
            yield
        finally:
            self._places.release(places)

    def close(self) -> None:
        self._client.close()

"""Where the work runs. On both kinds, a worker that dies takes only its own workbook with it."""

import multiprocessing
import os
import queue
import signal
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, Protocol

from xlopt.batch.work import Done, solve_bytes
from xlopt.errors import InputError, XloptError

_DIED = "The worker died while solving this workbook, perhaps for lack of memory. Try it alone with xlopt solve."


class Workers(Protocol):
    """`solve` blocks, and is called from up to `count` threads."""

    count: int

    def solve(self, name: str, data: bytes, overrides: dict[str, Any]) -> Done: ...

    def close(self) -> None: ...


def _ignore_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


class LocalWorkers:
    """A pool of one process for each job, since a pool fails all of its work when any of its processes dies."""

    def __init__(self, jobs: int | None, books: int) -> None:
        cores = os.cpu_count() or 1
        self.count = min(jobs or cores, books)
        self._cores = max(1, cores // self.count)
        self._idle: queue.SimpleQueue[ProcessPoolExecutor] = queue.SimpleQueue()
        self._others = set(multiprocessing.active_children())

    def solve(self, name: str, data: bytes, overrides: dict[str, Any]) -> Done:
        try:
            pool = self._idle.get_nowait()
        except queue.Empty:
            pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _ignore_ctrl_c)
        try:
            done = pool.submit(solve_bytes, name, data, overrides, self._cores).result()
        except BrokenProcessPool:
            return Done.failed(XloptError(_DIED))
        self._idle.put(pool)
        return done

    def close(self) -> None:
        for process in set(multiprocessing.active_children()) - self._others:
            process.terminate()
        while not self._idle.empty():
            self._idle.get().shutdown()


class DaskWorkers:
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

    def solve(self, name: str, data: bytes, overrides: dict[str, Any]) -> Done:
        from distributed import KilledWorker

        try:
            done: Done = self._client.submit(solve_bytes, name, data, overrides, 1, pure=False).result()
        except KilledWorker:
            return Done.failed(XloptError(_DIED))
        except Exception as error:
            return Done.failed(
                XloptError(f"The cluster could not run this ({error!r}). Is the same xlopt on every worker?")
            )
        return done

    def close(self) -> None:
        self._client.close()

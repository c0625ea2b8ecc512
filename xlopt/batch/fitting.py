"""A shop's categories, fitted side by side on the workers."""

import pickle
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING

from xlopt.batch.work import Done
from xlopt.batch.workers import DaskWorkers, LocalWorkers, Workers, as_they_end
from xlopt.errors import XloptError
from xlopt.optimize.cores import usable_cores

if TYPE_CHECKING:
    from xlopt.demand.customers.estimate import Fitted
    from xlopt.demand.history import Sales

_WORTH_A_PROCESS = 15_000  # rows of sales. Fewer are fitted in about the time that workers take to start.


def _fit_bytes(position: int, job: bytes) -> Done:
    """The job comes pickled, since Dask would take its records apart."""
    from xlopt.demand.customers.estimate import fitted

    return Done(0, {"fitted": fitted(position, pickle.loads(job))})


@dataclass(frozen=True)
class SideBySide:
    """It fits on so many processes here, or on the Dask cluster of a `scheduler`."""

    jobs: int | None = None
    scheduler: str | None = None

    def __call__(self, fit_jobs: Sequence["Sales"]) -> Iterator["Fitted"]:
        from xlopt.demand.customers.estimate import in_turn  # it loads SciPy

        if self.scheduler:
            return _on(DaskWorkers(self.scheduler, self.jobs), fit_jobs)
        is_small = self.jobs is None and sum(len(job) for job in fit_jobs) < _WORTH_A_PROCESS
        if is_small or (self.jobs or usable_cores()) == 1:
            return in_turn(fit_jobs)
        return _on(LocalWorkers(self.jobs, len(fit_jobs)), fit_jobs)


def _on(workers: Workers, fit_jobs: Sequence["Sales"]) -> Iterator["Fitted"]:
    from xlopt.demand.customers.estimate import Fitted

    def run(position: int) -> Done:
        return workers.run(_fit_bytes, (position, pickle.dumps(fit_jobs[position])))

    failures = []
    threads = ThreadPoolExecutor(workers.count)
    try:
        with closing(workers):
            running = {threads.submit(run, position): position for position in range(len(fit_jobs))}
            for future in as_they_end(running):
                done = future.result()
                failures += [done] if done.exit_status else []
                yield done.result.get("fitted") or Fitted(running[future], None, "the worker that had it failed")
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
    if len(failures) == len(fit_jobs):  # then the fault is not the categories'
        raise XloptError(f"No category could be fitted on the workers. {failures[0].result['problems'][0]['message']}")

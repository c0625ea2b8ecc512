"""Watched work on a Dask cluster. It runs in a process beside the Dask worker, whose threads cannot be stopped."""

import secrets
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TYPE_CHECKING

from xlopt.batch.process import ABANDONED, HUNG, Work, WorkerProcess
from xlopt.batch.watch import Watch
from xlopt.batch.work import Done
from xlopt.errors import XloptError

if TYPE_CHECKING:
    from distributed import Client

_POLL = 0.3  # seconds between messages through the scheduler
_NO_ORDERS = 5  # seconds. If its orders are gone for so long, the work was abandoned.
_SILENCE = 600.0  # seconds without word of the work, which may be waiting behind other people's on the cluster


def run_watched(client: "Client", work: Work, arguments: tuple[object, ...], watch: Watch) -> Done:
    """Run work on the cluster and wait for it, passing its progress to the watch and the watch's orders to it."""
    from distributed import Variable

    key = f"xlopt-{secrets.token_hex(16)}"
    orders = Variable(f"{key}-orders", client)
    news = Variable(f"{key}-news", client)
    orders.set("go")
    news.set([0, watch.progress])
    future = client.submit(_beside_the_worker, key, work, arguments, watch.seconds, key=key)
    try:
        last = 0
        heard = time.monotonic()
        while not future.done():
            if watch.abandon.wait(_POLL):
                return Done.failed(XloptError(ABANDONED))
            orders.set("stop" if watch.stop.is_set() else "go")
            beat, watch.progress = news.get(timeout=_NO_ORDERS)
            if beat != last:
                last = beat
                heard = time.monotonic()
            if time.monotonic() - heard > _SILENCE:
                return Done.failed(XloptError(HUNG))
        done: Done = future.result()
        return done
    finally:
        for end in (orders.delete, news.delete, future.cancel):
            with suppress(Exception):  # the scheduler may be gone
                end()


def _beside_the_worker(key: str, work: Work, arguments: tuple[object, ...], seconds: float) -> Done:
    from distributed import Variable, get_client

    orders = Variable(f"{key}-orders", get_client())
    news = Variable(f"{key}-news", get_client())
    process = WorkerProcess()
    watch = Watch(seconds, "Starting")
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(process.run, work, arguments, watch)
        beat = 0
        try:
            while not wait([running], _POLL).done:
                if orders.get(timeout=_NO_ORDERS) == "stop":
                    watch.stop.set()
                beat += 1
                news.set([beat, watch.progress])
            return running.result()
        finally:
            process.kill()

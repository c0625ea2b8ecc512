"""A long solve has a thread of its own, so that the time limit and Ctrl-C hold when the solver is slow to notice."""

import atexit
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

_POLL = 0.2  # seconds. Windows delivers Ctrl-C only between waits.

_stragglers: list[threading.Thread] = []  # told to stop, and yet to notice


def run_aside(work: Callable[[], object], stop: Callable[[], object], patience: float, wait: bool = False) -> bool:
    """Do the work on a thread, and say whether it ended within `patience` seconds.

    If not, or on Ctrl-C, it is told to stop. It is then left to do so, unless `wait` is set.
    """
    done = threading.Event()
    errors = list[BaseException]()

    def run() -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    thread = threading.Thread(target=run, daemon=True)
    deadline = time.monotonic() + patience
    try:
        thread.start()
        while not done.wait(min(_POLL, deadline - time.monotonic())) and time.monotonic() < deadline:
            pass
    finally:
        left = thread.is_alive() and not done.is_set()
        if left:
            stop()
            while wait and not done.wait(_POLL):
                stop()  # it may not have begun when it was first told
            _stragglers[:] = [*(other for other in _stragglers if other.is_alive()), thread]
    if errors and not left:
        raise errors[0]
    return not left


@atexit.register
def _wait() -> None:
    """Wait for solvers that are still running, since the interpreter would crash if it shut down under one."""
    for thread in _stragglers:
        thread.join()


def leave(status: int) -> NoReturn:
    """End the process now, without waiting for solvers that have yet to notice that they should stop."""
    if any(thread.is_alive() for thread in _stragglers):
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
        os._exit(status)
    sys.exit(status)

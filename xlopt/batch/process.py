"""One worker process, which does one piece of work at a time.

It is a plain subprocess, since Dask's workers may not start a multiprocessing one.
"""

import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from xlopt.batch.watch import Watch
from xlopt.batch.work import Done
from xlopt.errors import XloptError

DIED = "The worker died while solving this workbook, perhaps for lack of memory. Try it alone with xlopt solve."
HUNG = "The worker stopped answering, and was ended. Try again, or solve this workbook with xlopt solve."
ABANDONED = "The work was stopped first."
POLL = 0.1  # seconds
_SILENCE = 30.0  # seconds without a sign of life. No step of a library holds a living process up for so long.
_SECRETS = ("XLOPT_PASSWORD",)

Work = Callable[..., Done]


class WorkerProcess:
    """This starts a worker process, and hands it one piece of work at a time."""

    def __init__(self) -> None:
        environment = {name: value for name, value in os.environ.items() if name not in _SECRETS}
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, sys.path))
        command = [sys.executable, "-P", "-m", "xlopt.batch.child"]
        # In a session of its own, a Ctrl-C in the terminal reaches only the parent.
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment, start_new_session=True)
        self._outbox: queue.SimpleQueue[tuple[str, bytes | None] | None] = queue.SimpleQueue()
        self._inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self.took_the_work = False
        for job in (self._send, self._receive):  # a pipe to a frozen process blocks
            threading.Thread(target=job, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(self, work: Work, arguments: tuple[object, ...], watch: Watch | None) -> Done:
        """Have the process do the work, and wait for its result.

        With a watch, the work is given a Line after its arguments, and is killed if it hangs.
        """
        self.took_the_work = False
        self._outbox.put(("work", pickle.dumps((work, arguments, watch is not None))))
        watch = watch or Watch(math.inf)
        stopped = False
        # Counted in waits, so that a computer that has slept does not take its workers for hung.
        silence = 0.0
        patience = watch.seconds
        while not watch.abandon.is_set():
            if watch.stop.is_set() and not stopped:
                stopped = True
                self._outbox.put(("stop", None))
            began = time.monotonic()
            try:
                kind, content = self._inbox.get(timeout=POLL)
                silence = 0.0
            except queue.Empty:
                kind = "silence"
                content = None
                silence = silence + POLL
            patience = content if kind == "allow" else patience - min(time.monotonic() - began, 2 * POLL)
            self.took_the_work |= kind == "taken"
            if kind == "progress":
                watch.progress = content
            if kind == "done":
                done: Done = content
                return done
            if kind == "ended" or patience < 0 or (silence > _SILENCE and math.isfinite(watch.seconds)):
                self.kill()
                return Done.failed(XloptError(DIED if kind == "ended" else HUNG))
        self.kill()
        return Done.failed(XloptError(ABANDONED))

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._outbox.put(None)

    def _send(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as stream:
            while message := self._outbox.get():
                pickle.dump(message, stream)
                stream.flush()

    def _receive(self) -> None:
        assert self._process.stdout
        with suppress(Exception), self._process.stdout as stream:  # a dying process may leave half a message
            while True:
                kind, content = pickle.load(stream)
                if kind != "alive" or self._inbox.empty():  # or an idle worker's would pile up
                    self._inbox.put((kind, content))
        self._inbox.put(("ended", None))

"""The program of a worker process. Pickles come in on standard input and go out on standard output."""

import os
import pickle
import queue
import signal
import threading
import time
from typing import BinaryIO

from xlopt.batch.watch import Line

BEAT = 1.0  # seconds between signs of life


class _Outbox:
    """One thread writes, so that an interrupt never leaves half a message."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._waiting = queue.SimpleQueue[tuple[str, object]]()

    def send(self, kind: str, content: object) -> None:
        self._waiting.put((kind, content))

    def deliver(self) -> None:
        try:
            while True:
                pickle.dump(self._waiting.get(), self._stream)
                self._stream.flush()
        finally:
            os._exit(1)

    def beat(self) -> None:
        while True:
            self.send("alive", None)
            time.sleep(BEAT)


def _listen(stream: BinaryIO, outbox: _Outbox, tasks: "queue.SimpleQueue[tuple[bytes, Line]]") -> None:
    """However the parent ends, the pipe closes, and this process ends with it."""
    line = Line(outbox.send)
    try:
        while True:
            kind, content = pickle.load(stream)
            if kind == "stop":
                line.stop()
            else:
                outbox.send("taken", None)
                line = Line(outbox.send)
                tasks.put((content, line))
    finally:
        os._exit(1)


def _take_the_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Take standard input and output for the messages alone, and return them.

    Libraries must not have them: solvers print, and on Windows loading one waits for a read of standard input
    to end.
    """
    inward = os.fdopen(os.dup(0), "rb")
    outward = os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    return inward, outward


def _done(task: bytes, line: Line) -> object:
    work, arguments, wants_line = pickle.loads(task)
    return work(*arguments, line) if wants_line else work(*arguments)


def main() -> None:
    signal.signal(signal.SIGINT, lambda *_: None)
    inward, outward = _take_the_pipes()
    outbox = _Outbox(outward)
    tasks = queue.SimpleQueue[tuple[bytes, Line]]()
    for job in (outbox.deliver, outbox.beat, lambda: _listen(inward, outbox, tasks)):
        threading.Thread(target=job, daemon=True).start()
    while True:
        outbox.send("done", _done(*tasks.get()))


if __name__ == "__main__":
    main()

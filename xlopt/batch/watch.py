"""The two ends of the line between a piece of work and whoever waits for it."""

import _thread
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass
class Watch:
    """A watch is the waiting end of the line. The work fills in `progress`, and the waiter sets the events."""

    seconds: float  # that the work may take until it asks for others
    progress: str = ""
    stop: threading.Event = field(default_factory=threading.Event)  # end it as Ctrl-C would
    abandon: threading.Event = field(default_factory=threading.Event)  # kill it


class Line:
    """A line is the working end, in a worker process. The work runs on that process's main thread."""

    def __init__(self, send: Callable[[str, object], None]) -> None:
        self._send = send
        self._asked = False
        self._stoppable = False
        self._raised = False

    def tell(self, progress: str) -> None:
        self._send("progress", progress)

    def allow(self, seconds: float) -> None:
        """If the work takes longer than this from now, it has hung."""
        self._send("allow", seconds)

    @contextmanager
    def stoppable(self) -> Iterator[Callable[[], None]]:
        """Within it, and from when the function that it gives is called, a stop raises KeyboardInterrupt once."""
        ended = False

        def begin() -> None:
            if not ended:
                self._stoppable = True
                self._interrupt()

        signal.signal(signal.SIGINT, self._interrupted)
        try:
            yield begin
        finally:
            ended = True
            self._stoppable = False
            signal.signal(signal.SIGINT, lambda *_: None)

    def stop(self) -> None:
        self._asked = True
        self._interrupt()

    def _interrupt(self) -> None:
        if self._asked and self._stoppable and not self._raised:
            _thread.interrupt_main()

    def _interrupted(self, *_: object) -> None:
        """A real Ctrl-C is for the parent to handle."""
        if self._asked and self._stoppable and not self._raised:
            self._raised = True
            raise KeyboardInterrupt

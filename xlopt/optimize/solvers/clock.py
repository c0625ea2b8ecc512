"""The time that a search may take, and the one way in which it is stopped early."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event


@dataclass(frozen=True)
class Clock:
    """A clock counts down to a deadline, which is a reading of `time.monotonic`.

    Ctrl-C stops a clock together with all the clocks that it was shared from or to. They are then over, so every step
    ends as it does when its time has run out, and keeps what it has found.
    """

    deadline: float
    _stopped: Event = field(default_factory=Event)

    @classmethod
    def lasting(cls, seconds: float) -> "Clock":
        return cls(time.monotonic() + seconds)

    @property
    def left(self) -> float:
        return 0.0 if self.was_stopped else max(0.0, self.deadline - time.monotonic())

    @property
    def over(self) -> bool:
        return self.left == 0

    @property
    def was_stopped(self) -> bool:
        return self._stopped.is_set()

    def stop(self) -> None:
        self._stopped.set()

    def raise_if_stopped(self) -> None:
        """Pass Ctrl-C on, where a stop has left nothing to give."""
        if self.was_stopped:
            raise KeyboardInterrupt

    @contextmanager
    def stopping_on_ctrl_c(self) -> Iterator[None]:
        """Let Ctrl-C end the block and stop the clock, and go on after the block."""
        try:
            yield
        except KeyboardInterrupt:
            self.stop()

    def share(self, part: float, at_least: float = 0.0, at_most: float = math.inf) -> "Clock":
        """Make a clock for this part of the time that is left, within these seconds.

        `at_least` holds even after a stop, so that there is some plan to give.
        """
        if self.was_stopped and at_least:
            return Clock.lasting(at_least)
        seconds = min(max(self.left * part, at_least), at_most)
        return Clock(time.monotonic() + seconds, self._stopped)

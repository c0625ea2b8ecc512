"""The time that a search may take."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Clock:
    """A clock counts down to a deadline, which is a reading of `time.monotonic`."""

    deadline: float

    @classmethod
    def lasting(cls, seconds: float) -> "Clock":
        return cls(time.monotonic() + seconds)

    @property
    def left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def over(self) -> bool:
        return self.left == 0

    def share(self, part: float) -> "Clock":
        """Make a clock for this part of the time that is left."""
        return Clock.lasting(self.left * part)

"""Column generation: solve an LP over some columns, price all the others at its duals, and add those that would pay.

Each round's duals give a bound by Lagrange's argument, whatever the LP has or lacks. So the rounds may stop at any
time, and the lowest of their bounds holds.
"""

from collections.abc import Iterator
from typing import Protocol, TypeVar

from xlopt.optimize.solvers.clock import Clock


class Round(Protocol):
    """One solve of the LP, with the pricing that followed it."""

    @property
    def bound(self) -> float: ...


_Round = TypeVar("_Round", bound=Round)


class Master(Protocol[_Round]):
    """An LP that can price the columns which it lacks."""

    def solve_and_price(self, clock: Clock) -> _Round | None:
        """Do one round, or give None if the solver gives nothing in time."""

    def extend(self, latest: _Round, best: _Round) -> bool:
        """Add what the latest round calls for, and say whether another is worth doing."""


def generate_columns(
    master: Master[_Round], clock: Clock, most_rounds: int, best: _Round | None = None
) -> Iterator[tuple[_Round, _Round]]:
    """Give each round, and beside it the one with the lowest bound so far. `best` is one from guessed duals."""
    for _ in range(most_rounds):
        latest = None if clock.over else master.solve_and_price(clock)
        if latest is None:
            return
        if best is None or latest.bound < best.bound:
            best = latest
        yield latest, best
        if not master.extend(latest, best):
            return

"""What the steps of one search without a spread share, and what a method for it is."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.market import Market
from xlopt.optimize.methods.trials import Trials
from xlopt.optimize.solvers.clock import Clock


@dataclass(frozen=True)
class Context(Trials):
    """The presolved problem with its arrays, and the means to try its shelves."""

    market: Market
    lanes: Lanes

    def until(self, clock: Clock) -> "Context":
        return replace(self, clock=clock)


class SpecialMethod(NamedTuple):
    """A quick way to search, for problems of one shape that have only the terms which it handles."""

    handles: frozenset[str]
    suits: Callable[[Market], bool]
    search: Callable[[Context], None]

    def applies(self, context: Context) -> bool:
        return context.problem.has_only(self.handles) and self.suits(context.market)

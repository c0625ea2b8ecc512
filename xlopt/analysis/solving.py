"""Extra solves that share one time limit."""

from dataclasses import dataclass, replace

from xlopt.optimize.clock import Clock
from xlopt.optimize.search import Options, Solution, search
from xlopt.problem.category import Category
from xlopt.problem.plan import Plan

_TOO_LATE = Solution(None, "time_limit", float("inf"), "", "", 0.0)


@dataclass
class Stop:
    """Set by Ctrl-C, after which no more solves start."""

    asked: bool = False


@dataclass(frozen=True)
class Allowance:
    clock: Clock
    cores: int | None
    stop: Stop

    @property
    def over(self) -> bool:
        return self.stop.asked or self.clock.over

    def share(self, part: float) -> "Allowance":
        return replace(self, clock=self.clock.share(min(part, 1.0)))

    def solve(self, category: Category, start: Plan | None = None) -> Solution:
        """`start` is kept if it is valid there and nothing better is found."""
        if self.over:
            return replace(_TOO_LATE, status="interrupted") if self.stop.asked else _TOO_LATE
        if category.settings.solver == "gurobi":  # a variation may outgrow the licence that the plan fitted
            category = category.with_settings(solver="auto")
        solution = search(category, self.clock.left, Options(cores=self.cores, start=start))
        self.stop.asked |= solution.status == "interrupted"
        return solution

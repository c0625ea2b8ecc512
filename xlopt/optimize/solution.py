"""What a search is asked, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from xlopt.problem.ledger import Statement
from xlopt.problem.plan import Plan


@dataclass(frozen=True)
class Solution:
    """This is what a search gives back.

    Without a statement the status is "infeasible", or else the search stopped before it had a plan.
    """

    statement: Statement | None
    status: str
    bound: float
    solver: str
    solver_reason: str
    seconds: float
    trial_licence: bool = False  # Gurobi ran on the licence in its package, which is not for production use
    stalled: bool = False  # the search ended without proof, though it had time left

    @property
    def profit(self) -> float | None:
        return self.statement.profit if self.statement else None

    @property
    def gap(self) -> float:
        """This is how far the bound lies above the profit, as a share of it. It is 1 when the profit is 0."""
        profit = self.profit or 0.0
        return (self.bound - profit) / abs(profit) if profit else float(self.bound > 0)

    def improved(self, statement: Statement, gap: float) -> "Solution":
        """Take a better plan, which the same bound may prove."""
        better = replace(self, statement=statement, bound=max(self.bound, statement.profit))
        return (
            replace(better, status="optimal")
            if self.status in ("time_limit", "best_found") and better.gap <= gap
            else better
        )


@dataclass(frozen=True)
class Options:
    """These say how to search, and change nothing in the problem."""

    cores: int | None = None
    watcher: Callable[[float, float], None] | None = None  # told the profit and the bound as they improve
    start: Plan | None = None  # kept if it is valid and nothing better is found
    any_plan: bool = False  # stop at the first valid plan
    effort: float = 1.0  # with a spread, how long the search goes on without gain, against its usual patience

"""Extra solves that share one time limit."""

from dataclasses import dataclass, replace

from xlopt.analysis.supply.kinds import supply_kind
from xlopt.optimize.search import search_within
from xlopt.optimize.solution import Options, Solution
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.audit import breaches
from xlopt.problem.ledger import Statement, price_plan
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem

_EFFORT = 0.3  # of a search with a spread or stock that starts from the plan, which is seldom far from its answer
_TOO_LATE = Solution(None, "time_limit", float("inf"), "", "", 0.0)


@dataclass
class Shared:
    """This is what all the solves of one run have in common."""

    problem: Problem
    best: Statement | None = None  # of all the plans seen that are valid in the real problem

    def offer(self, plan: Plan) -> None:
        statement = price_plan(self.problem, supply_kind(self.problem).adapted(plan))
        if (self.best is None or statement.profit > self.best.profit) and not breaches(self.problem, statement):
            self.best = statement


@dataclass(frozen=True)
class Allowance:
    """This is the time and the cores that some solves may take."""

    clock: Clock
    cores: int | None
    shared: Shared

    @property
    def over(self) -> bool:
        return self.clock.over

    def share(self, part: float) -> "Allowance":
        return replace(self, clock=self.clock.share(min(part, 1.0)))

    def solve(self, problem: Problem, start: Plan | None = None) -> Solution:
        """Solve a problem in this time. `start` is kept if it is valid there and nothing better is found."""
        if self.over:
            return replace(_TOO_LATE, status="interrupted") if self.clock.was_stopped else _TOO_LATE
        if problem.settings.solver == "gurobi":  # a variation may outgrow the licence that the plan fitted
            problem = problem.with_settings(solver="auto")
        start = start and supply_kind(problem).adapted(start)
        solution = search_within(
            problem, self.clock, Options(self.cores, start=start, effort=_EFFORT if start else 1.0)
        )
        if solution.statement:
            self.shared.offer(solution.statement.plan)
        return solution

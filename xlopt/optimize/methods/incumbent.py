"""The best audited plan so far, and the best bound."""

import math

from xlopt.errors import SolverError
from xlopt.optimize.solution import Options
from xlopt.problem.audit import breaches
from xlopt.problem.ledger import Statement, price_plan
from xlopt.problem.plan import NOTHING, Plan
from xlopt.problem.problem import Problem

NOISE = 1e-9  # of the money at stake. Profits that differ by less are the same.


class Incumbent:
    """A plan gets in only through the ledger and its audit. Profits within `noise` of each other are the same."""

    def __init__(self, problem: Problem, noise: float, options: Options) -> None:
        self._problem = problem
        self._watcher = options.watcher
        self._any_plan = options.any_plan
        self.gap = problem.settings.gap
        self.noise = noise
        self.statement: Statement | None = None
        self.profit = -math.inf
        self.bound = math.inf
        for plan in filter(None, [Plan({}, (NOTHING,) * len(problem.segments), {}), options.start]):
            self.consider(plan)

    @property
    def target(self) -> float:
        """A bound no higher than this proves the plan."""
        if self.statement is None:
            return -math.inf
        if self._any_plan:
            return math.inf
        return self.profit + max(self.gap * abs(self.profit) * (1 - 1e-9), self.noise)

    @property
    def proven(self) -> bool:
        return self.bound <= self.target

    @property
    def cutoff(self) -> float:
        """A solver need not look at plans that earn less."""
        return self.target - self.noise / 2

    @property
    def status(self) -> str:
        return "time_limit" if not self.proven else "optimal" if self.statement else "infeasible"

    @property
    def stated_bound(self) -> float:
        return self.profit if self.bound <= self.profit + self.noise else self.bound

    def consider(self, plan: Plan) -> float:
        """Keep a plan if it is the best so far. Give its profit, or minus infinity if it is not valid."""
        statement = price_plan(self._problem, plan)
        if breaches(self._problem, statement):
            return -math.inf
        if statement.profit > self.profit:
            self.statement = statement
            self.profit = statement.profit
            self._changed()
        return statement.profit

    def tighten(self, bound: float) -> None:
        if bound < self.bound:
            self.bound = bound
            self._changed()

    def _changed(self) -> None:
        if self.statement and self.profit > self.bound + 1e4 * self.noise + 1e-6 * abs(self.profit):
            raise SolverError(
                f"The ledger finds a profit of {self.profit} where the solver allows at most {self.bound}, "
                "so no plan is given. Try the other solver, and look for an extremely large or small number."
            )
        if self._watcher:
            self._watcher(self.profit, self.bound)

"""The plan with the best expected profit, when reservation prices are uncertain.

Candidates come from solving with safety margins, from cutting every price alike, and from tuning single
prices. One set of draws shapes them, and a fresh set judges them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlopt.analysis.shelf import solve_shelf
from xlopt.analysis.solving import Allowance
from xlopt.analysis.stress import Simulator, Stress, stress_test
from xlopt.optimize.market import onto_grid
from xlopt.problem.audit import breaches
from xlopt.problem.category import Category
from xlopt.problem.ledger import Statement

# In standard errors of a typical price:
_MARGINS = (0.5, 1.0, 1.5, 2.0, 3.0)
_CUTS = np.arange(0.25, 4.01, 0.25).tolist()
_STEPS = (1.0, 0.5, 0.25)

_SHAPING, _JUDGING = 1, 2  # seeds
_SHAPING_BATCHES = 10
_TUNED = 3  # the most promising candidates have their prices tuned


@dataclass(frozen=True)
class Candidate:
    """`kind` is "plan", "margin", "uniform_cut" or "tuned". `amount` is the margin, or the share cut."""

    kind: str
    amount: float
    statement: Statement
    stress: Stress


def recommended(candidates: list[Candidate]) -> Candidate:
    return max(candidates, key=lambda candidate: candidate.stress.mean)


class _Shaper:
    """Changes one plan's prices for the better, on the shaping draws."""

    def __init__(self, category: Category, statement: Statement) -> None:
        self._category, self._simulator = category, Simulator(category, statement)
        self._drawn = np.concatenate([self._simulator.draw(_SHAPING, batch) for batch in range(_SHAPING_BATCHES)])
        self.prices = statement.plan.prices
        self.expected = self._expected(self.prices)

    def _expected(self, prices: dict[int, float]) -> float:
        return float(self._simulator.profits(self._drawn, prices).mean())

    def cut(self, prices: dict[int, float], products: list[int], errors: float) -> dict[int, float]:
        """These products' prices, lower by so many standard errors, as far as the rules allow."""
        settings, changed = self._category.settings, dict(prices)
        for at in products:
            price = float(f"{prices[at] * (1 - errors * settings.price_uncertainty):.4g}")
            price = float(onto_grid(np.array(price), settings.price_grid))
            if self._category.products[at].min_price <= price <= self._category.products[at].max_price:
                changed[at] = price
        return changed

    def accept(self, prices: dict[int, float]) -> bool:
        expected = self._expected(prices) if prices != self.prices else self.expected
        better = expected > self.expected
        if better:
            self.prices, self.expected = prices, expected
        return better

    def tune(self, allowance: Allowance) -> None:
        groups = [list(self.prices), *([at] for at in self.prices)]
        for step in _STEPS:
            improved = True
            while improved:
                moves = ((group, errors) for group in groups for errors in (step, -step) if not allowance.over)
                improved = sum(self.accept(self.cut(self.prices, *move)) for move in moves) > 0


def search_margins(category: Category, plan: Statement, allowance: Allowance) -> list[Candidate]:
    found = list(_candidates(category, plan, allowance.share(0.85)))
    return [
        Candidate(*candidate, stress_test(category, candidate[2], allowance.share(1 / (len(found) - done)), _JUDGING))
        for done, candidate in enumerate(found)
    ]


def _candidates(category: Category, plan: Statement, allowance: Allowance) -> Iterator[tuple[str, float, Statement]]:
    settings, units = category.settings, sum(plan.demand.values())
    error = settings.price_uncertainty * plan.breakdown["revenue"] / units if units else 0.0
    yield "plan", settings.safety_margin, plan
    if not error:
        return
    solved, solving = {settings.safety_margin: plan}, allowance.share(0.6)
    for done, errors in enumerate(_MARGINS):
        margin = float(f"{settings.safety_margin + errors * error:.2g}")
        if margin > max(solved):
            solution = solving.share(1 / (len(_MARGINS) - done)).solve(category.with_settings(safety_margin=margin))
            if solution.statement and solution.statement.plan.prices:
                solved[margin] = solution.statement
                yield "margin", margin, solution.statement

    def valid(prices: dict[int, float]) -> Statement | None:
        statement = solve_shelf(category, prices, allowance.share(0.5)).statement
        return statement if statement and not breaches(category, statement) else None

    shapers = {margin: _Shaper(category, statement) for margin, statement in solved.items() if not allowance.over}
    if alike := shapers.get(settings.safety_margin):
        prices = plan.plan.prices
        gains = [cut for cut in _CUTS if not allowance.over and alike.accept(alike.cut(prices, list(prices), cut))]
        if gains and (statement := valid(alike.prices)):
            yield "uniform_cut", gains[-1] * settings.price_uncertainty, statement
    promising = sorted(shapers, key=lambda margin: -shapers[margin].expected)[:_TUNED]
    for margin in promising:
        shapers[margin].tune(allowance.share(0.3))
    for margin in sorted(promising, key=lambda margin: -shapers[margin].expected):
        if shapers[margin].prices != solved[margin].plan.prices and (statement := valid(shapers[margin].prices)):
            yield "tuned", margin, statement
            return

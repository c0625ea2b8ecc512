"""The plan with the best expected profit, when reservation prices are uncertain.

Candidates come from solving with safety margins, from cutting every price alike, and from tuning single
prices. One set of draws shapes them, and those of the stress test judge them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlopt.analysis.shelf import solve_shelf
from xlopt.analysis.solving import Allowance
from xlopt.analysis.stress import Simulator, Stress, stress_test
from xlopt.optimize.arrays.rounding import onto_grid
from xlopt.problem.audit import breaches
from xlopt.problem.ledger import Statement
from xlopt.problem.price_rules import broken_links, families
from xlopt.problem.problem import Problem

# In standard errors of a typical price:
_MARGINS = (0.5, 1.0, 1.5, 2.0, 3.0)
_CUTS = np.arange(0.25, 4.01, 0.25).tolist()
_STEPS = (1.0, 0.5, 0.25)

_SHAPING = 1  # a seed other than the stress test's, which judges
_SHAPING_BATCHES = 10
_TUNED = 3  # the most promising candidates have their prices tuned


class Proposal(NamedTuple):
    """This is a plan that may be safer.

    `kind` is "plan", "margin", "uniform_cut" or "tuned". `amount` is the margin, or the cut that was aimed at.
    """

    kind: str
    amount: float
    statement: Statement


@dataclass(frozen=True)
class Candidate:
    """This is a proposal with its stress test."""

    kind: str
    amount: float
    statement: Statement
    stress: Stress


def price_decimals(problem: Problem) -> int | None:
    """Count the decimals for prices: two, unless the input's own are finer. None if too fine for a shelf."""
    settings = problem.settings
    products = problem.products
    given = [settings.price_step, settings.price_ending, settings.safety_margin]
    given += [price for p in products for price in (p.min_price, p.max_price, p.competitor_price, p.current_price)]
    prices = np.append(problem.reservation_prices, np.array(given, dtype=float))
    prices = prices[np.isfinite(prices)]
    exact = (places for places in range(2, 7) if np.allclose(prices, prices.round(places), rtol=1e-12, atol=0))
    return next(exact, None)


def recommended(candidates: list[Candidate]) -> Candidate:
    """Pick the candidate with the best expected profit."""
    return max(candidates, key=lambda candidate: candidate.stress.mean)


class _Shaper:
    """It changes one plan's prices for the better, on the shaping draws."""

    def __init__(self, problem: Problem, statement: Statement) -> None:
        self._problem = problem
        self._simulator = Simulator(problem, statement)
        self._drawn = np.concatenate([self._simulator.draw(_SHAPING, batch) for batch in range(_SHAPING_BATCHES)])
        self._decimals = price_decimals(problem)
        self.prices = statement.plan.prices
        self.expected = self._expected(self.prices)

    def _expected(self, prices: dict[int, float]) -> float:
        return float(self._simulator.profits(self._drawn, prices).mean())

    def cut(self, prices: dict[int, float], products: list[int], errors: float) -> dict[int, float]:
        """These products' prices, lower by so many standard errors, as far as the rules allow."""
        settings = self._problem.settings
        changed = dict(prices)
        for at in products:
            price = prices[at] * (1 - errors * settings.price_uncertainty)
            price = float(f"{price:.6g}") if self._decimals is None else round(price, self._decimals)
            price = float(onto_grid(np.array(price), settings.price_grid))
            lowest, highest = self._problem.price_range(self._problem.products[at])
            if lowest <= price <= highest:
                changed[at] = price
        return prices if broken_links(self._problem, changed) else changed

    def accept(self, prices: dict[int, float]) -> bool:
        expected = self._expected(prices) if prices != self.prices else self.expected
        better = expected > self.expected
        if better:
            self.prices = prices
            self.expected = expected
        return better

    def tune(self, allowance: Allowance) -> None:
        kin = ([at for at in members if at in self.prices] for members in families(self._problem).values())
        groups = [list(self.prices), *kin, *([at] for at in self.prices)]
        for step in _STEPS:
            improved = True
            while improved:
                moves = ((group, errors) for group in groups for errors in (step, -step) if not allowance.over)
                improved = sum(self.accept(self.cut(self.prices, *move)) for move in moves) > 0


def judged(problem: Problem, plan: Statement, proposals: list[Proposal], allowance: Allowance) -> list[Candidate]:
    """Stress-test the plan as it stands, and then each proposal."""
    proposals = [Proposal("plan", problem.settings.safety_margin, plan), *proposals]
    outcomes = stress_test(problem, [proposal.statement for proposal in proposals], allowance)
    return [Candidate(*proposal, stress) for proposal, stress in zip(proposals, outcomes)]


def propose(problem: Problem, plan: Statement, allowance: Allowance) -> tuple[list[Proposal], bool]:
    """Propose safer plans, and say whether time or Ctrl-C cut the search short."""
    unfinished: list[bool] = []
    return [Proposal(*found) for found in _proposals(problem, plan, allowance, unfinished)], any(
        unfinished
    ) or allowance.over


def _proposals(
    problem: Problem, plan: Statement, allowance: Allowance, unfinished: list[bool]
) -> Iterator[tuple[str, float, Statement]]:
    settings = problem.settings
    units = sum(plan.demand.values())
    decimals = price_decimals(problem)
    error = settings.price_uncertainty * plan.breakdown["revenue"] * (1 + settings.vat) / units if units else 0.0
    if not error:
        return
    has_ratios = settings.max_price_change or settings.min_margin is not None or problem.price_gaps
    between_cents = has_ratios and not settings.price_grid  # as such a bound can fall
    on_shelf = problem.with_settings(price_step=10.0**-decimals) if decimals and between_cents else problem
    solved = {settings.safety_margin: plan}
    solving = allowance.share(0.6)
    for done, errors in enumerate(_MARGINS):
        margin = float(f"{settings.safety_margin + errors * error:.2g}")
        if decimals is not None:  # so that the prices which follow from it can go on a shelf
            margin = math.ceil(round(margin * 10**decimals, 6)) / 10**decimals
        if margin > max(solved):
            solution = solving.share(1 / (len(_MARGINS) - done)).solve(on_shelf.with_settings(safety_margin=margin))
            unfinished.append(solution.status in ("time_limit", "interrupted"))
            if solution.statement and solution.statement.plan.prices:
                solved[margin] = solution.statement
                yield "margin", margin, solution.statement

    def valid(prices: dict[int, float]) -> Statement | None:
        statement = solve_shelf("", problem, prices, allowance.share(0.5)).statement
        return statement if statement and not breaches(problem, statement) else None

    shapers = {margin: _Shaper(problem, statement) for margin, statement in solved.items() if not allowance.over}
    if alike := shapers.get(settings.safety_margin):
        prices = plan.plan.prices
        gains = [cut for cut in _CUTS if not allowance.over and alike.accept(alike.cut(prices, list(prices), cut))]
        if gains and (statement := valid(alike.prices)):
            yield "uniform_cut", gains[-1] * settings.price_uncertainty, statement
    promising = sorted(shapers, key=lambda margin: -shapers[margin].expected)[:_TUNED]
    for margin in promising:
        tuning = allowance.share(0.3)
        shapers[margin].tune(tuning)
        unfinished.append(tuning.over)
    for margin in sorted(promising, key=lambda margin: -shapers[margin].expected):
        if shapers[margin].prices != solved[margin].plan.prices and (statement := valid(shapers[margin].prices)):
            yield "tuned", margin, statement
            return

"""Solve one part of the search space, until the ledger agrees with the solver."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xlopt.optimize.clock import Clock
from xlopt.optimize.formulation import Form, Formulation, formulate, formulate_buying
from xlopt.optimize.lanes import Lanes
from xlopt.optimize.market import Market
from xlopt.optimize.model import Matrix
from xlopt.optimize.record import Record
from xlopt.optimize.rows.choice import exclude
from xlopt.optimize.solvers.base import Outcome, Request, Solver
from xlopt.problem.category import Category
from xlopt.problem.plan import Plan

_RELAXED_ROUNDS = 2
_ROUNDS = 12


@dataclass(frozen=True)
class Job:
    """What every stage of one search shares."""

    category: Category
    market: Market
    lanes: Lanes
    solver: Solver
    clock: Clock
    record: Record

    @property
    def whole(self) -> "Part":
        return Part(self.market, self.lanes, np.zeros(len(self.market.sizes), dtype=bool))


@dataclass(frozen=True)
class Part:
    """The plans that use only the market's allowed pairs and these lanes, and in which `buying` segments buy."""

    market: Market
    lanes: Lanes
    buying: np.ndarray
    outside: float = -math.inf  # a bound on every other plan


def fitted(job: Job, part: Part, form: Form) -> Formulation:
    """The part in this form, or in a smaller one if the solver's licence needs that."""
    for smaller in (form, replace(form, shares=False), replace(form, shares=False, envy=not form.envy)):
        formulation = formulate(job.category, part.market, part.lanes, part.buying, smaller)
        if formulation.size <= job.solver.size_limit:
            break
    return formulation


def settle(job: Job, part: Part, form: Form, request: Request, first: Formulation | None = None) -> None:
    """Put the part's best plan on the record, and its bound.

    The solver works to tolerances, and at first in fractional units, so it can promise more than its choices
    really earn. Those choices are then worked out exactly and ruled out, and the rest is solved again.
    """
    record, unit = job.record, job.market.profit_unit
    known: list[np.ndarray] = []
    known_bound = part.outside
    for attempt in range(_ROUNDS):
        strict = attempt >= _RELAXED_ROUNDS
        formulation = first if first and not attempt else fitted(job, part, replace(form, whole_units=strict))
        for chosen in known:
            exclude(formulation.model, formulation.choices, chosen)
        cutoff = (record.target - record.noise / 2) / unit
        asked = replace(request, cutoff=cutoff, exact=attempt > _RELAXED_ROUNDS)
        outcome = job.solver.solve(formulation.model.matrix(), asked, job.clock)
        if outcome.values is not None:
            chosen = formulation.chosen(outcome.values)
            known.append(chosen)
            chosen_bound = _realise(job, formulation, chosen, outcome)
        record.tighten(max(outcome.bound * unit, known_bound))
        if outcome.interrupted:
            raise KeyboardInterrupt
        if outcome.values is None or not outcome.finished or job.clock.over:
            return
        if outcome.bound * unit <= max(record.target, part.outside):
            return
        if request.gap > job.record.gap and record.statement:
            return
        known_bound = max(known_bound, chosen_bound)


def _realise(job: Job, formulation: Formulation, chosen: np.ndarray, outcome: Outcome) -> float:
    """Record the best plan with these choices, and return a bound on all such plans."""
    record, unit = job.record, job.market.profit_unit
    choices, prices = tuple(chosen.tolist()), job.market.best_prices(chosen)
    if prices is None or outcome.values is None:
        return -math.inf
    orders = formulation.ordered(outcome.values)
    profit = record.consider(Plan(prices, choices, orders))
    if outcome.bound * unit <= record.target or (
        profit >= outcome.objective * unit - record.noise and not outcome.finished
    ):
        return outcome.bound * unit
    record.consider_choices(chosen, np.array(list(orders)))
    return min(buy_best(job, chosen, prices), outcome.bound * unit)


def buy_best(job: Job, chosen: np.ndarray, prices: dict[int, float]) -> float:
    """Record the best way to supply these choices, and return a bound on its profit."""
    formulation = formulate_buying(job.category, job.market, job.lanes, chosen, prices)
    matrix, bound = formulation.model.matrix(), math.inf
    for exact in (False, True):
        request = Request(gap=job.record.gap / 4, exact=exact)
        outcome = job.solver.solve(matrix, request, job.clock)
        bound, values = min(bound, outcome.bound * job.market.profit_unit), outcome.values
        if values is None:
            break
        if not formulation.orders.lanes.step.all():
            values = _cleaned(job, matrix, values)
        profit = job.record.consider(Plan(prices, tuple(chosen.tolist()), formulation.ordered(values)))
        if outcome.interrupted or profit >= outcome.objective * job.market.profit_unit - job.record.noise:
            break
    if outcome.interrupted:
        raise KeyboardInterrupt
    return bound


def _cleaned(job: Job, matrix: Matrix, values: np.ndarray) -> np.ndarray:
    """Fractional quantities, solved again with every whole number made exactly whole."""
    lower, upper = (np.where(matrix.integer, np.round(values), side) for side in (matrix.lower, matrix.upper))
    fixed = matrix._replace(lower=lower, upper=upper, integer=np.zeros_like(matrix.integer))
    cleaned = job.solver.solve(fixed, Request(exact=True), job.clock).values
    return values if cleaned is None else cleaned

"""Solve one subproblem by the MILP, until the ledger agrees with the solver.

The solver works to tolerances, and at first on a relaxed form, so it can promise more than its choices really earn.
Those choices are then worked out exactly and ruled out by a no-good cut, and the rest is solved again.
"""

import math
from dataclasses import replace

import numpy as np

from xlopt.optimize.arrays.choice import best_prices
from xlopt.optimize.arrays.subproblem import Subproblem
from xlopt.optimize.buying.exact import ROUGH
from xlopt.optimize.methods.candidates import try_exactly, try_greedily
from xlopt.optimize.methods.context import Context
from xlopt.optimize.milp.choice import exclude
from xlopt.optimize.milp.formulation import Form, Formulation, formulate
from xlopt.optimize.solvers.base import Outcome, Request
from xlopt.problem.plan import Plan

_RELAXED_ROUNDS = 2  # with fractional units, which is far quicker and nearly always enough
_ROUNDS = 12  # past these, ties that only tolerances make are unlikely to end


def fitted(context: Context, part: Subproblem, form: Form) -> Formulation:
    """Write the part in this form, or in a smaller one if the solver's licence needs that."""
    for smaller in (form, replace(form, shares=False), replace(form, shares=False, envy=not form.envy)):
        formulation = formulate(context.problem, part.market, part.lanes, part.buying, smaller)
        if formulation.model.size <= context.solver.size_limit:
            break
    return formulation


def solve_subproblem(context: Context, part: Subproblem, form: Form, request: Request) -> None:
    """Give the incumbent the part's best plan, and its bound. With a loose gap, the first valid plan ends it."""
    incumbent = context.incumbent
    unit = context.market.profit_unit
    known: list[np.ndarray] = []
    known_bound = part.outside
    rough = request.gap > incumbent.gap
    for attempt in range(_ROUNDS):
        form = replace(form, full_trucks=attempt > 0, whole_units=attempt >= _RELAXED_ROUNDS)
        formulation = fitted(context, part, form)
        for chosen in known:
            exclude(formulation.model, formulation.choices, chosen)
        asked = replace(request, cutoff=incumbent.cutoff / unit, exact=attempt > _RELAXED_ROUNDS)
        outcome = context.solver.solve(formulation.model.matrix(), asked, context.clock)
        bound = max(outcome.bound * unit, known_bound)
        if outcome.values is not None:
            known.append(formulation.chosen(outcome.values))
            orders = formulation.ordered(outcome.values)
            hurry = rough and bool(incumbent.statement)
            known_bound = max(known_bound, _repair(context, known[-1], orders, outcome, hurry))
        incumbent.tighten(bound)
        if outcome.values is None or not outcome.finished or context.clock.over:
            return
        if outcome.bound * unit <= max(incumbent.target, part.outside) or (rough and incumbent.statement):
            return


def _repair(context: Context, chosen: np.ndarray, orders: dict[int, float], outcome: Outcome, hurry: bool) -> float:
    """Find the best plan with these choices, and return a bound on all such plans."""
    incumbent = context.incumbent
    unit = context.market.profit_unit
    prices = best_prices(context.market, chosen)
    bound = outcome.bound * unit
    if prices is None:
        return -math.inf
    as_promised = (
        incumbent.consider(Plan(prices, tuple(chosen.tolist()), orders)) >= outcome.objective * unit - incumbent.noise
    )
    if bound <= incumbent.target or (as_promised and not outcome.finished):
        return bound
    try_greedily(context, chosen, orders)
    request = ROUGH if hurry else Request(gap=incumbent.gap / 4)
    return min(try_exactly(context, chosen, request), bound)

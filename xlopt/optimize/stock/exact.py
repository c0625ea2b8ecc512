"""One shelf's schedule by a MILP: the best one where it is small, and a bound where it is not."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.optimize.buying.bought import Bought
from xlopt.optimize.milp.deliveries import add_deliveries
from xlopt.optimize.milp.limits import add_buying_limits
from xlopt.optimize.milp.orders import Orders, add_order_lines
from xlopt.optimize.milp.rebates import add_rebates
from xlopt.optimize.solvers.base import Request, Solver
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.solvers.model import Model
from xlopt.optimize.stock.needs import Needs
from xlopt.optimize.stock.stock_rows import add_stock
from xlopt.problem.audit import breaches
from xlopt.problem.ledger import price_plan
from xlopt.problem.plan import Arrival, Plan

_TOLERANCE = 1e-7  # of the stake. A solver's own tolerances can make it promise this much more than the ledger finds.
_BOUND_GAP = 1e-3  # a bound need not be closer than this to the best of its own relaxation


class ScheduleModel(NamedTuple):
    """The MILP, with the orders that arrive in each week."""

    model: Model
    by_week: dict[int, Orders]
    rebate_columns: range

    def plan(self, shelf: Plan, values: np.ndarray) -> Plan:
        placed = {week: orders.placed(self.model, values) for week, orders in self.by_week.items()}
        return shelf.with_schedule({Arrival(week, at): placed[week][at] for week in placed for at in placed[week]})


def formulate_schedule(needs: Needs, tightened: bool = True) -> ScheduleModel:
    """Write every schedule for a shelf. Each week's deliveries have the rows of a single order."""
    problem = needs.problem
    model = Model(needs.scale.profit_unit)
    by_week = {}
    for week in range(1, needs.facts.weeks + 1):
        arrives = np.array([week in problem.arrival_weeks(supplier) for supplier in problem.suppliers], dtype=bool)
        lanes = needs.lanes.keeping(arrives[needs.lanes.supplier])
        if len(lanes):
            by_week[week] = add_order_lines(model, problem, lanes, whole_units=True)
            add_deliveries(model, problem, by_week[week], True, needs.scale.ruinous_cost)
    add_stock(model, needs, by_week, tightened)
    if not by_week:
        return ScheduleModel(model, by_week, range(0))
    suppliers = np.arange(len(problem.suppliers))
    engaged = model.add_columns(len(suppliers), integer=True)
    for orders in by_week.values():
        model.add_rows(len(suppliers), (suppliers, orders.engaged, 1), (suppliers, engaged, -1), upper=0)
    every = Orders.together(list(by_week.values()), engaged)
    add_buying_limits(model, problem.settings, every)
    first = model.column_count
    add_rebates(model, problem, every)
    return ScheduleModel(model, by_week, range(first, model.column_count))


def schedule_exactly(needs: Needs, solver: Solver, clock: Clock, request: Request) -> Bought:
    """Find the best schedule. The request's cutoff is a profit. Ordering nothing is always a schedule."""
    written = formulate_schedule(needs)
    matrix = written.model.matrix()
    unit = needs.scale.profit_unit
    best = price_plan(needs.problem, needs.shelf.with_schedule({}))
    found = Bought(best.plan, math.inf, False)
    for exact in () if clock.over else (False, True):
        asked = replace(request, cutoff=request.cutoff / unit, exact=exact, cuts=True)
        outcome = solver.solve(matrix, asked, clock)
        overstated = 0.0
        if outcome.values is not None:
            statement = price_plan(needs.problem, written.plan(needs.shelf, outcome.values))
            is_valid = set(breaches(needs.problem, statement)) <= set(breaches(needs.problem, best))
            if is_valid and statement.profit > best.profit:
                best = statement
            overstated = max(0.0, outcome.objective * unit - best.profit)
        settled = overstated <= _TOLERANCE * needs.scale.stake
        bound = max(outcome.bound * unit - overstated * settled, best.profit)
        found = Bought(best.plan, bound, outcome.finished and settled)
        if settled or not outcome.finished:
            break
    return found


def schedule_bounds(needs: Needs, solver: Solver, clock: Clock, known_profit: float) -> Iterator[float]:
    """Bound every schedule by the LP, and then more closely and slowly with whole rebate tiers."""
    written = formulate_schedule(needs)
    if written.model.size > solver.size_limit:
        return
    matrix = written.model.matrix()
    is_rebate = np.isin(np.arange(len(matrix.gain)), written.rebate_columns)
    unit = needs.scale.profit_unit
    for whole in (np.zeros_like(is_rebate), is_rebate) if is_rebate.any() else (is_rebate,):
        if clock.over:
            return
        request = Request(gap=_BOUND_GAP, cutoff=known_profit / unit if whole.any() else -math.inf)
        outcome = solver.solve(matrix._replace(integer=matrix.integer & whole), request, clock)
        yield max(outcome.bound * unit + _TOLERANCE * needs.scale.stake, known_profit)

"""The search with stock, for the shelf and its schedule together, with or without a spread.

Where shelves and schedules are both few, it tries them all. Otherwise it takes the best shelf without stock, and
then schedules and reprices in turn.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlopt.optimize.methods.trials import Trials
from xlopt.optimize.solution import Options, Solution
from xlopt.optimize.solvers.base import Request
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.buyer import ScheduleBuyer
from xlopt.optimize.stock.exact import schedule_bounds
from xlopt.optimize.stock.needs import Needs, is_small
from xlopt.optimize.stock.repricing import repriced, valued
from xlopt.optimize.stock.shelf_spaces import ShelfRows, ShelfSpace
from xlopt.optimize.stock.shelf_value import ScheduledValue, ShelfValue, leftover_gains
from xlopt.problem.category import Category
from xlopt.problem.ledger import Statement
from xlopt.problem.plan import Plan

SolveWithoutStock = Callable[[Category, float], Solution]  # given the seconds that it may take

_TIME_TO_PROVE = 0.7  # the rest is for the other search, in case the proof fails
_TIME_WITHOUT_STOCK = 0.2  # for the first shelf, which stock then changes anyway
_TIME_A_TRIAL = 0.2  # at most, for repricing once and for scheduling the result
_TIME_TO_SCHEDULE = 0.65  # of what is left, where a bound on the schedule follows
_LAST_RESORT = 0.05  # seconds, for a first shelf however short the limit
_TRIALS = 3  # rounds of repricing on estimated costs. Later ones seldom gain.
_TRIAL_NODES = 300  # for the MILP of a shelf that may not be the last
_POLISHES = 3  # rounds of scheduling at length, and repricing on that very schedule
_CLOSE_BOUND = 0.02  # a closer one takes several times as long, and changes no plan
_MOST_LINES_TO_BOUND = 6000  # lanes × weeks. A larger LP takes a minute or more.


def bound_with_stock(category: Category, space: ShelfSpace) -> float:
    """Bound the profit: each unit sold costs at least its product's worth, and nothing else costs anything."""
    best = ShelfValue.at_best(category)
    facts = best.facts
    cost = np.minimum(facts.worth, best.unit_cost)
    in_season = float(facts.weekly_share.sum(axis=1).max(initial=0.0))
    leftovers = leftover_gains(facts, np.full(len(cost), category.sizes.sum()), cost)
    return in_season * space.most_margin(cost) + float(best.besides.sum() + leftovers.sum())


def search_with_stock(trials: Trials, space: ShelfSpace, options: Options, without_stock: SolveWithoutStock) -> bool:
    """Search, and say whether that ended by itself."""
    category = trials.category
    incumbent = trials.incumbent
    shelves = space.every()
    only_shelf = None
    if shelves is not None:
        bounds = valued(category, space, shelves, ShelfValue.at_best(category))
        incumbent.tighten(float(bounds.max(initial=-math.inf)) + incumbent.noise / 2)
        if np.isfinite(bounds).any() and (first := space.plan(shelves, int(bounds.argmax()))):
            incumbent.consider(first)
            only_shelf = first if np.isfinite(bounds).sum() == 1 else None
        if is_small(category):
            _try_every_shelf(trials, space, shelves, bounds)
    if incumbent.proven:
        return True
    if only_shelf:
        _schedule_and_bound(trials, only_shelf, options)
    else:
        _search_shelves(trials, space, options, without_stock)
    return not trials.clock.over


def _try_every_shelf(trials: Trials, space: ShelfSpace, shelves: ShelfRows, bounds: np.ndarray) -> None:
    """Schedule them in order of their bounds, until no other can be better."""
    incumbent = trials.incumbent
    hurried = replace(trials, clock=trials.clock.share(_TIME_TO_PROVE))
    proven = -math.inf
    for at in np.argsort(-bounds).tolist():
        if bounds[at] <= incumbent.target or hurried.clock.over:
            proven = max(proven, bounds[at])
            break
        if shelf := space.plan(shelves, at):
            proven = max(proven, min(bounds[at], hurried.exactly(shelf, Request(gap=incumbent.gap / 2))))
    incumbent.tighten(float(proven))


def _schedule(trials: Trials, shelf: Plan, clock: Clock, effort: float) -> None:
    incumbent = trials.incumbent
    request = Request(gap=incumbent.gap / 2, cutoff=incumbent.cutoff, nodes=None if effort else _TRIAL_NODES)
    bought = ScheduleBuyer(trials.category).with_effort(shelf, trials.solver, clock, request, effort)
    if bought.plan:
        incumbent.consider(bought.plan)
    if bought.interrupted:
        raise KeyboardInterrupt


def _schedule_and_bound(trials: Trials, shelf: Plan, options: Options) -> None:
    incumbent = trials.incumbent
    needs = Needs.of(trials.category, shelf)
    # A search from a start is an analysis, which needs no close bound.
    to_be_bounded = options.effort >= 1 and len(needs.lanes) * needs.facts.weeks <= _MOST_LINES_TO_BOUND
    start = shelf.with_schedule(options.start.schedule) if options.start else shelf
    _schedule(trials, start, trials.clock.share(_TIME_TO_SCHEDULE if to_be_bounded else 1.0), options.effort)
    if to_be_bounded and not incumbent.proven:
        for bound in schedule_bounds(needs, trials.solver, trials.clock, incumbent.profit):
            incumbent.tighten(bound)
            if bound <= incumbent.profit + _CLOSE_BOUND * abs(incumbent.profit):
                break


def _search_shelves(trials: Trials, space: ShelfSpace, options: Options, without_stock: SolveWithoutStock) -> None:
    category = trials.category
    incumbent = trials.incumbent
    clock = trials.clock
    for shelf in _first_shelves(trials, options, without_stock):
        incumbent.consider(shelf.with_schedule({}))
        if not incumbent.proven:
            _schedule(trials, shelf, clock.share(_TIME_A_TRIAL), 0.0)
    for _ in range(_TRIALS):
        best = _best(trials)
        if best is None:
            return
        estimate = ShelfValue.going_by(category, best)
        if other := repriced(category, space, best.plan, estimate, clock.share(_TIME_A_TRIAL)):
            _schedule(trials, other, clock.share(_TIME_A_TRIAL), 0.0)
        if incumbent.statement is best:
            break
    for done in range(_POLISHES):
        if best := _best(trials):
            _schedule(trials, best.plan, clock.share(1 / (_POLISHES - done + 0.5)), options.effort)
        best = _best(trials)
        if best is None:
            break
        other = repriced(category, space, best.plan, ScheduledValue.of(category, best), clock)
        if not other or incumbent.consider(other.with_schedule(best.plan.schedule)) <= best.profit:
            break


def _best(trials: Trials) -> Statement | None:
    """Give the plan to go on from, unless the search is over."""
    return None if trials.incumbent.proven or trials.clock.over else trials.incumbent.statement


def _first_shelves(trials: Trials, options: Options, without_stock: SolveWithoutStock) -> list[Plan]:
    """Give the start, if it is still a valid shelf, and the best shelf for a single order."""
    incumbent = trials.incumbent
    start = options.start
    shelves = [start] if start and incumbent.consider(start.with_schedule({})) > -math.inf else []
    if incumbent.proven or (shelves and options.effort < 1):
        return shelves
    solver = "highs" if trials.category.settings.solver == "highs" else "auto"
    single_order = trials.category.with_settings(weeks_to_plan=None, solver=solver)
    # With stock no limit on supply rules a shelf out, so only the rules on the shelf can leave none.
    for category in (single_order, _with_unlimited_supply(single_order)):
        if any(category.usable(offer) and category.pays_without_end(offer) for offer in category.offers):
            continue
        solution = without_stock(category, max(trials.clock.left * _TIME_WITHOUT_STOCK, _LAST_RESORT))
        if solution.statement:
            shelves.append(solution.statement.plan.with_schedule({}))
        if solution.status == "interrupted":
            for shelf in shelves:
                incumbent.consider(shelf)
            raise KeyboardInterrupt
        if solution.statement and solution.statement.plan.prices:
            break
    if not shelves and solution.status == "infeasible":
        incumbent.tighten(-math.inf)
    return shelves


def _with_unlimited_supply(category: Category) -> Category:
    offers = [replace(offer, min_order=0.0, max_order=math.inf, case_pack=None) for offer in category.offers]
    suppliers = [replace(supplier, min_order_value=0.0) for supplier in category.suppliers]
    products = [replace(product, salvage_value=0.0) for product in category.products]
    unlimited = replace(category, offers=tuple(offers), suppliers=tuple(suppliers), products=tuple(products))
    return unlimited.with_settings(budget=None, max_suppliers=None)

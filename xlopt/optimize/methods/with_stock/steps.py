"""The steps of the search with stock.

Where shelves and schedules are both few, it tries them all. Otherwise it takes the best shelf without stock, and
then schedules and reprices in turn.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlopt.optimize.methods.trials import Trials
from xlopt.optimize.methods.with_stock.proof import ShelfProof
from xlopt.optimize.methods.with_stock.shelves import StockShelfSearch
from xlopt.optimize.solution import Options, Solution
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.buyer import ScheduleBuyer
from xlopt.optimize.stock.exact import schedule_bounds
from xlopt.optimize.stock.needs import Needs, is_small
from xlopt.optimize.stock.shelf_spaces import ShelfSpace, shelf_space
from xlopt.optimize.stock.shelf_value import ShelfValue, leftover_gains
from xlopt.problem.customers.choice_sets import is_a_shop
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.without_stock import as_single_order, as_unlimited_order

SolveWithoutStock = Callable[[Problem, float], Solution]  # given the seconds that it may take

_TIME_TO_PROVE = 0.4  # before any other search, which finds a good plan sooner but proves nothing
_SECONDS_TO_PROVE = 4.0  # and at most this long. Nearly every small case is proven by then.
_TIME_BEFORE_PROOF = 0.5  # for the other search, where the proof is then taken up again
_TIME_WITHOUT_STOCK = 0.2  # for the first shelf, which stock then changes anyway
_TIME_TO_SCHEDULE = 0.65  # of what is left, where a bound on the schedule follows
_LAST_RESORT = 0.05  # seconds, for a first shelf however short the limit
_CLOSE_BOUND = 0.02  # a closer one takes several times as long, and changes no plan
_MOST_LINES_TO_BOUND = 6000  # lanes × weeks. A larger LP takes a minute or more.


def will_anneal(problem: Problem) -> bool:
    """Say whether the search is sure to anneal. Where it is not, it anneals only if a proof takes long."""
    return is_a_shop(problem) or not (is_small(problem) and shelf_space(problem).are_few)


def bound_with_stock(problem: Problem, space: ShelfSpace) -> float:
    """Bound the profit: each unit sold costs at least its product's worth, and nothing else costs anything."""
    best = ShelfValue.at_best(problem)
    facts = best.facts
    cost = np.minimum(facts.worth, best.unit_cost)
    in_season = float(facts.weekly_share.sum(axis=1).max(initial=0.0))
    leftovers = leftover_gains(facts, np.full(len(cost), problem.sizes.sum()), cost)
    return in_season * space.most_margin(cost) + float(best.besides.sum() + leftovers.sum())


def search_with_stock(trials: Trials, space: ShelfSpace, options: Options, without_stock: SolveWithoutStock) -> bool:
    """Search, and say whether that ended by itself."""
    clock = trials.clock
    proof = ShelfProof(trials, space) if space.are_few else None
    only_shelf = proof.only_shelf if proof else None
    if not is_small(trials.problem):
        proof = None
    if proof:
        proof.go_on(Clock.lasting(min(clock.left * _TIME_TO_PROVE, _SECONDS_TO_PROVE)))
    if trials.incumbent.proven:
        return True
    unproven = replace(trials, clock=clock.share(_TIME_BEFORE_PROOF)) if proof else trials
    if only_shelf:
        _schedule_and_bound(unproven, only_shelf, options)
    else:
        StockShelfSearch(unproven, space).run(_first_shelves(unproven, options, without_stock), options.effort)
    # A search from a start is an analysis, which needs no proof.
    if proof and options.effort >= 1:
        proof.go_on(clock)
    return not clock.over


def _schedule_and_bound(trials: Trials, shelf: Plan, options: Options) -> None:
    incumbent = trials.incumbent
    needs = Needs.of(trials.problem, shelf)
    to_be_bounded = options.effort >= 1 and len(needs.lanes) * needs.facts.weeks <= _MOST_LINES_TO_BOUND
    start = shelf.with_schedule(options.start.schedule) if options.start else shelf
    clock = trials.clock.share(_TIME_TO_SCHEDULE if to_be_bounded else 1.0)
    bought = ScheduleBuyer(trials.problem).by_annealing(start, clock, options.effort)
    incumbent.consider(bought.plan or shelf)
    if bought.interrupted:
        raise KeyboardInterrupt
    if to_be_bounded and not incumbent.proven:
        for bound in schedule_bounds(needs, trials.solver, trials.clock, incumbent.profit):
            incumbent.tighten(bound)
            if bound <= incumbent.profit + _CLOSE_BOUND * abs(incumbent.profit):
                break


def _first_shelves(trials: Trials, options: Options, without_stock: SolveWithoutStock) -> list[Plan]:
    """Give the start, if it is still a valid shelf, and the best shelf for a single order."""
    incumbent = trials.incumbent
    start = options.start
    shelves = [start] if start and incumbent.consider(start.with_schedule({})) > -math.inf else []
    if incumbent.proven or (shelves and options.effort < 1):
        return shelves
    solver = "highs" if trials.problem.settings.solver == "highs" else "auto"
    single_order = as_single_order(trials.problem).with_settings(solver=solver)
    # With stock no limit on supply rules a shelf out, so only the rules on the shelf can leave none.
    for problem in (single_order, as_unlimited_order(single_order)):
        if any(problem.usable(offer) and problem.pays_without_end(offer) for offer in problem.offers):
            continue
        solution = without_stock(problem, max(trials.clock.left * _TIME_WITHOUT_STOCK, _LAST_RESORT))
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

"""The steps of the search with stock.

Where shelves and schedules are both few, it tries them all. Otherwise it schedules and reprices in turn, from the
best shelf without stock, or in a whole shop from today's prices.
"""

import math
from dataclasses import replace

import numpy as np

from xlopt.optimize.methods.incumbent import NOISE
from xlopt.optimize.methods.shop_first_shelf import first_shelf_of_a_shop
from xlopt.optimize.methods.trials import Setup, Trials
from xlopt.optimize.methods.with_stock.proof import ShelfProof
from xlopt.optimize.methods.with_stock.shelves import StockShelfSearch
from xlopt.optimize.methods.with_stock.tuning import stock_tuning
from xlopt.optimize.solution import Options
from xlopt.optimize.stock.buyer import ScheduleBuyer
from xlopt.optimize.stock.exact import schedule_bounds
from xlopt.optimize.stock.needs import Needs, fits_with_stock, is_small
from xlopt.optimize.stock.repricing import Repricer
from xlopt.optimize.stock.shelf_spaces import shelf_space
from xlopt.optimize.stock.shelf_value import ShelfValue, leftover_gains
from xlopt.problem.customers.choice_sets import is_a_shop
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.supply.stock_facts import stock_facts
from xlopt.problem.without_stock import as_single_order, as_unlimited_order

_TIME_TO_PROVE = 0.4  # before any other search, which finds a good plan sooner but proves nothing
_SECONDS_TO_PROVE = 4.0  # and at most this long. Nearly every small case is proven by then.
_TIME_BEFORE_PROOF = 0.5  # for the other search, where the proof is then taken up again
_TIME_WITHOUT_STOCK = 0.2  # for the first shelf, which stock then changes anyway
_EFFORT_WITHOUT_STOCK = 0.3  # likewise
_TIME_TO_SCHEDULE = 0.65  # of what is left, where a bound on the schedule follows
_LAST_RESORT = 0.05  # seconds, for a first shelf however short the limit
_CLOSE_BOUND = 0.02  # a closer one takes several times as long, and changes no plan
_MOST_LINES_TO_BOUND = 6000  # lanes × weeks. A larger LP takes a minute or more.


def will_anneal(problem: Problem) -> bool:
    """Say whether the search is sure to anneal. Where it is not, it anneals only if a proof takes long."""
    return is_a_shop(problem) or not (is_small(problem) and shelf_space(problem).are_few)


def set_up_with_stock(problem: Problem) -> Setup:
    """Lay out the shelves that the rules allow, and bound the profit."""
    repricer = Repricer(problem)
    facts = stock_facts(problem)
    stake = repricer.most_margin(np.zeros(len(problem.products))) + float(facts.worth @ facts.owned)
    return Setup(
        noise=NOISE * stake,
        bound=_bound(problem, repricer) + NOISE * stake,
        # A shop's schedule is annealed, and needs no solver.
        fits_licence=lambda limit: is_a_shop(problem) or fits_with_stock(problem, limit),
        search=lambda trials: _search(trials, repricer),
    )


def _bound(problem: Problem, repricer: Repricer) -> float:
    """Each unit sold costs at least its product's worth, and nothing else costs anything."""
    best = ShelfValue.bounding(problem)
    facts = best.facts
    cost = np.minimum(facts.worth, best.unit_cost)
    leftovers = leftover_gains(facts, problem.sizes @ np.isfinite(problem.reservation_prices), cost)
    return repricer.most_margin(cost, facts.weekly_share.sum(axis=1)) + float(best.salvage_gain.sum() + leftovers.sum())


def _search(trials: Trials, repricer: Repricer) -> bool:
    """Search, and say whether that ended by itself."""
    clock = trials.clock
    effort = trials.options.effort
    space = repricer.whole_space
    proof = ShelfProof(trials, space) if space and space.are_few else None
    only_shelf = proof.only_shelf if proof else None
    if not is_small(trials.problem):
        proof = None
    if proof:
        proof.go_on(clock.share(_TIME_TO_PROVE, at_most=_SECONDS_TO_PROVE))
    if trials.incumbent.proven:
        return True
    unproven = replace(trials, clock=clock.share(_TIME_BEFORE_PROOF)) if proof else trials
    if only_shelf:
        _schedule_and_bound(unproven, only_shelf)
    else:
        tuning = stock_tuning(is_a_shop(trials.problem), effort)
        StockShelfSearch(unproven, repricer, tuning).run(_first_shelves(unproven))
    # A search from a start is an analysis, which needs no proof.
    if proof and effort >= 1:
        proof.go_on(clock)
    return not clock.over


def _schedule_and_bound(trials: Trials, shelf: Plan) -> None:
    incumbent = trials.incumbent
    options = trials.options
    needs = Needs.of(trials.problem, shelf)
    to_be_bounded = options.effort >= 1 and len(needs.lanes) * needs.facts.weeks <= _MOST_LINES_TO_BOUND
    start = shelf.with_schedule(options.start.schedule) if options.start else shelf
    clock = trials.clock.share(_TIME_TO_SCHEDULE if to_be_bounded else 1.0)
    bought = ScheduleBuyer(trials.problem).without_proof(start, trials.solver, clock, options.effort)
    incumbent.consider(bought.plan or shelf)
    if to_be_bounded and not incumbent.proven:
        for bound in schedule_bounds(needs, trials.solver, trials.clock, incumbent.profit):
            incumbent.tighten(bound)
            if bound <= incumbent.profit + _CLOSE_BOUND * abs(incumbent.profit):
                break


def _first_shelves(trials: Trials) -> list[Plan]:
    """Give a shop's first shelf. Or else give the start, if it is valid, and the best shelf for a single order."""
    if is_a_shop(trials.problem):
        shelf = first_shelf_of_a_shop(trials)
        return [shelf] if shelf else []
    incumbent = trials.incumbent
    options = trials.options
    start = options.start
    shelves = [start] if start and incumbent.consider(start.with_schedule({})) > -math.inf else []
    if incumbent.proven or (shelves and options.effort < 1):
        return shelves
    solver = "highs" if trials.problem.settings.solver == "highs" else "auto"
    single_order = as_single_order(trials.problem).with_settings(solver=solver)
    briefly = Options(options.cores, any_plan=options.any_plan, effort=min(options.effort, _EFFORT_WITHOUT_STOCK))
    # With stock no limit on supply rules a shelf out, so only the rules on the shelf can leave none.
    for problem in (single_order, as_unlimited_order(single_order)):
        if any(problem.usable(offer) and problem.pays_without_end(offer) for offer in problem.offers):
            continue
        clock = trials.clock.share(_TIME_WITHOUT_STOCK, at_least=_LAST_RESORT)
        solution = trials.search_simpler(problem, clock, briefly)
        if solution.statement:
            shelves.append(solution.statement.plan.with_schedule({}))
        if solution.statement and solution.statement.plan.prices:
            break
    if not shelves and solution.status == "infeasible":
        incumbent.tighten(-math.inf)
    return shelves

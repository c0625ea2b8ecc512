"""The search for customers with a spread: iterated local search over shelves, and a proof where they are few."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.demand import Demand
from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.logit import LogitMarket
from xlopt.optimize.bounds.logit import own_prices_bound
from xlopt.optimize.buying.estimate import CostEstimate
from xlopt.optimize.buying.exact import ROUGH, cannot_be_bought
from xlopt.optimize.buying.sourced import SourcedCost
from xlopt.optimize.methods.every_shelf import try_every_shelf
from xlopt.optimize.methods.trials import Setup, Trials, shelf_at
from xlopt.optimize.shelves.shaking import from_annealing, from_prices, shaken, usual_margin
from xlopt.optimize.shelves.shelf_search import Shelf, ShelfSearch, best
from xlopt.optimize.shelves.tied_prices import TiedPrices
from xlopt.optimize.solution import Options
from xlopt.optimize.solvers.base import Request
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.stakes import LOSS_ALLOWED, least_cost_of

_TIME_TO_SEARCH = 0.9  # the rest is for buying the best shelf exactly
_LAST_RESORT = 0.05  # seconds, for a first shelf however short the limit
# Shakes in a row without gain, after which the search ends by itself.
_PATIENCE = 20
_PATIENCE_A_PRODUCT = 3
_NEAR = 2e-3  # a shelf within this share of the best is shaken next, and may be better once it is bought exactly
_FINALISTS = 3
_STAIRCASE = 0.02  # of the usual margin. With smaller spreads, the core model's optimum is a good start.
_LEAD = 12  # spreads by which a segment's choice leads in that start, so that all but 6 in a million make it
_TIME_FOR_THE_CORE = 0.5
_CORE_GAP = 2e-3


class SpreadArrays(NamedTuple):
    """A problem with a spread as arrays. The demand is a bound: it lets each product sell to everybody."""

    market: LogitMarket
    demand: Demand
    lanes: Lanes


def set_up_with_spread(problem: Problem) -> Setup:
    """Presolve the problem, and bound its profit."""
    arrays = presolved_with_spread(problem)
    return Setup(
        noise=arrays.demand.noise,
        bound=bound_with_spread(problem, arrays.market, arrays.lanes),
        fits_licence=lambda limit: True,  # only the orders for one shelf reach the solver, and those nearly always fit
        search=lambda trials: _search(trials, arrays),
    )


def presolved_with_spread(problem: Problem) -> SpreadArrays:
    """Turn a problem into arrays, without the prices and orders that no plan needs."""
    market = LogitMarket.of(problem)
    is_open = market.ladders.open
    best_price = np.minimum(np.maximum(market.value, 0.0) + market.spread, market.ladders.highest)
    income = float(market.sizes @ (best_price * is_open).max(axis=1, initial=0.0))
    stake = income + sum(max(0.0, least_cost_of(problem, at)[0]) for at in np.flatnonzero(market.must).tolist())
    everybody = np.array([max(market.sizes.sum(), 1.0)])
    demand = Demand(everybody, is_open[None], market.must, stake, LOSS_ALLOWED * stake or math.inf)
    return SpreadArrays(market, demand, Lanes.of(problem, demand))


def bound_with_spread(problem: Problem, market: LogitMarket, lanes: Lanes) -> float:
    """Bound the profit. The bound is minus infinity if even the least that the Musts can sell cannot be bought."""
    musts = np.flatnonzero(market.must)
    most = problem.settings.max_products
    ladders = market.ladders
    if not np.isin(musts, lanes.product).all() or (most is not None and len(musts) > most):
        return -math.inf
    if (tied := TiedPrices.on(musts, market.links, ladders)) and len(tied.stuck()):
        return -math.inf
    products = np.unique(lanes.product)
    least = {}
    for must in musts.tolist():
        prices = np.where(products == must, ladders.highest[products], ladders.lowest[products])
        least[must] = float(market.need(market.sizes @ market.shares(products, prices))[products == must][0])
    no_salvage = tuple(replace(product, salvage_value=0.0) for product in problem.products)
    if least and cannot_be_bought(replace(problem, products=no_salvage).with_settings(overbuy=True), least):
        return -math.inf
    return own_prices_bound(problem, market, lanes)


def _search(trials: Trials, arrays: SpreadArrays) -> bool:
    """Search over shelves, and say whether that ended by itself.

    It only proposes shelves, so it serves for any terms. Those that its estimate of costs lacks make it less sharp.
    """
    market, demand, lanes = arrays
    problem = trials.problem
    incumbent = trials.incumbent
    options = trials.options
    if incumbent.proven or not len(lanes):
        return True
    costs = SourcedCost(problem, lanes, penalty=10 * demand.stake + 1)
    clock = trials.clock.share(_TIME_TO_SEARCH, at_least=_LAST_RESORT)
    search = ShelfSearch(
        market, costs, CostEstimate(lanes, np.arange(len(market.must))), problem.settings.max_products, clock
    )

    found = []
    for start in _starts(search, trials):
        found.append(search.improved(start))
        _try_quickly(trials, search, found[-1])
    trials.exactly(_as_plan(search, best(found)), ROUGH)
    if options.effort:
        try_every_shelf(trials, market, lanes)

    patience = options.effort * (_PATIENCE + _PATIENCE_A_PRODUCT * len(search.products))
    random = np.random.default_rng(0)
    current = best(found)
    failures = 0
    while failures < patience and not clock.over and not incumbent.proven:
        shelf = search.improved(shaken(search, current, random))
        top = best(found).score
        failures = 0 if shelf.score > top + _NEAR / 100 * abs(top) else failures + 1
        if shelf.score > top:
            _try_quickly(trials, search, shelf)
        if shelf.score >= top - _NEAR * abs(top):
            current = shelf
            found = _finalists([*found, shelf])
    for shelf in () if incumbent.proven else _finalists(found):
        trials.exactly(_as_plan(search, shelf), Request(gap=max(incumbent.gap / 4, 1e-6), nodes=ROUGH.nodes))
    return failures >= patience and not clock.over


def _starts(search: ShelfSearch, trials: Trials) -> Iterator[Shelf]:
    options = trials.options
    if options.start:
        yield from_prices(search, options.start.prices)
    yield from_prices(search, {})
    if not search.clock.over:
        yield from_annealing(search)
    is_staircase = search.usual_spread < _STAIRCASE * usual_margin(search)
    if is_staircase and options.effort and not options.start and not search.clock.over:
        core = _as_core(trials.problem, search)
        solution = trials.search_simpler(core, search.clock.share(_TIME_FOR_THE_CORE), Options(options.cores))
        if solution.statement:
            yield from_prices(search, solution.statement.plan.prices)


def _as_core(problem: Problem, search: ShelfSearch) -> Problem:
    """Take away the spread, and the Musts, which a spread lets it meet at a price that hardly sells."""
    products = tuple(replace(p, carry=None) if p.carry == "Must" else p for p in problem.without_spread().products)
    step, ending = problem.price_grid or (None, None)
    solver = "highs" if problem.settings.solver == "highs" else "auto"
    settings = {"safety_margin": _LEAD * search.usual_spread, "price_step": step, "price_ending": ending}
    return replace(problem.without_spread(), products=products).with_settings(gap=_CORE_GAP, solver=solver, **settings)


def _finalists(shelves: list[Shelf]) -> list[Shelf]:
    """Keep the best few that differ."""
    by_score = {round(shelf.score, 9): shelf for shelf in reversed(shelves)}
    return [by_score[score] for score in sorted(by_score, reverse=True)[:_FINALISTS]]


def _as_plan(search: ShelfSearch, shelf: Shelf) -> Plan:
    return shelf_at(dict(zip(search.products_on(shelf).tolist(), shelf.prices.tolist())))


def _try_quickly(trials: Trials, search: ShelfSearch, shelf: Shelf) -> None:
    """Buy from the shelf's own offers if they suffice, and otherwise from any."""
    plan = _as_plan(search, shelf)
    if not trials.quickly(plan, search.costs.offer[shelf.offers].tolist()):
        trials.quickly(plan, range(len(trials.problem.offers)))

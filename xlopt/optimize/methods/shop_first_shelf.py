"""Where the search of a whole shop starts: the shelf that keeps all the rules, and is nearest to today's."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.logit import LogitMarket
from xlopt.optimize.methods.trials import Trials, shelf_at
from xlopt.optimize.solution import Options
from xlopt.problem.customers.choice_sets import ChoiceSet, choice_sets
from xlopt.problem.plan import Plan
from xlopt.problem.price_rules import broken_links
from xlopt.problem.without_stock import as_unlimited_order

_TIME_FOR_TIES = 0.2  # for all the choice sets whose price rules today's prices break
_LAST_RESORT = 0.05  # seconds for one of those, however short the limit


class _SetMarket(NamedTuple):
    choice_set: ChoiceSet
    market: LogitMarket


def first_shelf_of_a_shop(trials: Trials) -> Plan | None:
    """Give the valid shelf that is nearest to the search's start, or without one to today's prices.

    There is none if time ran out, or if the rules allow none, which the incumbent is then told.
    """
    problem = trials.problem
    start = trials.options.start
    sets = [_SetMarket(own, LogitMarket.of(own.alone)) for own in choice_sets(problem)]
    most = problem.settings.max_products
    musts = sum(product.carry == "Must" for product in problem.products)
    has_a_must_without_a_price = any((market.must & ~market.ladders.open).any() for _, market in sets)
    if has_a_must_without_a_price or (most is not None and musts > most):
        trials.incumbent.tighten(-math.inf)
        return None
    today = {at: own.current_price for at, own in enumerate(problem.products) if own.current_price is not None}
    prices: dict[int, float] = {}
    for done, (choice_set, market) in enumerate(sets):
        own = _nearest_allowed(choice_set, market, start.prices if start else today)
        if any(broken_links(choice_set.alone, own)):
            alone = as_unlimited_order(choice_set.alone).with_settings(max_products=None, solver="highs")
            clock = trials.clock.share(_TIME_FOR_TIES / (len(sets) - done), at_least=_LAST_RESORT)
            solution = trials.search_simpler(alone, clock, Options(trials.options.cores, effort=0.0))
            if solution.status == "infeasible":
                trials.incumbent.tighten(-math.inf)
            if solution.statement is None:
                return None
            own = solution.statement.plan.prices
        prices |= choice_set.in_the_whole(own)
    if most is not None:
        _drop_down_to(int(most), sets, prices)
    shelf = shelf_at(prices)
    return replace(shelf, orders=start.orders, schedule=start.schedule) if start else shelf


def _drop_down_to(most: int, sets: list[_SetMarket], prices: dict[int, float]) -> None:
    """Drop the products whose margin is missed least, in place, and at most one from a set at a time."""
    while len(prices) > most:
        least_missed = sorted(filter(None, (_least_missed(*own, prices) for own in sets)))
        # The better half waits, since a poor set may have a second product that is missed less.
        for _, product in least_missed[: min(len(prices) - most, (len(least_missed) + 1) // 2)]:
            del prices[product]


def _nearest_allowed(choice_set: ChoiceSet, market: LogitMarket, wanted: dict[int, float]) -> dict[int, float]:
    """Give the allowed prices nearest to these. A Must that has none starts in the middle of its range."""
    ladders = market.ladders
    given = choice_set.own_prices(wanted)
    middle = (ladders.lowest + ladders.highest) / 2
    carried = (at for at in np.flatnonzero(ladders.open).tolist() if at in given or market.must[at])
    return shelf_at({at: float(ladders.snap(at, np.array(given.get(at, middle[at])))) for at in carried}).prices


def _least_missed(choice_set: ChoiceSet, market: LogitMarket, prices: dict[int, float]) -> tuple[float, int] | None:
    """Give the least margin that dropping one of a set's products loses, and that product."""
    own = choice_set.own_prices(prices)
    carried = np.array(list(own), dtype=int)
    if market.must[carried].all():
        return None
    listed = np.array(list(own.values()))
    margins = market.kept * listed - np.array(choice_set.alone.unit_values)[carried]
    without_each = np.where(np.eye(len(carried), dtype=bool), np.inf, listed)
    left = market.sizes @ market.shares(carried, without_each) @ margins
    lost = np.where(market.must[carried], np.inf, market.sizes @ market.shares(carried, listed) @ margins - left)
    return float(lost.min()), choice_set.products[carried[lost.argmin()]]

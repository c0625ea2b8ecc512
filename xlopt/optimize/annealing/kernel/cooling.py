"""One run of annealing, over the lines of a group of items."""

import math
from random import random, seed
from typing import NamedTuple

import numpy as np

from xlopt.optimize.annealing.kernel.compiling import compiled, entry_point, inlined
from xlopt.optimize.annealing.kernel.costs import delivery_cost, given_back, shortfall
from xlopt.optimize.annealing.kernel.delivery_moves import change_delivery
from xlopt.optimize.annealing.kernel.drafts import aim, book_draft, gain_of_draft, start_draft, take_back
from xlopt.optimize.annealing.kernel.line_moves import any_of, change_draft
from xlopt.optimize.annealing.kernel.tables import Tables

_STAGES = 24  # temperatures in a run. The last is cold, and has the true thresholds.
_TRUE_PULL = 1e15  # so steep that a threshold is simply met or missed
_LAST_PULL = 1e4  # in the cold stage. It is finite, so that a move can still come closer to a threshold.
_END_PULL = 2.0  # before the last stage. Nobody would pay more than this for a unit of spend.
_SOFTNESS = 20  # of the Budget, in temperatures
_DELIVERY_MOVES = 0.3  # for each round of moves over the items. They then take about half the time.
_HOPELESS = 12  # temperatures. A larger loss is accepted once in 160,000 times, which is not worth the exponential.
_SECOND_CHANGE = 0.35  # the chance of one, since a line that is dropped or lifted often wants another to follow


class Run(NamedTuple):
    """A run makes so many moves, and cools from `hot` to `cold`, which are amounts of money."""

    moves: int
    hot: float
    cold: float
    pull: float  # at first
    seed: int


@entry_point
def anneal(tables: Tables, group: np.ndarray, run: Run) -> float:
    """Make a run, and give what the schedule then earns but for a constant, or minus infinity if it breaks a rule."""
    seed(run.seed)
    _recount(tables)
    _set_terms(tables, run.pull, _SOFTNESS * run.hot)
    for item in group:
        _take_up(tables, item)
    for stage in range(_STAGES if run.moves else 0):
        progress = stage / (_STAGES - 2)
        temperature = run.hot * (run.cold / run.hot) ** progress
        if progress <= 1:
            _set_terms(tables, run.pull * (_END_PULL / run.pull) ** progress, _SOFTNESS * temperature)
        else:
            temperature = 0.0
            _set_terms(tables, _LAST_PULL, run.cold / _LAST_PULL**2)
        for _ in range(run.moves // _STAGES):
            _move(tables, group, temperature)
    _recount(tables)
    _set_terms(tables, _TRUE_PULL, 1.0)
    return _score(tables)


@compiled
def _take_up(tables: Tables, item: int) -> None:
    """Book an item's lines as they were handed in. One with an endless cut is to keep its least quantity."""
    start_draft(tables, item)
    gain_of_draft(tables, item)
    for at in range(tables.state[0].drafted):
        line = tables.draft[at]
        if line.cut == math.inf:
            aim(tables, line, line.quantity)
    book_draft(tables, item)


@inlined
def _move(tables: Tables, group: np.ndarray, temperature: float) -> None:
    item = group[any_of(0, len(group))]
    if random() * len(group) < _DELIVERY_MOVES:
        source = any_of(tables.items[item].first_source, tables.items[item].end_source)
        if not _accepts(change_delivery(tables, group, tables.sources[source].seller), temperature):
            take_back(tables)
        tables.state[0].noted = 0
        return
    start_draft(tables, item)
    change_draft(tables, item)
    while random() < _SECOND_CHANGE:
        change_draft(tables, item)
    if _accepts(gain_of_draft(tables, item), temperature):
        book_draft(tables, item)


@inlined
def _accepts(gain: float, temperature: float) -> bool:
    return gain >= 0 or (gain > -_HOPELESS * temperature and random() < math.exp(gain / temperature))


@compiled
def _recount(tables: Tables) -> None:
    """Add the deliveries up afresh from the booked lines, so that no rounding builds up."""
    for seller in range(len(tables.sellers)):
        tables.sellers[seller].spend = 0.0
        for week in range(tables.loads.shape[1]):
            load = tables.loads[seller, week]
            load.lines = 0
            load.purchases = load.weight = load.bulk = 0.0
    tables.state[0].spend = 0.0
    for item in range(len(tables.items)):
        for at in range(tables.items[item].count):
            line = tables.lines[item, at]
            source = tables.sources[line.source]
            load = tables.loads[source.seller, line.week]
            load.lines += line.booked > 0
            load.purchases += line.booked_cost
            load.weight += line.booked * source.weight
            load.bulk += line.booked * source.bulk
            tables.sellers[source.seller].spend += line.booked_cost
            tables.state[0].spend += line.booked_cost


@compiled
def _set_terms(tables: Tables, pull: float, softness: float) -> None:
    tables.state[0].pull = pull
    tables.state[0].softness = softness
    for position in range(len(tables.sellers)):
        seller = tables.sellers[position]
        seller.given_back = given_back(tables, seller, seller.spend, pull)
        for week in range(tables.loads.shape[1]):
            load = tables.loads[position, week]
            load.cost = delivery_cost(seller, load.lines, load.purchases, max(load.weight, load.bulk), pull)


@compiled
def _score(tables: Tables) -> float:
    state = tables.state[0]
    if shortfall(state.budget, state.spend):
        return -math.inf
    score = -state.spend
    for item in range(len(tables.items)):
        score += tables.items[item].earned
        for at in range(tables.items[item].count):
            score -= tables.sources[tables.lines[item, at].source].fixed_cost
    for position in range(len(tables.sellers)):
        seller = tables.sellers[position]
        score += seller.given_back
        for week in range(tables.loads.shape[1]):
            load = tables.loads[position, week]
            if load.lines and shortfall(load.purchases, seller.min_order_value):
                return -math.inf
            score -= load.cost
    return score

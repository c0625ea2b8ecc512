"""Random changes to the draft of one item's lines."""

import math
from random import random

import numpy as np

from xlopt.optimize.annealing.kernel.compiling import compiled, inlined
from xlopt.optimize.annealing.kernel.drafts import aim, switch_on
from xlopt.optimize.annealing.kernel.tables import Tables

# The chances of each kind of change, added up. The rest fit a line to one of its delivery's thresholds.
_ADD, _DROP, _SHIFT, _TIER, _RESET, _NUDGE = np.cumsum([0.14, 0.12, 0.16, 0.16, 0.07, 0.20]).tolist()
NO_WEEK = -1
_WITHIN_THE_TRUCK = 0.7  # the chance of stopping short of full, and not a step over with the rest by LTL
_THE_LARGEST = 0.05  # the chance of trying the Max order, which pays where salvage is above cost
_TAKES_OVER = 0.5  # the chance that a new line splits the one before it, whose raise or cut no longer fits
_LOOKS_FOR_A_DELIVERY = 12  # a line mostly joins a delivery, since one of its own seldom pays


@inlined
def any_of(first: int, end: int) -> int:
    """Pick a whole number from `first` up to `end`, and without it."""
    return first + int(random() * (end - first))


@inlined
def any_way() -> int:
    """Pick 1 or -1."""
    return 1 if random() < 0.5 else -1


@inlined
def any_week(seller: np.record) -> int:
    """Pick a week in which a seller can deliver."""
    return seller.first_week + seller.every * any_of(0, seller.slots)


@inlined
def next_delivery(tables: Tables, seller: int, week: int, way: int) -> int:
    """Find the seller's nearest delivery before or after a week, or else give NO_WEEK."""
    week += way
    while 0 <= week < tables.loads.shape[1]:
        if tables.loads[seller, week].lines:
            return week
        week += way
    return NO_WEEK


@inlined
def _any_tier(tables: Tables, source: np.record) -> float:
    if source.largest < math.inf and random() < _THE_LARGEST:
        return source.largest
    return tables.tiers[any_of(source.first_tier, source.end_tier)].start


@compiled
def change_draft(tables: Tables, item: int) -> None:
    """Make one change to the draft."""
    drafted = tables.state[0].drafted
    kind = random()
    if kind < _ADD or not drafted:
        _add(tables, item)
        return
    line = tables.draft[any_of(0, drafted)]
    source = tables.sources[line.source]
    if kind < _DROP:
        line.is_on = False
    elif kind < _SHIFT:
        _shift(tables, item, line)
    elif kind < _TIER:
        aim(tables, line, max(_any_tier(tables, source), line.enough))
    elif kind < _RESET:
        line.least = line.cut = 0.0
    elif kind < _NUDGE:
        # Sizes from one grain to two weeks of demand are about equally likely on a log scale, but the least more so.
        grains = max(2 * tables.items[item].weekly_demand / source.grain, 2.0)
        units = source.grain * math.floor(grains ** (random() * random()))
        aim(tables, line, line.booked + any_way() * units)
    else:
        _fit_to_threshold(tables, line)


@inlined
def _add(tables: Tables, item: int) -> None:
    position = any_of(tables.items[item].first_source, tables.items[item].end_source)
    source = tables.sources[position]
    week = 0
    for _ in range(_LOOKS_FOR_A_DELIVERY):
        week = any_week(tables.sellers[source.seller])
        if tables.loads[source.seller, week].lines:
            break
    at = switch_on(tables, week, position, _any_tier(tables, source))
    if at and random() < _TAKES_OVER:
        _take_over(tables.draft[at], tables.draft[at - 1])


@inlined
def _take_over(line: np.record, earlier: np.record) -> None:
    """Let a new line cover the last weeks of an earlier one, which then orders just enough to last until it."""
    line.cut = earlier.cut
    earlier.least = earlier.cut = 0.0


@inlined
def _shift(tables: Tables, item: int, line: np.record) -> None:
    """Move a line to a delivery nearby, from its own source or another."""
    position = any_of(tables.items[item].first_source, tables.items[item].end_source)
    source = tables.sources[position]
    way = any_way()
    is_own = position == line.source
    week = next_delivery(tables, source.seller, line.week - (0 if is_own else way), way)
    if week != NO_WEEK:
        line.is_on = False
        switch_on(tables, week, position, line.least if is_own and random() < 0.5 else _any_tier(tables, source))


@inlined
def _fit_to_threshold(tables: Tables, line: np.record) -> None:
    """Raise or cut a line, so that its delivery just fills its trucks or some spend just meets its threshold."""
    source = tables.sources[line.source]
    seller = tables.sellers[source.seller]
    load = tables.loads[source.seller, line.week]
    state = tables.state[0]
    unit_load = source.weight if load.weight >= load.bulk else source.bulk
    # A quantity is rounded up, so a limit that must not be passed is approached from one step below.
    below = source.step * (1 - 1e-6)
    if seller.capacity and unit_load and random() < 0.5:
        weight = max(load.weight, load.bulk)
        trucks = math.floor(weight / seller.capacity + random())
        more = (trucks * seller.capacity - weight) / unit_load - below * (random() < _WITHIN_THE_TRUCK)
    elif line.booked_cost:
        unit_cost = line.booked_cost / line.booked
        more = (seller.min_order_value - load.purchases) / unit_cost
        more = _nearer(more, (seller.free_freight_from - load.purchases) / unit_cost)
        more = _nearer(more, (state.budget - state.spend) / unit_cost - below)
        for at in range(seller.first_rebate, seller.end_rebate):
            more = _nearer(more, (tables.rebates[at].min_spend - seller.spend) / unit_cost)
    else:
        return
    aim(tables, line, line.booked + more)


@inlined
def _nearer(one: float, other: float) -> float:
    """Pick one of two distances, and mostly the shorter."""
    return one if abs(one) * random() <= abs(other) * random() else other

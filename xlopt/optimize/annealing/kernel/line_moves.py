"""Random changes to the draft of one product's lines."""

import math
from random import random

import numpy as np

from xlopt.optimize.annealing.kernel.compiling import compiled, inlined
from xlopt.optimize.annealing.kernel.drafts import add_line, set_quantity
from xlopt.optimize.annealing.kernel.workspace import Workspace

# The chances of each kind of change, added up. The rest fit a line to one of its delivery's thresholds.
_ADD, _DROP, _SHIFT, _TIER, _RESET, _NUDGE = np.cumsum([0.14, 0.12, 0.16, 0.16, 0.07, 0.20]).tolist()
NO_WEEK = -1
_WITHIN_THE_TRUCK = 0.7  # the chance of stopping short of full, and not a step over with the rest by LTL
_THE_LARGEST = 0.05  # the chance of trying the Max order, which pays where salvage is above cost
_TAKES_OVER = 0.5  # the chance that a new line splits the one before it, whose quantity no longer fits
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
def any_week(supplier: np.record) -> int:
    """Pick a week in which a supplier can deliver."""
    return supplier.first_week + supplier.every * any_of(0, supplier.slots)


@inlined
def next_delivery(workspace: Workspace, supplier: int, week: int, way: int) -> int:
    """Find the supplier's nearest delivery before or after a week, or else give NO_WEEK."""
    week += way
    while 0 <= week < workspace.deliveries.shape[1]:
        if workspace.deliveries[supplier, week].lines:
            return week
        week += way
    return NO_WEEK


@inlined
def _any_tier(workspace: Workspace, offer: np.record) -> float:
    if offer.largest < math.inf and random() < _THE_LARGEST:
        return offer.largest
    return workspace.tiers[any_of(offer.first_tier, offer.end_tier)].start


@compiled
def change_draft(workspace: Workspace, product: int) -> None:
    """Make one change to the draft."""
    drafted = workspace.state[0].drafted
    kind = random()
    if kind < _ADD or not drafted:
        _add(workspace, product)
        return
    line = workspace.draft[any_of(0, drafted)]
    offer = workspace.offers[line.offer]
    if kind < _DROP:
        line.is_on = False
    elif kind < _SHIFT:
        _shift(workspace, product, line)
    elif kind < _TIER:
        set_quantity(workspace, line, max(_any_tier(workspace, offer), line.enough))
    elif kind < _RESET:
        line.least = line.reduction = 0.0
    elif kind < _NUDGE:
        # Sizes from one increment to two weeks of demand are tried on a log scale, and small ones most often.
        increments = max(2 * workspace.products[product].weekly_demand / offer.increment, 2.0)
        units = offer.increment * math.floor(increments ** (random() * random()))
        set_quantity(workspace, line, line.ordered + any_way() * units)
    else:
        _fit_to_threshold(workspace, line)


@inlined
def _add(workspace: Workspace, product: int) -> None:
    position = any_of(workspace.products[product].first_offer, workspace.products[product].end_offer)
    offer = workspace.offers[position]
    week = 0
    for _ in range(_LOOKS_FOR_A_DELIVERY):
        week = any_week(workspace.suppliers[offer.supplier])
        if workspace.deliveries[offer.supplier, week].lines:
            break
    at = add_line(workspace, week, position, _any_tier(workspace, offer))
    if at and random() < _TAKES_OVER:
        _take_over(workspace.draft[at], workspace.draft[at - 1])


@inlined
def _take_over(line: np.record, earlier: np.record) -> None:
    """Let a new line cover the last weeks of an earlier one, which then orders just enough to last until it."""
    line.reduction = earlier.reduction
    earlier.least = earlier.reduction = 0.0


@inlined
def _shift(workspace: Workspace, product: int, line: np.record) -> None:
    """Move a line to a delivery nearby, from its own offer or another."""
    position = any_of(workspace.products[product].first_offer, workspace.products[product].end_offer)
    offer = workspace.offers[position]
    way = any_way()
    is_own = position == line.offer
    week = next_delivery(workspace, offer.supplier, line.week - (0 if is_own else way), way)
    if week != NO_WEEK:
        line.is_on = False
        add_line(workspace, week, position, line.least if is_own and random() < 0.5 else _any_tier(workspace, offer))


@inlined
def _fit_to_threshold(workspace: Workspace, line: np.record) -> None:
    """Raise or reduce a line, so that its delivery just fills its trucks or some spend just meets its threshold."""
    offer = workspace.offers[line.offer]
    supplier = workspace.suppliers[offer.supplier]
    delivery = workspace.deliveries[offer.supplier, line.week]
    state = workspace.state[0]
    unit_load = offer.weight if delivery.weight >= delivery.bulk else offer.bulk
    # A quantity is rounded up, so a limit that must not be passed is approached from one step below.
    below = offer.step * (1 - 1e-6)
    if supplier.capacity and unit_load and random() < 0.5:
        weight = max(delivery.weight, delivery.bulk)
        trucks = math.floor(weight / supplier.capacity + random())
        more = (trucks * supplier.capacity - weight) / unit_load - below * (random() < _WITHIN_THE_TRUCK)
    elif line.ordered_cost:
        unit_cost = line.ordered_cost / line.ordered
        more = (supplier.min_order_value - delivery.purchases) / unit_cost
        more = _nearer(more, (supplier.free_freight_from - delivery.purchases) / unit_cost)
        more = _nearer(more, (state.budget - state.spend) / unit_cost - below)
        for at in range(supplier.first_rebate, supplier.end_rebate):
            more = _nearer(more, (workspace.rebates[at].min_spend - supplier.spend) / unit_cost)
    else:
        return
    set_quantity(workspace, line, line.ordered + more)


@inlined
def _nearer(one: float, other: float) -> float:
    """Pick one of two distances, and mostly the shorter."""
    return one if abs(one) * random() <= abs(other) * random() else other

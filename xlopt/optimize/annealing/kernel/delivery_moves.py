"""Moves of a whole delivery. Each accepts its changes provisionally, and gives what they gain."""

import math
from random import random

import numpy as np

from xlopt.optimize.annealing.kernel.compiling import compiled, inlined
from xlopt.optimize.annealing.kernel.drafts import accept_provisionally, add_line, gain_of_draft, start_draft
from xlopt.optimize.annealing.kernel.line_moves import NO_WEEK, any_way, any_week, next_delivery
from xlopt.optimize.annealing.kernel.workspace import Workspace

_OPENING = 0.3  # the chance that an empty week gets a new delivery, rather than one from nearby


@inlined
def _offer_at(workspace: Workspace, product: int, supplier: int) -> int:
    """Find a product's offer at a supplier, or else give -1."""
    for position in range(workspace.products[product].first_offer, workspace.products[product].end_offer):
        if workspace.offers[position].supplier == supplier:
            return position
    return -1


@inlined
def _line_in(workspace: Workspace, product: int, supplier: int, week: int) -> int:
    for at in range(workspace.products[product].count):
        line = workspace.lines[product, at]
        if line.week == week and workspace.offers[line.offer].supplier == supplier:
            return at
    return -1


@compiled
def change_delivery(workspace: Workspace, group: np.ndarray, supplier: int) -> float:
    """Open, shift or drop one of a supplier's deliveries."""
    week = any_week(workspace.suppliers[supplier])
    if workspace.deliveries[supplier, week].lines:
        one = next_delivery(workspace, supplier, week, -1)
        other = next_delivery(workspace, supplier, week, 1)
    elif random() < _OPENING:
        return _open(workspace, group, supplier, week)
    else:
        one = other = week
        week = next_delivery(workspace, supplier, week, any_way())
    return _empty(workspace, group, supplier, week, one, other)


@compiled
def _open(workspace: Workspace, group: np.ndarray, supplier: int, week: int) -> float:
    """Give a line in a new delivery to each product that loses little by it."""
    gain = 0.0
    for product in group:
        offer = _offer_at(workspace, product, supplier)
        if offer >= 0:
            start_draft(workspace, product)
            add_line(workspace, week, offer, 0.0)
            own = gain_of_draft(workspace, product)
            is_first = not workspace.deliveries[supplier, week].lines
            if own > 0 or (is_first and random() < 0.5):
                accept_provisionally(workspace, product)
                gain += own
    return gain


@compiled
def _empty(workspace: Workspace, group: np.ndarray, supplier: int, week: int, one: int, other: int) -> float:
    """Take each line out of a delivery. It goes to whichever of two other weeks is better, or is dropped."""
    gain = 0.0
    for product in group:
        at = _line_in(workspace, product, supplier, week)
        if at < 0:
            continue
        best_week = one
        best = -math.inf
        if one != other:
            for new_week in (NO_WEEK, one, other):
                own = _try_moving(workspace, product, at, new_week)
                if own > best:
                    best = own
                    best_week = new_week
        gain += _try_moving(workspace, product, at, best_week)
        accept_provisionally(workspace, product)
    return gain


@compiled
def _try_moving(workspace: Workspace, product: int, at: int, week: int) -> float:
    start_draft(workspace, product)
    line = workspace.draft[at]
    line.is_on = False
    if week != NO_WEEK:
        add_line(workspace, week, line.offer, line.least)
    return gain_of_draft(workspace, product)

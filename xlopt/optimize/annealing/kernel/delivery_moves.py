"""Moves of several items at once. Each books its changes for now, and gives what they gain."""

import math
from random import random

import numpy as np

from xlopt.optimize.annealing.kernel.compiling import compiled, inlined
from xlopt.optimize.annealing.kernel.drafts import book_for_now, gain_of_draft, start_draft, switch_on
from xlopt.optimize.annealing.kernel.line_moves import any_of, any_week, fit_to_threshold, next_delivery
from xlopt.optimize.annealing.kernel.tables import Tables

NO_WEEK = -1
_LOOKS_FOR_A_PARTNER = 4  # about half of a supplier's items have a line in any one of its deliveries


@inlined
def source_at(tables: Tables, item: int, seller: int) -> int:
    """Find an item's source at a seller, or else give -1."""
    for position in range(tables.items[item].first_source, tables.items[item].end_source):
        if tables.sources[position].seller == seller:
            return position
    return -1


@inlined
def _line_in(tables: Tables, item: int, seller: int, week: int) -> int:
    for at in range(tables.items[item].count):
        line = tables.lines[item, at]
        if line.week == week and tables.sources[line.source].seller == seller:
            return at
    return -1


@compiled
def refit(tables: Tables, group: np.ndarray, seller: int, week: int) -> float:
    """Let some item of the group bring a delivery back to one of its thresholds."""
    for _ in range(_LOOKS_FOR_A_PARTNER):
        item = group[any_of(0, len(group))]
        at = _line_in(tables, item, seller, week)
        if at >= 0:
            start_draft(tables, item)
            fit_to_threshold(tables, tables.draft[at])
            gain = gain_of_draft(tables, item)
            if gain > 0:
                book_for_now(tables, item)
                return gain
    return 0.0


@compiled
def change_delivery(tables: Tables, group: np.ndarray, seller: int) -> float:
    """Open, shift or drop one of a seller's deliveries."""
    facts = tables.sellers[seller]
    week = any_week(facts)
    if not tables.loads[seller, week].lines:
        if random() < 0.3:
            return _open(tables, group, seller, week)
        old = next_delivery(tables, seller, week, 1 if random() < 0.5 else -1)
        return _empty(tables, group, seller, old, week, week) if old >= 0 else 0.0
    before = next_delivery(tables, seller, week, -1)
    after = next_delivery(tables, seller, week, 1)
    return _empty(tables, group, seller, week, before, after)


@compiled
def _open(tables: Tables, group: np.ndarray, seller: int, week: int) -> float:
    """Give a line in a new delivery to each item that loses little by it."""
    gain = 0.0
    for item in group:
        source = source_at(tables, item, seller)
        if source >= 0:
            start_draft(tables, item)
            switch_on(tables, week, source, 0.0)
            own = gain_of_draft(tables, item)
            is_first = not tables.loads[seller, week].lines
            if own > 0 or (is_first and random() < 0.5):
                book_for_now(tables, item)
                gain += own
    return gain


@compiled
def _empty(tables: Tables, group: np.ndarray, seller: int, week: int, one: int, other: int) -> float:
    """Take each line out of a delivery. It goes to whichever of two other weeks is better, or is dropped."""
    gain = 0.0
    for item in group:
        at = _line_in(tables, item, seller, week)
        if at < 0:
            continue
        best_week = one
        best = -math.inf
        if one != other:
            for new_week in (NO_WEEK, one, other):
                own = _try_moving(tables, item, at, new_week)
                if own > best:
                    best = own
                    best_week = new_week
        gain += _try_moving(tables, item, at, best_week)
        book_for_now(tables, item)
    return gain


@compiled
def _try_moving(tables: Tables, item: int, at: int, week: int) -> float:
    start_draft(tables, item)
    line = tables.draft[at]
    line.is_on = False
    if week != NO_WEEK:
        switch_on(tables, week, line.source, line.least)
    return gain_of_draft(tables, item)

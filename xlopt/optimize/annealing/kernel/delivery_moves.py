"""Moves of a whole delivery. Each books its changes for now, and gives what they gain."""

import math
from random import random

import numpy as np

from xlopt.optimize.annealing.kernel.compiling import compiled, inlined
from xlopt.optimize.annealing.kernel.drafts import book_for_now, gain_of_draft, start_draft, switch_on
from xlopt.optimize.annealing.kernel.line_moves import NO_WEEK, any_way, any_week, next_delivery
from xlopt.optimize.annealing.kernel.tables import Tables

_OPENING = 0.3  # the chance that an empty week gets a new delivery, rather than one from nearby


@inlined
def _source_at(tables: Tables, item: int, seller: int) -> int:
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
def change_delivery(tables: Tables, group: np.ndarray, seller: int) -> float:
    """Open, shift or drop one of a seller's deliveries."""
    week = any_week(tables.sellers[seller])
    if tables.loads[seller, week].lines:
        one = next_delivery(tables, seller, week, -1)
        other = next_delivery(tables, seller, week, 1)
    elif random() < _OPENING:
        return _open(tables, group, seller, week)
    else:
        one = other = week
        week = next_delivery(tables, seller, week, any_way())
    return _empty(tables, group, seller, week, one, other)


@compiled
def _open(tables: Tables, group: np.ndarray, seller: int, week: int) -> float:
    """Give a line in a new delivery to each item that loses little by it."""
    gain = 0.0
    for item in group:
        source = _source_at(tables, item, seller)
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

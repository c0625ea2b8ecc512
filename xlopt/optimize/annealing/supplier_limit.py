"""Which suppliers to use, where Max suppliers leaves some out. The annealing orders only from those that are open."""

import math
from collections.abc import Callable

import numpy as np

from xlopt.optimize.annealing.annealer import Annealer, Attempt


def open_the_best(annealer: Annealer, limit: int, run: Callable[[Attempt], Attempt]) -> None:
    """Open the supplier that adds most, again and again. One seldom adds more than it did when last tried."""
    last_gain = {supplier: math.inf for supplier in annealer.groups if not annealer.best.is_open[supplier]}
    tried: dict[int, Attempt] = {}
    while last_gain and annealer.best.is_open.sum() < limit:
        supplier = max(last_gain, key=lambda supplier: last_gain[supplier])
        if supplier in tried:
            annealer.consider(tried[supplier])
            del last_gain[supplier]
            tried.clear()
        else:
            tried[supplier] = run(_emptied_for(annealer, supplier, None))
            last_gain[supplier] = tried[supplier].score - annealer.best.score


def swapped(annealer: Annealer, limit: int, supplier: int) -> Attempt:
    """Give a start in which a closed supplier takes the place of an open one, unless there is room for it."""
    others = np.flatnonzero(annealer.best.is_open)
    has_room = len(others) < limit
    return _emptied_for(annealer, supplier, None if has_room else int(annealer.random.choice(others)))


def _emptied_for(annealer: Annealer, opened: int, closed: int | None) -> Attempt:
    is_open = annealer.best.is_open.copy()
    is_open[opened] = True
    group = annealer.groups[opened]
    if closed is not None:
        is_open[closed] = False
        group = np.union1d(group, annealer.groups[closed])
    return annealer.emptied(group)._replace(is_open=is_open)

"""The proof with stock, where shelves and schedules are both few: schedule each shelf exactly."""

import math
from dataclasses import replace

import numpy as np

from xlopt.optimize.methods.trials import Trials
from xlopt.optimize.solvers.base import Request
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.repricing import valued
from xlopt.optimize.stock.shelf_spaces import ShelfRows, ShelfSpace
from xlopt.optimize.stock.shelf_value import ShelfValue
from xlopt.problem.plan import Plan


class ShelfProof:
    """It holds a bound for every shelf, and can be broken off and taken up again."""

    def __init__(self, trials: Trials, space: ShelfSpace) -> None:
        self._trials = trials
        self._space = space
        self._shelves: ShelfRows = space.every()
        self._bounds = valued(trials.problem, space, self._shelves, ShelfValue.bounding(trials.problem))
        self._waiting = np.argsort(self._bounds).tolist()
        self._valid = np.flatnonzero(np.isfinite(self._bounds))
        trials.incumbent.tighten(float(self._bounds.max(initial=-math.inf)) + trials.incumbent.noise / 2)
        if len(self._valid) and (first := space.plan(self._shelves, self._waiting[-1])):
            trials.incumbent.consider(first)

    @property
    def only_shelf(self) -> Plan | None:
        """This is the shelf, if the rules leave just one."""
        return self._space.plan(self._shelves, int(self._valid[0])) if len(self._valid) == 1 else None

    def go_on(self, clock: Clock) -> None:
        """Schedule shelves in order of their bounds, until no other can be better."""
        incumbent = self._trials.incumbent
        hurried = replace(self._trials, clock=clock)
        while self._waiting and self._bounds[self._waiting[-1]] > incumbent.target and not clock.over:
            at = self._waiting[-1]
            shelf = self._space.plan(self._shelves, at)
            bound = hurried.exactly(shelf, Request(gap=incumbent.gap / 2)) if shelf else -math.inf
            self._bounds[at] = min(self._bounds[at], bound)
            if not clock.over:
                self._waiting.pop()
        incumbent.tighten(float(self._bounds.max(initial=-math.inf)))

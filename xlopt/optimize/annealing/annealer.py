"""The best schedule so far for one shelf, and runs of annealing that start from it."""

import math
import time
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from xlopt.optimize.annealing.kernel.cooling import Run, anneal
from xlopt.optimize.annealing.kernel.tables import LINE, Tables
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.needs import Needs
from xlopt.problem.plan import Arrival
from xlopt.problem.problem import round_up

_COLDEST = 0.025  # of a run's first temperature, at most
_COLD = 0.0005  # the last temperature, as a share of what an item sells in a week
_PULLS = 0.01, 0.3  # at the start of a run. A weak one lets it pass through thresholds, and a strong one reaches them.
_SECONDS_A_MOVE = 1e-6  # until a run has been timed
_TIMED_MOVES = 1000  # fewer take less time than the call


class Attempt(NamedTuple):
    """These are some items' records and lines after a run, and the sellers that were open to them."""

    score: float  # the profit, but for a constant
    group: np.ndarray
    items: np.ndarray
    lines: np.ndarray
    is_open: np.ndarray


class Annealer:
    """A run leaves `best` as it is, and gives an attempt that `offer` may then keep."""

    def __init__(self, needs: Needs, clock: Clock, seed: int) -> None:
        self._problem = needs.problem
        self._clock = clock
        self._tables = tables = Tables.of(needs)
        self._seconds_a_move = _SECONDS_A_MOVE
        self._all_items = np.arange(len(tables.items))
        self._owners = np.repeat(self._all_items, tables.items["end_source"] - tables.items["first_source"])
        self._weekly_money = np.maximum(needs.facts.value, needs.net_prices / 10) * tables.items["weekly_demand"]
        self.random = np.random.default_rng(seed)
        self.orderable = np.unique(self._owners)
        sellers = tables.sources["seller"]
        self.groups = {seller: self._owners[sellers == seller] for seller in np.unique(sellers).tolist()}
        self.best = self._attempt(anneal(tables, self._all_items, Run(0, 1.0, 1.0, 1.0, 0)), self._all_items)

    def weekly_money(self, group: np.ndarray) -> float:
        """Give about what a group's sales cost in a week."""
        return float(self._weekly_money[group].sum())

    def with_a_rival(self, seller: int) -> np.ndarray:
        """Give a seller's items together with those of another that offers some of them, if there is one."""
        group = self.groups[seller]
        sellers = self._tables.sources["seller"][np.isin(self._owners, group)]
        rivals = sellers[sellers != seller]
        return np.union1d(group, self.groups[self.random.choice(rivals)]) if len(rivals) else group

    def current(self, group: np.ndarray) -> Attempt:
        """Give a group's part of the best schedule."""
        return self.best._replace(group=group, items=self.best.items[group], lines=self.best.lines[group])

    def emptied(self, group: np.ndarray) -> Attempt:
        """Give a start in which nothing is ordered for a group."""
        start = self.current(group)
        start.items["count"] = 0
        return start

    def copy_of(self, schedule: Mapping[Arrival, float]) -> Attempt:
        """Give a start with the lines of a schedule, as far as they fit this shelf."""
        sources = self._tables.sources
        problem = self._problem
        position_of = {offer: at for at, offer in enumerate(sources["offer"].tolist())}
        start = self.emptied(self.orderable)
        rows = np.searchsorted(self.orderable, self._owners)
        for (week, offer), units in sorted(schedule.items()):
            source = position_of.get(offer)
            if source is not None and week in problem.arrival_weeks(problem.suppliers[sources["seller"][source]]):
                line = np.zeros((), LINE)
                line["week"] = week - 1
                line["source"] = source
                line["is_on"] = True
                line["least"] = round_up(units, sources["step"][source])
                line["cut"] = math.inf
                start.lines[rows[source], start.items["count"][rows[source]]] = line
                start.items["count"][rows[source]] += 1
        return start

    def run(self, start: Attempt, moves: int, heat: float) -> Attempt:
        """Anneal with so many moves for each item, if there is time. `heat` is a share of an item's weekly money."""
        group = start.group
        money = self.weekly_money(group) / len(group) or 1.0
        count = int(min(moves * len(group), self._clock.left / self._seconds_a_move))
        pull = math.exp(self.random.uniform(*np.log(_PULLS)))
        run = Run(count, heat * money, min(_COLD, _COLDEST * heat) * money, pull, int(self.random.integers(2**31)))
        self._lay_out(start)
        began = time.monotonic()
        score = anneal(self._tables, group, run)
        if count > _TIMED_MOVES:
            self._seconds_a_move = max(time.monotonic() - began, 1e-6) / count
        found = self._attempt(score, group)
        self._lay_out(self.current(group))
        return found

    def offer(self, attempt: Attempt) -> float:
        """Keep an attempt that started from the best schedule if it is no worse, and give its gain."""
        gain = attempt.score - self.best.score
        if gain < 0:
            return 0.0
        self._lay_out(attempt)
        self.best = self._attempt(attempt.score, self._all_items)
        return gain

    def schedule(self) -> dict[Arrival, float]:
        """Give the best schedule as the ledger takes it."""
        best = self.best
        lines = best.lines[np.arange(best.lines.shape[1]) < best.items["count"][:, None]]
        sources = self._tables.sources[lines["source"]]
        columns = lines["week"], sources["offer"], lines["booked"], sources["step"]
        return {
            Arrival(week + 1, offer): round_up(units, step)
            for week, offer, units, step in zip(*(column.tolist() for column in columns))
        }

    def _attempt(self, score: float, group: np.ndarray) -> Attempt:
        tables = self._tables
        return Attempt(score, group, tables.items[group], tables.lines[group], tables.sellers["is_open"].copy())

    def _lay_out(self, attempt: Attempt) -> None:
        self._tables.items[attempt.group] = attempt.items
        self._tables.lines[attempt.group] = attempt.lines
        self._tables.sellers["is_open"] = attempt.is_open

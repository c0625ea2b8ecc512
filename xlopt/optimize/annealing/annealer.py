"""A schedule for one shelf, which a run of annealing replaces only by a better one."""

import math
import time
from collections.abc import Mapping

import numpy as np

from xlopt.optimize.annealing.kernel.cooling import Run, anneal
from xlopt.optimize.annealing.kernel.tables import LINE, Tables
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.needs import Needs
from xlopt.problem.category import round_up
from xlopt.problem.plan import Arrival

P = dict(hot=0.02, cold=0.0005, ds=0.15, rs=0.0, rr=1.0, pull_lo=0.01, pull_hi=0.3)
_SECONDS_A_MOVE = 1e-6  # until a run has been timed


class Annealer:
    """Its tables are the schedule being tried. `keep_if_better` settles what becomes of that."""

    def __init__(self, needs: Needs) -> None:
        self._needs = needs
        self.tables = tables = Tables.of(needs)
        self.random = np.random.default_rng(0)
        self._seconds_a_move = _SECONDS_A_MOVE
        source_counts = tables.items["end_source"] - tables.items["first_source"]
        self._owners = np.repeat(np.arange(len(tables.items)), source_counts)
        self.everything = np.unique(self._owners)
        self.sellers = np.unique(tables.sources["seller"]).tolist()
        self.groups = {seller: self._owners[tables.sources["seller"] == seller] for seller in self.sellers}
        self._weekly_money = needs.facts.value * tables.items["weekly_demand"]
        self.score = self.run(np.arange(len(tables.items)), 0, 1.0, Clock(math.inf))
        self._kept = [array.copy() for array in self._changing()]

    def _changing(self) -> tuple[np.ndarray, ...]:
        tables = self.tables
        return (
            tables.items.view(np.uint8),
            tables.sellers.view(np.uint8),
            tables.lines.view(np.uint8),
            tables.loads.view(np.uint8),
        )

    def run(self, group: np.ndarray, moves: int, heat: float, clock: Clock) -> float:
        """Anneal a group of items with so many moves for each, or as many as there is time for, and give the score."""
        money = float(self._weekly_money[group].mean() if len(group) else 0.0) or 1.0
        count = int(min(moves * len(group), clock.left / self._seconds_a_move))
        pull = P["pull_lo"] * (P["pull_hi"] / P["pull_lo"]) ** self.random.random()
        run = Run(
            count,
            heat * P["hot"] * money,
            P["cold"] * money,
            pull,
            int(self.random.integers(2**31)),
            P["ds"],
            P["rs"],
            P["rr"] * money,
        )
        began = time.perf_counter()
        score = anneal(self.tables, group, run)
        if count > 1000:
            self._seconds_a_move = (time.perf_counter() - began) / count
        return score

    def keep_if_better(self, score: float) -> float:
        """Keep the schedule being tried, or go back to the one kept. Give the gain."""
        gain = score - self.score
        if gain >= 0:
            self.keep(score)
        else:
            self.go_back()
        return max(gain, 0.0)

    def keep(self, score: float) -> None:
        self.score = score
        for kept, array in zip(self._kept, self._changing()):
            kept[...] = array

    def go_back(self) -> None:
        for kept, array in zip(self._kept, self._changing()):
            array[...] = kept

    def clear(self, items: np.ndarray) -> None:
        """Take all the lines of these items away. A run over them must follow."""
        self.tables.items["count"][items] = 0

    def take_up(self, schedule: Mapping[Arrival, float]) -> None:
        """Put in the lines of a schedule, as far as they fit this shelf. A run over everything must follow."""
        tables = self.tables
        category = self._needs.category
        position_of = {offer: at for at, offer in enumerate(tables.sources["offer"].tolist())}
        self.clear(self.everything)
        for (week, offer), units in sorted(schedule.items()):
            if offer in position_of and week in category.arrival_weeks(
                category.suppliers[category.offers[offer].supplier]
            ):
                source = position_of[offer]
                item = self._owners[source]
                line = np.zeros(1, LINE)[0]
                line["week"] = week - 1
                line["source"] = source
                line["is_on"] = True
                line["least"] = round_up(units, tables.sources["step"][source])
                line["cut"] = math.inf
                tables.lines[item, tables.items["count"][item]] = line
                tables.items["count"][item] += 1

    def schedule(self) -> dict[Arrival, float]:
        """Give the schedule being tried, as the ledger takes it."""
        tables = self.tables
        lines = tables.lines[np.arange(tables.lines.shape[1]) < tables.items["count"][:, None]]
        sources = tables.sources[lines["source"]]
        columns = lines["week"], sources["offer"], lines["booked"], sources["step"]
        return {
            Arrival(week + 1, offer): round_up(units, step)
            for week, offer, units, step in zip(*(column.tolist() for column in columns))
        }

"""The best schedule so far for one shelf, and runs of annealing that start from it."""

import math
import time
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from xlopt.optimize.annealing.kernel.cooling import Run, anneal
from xlopt.optimize.annealing.kernel.workspace import LINE, Workspace
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.needs import Needs
from xlopt.problem.plan import Arrival
from xlopt.problem.problem import round_up

_COLDEST = 0.025  # of a run's first temperature, at most
_COLD = 0.0005  # the last temperature, as a share of what a product sells in a week
# At the start of a run. A weak one lets it pass through thresholds, and a strong one reaches them.
_PENALTIES = 0.01, 0.3
_SECONDS_A_MOVE = 1e-6  # until a run has been timed
_TIMED_MOVES = 1000  # fewer take less time than the call


class Attempt(NamedTuple):
    """These are some products' records and lines after a run, and the suppliers that were open to them."""

    score: float  # the profit, less a constant
    group: np.ndarray
    products: np.ndarray
    lines: np.ndarray
    is_open: np.ndarray


class Annealer:
    """A run leaves `best` as it is, and gives an attempt that `consider` may then keep."""

    def __init__(self, needs: Needs, clock: Clock, seed: int) -> None:
        self._problem = needs.problem
        self._clock = clock
        self._workspace = workspace = Workspace.of(needs)
        self._seconds_a_move = _SECONDS_A_MOVE
        self._all_products = np.arange(len(workspace.products))
        self._product_of_offer = np.repeat(
            self._all_products, workspace.products["end_offer"] - workspace.products["first_offer"]
        )
        self._weekly_cost = np.maximum(needs.facts.value, needs.net_prices / 10) * workspace.products["weekly_demand"]
        self.random = np.random.default_rng(seed)
        self.orderable = np.unique(self._product_of_offer)
        suppliers = workspace.offers["supplier"]
        self.groups = {
            supplier: self._product_of_offer[suppliers == supplier] for supplier in np.unique(suppliers).tolist()
        }
        self.best = self._attempt(anneal(workspace, self._all_products, Run(0, 1.0, 1.0, 1.0, 0)), self._all_products)

    def weekly_cost(self, group: np.ndarray) -> float:
        """Give about what a group's sales cost in a week."""
        return float(self._weekly_cost[group].sum())

    def with_a_second_supplier(self, supplier: int) -> np.ndarray:
        """Give a supplier's products together with those of another that offers some of them, if there is one."""
        group = self.groups[supplier]
        suppliers = self._workspace.offers["supplier"][np.isin(self._product_of_offer, group)]
        rivals = suppliers[suppliers != supplier]
        return np.union1d(group, self.groups[self.random.choice(rivals)]) if len(rivals) else group

    def current(self, group: np.ndarray) -> Attempt:
        """Give a group's part of the best schedule."""
        return self.best._replace(group=group, products=self.best.products[group], lines=self.best.lines[group])

    def emptied(self, group: np.ndarray) -> Attempt:
        """Give a start in which nothing is ordered for a group."""
        start = self.current(group)
        start.products["count"] = 0
        return start

    def copy_of(self, schedule: Mapping[Arrival, float]) -> Attempt:
        """Give a start with the lines of a schedule, as far as they fit this shelf."""
        offers = self._workspace.offers
        problem = self._problem
        position_of = {in_problem: at for at, in_problem in enumerate(offers["in_problem"].tolist())}
        start = self.emptied(self.orderable)
        rows = np.searchsorted(self.orderable, self._product_of_offer)
        for (week, in_problem), units in sorted(schedule.items()):
            offer = position_of.get(in_problem)
            if offer is not None and week in problem.arrival_weeks(problem.suppliers[offers["supplier"][offer]]):
                line = np.zeros((), LINE)
                line["week"] = week - 1
                line["offer"] = offer
                line["is_on"] = True
                line["least"] = round_up(units, offers["step"][offer])
                line["reduction"] = math.inf
                start.lines[rows[offer], start.products["count"][rows[offer]]] = line
                start.products["count"][rows[offer]] += 1
        return start

    def run(self, start: Attempt, moves: int, temperature: float) -> Attempt:
        """Anneal with so many moves for each product, if there is time.

        `temperature` is a share of what an average product's sales cost in a week.
        """
        group = start.group
        money = self.weekly_cost(group) / len(group) or 1.0
        count = int(min(moves * len(group), self._clock.left / self._seconds_a_move))
        penalty = math.exp(self.random.uniform(*np.log(_PENALTIES)))
        cold = min(_COLD, _COLDEST * temperature)
        run = Run(count, temperature * money, cold * money, penalty, seed=int(self.random.integers(2**31)))
        self._restore(start)
        began = time.monotonic()
        score = anneal(self._workspace, group, run)
        if count > _TIMED_MOVES:
            self._seconds_a_move = max(time.monotonic() - began, 1e-6) / count
        found = self._attempt(score, group)
        self._restore(self.current(group))
        return found

    def consider(self, attempt: Attempt) -> float:
        """Keep an attempt that started from the best schedule if it is no worse, and give its gain."""
        gain = attempt.score - self.best.score
        if gain < 0:
            return 0.0
        self._restore(attempt)
        self.best = self._attempt(attempt.score, self._all_products)
        return gain

    def schedule(self) -> dict[Arrival, float]:
        """Give the best schedule as the ledger takes it."""
        best = self.best
        lines = best.lines[np.arange(best.lines.shape[1]) < best.products["count"][:, None]]
        offers = self._workspace.offers[lines["offer"]]
        columns = lines["week"], offers["in_problem"], lines["ordered"], offers["step"]
        return {
            Arrival(week + 1, offer): round_up(units, step)
            for week, offer, units, step in zip(*(column.tolist() for column in columns))
        }

    def _attempt(self, score: float, group: np.ndarray) -> Attempt:
        workspace = self._workspace
        return Attempt(
            score, group, workspace.products[group], workspace.lines[group], workspace.suppliers["is_open"].copy()
        )

    def _restore(self, attempt: Attempt) -> None:
        self._workspace.products[attempt.group] = attempt.products
        self._workspace.lines[attempt.group] = attempt.lines
        self._workspace.suppliers["is_open"] = attempt.is_open

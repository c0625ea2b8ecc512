"""A very good schedule for one shelf: anneal it all once, and then one supplier's products at a time.

Which weeks a supplier delivers in is settled early in a run, and matters most. So several short runs start afresh,
and only the best of them is annealed at length.
"""

import math
from collections import deque

import numpy as np

from xlopt.optimize.annealing.annealer import Annealer, Attempt
from xlopt.optimize.annealing.kernel.cooling import Run, anneal
from xlopt.optimize.annealing.kernel.workspace import Workspace
from xlopt.optimize.annealing.supplier_limit import open_the_best, swapped
from xlopt.optimize.buying.bought import Bought
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.needs import Needs

# Moves for each product, and starting temperatures as shares of its weekly cost of sales.
# All were tuned on the benchmark's deliveries.
_SHORT_RUN = 200
_LONG_RUN = 1000
_HOT_STARTS = 0.01, 0.06  # of a run that starts afresh
_WARM_STARTS = 0.002, 0.012  # of one that keeps the delivery weeks
_LAST_TEMPERATURE = 0.0005  # cold enough for the smallest products
_STARTS = 6
_AFRESH = 0.7  # the chance that a round starts afresh, and not from the best schedule
_WITH_A_SECOND_SUPPLIER = (
    0.25  # the chance of a round for two suppliers, which may both want a product for their rebates
)
_PATIENCE = 25  # rounds without gain, after which a supplier is left alone
_FEW_PRODUCTS = 50  # with fewer, rounds are so quick that the patience grows in proportion
_MANY_PRODUCTS = 500  # with so many, one run from nothing never beats a schedule that is in hand
_MOST_PATIENT = 4  # times as much
# At full effort. After so many, each supplier has one more round at most. Only a whole shop gets there: for a real one
# of 3,800 products, five times the work gained about 0.1%.
_MOST_MOVES = 15_000_000
_WORTH_GOING_ON = 3e-4  # of a group's weekly cost of sales, which is about 0.005% of a quarter's profit


def compile_annealing() -> None:
    """Load the compiled code, or compile it if this is its first use on this computer."""
    anneal(Workspace.empty(), np.zeros(0, dtype=int), Run(0, 1.0, 1.0, 1.0, 0))


def schedule_by_annealing(needs: Needs, clock: Clock, effort: float, seed: int = 0) -> Bought:
    """Schedule a shelf, starting from its own schedule if it has one. `effort` scales the patience."""
    annealer = Annealer(needs, clock, seed)
    with clock.stopping_on_ctrl_c():
        if annealer.groups:
            _start(annealer, needs, effort)
            _improve(annealer, needs, clock, effort)
            annealer.consider(annealer.run(annealer.current(annealer.orderable), _SHORT_RUN, _LAST_TEMPERATURE))
    return Bought(needs.shelf.with_schedule(annealer.schedule()), math.inf, not clock.over)


def _supplier_limit(annealer: Annealer, needs: Needs) -> int | None:
    limit = needs.problem.settings.max_suppliers
    return int(limit) if limit is not None and limit < len(annealer.groups) else None


def _start(annealer: Annealer, needs: Needs, effort: float) -> None:
    schedule = needs.shelf.schedule
    limit = _supplier_limit(annealer, needs)
    if limit is not None:
        used = sorted({needs.problem.offers[arrival.offer].supplier for arrival in schedule} & annealer.groups.keys())
        is_open = np.isin(np.arange(len(annealer.best.is_open)), used if len(used) <= limit else [])
        annealer.consider(annealer.best._replace(is_open=is_open))
    is_large = len(annealer.orderable) >= _MANY_PRODUCTS
    if schedule:
        start = annealer.copy_of(schedule)
        annealer.consider(annealer.run(start, 0, _WARM_STARTS[0]))
        if not (is_large and effort):  # or else each supplier's own round does that work
            annealer.consider(annealer.run(start, _LONG_RUN, _WARM_STARTS[1]))
    if limit is not None:
        open_the_best(annealer, limit, lambda start: annealer.run(start, _SHORT_RUN, _HOT_STARTS[1]))
    elif not schedule or not is_large:
        annealer.consider(annealer.run(annealer.emptied(annealer.orderable), _LONG_RUN, _HOT_STARTS[1]))


def _improve(annealer: Annealer, needs: Needs, clock: Clock, effort: float) -> None:
    """Give each supplier a round in turn, until none has gained for a while."""
    limit = _supplier_limit(annealer, needs)
    # Only a round over all the products, which has no supplier, can move the Budget between suppliers.
    waiting = deque[int | None](annealer.groups)
    if needs.problem.settings.budget is not None:
        waiting.append(None)
    idle_rounds = dict.fromkeys(waiting, 0)
    patience = effort * _PATIENCE * np.clip(_FEW_PRODUCTS / len(annealer.orderable), 1, _MOST_PATIENT)
    moves = 0
    while waiting and not clock.over and effort:
        supplier = waiting.popleft()
        group = _group(annealer, supplier)
        if limit and supplier is not None and not annealer.best.is_open[supplier]:
            start = _best_fresh_start(annealer, swapped(annealer, limit, supplier))
        elif annealer.random.random() < _AFRESH:
            start = _best_fresh_start(annealer, annealer.emptied(group))
        else:
            start = annealer.current(group)
        refined = annealer.run(start, _LONG_RUN, _between(annealer, _WARM_STARTS))
        gain = annealer.consider(max(start, refined, key=lambda attempt: attempt.score))
        idle_rounds[supplier] = 0 if gain > _WORTH_GOING_ON * annealer.weekly_cost(group) else idle_rounds[supplier] + 1
        moves += len(group) * (_LONG_RUN + _STARTS * _SHORT_RUN)
        if idle_rounds[supplier] < patience and moves < effort * _MOST_MOVES:
            waiting.append(supplier)


def _group(annealer: Annealer, supplier: int | None) -> np.ndarray:
    if supplier is None:
        return annealer.orderable
    return (
        annealer.with_a_second_supplier(supplier)
        if annealer.random.random() < _WITH_A_SECOND_SUPPLIER
        else annealer.groups[supplier]
    )


def _best_fresh_start(annealer: Annealer, emptied: Attempt) -> Attempt:
    attempts = (annealer.run(emptied, _SHORT_RUN, _between(annealer, _HOT_STARTS)) for _ in range(_STARTS))
    return max(attempts, key=lambda attempt: attempt.score)


def _between(annealer: Annealer, hot_starts: tuple[float, float]) -> float:
    return math.exp(annealer.random.uniform(*np.log(hot_starts)))

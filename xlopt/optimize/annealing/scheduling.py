"""A very good schedule for one shelf: anneal it all once, and then one supplier's products at a time."""

import math

import numpy as np

from xlopt.optimize.annealing.annealer import Annealer
from xlopt.optimize.annealing.kernel.cooling import Run, anneal
from xlopt.optimize.annealing.kernel.tables import Tables
from xlopt.optimize.buying.bought import Bought
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.needs import Needs


def compile_annealing() -> None:
    """Load the compiled code, or compile it if this is its first use on this computer."""
    anneal(Tables.empty(), np.zeros(0, dtype=np.int64), Run(0, 1.0, 1.0, 1.0, 0, 0.0, 0.0, 0.0))


def schedule_by_annealing(needs: Needs, clock: Clock, effort: float) -> Bought:
    a = Annealer(needs)
    if len(a.everything):
        a.keep_if_better(a.run(a.everything, 20000, 1.0, clock))
    return Bought(needs.shelf.with_schedule(a.schedule()), math.inf, True, False)

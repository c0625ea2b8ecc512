"""A bound for markets of many segments, from an LP that gains rows as they are broken.

With w[k, j] the surplus that segment k keeps on product j, an onlooker i keeps at least what it would gain at
the price that k pays, whichever product that is:

    u[i] ≥ Σ over any set of products j of  w[k, j] + (value[i, j] − value[k, j]) × buys[k, j]
"""

from collections.abc import Iterator
from contextlib import closing

import numpy as np

from xlopt.optimize.arrays.market import Market
from xlopt.optimize.milp.formulation import Formulation
from xlopt.optimize.solvers.base import Solver
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.solvers.model import Sparse, compress

_STALLED = 2e-4  # a round that lowers the bound by less than this share is the last
_PER_SEGMENT = 6  # rows added in a round. More make each LP slower than they are worth.


def cutting_plane_bounds(formulation: Formulation, market: Market, solver: Solver, clock: Clock) -> Iterator[float]:
    """Give a bound on the profit after each round of cuts. The formulation must have price variables."""
    matrix = formulation.model.matrix()
    last = np.inf
    with closing(solver.relaxation(matrix)) as relaxation:
        while solved := relaxation.solve(clock):
            values, duals = solved
            bound = float(matrix.gain @ values) * market.profit_unit
            yield bound + market.noise
            rows = _broken_rows(formulation, market, values)
            if last - bound <= _STALLED * abs(bound) or len(rows.start) == 1:
                return
            own = len(matrix.row_upper)
            relaxation.drop_rows(own + np.flatnonzero(np.abs(duals[own:]) < 1e-9))
            relaxation.add_rows(np.zeros(len(rows.start) - 1), rows)
            last = bound


def _broken_rows(formulation: Formulation, market: Market, values: np.ndarray) -> Sparse:
    """Find the most broken rows, in the solver's units."""
    choices = formulation.choices
    units = formulation.model.units
    surplus = np.asarray(formulation.surplus)
    kept = np.asarray(formulation.pair_surplus)
    count = len(market.sizes)
    real = values * units
    live = np.flatnonzero(values[choices.buys] > 1e-7)
    buyer = choices.segment[live]
    product = choices.product[live]
    lead = np.maximum(market.value, market.floor)[:, product] - market.value[buyer, product]
    gain = np.maximum(real[kept[live]] + lead * real[choices.buys[live]], 0.0)
    broken = (gain @ (buyer[:, None] == np.arange(count)) - real[surplus][:, None]) / market.surplus_unit[:, None]
    worst = np.argsort(-broken, axis=None)[: _PER_SEGMENT * count]
    onlooker, envied = np.unravel_index(worst[broken.ravel()[worst] > 1e-5], broken.shape)
    # Pairs that are not in use join a row wherever they can only strengthen it.
    row, pair = np.nonzero(envied[:, None] == choices.segment)
    lead = market.value[onlooker[row], choices.product[pair]] - market.value[envied[row], choices.product[pair]]
    used = (lead >= 0) | (
        real[kept[pair]] + np.maximum(lead, -1e30) * real[choices.buys[pair]] > 1e-9 * units[kept[pair]]
    )
    row = row[used]
    pair = pair[used]
    lead = lead[used]
    scale = market.surplus_unit[onlooker]
    return compress(
        len(onlooker),
        (np.arange(len(onlooker)), surplus[onlooker], -1),
        (row, kept[pair], units[kept[pair]] / scale[row]),
        (row, choices.buys[pair], lead / scale[row]),
    )

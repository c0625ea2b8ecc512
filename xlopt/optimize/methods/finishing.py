"""What follows either method."""

import math

from xlopt.optimize.arrays.subproblem import Subproblem
from xlopt.optimize.methods.candidates import try_one_climb
from xlopt.optimize.methods.context import Context
from xlopt.optimize.methods.relax_and_repair import solve_subproblem
from xlopt.optimize.milp.formulation import Form
from xlopt.optimize.solvers.base import Request

_TINY_PAIRS = 60  # with no more than this, the very best plan costs little more than one within the gap
# Nobody asked for it, so it may not hold anybody up.
_CLOSING_SECONDS = 1.0
_CLOSING_NODES = 200
_LAST_RESORT = 0.05  # seconds past the limit


def close_the_gap(context: Context) -> None:
    """Try briefly for a gap of 0, once the gap that was asked for is reached."""
    incumbent = context.incumbent
    asked = context.incumbent.gap
    is_open = incumbent.profit + incumbent.noise < incumbent.bound <= incumbent.target < math.inf
    if incumbent.statement and is_open and context.market.allowed.sum() <= _TINY_PAIRS:
        incumbent.gap = 0.0
        try:
            brief = context.until(context.clock.share(1.0, at_most=_CLOSING_SECONDS))
            solve_subproblem(
                brief, Subproblem.whole(context.market, context.lanes), Form(), Request(nodes=_CLOSING_NODES)
            )
        finally:
            incumbent.gap = asked


def beat_the_empty_shelf(context: Context) -> None:
    """Look for some plan with a profit, however short the limit."""
    if not context.incumbent.proven and context.incumbent.profit <= 0:
        try_one_climb(context.until(context.clock.share(0.0, at_least=_LAST_RESORT)))

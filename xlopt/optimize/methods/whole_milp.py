"""The general search without a spread: the whole MILP. It is slow on large problems, but knows every term."""

from xlopt.optimize.arrays.subproblem import Subproblem
from xlopt.optimize.methods.candidates import try_one_climb
from xlopt.optimize.methods.context import Context
from xlopt.optimize.methods.relax_and_repair import solve_subproblem
from xlopt.optimize.milp.formulation import Form, envy_rows_fit
from xlopt.optimize.solvers.base import Request

_TIME_TO_CLIMB = 0.3  # at most. One climb takes far less, and its plan gives the solver a cutoff.


def search_whole_milp(context: Context) -> None:
    """Start from the local search's plan, which the audit lets in only if it keeps every rule."""
    try_one_climb(context.until(context.clock.share(_TIME_TO_CLIMB)))
    whole = Subproblem.whole(context.market, context.lanes)
    form = Form(envy=envy_rows_fit(context.market))
    solve_subproblem(context, whole, form, Request(gap=context.incumbent.gap / 2))

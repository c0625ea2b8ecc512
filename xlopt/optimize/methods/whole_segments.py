"""The search for segments that each choose as one: a special method if one applies, and otherwise the whole MILP."""

import math
from dataclasses import replace

import numpy as np

from xlopt.optimize.arrays.extremes import find_extreme, ruinous_term
from xlopt.optimize.arrays.presolve import presolved
from xlopt.optimize.bounds.probing import first_bound
from xlopt.optimize.methods.by_volume import start_by_weight
from xlopt.optimize.methods.candidates import try_greedily
from xlopt.optimize.methods.context import Context
from xlopt.optimize.methods.few_segments import FEW_SEGMENTS
from xlopt.optimize.methods.finishing import beat_the_empty_shelf, close_the_gap
from xlopt.optimize.methods.many_segments import MANY_SEGMENTS, has_many_segments
from xlopt.optimize.methods.tied_survey import start_with_a_spread
from xlopt.optimize.methods.trials import Setup, Trials
from xlopt.optimize.methods.whole_milp import search_whole_milp
from xlopt.optimize.milp.formulation import fits
from xlopt.problem.numbers import ExtremeError
from xlopt.problem.problem import Problem

_SPECIAL_METHODS = MANY_SEGMENTS, FEW_SEGMENTS  # the first that applies is used


def set_up_for_whole_segments(given: Problem) -> Setup:
    """Presolve the problem. Raises ExtremeError, as its search may too, for a number that is too large to work with."""
    problem, market, lanes = presolved(given)
    if extreme := find_extreme(given, market, lanes):
        raise ExtremeError(extreme)
    max_products = given.settings.max_products
    too_many_musts = max_products is not None and market.must.sum() > max_products

    def search(trials: Trials) -> bool:
        presolved_trials = replace(trials, problem=problem)
        _search(Context(**vars(presolved_trials), market=market, lanes=lanes), given)
        return False  # it ends with a proof, or for want of time

    return Setup(
        noise=market.noise,
        bound=-math.inf if too_many_musts else first_bound(problem, market, lanes),
        fits_licence=lambda limit: fits(problem, market, lanes, limit),
        search=search,
    )


def _search(context: Context, given: Problem) -> None:
    market = context.market
    incumbent = context.incumbent
    if start := context.options.start:
        try_greedily(context, np.array(start.choices, dtype=int), start.orders)
    start_by_weight(context, given)
    if market.links and has_many_segments(market):
        start_with_a_spread(context, given)
    if not incumbent.proven:
        special = (method.search for method in _SPECIAL_METHODS if method.applies(context))
        next(special, search_whole_milp)(context)
        close_the_gap(context)
        beat_the_empty_shelf(context)
    is_ruined = incumbent.proven and not context.clock.was_stopped and incumbent.profit < -market.ruinous_cost / 2
    if is_ruined and (extreme := ruinous_term(given, market)):
        raise ExtremeError(extreme)

"""The search for few segments: bound by an LP, then solve ever wider parts, in order of their reduced costs.

Where that LP is loose, as it is on trade terms, branch and price takes over.
"""

from dataclasses import replace

import numpy as np

from xlopt.optimize.arrays.subproblem import Subproblem
from xlopt.optimize.bounds.lp_screen import solve_relaxation
from xlopt.optimize.methods.branch_and_price import search_by_patterns
from xlopt.optimize.methods.candidates import try_greedily, try_one_climb
from xlopt.optimize.methods.context import Context, SpecialMethod
from xlopt.optimize.methods.many_segments import has_many_segments
from xlopt.optimize.methods.relax_and_repair import solve_subproblem
from xlopt.optimize.milp.formulation import Form
from xlopt.optimize.patterns.space import patterns_can_bound
from xlopt.optimize.solvers.base import Request
from xlopt.problem.plan import NOTHING
from xlopt.problem.terms import COMMON_TERMS, DELIVERY_THRESHOLDS, TIES_AND_MARGIN

_TIME_TO_CLIMB = 0.3  # at most. One climb takes far less, and its plan gives the stages a cutoff.
_TIME_FOR_THE_LP = 0.8  # it seldom needs it, and the stages can do little without it
_FIRST = 3  # pairs for each segment in the first stage, which then usually holds the best plan
_GROWTH = 2  # so all earlier stages together cost less than the last
_JUMP = 3  # the last stage comes at once when it is at most this many times as large as the next
_LARGE = 1000  # pairs. In a smaller market the stages give a plan as soon as a local search would.
# In a larger one, an early stage is there for its plan and not for its proof.
_EARLY_GAP = 5e-4
_EARLY_NODES = 1000
_LONG = 300  # pairs in a stage that repays the set-up of a parallel search
# Pairs. Below, the stages are as quick. Above, it takes 500 MB.
_FEW_FOR_PATTERNS = 200
_MANY_FOR_PATTERNS = 50_000
_LOOSE = 0.01  # a gap that the stages seldom close


def _search(context: Context) -> None:
    incumbent = context.incumbent
    market = context.market
    lanes = context.lanes
    if not len(lanes):  # nothing can be ordered, but a segment of size 0 may still satisfy a Must
        solve_subproblem(context, Subproblem.whole(market, lanes), Form(), Request())
        return
    untried = _FEW_FOR_PATTERNS < market.allowed.sum() <= _MANY_FOR_PATTERNS
    untried = untried and patterns_can_bound(context.problem, market, lanes)
    if untried and _has_trade_terms(context):
        search_by_patterns(context)
        untried = False
        if incumbent.proven or context.clock.over:
            return
    if market.allowed.sum() > _LARGE:
        try_one_climb(context.until(context.clock.share(_TIME_TO_CLIMB)))
    lp_clock = context.clock.share(_TIME_FOR_THE_LP)
    costs, shares, lane_use = solve_relaxation(context.problem, market, lanes, context.solver, lp_clock)
    incumbent.tighten(costs.bound)
    rounded = np.where(shares.sum(axis=1) >= 0.5, shares.argmax(axis=1), NOTHING)
    try_greedily(context, rounded, lanes.offer[lane_use > 1e-6].tolist())

    ladder = costs.ladder(market)
    count = _FIRST * len(market.sizes)
    while not incumbent.proven and not context.clock.over:
        enough = costs.bound - incumbent.target
        last = np.searchsorted(ladder, enough) <= _JUMP * count
        part = costs.within(market, lanes, enough if last else ladder[count] + incumbent.noise)
        if untried and part.market.allowed.sum() > _FEW_FOR_PATTERNS and enough > _LOOSE * abs(costs.bound):
            search_by_patterns(context)
            untried = False
            continue
        request = Request(gap=incumbent.gap / 2, thorough=part.market.allowed.sum() > _LONG)
        if not last and market.allowed.sum() > _LARGE:
            request = replace(request, gap=max(request.gap, _EARLY_GAP), nodes=_EARLY_NODES)
        solve_subproblem(context, part, Form(), request)
        if last:
            return
        count *= _GROWTH


def _has_trade_terms(context: Context) -> bool:
    """Look for those that the stages' LP leaves out or spreads thin. A price grid alone seldom matters."""
    problem = context.problem
    market = context.market
    packs = any(offer.case_pack for offer in problem.offers)
    return bool(packs or market.must.any() or any(supplier.spend_thresholds for supplier in problem.suppliers))


FEW_SEGMENTS = SpecialMethod(
    handles=COMMON_TERMS | DELIVERY_THRESHOLDS | TIES_AND_MARGIN,
    suits=lambda market: not has_many_segments(market),
    search=_search,
)

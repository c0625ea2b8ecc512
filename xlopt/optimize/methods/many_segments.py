"""The search for many segments, as in a survey: local search supplies the plan, and the solver the bound."""

from xlopt.optimize.arrays.market import Market
from xlopt.optimize.arrays.subproblem import Subproblem
from xlopt.optimize.bounds.cutting_planes import cutting_plane_bounds
from xlopt.optimize.bounds.probing import probe
from xlopt.optimize.methods.candidates import try_roughly
from xlopt.optimize.methods.context import Context, SpecialMethod
from xlopt.optimize.methods.relax_and_repair import fitted, solve_subproblem
from xlopt.optimize.milp.formulation import Form, envy_rows_fit
from xlopt.optimize.shelves.genetic import Population
from xlopt.optimize.shelves.local_search import LocalSearch
from xlopt.optimize.solvers.base import Request
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.terms import COMMON_TERMS, DELIVERY_THRESHOLDS, TIES_AND_MARGIN

# Segments. The LP of few_segments.py grows with their square.
_MANY = 60
_MANY_BESIDE_FEW_PRODUCTS = 20
_PAIRS_A_SECOND = 2000  # an LP over more than this gives no useful bound in the time
_SPARSE = 15  # pairs for each segment. With fewer, the solver makes short work of it.
_SHAKES = 50  # of the first plan, which in a sparse market is the only one before the solver's
_GENERATIONS = 1500  # at most, before the bound. Later ones seldom gain.
_FIRST_SECONDS = 20.0  # likewise
_REPORT = 200  # generations between exact pricings of the best plan
_HOPELESS = 0.015  # of the stake. With a bound so far off, the solver seldom proves a plan or finds a better one.
# For new populations then, since one in seven ends 0.05% short.
_TIME_AFRESH = 0.5
_GENERATIONS_AFRESH = 400


def has_many_segments(market: Market) -> bool:
    """Say whether the market is a survey's, or like one."""
    if not market.allowed.any():
        return False
    segments = market.allowed.any(axis=1).sum()
    return bool(len(market.sizes) > _MANY or segments > max(_MANY_BESIDE_FEW_PRODUCTS, market.sold.sum()))


def _search(context: Context) -> None:
    market = context.market
    incumbent = context.incumbent
    clock = context.clock
    segments = len(market.sizes)
    pairs = int(market.allowed.sum())
    small = envy_rows_fit(market)
    early = context.until(clock.share(0.7 if small else 0.9, at_most=_FIRST_SECONDS))
    search = LocalSearch(market, context.lanes, context.problem.settings)
    population = Population(search, _SHAKES * small, early.clock)

    _breed(context, population, 0, early.clock)
    if incumbent.statement is None:  # the Must rules are hard to keep, or impossible
        _breed(context, population, 5, early.clock)
    if incumbent.statement is None:
        whole = Subproblem.whole(market, context.lanes)
        first_found = Request(gap=1.0)
        solve_subproblem(context.until(clock.share(0.5)), whole, Form(envy=False, shares=False), first_found)
    if incumbent.proven:
        return
    sparse = _promising(context, small).market.allowed.sum() < _SPARSE * segments
    if not sparse:
        _breed(context, population, min(_GENERATIONS, segments**2 // 5), early.clock)
    part = _promising(context, small)
    if not sparse and pairs <= _PAIRS_A_SECOND * clock.left and not incumbent.proven:
        _bound_by_cuts(context.until(clock.share(0.6 if small else 0.8)), part)
    if incumbent.proven:
        return
    if not small and not sparse:
        _breed(context, population, 10**9, clock.share(0.95))
        return
    hopeless = segments > _MANY and not sparse and incumbent.bound > incumbent.profit + _HOPELESS * market.stake
    request = Request(gap=incumbent.gap / 2, thorough=True, cuts=True)
    solving = context.until(clock.share(1 - _TIME_AFRESH)) if hopeless and incumbent.statement else context
    solve_subproblem(solving, part, Form(envy=small), request)
    # Breeding for longer seldom gains once all members are alike, but other founders may.
    while hopeless and solving.clock.over and not clock.over and not incumbent.proven:
        _breed(context, Population(search, _SHAKES, clock), _GENERATIONS_AFRESH, clock)


def _breed(context: Context, population: Population, generations: int, clock: Clock) -> None:
    for done in range(0, generations + 1, _REPORT):
        with clock.stopping_on_ctrl_c():
            population.breed(min(_REPORT, generations - done), clock)
        try_roughly(context, population.best_choices)
        if context.incumbent.proven or clock.over:
            break


def _promising(context: Context, small: bool) -> Subproblem:
    """Keep the plans that can beat the incumbent."""
    if not small:
        return Subproblem.whole(context.market, context.lanes)
    costs = probe(context.market, context.lanes)
    return costs.within(context.market, context.lanes, costs.bound - context.incumbent.target)


def _bound_by_cuts(context: Context, part: Subproblem) -> None:
    formulation = fitted(context, part, Form(envy=False, shares=False))
    if formulation.pair_surplus is not None and formulation.model.size <= context.solver.size_limit:
        for bound in cutting_plane_bounds(formulation, part.market, context.solver, context.clock):
            context.incumbent.tighten(max(bound, part.outside))
            if context.incumbent.proven:
                return


MANY_SEGMENTS = SpecialMethod(
    handles=COMMON_TERMS | DELIVERY_THRESHOLDS | TIES_AND_MARGIN,
    suits=lambda market: market.links is None and has_many_segments(market),
    search=_search,
)

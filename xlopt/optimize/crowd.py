"""The search for many segments, as in survey data: local search supplies the plan, and the solver the bound."""

from xlopt.optimize.cuts import bound_by_cuts
from xlopt.optimize.formulation import Form
from xlopt.optimize.market import Market
from xlopt.optimize.probe import probe
from xlopt.optimize.settle import Job, Part, settle
from xlopt.optimize.solvers.base import Request
from xlopt.optimize.warm_start import local_search, record_choices

_ENVY_ENTRIES = 1_000_000  # past this many pairs × segments, the rows for each two segments are too heavy
_PAIRS = 60_000  # past this, so is any LP
_SHAKES = 100
_SPARSE = 15  # pairs for each segment


def is_crowd(market: Market) -> bool:
    segments, products = market.allowed.any(axis=1).sum(), market.allowed.any(axis=0).sum()
    return bool(len(market.sizes) > 60 or segments > max(20, products))


def search_crowd(job: Job) -> None:
    market, record = job.market, job.record
    segments, pairs = len(market.sizes), int(market.allowed.sum())
    small = pairs * segments <= _ENVY_ENTRIES
    search, clock = local_search(job), job.clock.share(0.6)

    def explore(rounds: int, shakes: int) -> None:
        for _ in range(rounds):
            if not record.proven and not clock.over:
                search.start_smoothed(clock)
                record_choices(job, search.choices)
        search.shake(0 if record.proven else shakes, clock)
        record_choices(job, search.choices)

    def promising() -> Part:
        losses = probe(market, job.lanes) if small else None
        return losses.within(job, losses.bound - record.target) if losses else job.whole

    explore(1, _SHAKES // 2)
    # The solver makes short work of a market in which each segment has few products worth selling it.
    sparse = promising().market.allowed.sum() < _SPARSE * segments
    if not sparse:
        explore(6, 4 * _SHAKES)
    part = promising()
    if not sparse and pairs <= _PAIRS and not record.proven:
        bound_by_cuts(job, part, job.clock.share(0.3 if small else 0.7))
    if (small or sparse) and not record.proven:
        settle(job, part, Form(envy=small), Request(gap=record.gap / 2, thorough=True, cuts=True))
        return
    clock = job.clock.share(0.95)
    while not record.proven and not clock.over:
        explore(2, _SHAKES)

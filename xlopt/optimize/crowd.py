"""The search for many segments, as in survey data: local search supplies the plan, and the solver the bound."""

import numpy as np

from xlopt.optimize.cuts import bound_by_cuts
from xlopt.optimize.formulation import Form
from xlopt.optimize.market import Market
from xlopt.optimize.settle import Job, Part, settle
from xlopt.optimize.solvers.base import Request
from xlopt.optimize.stages import search_in_stages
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
    whole = job.whole
    search, clock = local_search(job), job.clock.share(0.6)

    def explore(rounds: int, shakes: int) -> None:
        for _ in range(rounds):
            if not record.proven and not clock.over:
                search.start_smoothed(clock)
                record_choices(job, search.choices)
        search.shake(0 if record.proven else shakes, clock)
        record_choices(job, search.choices)

    explore(1, _SHAKES)
    sparse = pairs < _SPARSE * segments
    if not sparse:
        explore(6, 4 * _SHAKES)
    if pairs * segments <= _ENVY_ENTRIES:
        if pairs > 50 * segments:
            search_in_stages(job)
            return
        if not sparse and not record.proven:
            bound_by_cuts(job, whole, job.clock.share(0.4))
        if not record.proven:
            settle(job, whole, Form(), Request(gap=job.category.settings.gap / 2, thorough=True))
        return
    if pairs <= _PAIRS and not record.proven:
        bound_by_cuts(job, whole, job.clock.share(0.7))
    if sparse and not record.proven:
        settle(job, whole, Form(envy=False), Request(gap=job.category.settings.gap / 2, thorough=True))
    clock = job.clock.share(0.95)
    while not record.proven and not clock.over:
        explore(2, _SHAKES)

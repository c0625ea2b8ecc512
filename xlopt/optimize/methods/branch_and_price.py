"""The search for trade terms: branch and price over patterns, best bound first."""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from xlopt.optimize.buying.exact import ROUGH
from xlopt.optimize.methods.candidates import try_exactly, try_greedily
from xlopt.optimize.methods.context import Context
from xlopt.optimize.patterns.branch import Branch
from xlopt.optimize.patterns.cuts import Cuts
from xlopt.optimize.patterns.generation import Bounded, Bounder
from xlopt.optimize.patterns.lp import Mix, Start
from xlopt.optimize.patterns.refining import refined
from xlopt.optimize.patterns.space import Patterns, Space
from xlopt.optimize.patterns.splits import WHOLE, Experience, Split, likeliest_choices, splits
from xlopt.optimize.patterns.terms import Terms
from xlopt.optimize.shelves.reseating import Reseating
from xlopt.optimize.solvers.base import Request

_MOVES = 1.5  # × the segments squared, which mostly comes within 0.3% of the best plan
_TIME_TO_ANNEAL = 0.3  # at most, since the tree needs the rest
# Dives grow rarer as the tree grows, so they take about a tenth of the time.
_DIVE_GROWTH = 1.5
_DIVE_PAUSE = 5
_WORTH_BUYING = 3e-3  # of the profit: what rule-of-thumb orders must fall short by, before the solver is asked
_MAIN_SOURCE = 0.3  # of a product's weight in the LP. Rule-of-thumb orders come from these sources.


class _Node(NamedTuple):
    branch: Branch
    start: Start
    origin: tuple[Split, bool, float] | None = None  # the split, the answer, and the LP's value before it


def search_by_patterns(context: Context) -> None:
    """It ends with a proof or at the time limit, unless it finds no first plan or the solver fails on an LP."""
    _anneal(context)
    if context.incumbent.statement and not context.incumbent.proven and not context.clock.over:
        _Tree(context).search()


def _anneal(context: Context) -> None:
    """Find a first plan, briefly at first, so that there is soon a plan to show."""
    search = Reseating(context.problem, context.market, context.lanes)
    segments = len(context.market.sizes)
    incumbent = context.incumbent
    clock = context.clock.share(_TIME_TO_ANNEAL)
    for moves in (segments, math.ceil(_MOVES * segments**2)):
        try:
            search.anneal(moves, clock)
        finally:  # on Ctrl-C too
            if search.best.profit > -math.inf:
                try_greedily(context, search.best.choices, search.best_offers)
        if incumbent.proven:
            return
    if incumbent.target < search.best.profit:  # it counts on a rebate topped up, or on a split order
        try_exactly(context, search.best.choices, ROUGH)


class _Tree:
    def __init__(self, context: Context) -> None:
        market = context.market
        self._context = context
        self._incumbent = context.incumbent
        self._closed = context.incumbent.target  # a bound on the plans that are in no waiting branch
        whole = Branch.whole(Space.of(context.problem, market, context.lanes, self._closed))
        self._terms = Terms(whole.space)
        self._experience = Experience(whole)
        self._order = itertools.count()
        self._bounder = Bounder(self._terms, context.solver, context.clock)
        self._waiting: list[tuple[float, int, _Node]] = []
        self._exact: dict[bytes, float] = {}
        self._visits = 0
        self._next_dive = 0.0
        start = Start(Patterns.none(len(market.sizes)), Cuts.none(), np.zeros(self._terms.rows.count, dtype=bool))
        self._push(context.incumbent.bound, _Node(whole, start))

    def search(self) -> None:
        while self._waiting and not self._incumbent.proven and not self._context.clock.over:
            negative, _, node = heapq.heappop(self._waiting)
            if not self._visit(-negative, node):
                return
            self._tighten()

    def _push(self, bound: float, node: _Node) -> None:
        heapq.heappush(self._waiting, (-bound, -next(self._order), node))

    def _tighten(self, in_hand: float = -math.inf) -> None:
        """Pass the tree's bound on. `in_hand` is a bound on a branch that is neither waiting nor closed."""
        self._incumbent.tighten(max(self._closed, in_hand, -self._waiting[0][0] if self._waiting else -math.inf))

    def _visit(self, bound: float, node: _Node) -> bool:
        """Close the branch, or put smaller ones in its place. False if it could not be bounded."""
        target = self._incumbent.target

        def told(so_far: float, mix: Mix) -> None:
            self._tighten(max(so_far, target))
            self._round(node.branch, mix)

        if (found := self._bounder.bound(node.branch, node.start, target, told)) is None:
            return False
        self._visits += 1
        bound, self._closed = min(bound, found.bound), max(self._closed, min(target, bound))
        if node.origin:
            split, yes, before = node.origin
            self._experience.note(split, yes, before - max(min(found.objective, bound), target))
        if bound > target:
            self._tighten(bound)
            self._round(found.branch, found.mix)
        if bound > self._incumbent.target and self._visits >= self._next_dive:
            self._next_dive = self._visits * _DIVE_GROWTH + _DIVE_PAUSE
            self._dive(found)
        if bound <= self._incumbent.target:
            self._closed = max(self._closed, bound)
        elif not len(found.branch.undecided):
            self._closed = max(self._closed, min(bound, self._settle(found)))
        elif finer := refined(found, self._incumbent.target):
            self._push(bound, _Node(*finer))
        else:
            split = max(splits(found.branch, self._terms, found.mix), key=self._experience.promise)
            for yes in (False, True):
                side = split.answered(found.branch, yes)
                self._push(bound, _Node(side, found.start, (split, yes, found.objective)))
        return True

    def _settle(self, found: Bounded) -> float:
        """Every choice is made, so buy for them exactly. Returns a bound on the branch."""
        branch = found.branch
        most = self._context.problem.settings.max_products
        carried = branch.allowed.any(axis=0)
        unserved = (branch.buying & ~branch.allowed.any(axis=1)).any()
        if unserved or (branch.must & ~carried).any() or (most is not None and carried.sum() > most):
            return -math.inf
        chosen, _ = likeliest_choices(branch, found.mix)
        if chosen.tobytes() not in self._exact:
            self._exact[chosen.tobytes()] = try_exactly(self._context, chosen, Request(gap=self._incumbent.gap / 4))
        return self._exact[chosen.tobytes()]

    def _round(self, branch: Branch, mix: Mix) -> None:
        context = self._context
        chosen, _ = likeliest_choices(branch, mix)
        main = mix.patterns.source[mix.weights > _MAIN_SOURCE]
        try_greedily(context, chosen, branch.space.sources.offer[main].tolist())

    def _dive(self, found: Bounded) -> None:
        """Look for a plan: hold the choices that the LP is sure of and the likeliest other, until all are whole."""
        while True:
            branch = found.branch
            chosen, shares = likeliest_choices(found.branch, found.mix)
            sure = shares[branch.undecided] > 1 - WHOLE
            if sure.all():
                if found.objective > self._incumbent.target + _WORTH_BUYING * abs(found.objective):
                    try_exactly(self._context, chosen, ROUGH)
                return
            unsure = branch.undecided[~sure]
            for segment in [*branch.undecided[sure].tolist(), int(unsure[shares[unsure].argmax()])]:
                branch = branch.with_choice(segment, int(chosen[segment]))
            deeper = self._bounder.bound(branch, found.start, self._incumbent.target, lambda bound, mix: None)
            if deeper is None or deeper.bound <= self._incumbent.target:
                return
            found = deeper
            self._round(found.branch, found.mix)

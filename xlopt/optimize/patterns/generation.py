"""A branch's bound, from an LP that gains the patterns that would pay and the rows that are broken."""

from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

import numpy as np

from xlopt.optimize.bounds.column_generation import generate_columns
from xlopt.optimize.patterns.branch import Branch
from xlopt.optimize.patterns.lp import Mix, PatternLp, Start
from xlopt.optimize.patterns.pricing import CAREFUL, HURRIED, WIDE, Duals, Priced, Pricer
from xlopt.optimize.patterns.space import Patterns
from xlopt.optimize.patterns.terms import Terms
from xlopt.optimize.solvers.base import Solver
from xlopt.optimize.solvers.clock import Clock

_ROUNDS = 200  # a guard against stalling: the first branch takes about 40, and the others about 4
_ADDED = 6  # patterns for each segment in a round
_FEW = 5  # if a hurried look finds no more patterns that pay, a careful one follows
_TIDY = 3  # rounds between drops of what is idle. Without them the first branch's LPs take twice as long or more.
_PAYS = 1e-5  # in the market's unit of profit, so a billionth of the stake
# A bound this near the LP's value will do: as a share of that, or of its lead on the target.
_CLOSE = 2e-4
_TAIL = 0.1
_STALL = 4  # rounds. If the LP's value hardly moves in so many, further cuts are left to the smaller branches.
_TELL = 8  # rounds between reports, so that a long first branch gives bounds and plans on its way

Tell = Callable[[float, Mix], None]


class Bounded(NamedTuple):
    """A branch with its bound, and what smaller branches can start from."""

    bound: float
    objective: float  # the LP's value
    branch: Branch  # without the listings and pairs that no plan above the target uses
    losses: np.ndarray  # for each of its listings, about how much of the bound a plan with it gives up
    mix: Mix
    start: Start


class _PatternRound(NamedTuple):
    bound: float
    mix: Mix
    duals: Duals
    priced: Priced


class Bounder:
    """It bounds one branch at a time, by column generation."""

    def __init__(self, terms: Terms, solver: Solver, clock: Clock) -> None:
        self._terms = terms
        self._solver = solver
        self._clock = clock

    def bound(self, branch: Branch, start: Start, target: float, tell: Tell) -> Bounded | None:
        """Bound a branch, no further than down to the target. There is no result if the solver gives nothing."""
        unit = branch.space.market.profit_unit
        pricer = Pricer(branch, self._terms.rows)
        with closing(PatternLp(branch, self._terms, start, self._solver)) as lp:
            master = _PatternMaster(branch, self._terms, lp, pricer, target / unit)
            latest = best = None
            for count, (latest, best) in enumerate(generate_columns(master, self._clock, _ROUNDS), 1):
                if count % _TELL == 0:
                    tell(best.bound * unit, latest.mix)
            if latest is None or best is None:
                return None
            allowance = best.bound - target / unit
            losses = np.zeros(len(branch.tag))
            if allowance > 0 and not self._clock.over:
                branch, losses = _narrowed(branch, pricer, best, allowance)
                start = lp.start()
        return Bounded(best.bound * unit, latest.mix.objective * unit, branch, losses * unit, latest.mix, start)


class _PatternMaster:
    """One branch's LP. `goal` is the target, in the market's unit of profit."""

    def __init__(self, branch: Branch, terms: Terms, lp: PatternLp, pricer: Pricer, goal: float) -> None:
        self._branch = branch
        self._terms = terms
        self._lp = lp
        self._pricer = pricer
        self._goal = goal
        self._objectives: list[float] = []

    def solve_and_price(self, clock: Clock) -> _PatternRound | None:
        solved = self._lp.solve(clock)
        if solved is None:
            return None
        mix, duals = solved
        priced = _priced(self._pricer, duals)
        return _PatternRound(_lagrangian(self._branch, self._terms, duals, priced), mix, duals, priced)

    def extend(self, latest: _PatternRound, best: _PatternRound) -> bool:
        objective = latest.mix.objective
        self._objectives.append(objective)
        rounds = len(self._objectives)
        # With the LP's value below the goal, more patterns may yet prove that nothing beats it.
        above_the_goal = objective > self._goal
        enough = max(_CLOSE * abs(objective), _TAIL * (objective - self._goal))
        close = above_the_goal and best.bound - objective <= enough
        stalled = rounds >= _STALL and np.ptp(self._objectives[-_STALL:]) <= enough / _STALL
        if best.bound <= self._goal or (close and stalled):
            return False
        if rounds % _TIDY == 0 and above_the_goal:
            self._lp.drop_the_idle()
        grew = above_the_goal and self._lp.add_broken_rows(latest.mix)
        paying = _paying(self._branch, latest.priced)
        if not grew and (close or not len(paying.tag)):
            return False
        self._lp.add_patterns(paying)
        return True


def _priced(pricer: Pricer, duals: Duals) -> Priced:
    priced = pricer.price(duals, 0.0, HURRIED)
    found = np.zeros(len(priced.by_product))
    np.maximum.at(found, pricer.products(priced.listing), priced.value)
    if (priced.value > _PAYS).sum() < _FEW and (priced.by_product > found + _PAYS).any():
        return pricer.price(duals, 0.0, CAREFUL)
    return priced


def _lagrangian(branch: Branch, terms: Terms, duals: Duals, priced: Priced) -> float:
    """A plan has one pattern at most for each product, and no more products than there are segments."""
    gain = terms.gain - terms.lines @ duals.of_rows
    least, most = terms.bounds(branch)
    carried = np.sort(priced.by_product)[-len(branch.buying) :]
    return float(duals.of_rows @ terms.rows.upper(branch) + np.maximum(gain * least, gain * most).sum() + carried.sum())


def _paying(branch: Branch, priced: Priced) -> Patterns:
    """Pick the best overall, one for each product and deal, and the best for each segment."""
    paying = np.flatnonzero(priced.value > _PAYS)
    patterns = priced.patterns.keeping(paying[np.argsort(-priced.value[paying])])
    if not len(paying):
        return patterns
    source = branch.space.sources.keeping(patterns.source)
    _, first = np.unique(source.product * len(branch.open_deals) + source.deal, return_index=True)
    return patterns.keeping(np.union1d(np.sort(first)[: _ADDED * len(branch.buying)], patterns.buyers.argmax(axis=0)))


def _narrowed(branch: Branch, pricer: Pricer, proof: _PatternRound, allowance: float) -> tuple[Branch, np.ndarray]:
    """A plan with a pattern earns at most the bound, less what that is worth below its product's best."""
    sources = branch.space.sources
    priced = pricer.price(proof.duals, -allowance, WIDE)
    product = pricer.products(priced.listing)
    best = proof.priced.by_product[product]
    useless = np.ones(branch.allowed.T.shape, dtype=bool)
    np.logical_and.at(useless, product, best[:, None] - priced.with_buyer >= allowance)
    useless[pricer.products(priced.skipped)] = False
    losses = np.full(len(branch.tag), np.inf)
    losses[priced.skipped] = proof.priced.by_product[pricer.products(priced.skipped)] - priced.skipped_most
    losses[priced.listing] = best - priced.most
    # An order that is split loses no less than its best part does.
    shared = sources.shared[branch.source] & branch.open_deals[sources.deal[branch.source]]
    least = np.full(len(branch.space.tags.product), np.inf)
    np.minimum.at(least, branch.tag[shared], losses[shared])
    losses[shared] = least[branch.tag[shared]]
    kept = losses < allowance
    return branch.listing(kept).setting("allowed", useless.T, False), losses[kept]

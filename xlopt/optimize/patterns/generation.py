"""A branch's bound, from an LP that gains the patterns that would pay and the rows that are broken.

The bound follows from the duals by Lagrange's argument, so it holds at every round, whatever the LP has or lacks.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from typing import NamedTuple

import numpy as np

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
    bound: float
    objective: float  # the LP's value
    branch: Branch  # without the listings and pairs that no plan above the target uses
    losses: np.ndarray  # for each of its listings, about how much of the bound a plan with it gives up
    mix: Mix
    start: Start


class _Proof(NamedTuple):
    bound: float
    duals: Duals
    by_product: np.ndarray


class Bounder:
    def __init__(self, terms: Terms, solver: Solver, clock: Clock) -> None:
        self._terms = terms
        self._solver = solver
        self._clock = clock

    def bound(self, branch: Branch, start: Start, target: float, tell: Tell) -> Bounded | None:
        """It stops as soon as the bound is down to the target. None if the solver gives nothing."""
        unit = branch.space.market.profit_unit
        pricer = Pricer(branch, self._terms.rows)
        with closing(PatternLp(branch, self._terms, start, self._solver)) as lp:
            proof = None
            mix = None
            for count, (proof, mix) in enumerate(self._rounds(branch, lp, pricer, target / unit), 1):
                if count % _TELL == 0:
                    tell(proof.bound * unit, mix)
            if proof is None or mix is None:
                return None
            allowance = proof.bound - target / unit
            losses = np.zeros(len(branch.tag))
            if allowance > 0 and not self._clock.over:
                branch, losses = _narrowed(branch, pricer, proof, allowance)
                start = lp.start()
        return Bounded(proof.bound * unit, mix.objective * unit, branch, losses * unit, mix, start)

    def _rounds(self, branch: Branch, lp: PatternLp, pricer: Pricer, goal: float) -> Iterator[tuple[_Proof, Mix]]:
        """The best proof so far, and the LP's solution."""
        proof = None
        objectives = list[float]()
        while len(objectives) < _ROUNDS and (solved := lp.solve(self._clock)):
            mix, duals = solved
            priced = _priced(pricer, duals)
            bound = _lagrangian(branch, self._terms, duals, priced)
            proof = proof if proof and proof.bound <= bound else _Proof(bound, duals, priced.by_product)
            yield proof, mix
            objectives.append(mix.objective)
            enough = max(_CLOSE * abs(mix.objective), _TAIL * (mix.objective - goal))
            # With the LP's value below the goal, more patterns may yet prove that nothing beats it.
            close = mix.objective > goal and proof.bound - mix.objective <= enough
            stalled = len(objectives) >= _STALL and np.ptp(objectives[-_STALL:]) <= enough / _STALL
            if proof.bound <= goal or (close and stalled):
                return
            if len(objectives) % _TIDY == 0 and mix.objective > goal:
                lp.drop_the_idle()
            grew = mix.objective > goal and lp.add_broken_rows(mix)
            paying = _paying(branch, priced)
            if not grew and (close or not len(paying.tag)):
                return
            lp.add_patterns(paying)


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
    """The best overall, one for each product and deal, and the best for each segment."""
    paying = np.flatnonzero(priced.value > _PAYS)
    patterns = priced.patterns.keeping(paying[np.argsort(-priced.value[paying])])
    if not len(paying):
        return patterns
    source = branch.space.sources.keeping(patterns.source)
    _, first = np.unique(source.product * len(branch.open_deals) + source.deal, return_index=True)
    return patterns.keeping(np.union1d(np.sort(first)[: _ADDED * len(branch.buying)], patterns.buyers.argmax(axis=0)))


def _narrowed(branch: Branch, pricer: Pricer, proof: _Proof, allowance: float) -> tuple[Branch, np.ndarray]:
    """A plan with a pattern earns at most the bound, less what that is worth below its product's best."""
    sources = branch.space.sources
    priced = pricer.price(proof.duals, -allowance, WIDE)
    product = pricer.products(priced.listing)
    best = proof.by_product[product]
    useless = np.ones(branch.allowed.T.shape, dtype=bool)
    np.logical_and.at(useless, product, best[:, None] - priced.with_buyer >= allowance)
    useless[pricer.products(priced.skipped)] = False
    losses = np.full(len(branch.tag), np.inf)
    losses[priced.skipped] = proof.by_product[pricer.products(priced.skipped)] - priced.skipped_most
    losses[priced.listing] = best - priced.most
    # An order that is split loses no less than its best part does.
    shared = sources.shared[branch.source] & branch.open_deals[sources.deal[branch.source]]
    least = np.full(len(branch.space.tags.product), np.inf)
    np.minimum.at(least, branch.tag[shared], losses[shared])
    losses[shared] = least[branch.tag[shared]]
    kept = losses < allowance
    return branch.listing(kept).setting("allowed", useless.T, False), losses[kept]

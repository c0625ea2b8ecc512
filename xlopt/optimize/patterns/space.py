"""What a problem's patterns are made of, and some patterns."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.deals import Deals
from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.market import Market
from xlopt.optimize.bounds.probing import surplus_bounds
from xlopt.optimize.patterns.sources import Sources
from xlopt.optimize.patterns.tags import Appeal, Tags
from xlopt.problem.problem import Problem
from xlopt.problem.terms import COMMON_TERMS, DELIVERY_THRESHOLDS, TIES_AND_MARGIN

_HANDLES = COMMON_TERMS | DELIVERY_THRESHOLDS | TIES_AND_MARGIN


class Patterns(NamedTuple):
    """These are patterns. Each array has a row for each pattern."""

    tag: np.ndarray
    source: np.ndarray
    buyers: np.ndarray  # with a column for each segment
    order: np.ndarray  # units

    @classmethod
    def none(cls, segments: int) -> "Patterns":
        return cls(np.empty(0, dtype=int), np.empty(0, dtype=int), np.empty((0, segments), dtype=bool), np.empty(0))

    def keeping(self, patterns: np.ndarray) -> "Patterns":
        return Patterns(*(column[patterns] for column in self))

    def joined(self, more: "Patterns") -> "Patterns":
        return Patterns(*(np.concatenate(both) for both in zip(self, more)))


@dataclass(frozen=True, eq=False)
class Space:
    """This is all that a problem's patterns are made of."""

    problem: Problem
    market: Market
    lanes: Lanes
    tags: Tags
    deals: Deals
    sources: Sources

    @classmethod
    def of(cls, problem: Problem, market: Market, lanes: Lanes, target: float) -> "Space":
        """Leave out prices so low that no plan with one of them earns more than the target."""
        deals = Deals.of(problem)
        tags = Tags.of(market)
        offered = tags.appeal(market, np.arange(len(tags.product))).offered
        tags = tags.keeping(surplus_bounds(market, lanes, offered) > target)
        return cls(problem, market, lanes, tags, deals, Sources.of(problem, lanes, deals))

    def appeal(self, tags: np.ndarray) -> Appeal:
        return self.tags.appeal(self.market, tags)

    def gain(self, patterns: Patterns) -> np.ndarray:
        """Give the most that each earns before freight and its supplier's fixed cost, in the unit of profit."""
        source = self.sources.keeping(patterns.source)
        sizes = self.market.sizes
        revenue = np.where(patterns.buyers, self.appeal(patterns.tag).paid, 0.0) @ sizes
        salvage = source.salvage * (patterns.order - patterns.buyers @ sizes)
        cost = source.fixed_cost + self.deals.paid[source.deal] * source.invoice(patterns.order)
        return np.asarray((revenue + salvage - cost) / self.market.profit_unit)


def patterns_can_bound(problem: Problem, market: Market, lanes: Lanes) -> bool:
    """Say whether this method knows the problem's terms, and its assumptions hold.

    Patterns order no more than they need, and every buyer in one needs something. So no extra unit may earn more in
    salvage than its invoice costs, and no segment may be empty.
    """
    if not problem.has_only(_HANDLES):
        return False
    paid = np.array([problem.least_share_paid(supplier) for supplier in problem.suppliers])[lanes.supplier]
    salvage = np.where(np.isin(lanes.product, list(problem.overbuyable)), np.maximum(lanes.salvage, 0.0), 0.0)
    return bool(len(lanes) and market.sizes.all() and (paid >= 0).all() and (salvage <= paid * lanes.unit_cost).all())

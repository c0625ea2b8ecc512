"""An LP bound on profit, and how much of it any plan loses by using each pair and each lane.

The LP is that of the MILP with trucks and rebates at their best rate, but it is never written out. A column
is one lane with the segments that it serves, and is added when it would pay. An envy row is added when it
is broken. Like the bound, the losses hold at every round, however early the clock stops it.
"""

from contextlib import closing
from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.market import Market
from xlopt.optimize.bounds.column_generation import generate_columns
from xlopt.optimize.bounds.knapsack import LaneUses, best_uses
from xlopt.optimize.bounds.lane_rows import LaneRows
from xlopt.optimize.bounds.price_levels import Levels, split, unsplit
from xlopt.optimize.bounds.reduced_costs import ReducedCosts
from xlopt.optimize.solvers.base import Relaxation, Solver
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.solvers.model import Matrix, sparse_lines
from xlopt.problem.problem import Problem

_ROUNDS = 400  # a guard against stalling: it takes tens
# So many are added for each segment in a round. Fewer need more rounds, and more slow each one.
_ROWS = 6
_COLUMNS = 12
_LEVEL_ENTRIES = 600_000  # past this many pairs × segments, splitting products into levels is too heavy
_CLOSE = 1e-5  # stop when the bound is within this share of the LP's value
_FIRST_DUALS = 0.75  # of what a segment would earn alone. From 0, the first rounds go on useless columns.


class Screen(NamedTuple):
    """What the LP finds: which plans can be passed over, and a fractional plan to round."""

    costs: ReducedCosts
    shares: np.ndarray  # the LP's fractional choices
    lane_use: np.ndarray


class _Priced(NamedTuple):
    """The bound that some duals give, with each lane's best pattern at them."""

    bound: float
    patterns: LaneUses
    unserved: np.ndarray  # what a plan loses by each segment that buys nothing
    engaging: np.ndarray  # and by each supplier that it uses


def solve_relaxation(problem: Problem, market: Market, lanes: Lanes, solver: Solver, clock: Clock) -> Screen:
    """Bound the profit, and find the reduced cost of each pair and lane."""
    levels = unsplit(market, lanes)
    small = market.allowed.sum() * len(market.sizes) <= _LEVEL_ENTRIES
    # A segment of size 0 can buy a product that has no lane, and so no level.
    if small and 0 < market.sizes.min() < lanes.least.max():
        finer = split(market, lanes)
        levels = finer if len(finer.lanes) else levels
    master = _ScreenLp(problem, levels, market.must)
    with closing(solver.relaxation(master.first_matrix())) as relaxation:
        costs, by_level, use = master.run(relaxation, clock)
    lane = np.full(len(lanes), np.inf)
    shares = np.zeros(market.allowed.shape)
    np.minimum.at(lane, levels.lane, costs.lane)
    np.add.at(shares.T, levels.product, by_level.T)
    costs = costs._replace(lane=lane, levels=levels)
    return Screen(costs, shares, np.bincount(levels.lane, use, len(lanes)))


class _ScreenLp:
    """Money for one head is in a unit of the usual surplus, and profit in the market's unit.

    Rows are the LaneRows, then those on one segment's choice: row k counts what segment `_source[k]` buys of each
    product, weighted by `_by_product[k]`. Columns are surpluses, the LaneRows' own, and then the patterns.
    """

    def __init__(self, problem: Problem, levels: Levels, must: np.ndarray) -> None:
        market = levels.market
        lanes = levels.lanes
        m = len(levels.market.sizes)
        self._market = market
        self._lanes = lanes
        self._rows = LaneRows(problem, levels, must)
        self._unit = unit = float(market.surplus_unit.max())
        self._allowed = allowed = market.allowed & (market.sizes > 0)[:, None]
        self._value = np.maximum(market.value, market.floor) / unit
        self._ceiling = np.where(allowed, market.ceiling / unit, np.inf)
        self._worth = np.where(allowed, market.value, 0.0) * market.sizes[:, None] / market.profit_unit
        self._takers = np.column_stack([(allowed * market.sizes[:, None]).T[lanes.product], lanes.spare])
        self._heads = np.where(market.sizes > 0, market.sizes, 1.0)

        fixed = np.array([s.fixed_cost for s in problem.suppliers[: self._rows.suppliers]]) / market.profit_unit
        way_out = np.full(self._rows.ways_out, 10 * (self._worth.max(axis=1).sum() + fixed.sum()) + 1e4)
        self._gain = -np.concatenate([market.sizes * unit / market.profit_unit, fixed, way_out])
        self._most = np.concatenate([market.most_surplus / unit, np.ones(len(fixed) + len(way_out))])
        self._upper = self._rows.upper
        self._lane_rows = len(self._rows.upper)
        self._fixed_part = np.hstack([np.zeros((self._lane_rows, m)), self._rows.fixed_part()])

        self._source = np.empty(0, dtype=int)
        self._by_product = np.empty((0, len(market.floor)))
        self._lane = np.empty(0, dtype=int)
        self._shares = np.empty((0, m))
        self._column_gain = self._gain
        self._known = np.zeros((2, m, m), dtype=bool)  # the envy rows that are in
        self._known[:, market.sizes == 0] = True  # an empty segment is left out, so it envies nobody
        # Each segment buys once at most, and pays between the floor and its ceiling.
        everyone = np.arange(m)
        own = np.eye(m, len(self._gain))
        self._note_rows(everyone, allowed * 1.0, 0 * own, np.ones(m))
        self._note_rows(everyone, allowed * (market.floor / unit - self._value), own, np.zeros(m))
        self._note_rows(everyone, np.maximum(self._value - self._ceiling, 0.0), -own, np.zeros(m))

    def first_matrix(self) -> Matrix:
        count = len(self._gain)
        lower = np.full(len(self._upper), -np.inf)
        whole = np.zeros(count, dtype=bool)
        return Matrix(
            self._gain, np.zeros(count), self._most, whole, sparse_lines(self._fixed_part), lower, self._upper
        )

    def run(self, relaxation: Relaxation, clock: Clock) -> Screen:
        self._relaxation = relaxation
        self._values = np.zeros(len(self._gain))
        guess = best = self._price(self._first_duals())
        self._add_columns(relaxation, guess.patterns)
        for _, lowest in generate_columns(self, clock, _ROUNDS, guess):
            best = lowest
        return self._reduced_costs(best, self._values)

    def _first_duals(self) -> np.ndarray:
        costs = np.outer(self._lanes.landed_cost, self._heads) / self._market.profit_unit
        alone = (self._worth.T[self._lanes.product] - costs).max(axis=0, initial=0.0)
        duals = np.zeros(len(self._upper))
        duals[self._lane_rows : self._lane_rows + len(alone)] = _FIRST_DUALS * alone
        return duals

    def solve_and_price(self, clock: Clock) -> _Priced | None:
        solved = self._relaxation.solve(clock)
        if solved is None:
            return None
        self._values, duals = solved
        return self._price(np.maximum(duals, 0.0))

    def extend(self, latest: _Priced, best: _Priced) -> bool:
        objective = float(self._values @ self._column_gain)
        is_close = best.bound - objective <= _CLOSE * abs(objective) + 1e-6
        if not self._add_broken_rows(self._relaxation, self._values) and is_close:
            return False
        self._add_columns(self._relaxation, latest.patterns)
        return True

    def _note_rows(self, source: np.ndarray, by_product: np.ndarray, fixed_part: np.ndarray, upper: np.ndarray) -> None:
        self._source = np.append(self._source, source)
        self._by_product = np.vstack([self._by_product, by_product])
        self._fixed_part = np.vstack([self._fixed_part, fixed_part])
        self._upper = np.append(self._upper, upper)

    def _fractions(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Give the segment, the product and the share of every purchase in a solution."""
        weight = values[len(self._gain) :]
        active = np.flatnonzero(weight > 1e-9)
        column, segment = np.nonzero(self._shares[active])
        column = active[column]
        return (segment, self._lanes.product[self._lane[column]], self._shares[column, segment] * weight[column])

    def _add_broken_rows(self, relaxation: Relaxation, values: np.ndarray) -> bool:
        m = len(self._heads)
        value = self._value
        segment, product, share = self._fractions(values)
        spread = (segment[:, None] == np.arange(m)) * share[:, None]
        surplus = values[:m]
        shown = value[:, product]
        envy = (shown - value[segment, product]) @ spread + surplus
        ceiling = np.maximum(shown - self._ceiling[segment, product], 0.0) @ spread
        broken = np.where(self._known, 0.0, np.array([ceiling, envy]) - surplus[:, None])
        worst = np.argsort(-broken, axis=None)[: _ROWS * m]
        with_buyer, onlooker, buyer = np.unravel_index(worst[broken.ravel()[worst] > 1e-7], broken.shape)
        if not len(buyer):
            return False
        self._known[with_buyer, onlooker, buyer] = True
        by_product = np.where(
            with_buyer[:, None], value[onlooker] - value[buyer], np.maximum(value[onlooker] - self._ceiling[buyer], 0.0)
        )
        rows = np.arange(len(buyer))
        fixed_part = np.zeros((len(buyer), len(self._gain)))
        fixed_part[rows, buyer] = with_buyer
        fixed_part[rows, onlooker] -= 1
        self._note_rows(buyer, by_product, fixed_part, np.zeros(len(rows)))
        on_patterns = by_product[:, self._lanes.product[self._lane]] * self._shares[:, buyer].T
        relaxation.add_rows(np.zeros(len(rows)), sparse_lines(np.hstack([fixed_part, on_patterns])))
        return True

    def _add_columns(self, relaxation: Relaxation, patterns: LaneUses) -> None:
        lanes = self._lanes
        m = len(self._heads)
        paying = np.flatnonzero(patterns.value > 1e-7)
        if not len(paying):
            return
        # The best lanes overall, and the best for each segment, so that one round serves them all.
        value = patterns.value[paying]
        serves = np.where(patterns.units[paying, :m] > 0, value[:, None], -np.inf)
        lane = paying[np.array(sorted({*np.argsort(-value)[: _COLUMNS * m].tolist(), *serves.argmax(axis=0).tolist()}))]
        units = patterns.units[lane]
        shares = units[:, :m] / self._heads
        total = units.sum(axis=1)
        product = lanes.product[lane]
        cost = lanes.opening_cost[lane] + lanes.landed_cost[lane] * total - lanes.salvage[lane] * units[:, m]
        gain = (shares * self._worth.T[product]).sum(axis=1) - cost / self._market.profit_unit
        on_segments = self._by_product[:, product].T * shares[:, self._source]
        columns = sparse_lines(np.hstack([self._rows.coefficients(lane, shares, total), on_segments]))
        relaxation.add_columns(gain, np.full(len(lane), np.inf), columns)
        self._lane = np.append(self._lane, lane)
        self._shares = np.vstack([self._shares, shares])
        self._column_gain = np.append(self._column_gain, gain)

    def _price(self, duals: np.ndarray) -> _Priced:
        lanes = self._lanes
        m = len(self._heads)
        unit = self._market.profit_unit
        on_segments = duals[self._lane_rows :]
        active = np.flatnonzero(on_segments)
        charges = ((self._source[active] == np.arange(m)[:, None]) * on_segments[active]) @ self._by_product[active]
        serving, using, each_unit = self._rows.charges(duals[: self._lane_rows])
        worth = (self._worth - charges).T[lanes.product] - serving
        opening = lanes.opening_cost / unit + using
        cost = lanes.landed_cost / unit + each_unit
        gain = np.column_stack([worth / self._heads, lanes.salvage / unit]) - cost[:, None]
        patterns = best_uses(gain, self._takers, lanes.least, lanes.most)
        patterns = patterns._replace(value=patterns.value - opening)
        fixed_gain = self._gain - duals @ self._fixed_part
        by_offer = np.zeros(lanes.offer.max() + 1)  # an offer uses one lane at most
        np.maximum.at(by_offer, lanes.offer, patterns.value)
        bound = duals @ self._upper + np.maximum(fixed_gain, 0.0) @ self._most + by_offer.sum()
        return _Priced(float(bound), patterns, on_segments[:m], -fixed_gain[m : m + self._rows.suppliers])

    def _reduced_costs(self, priced: _Priced, values: np.ndarray) -> Screen:
        patterns = priced.patterns
        lanes = self._lanes
        market = self._market
        m = len(self._heads)
        lane = np.maximum(-patterns.value, 0.0)
        if self._rows.suppliers:
            lane += np.maximum(priced.engaging, 0.0)[lanes.supplier]
        pair = np.full(market.allowed.shape[::-1], np.inf)
        np.minimum.at(pair, lanes.product, lane[:, None] + (np.maximum(patterns.shortfall, 0.0) * self._takers)[:, :m])
        pair = np.where(market.allowed, np.where(self._allowed, pair.T, 0.0), np.inf)
        segment, product, share = self._fractions(values)
        shares = np.zeros(pair.shape)
        np.add.at(shares, (segment, product), share)
        weight = values[len(self._gain) :]
        use = np.bincount(self._lane[: len(weight)], weight, len(lanes))
        unit = market.profit_unit
        return Screen(ReducedCosts(priced.bound * unit, pair * unit, lane * unit, priced.unserved * unit), shares, use)

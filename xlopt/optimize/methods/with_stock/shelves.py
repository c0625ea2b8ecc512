"""The search over shelves with stock: reprice some products on estimated costs, schedule, and fit prices to that."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlopt.optimize.methods.trials import Trials
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.buyer import ScheduleBuyer
from xlopt.optimize.stock.repricing import repriced
from xlopt.optimize.stock.shelf_spaces import ShelfSpace
from xlopt.optimize.stock.shelf_value import ScheduledValue, ShelfValue
from xlopt.problem.ledger import Statement, price_plan
from xlopt.problem.plan import Plan

# All were tuned on the benchmark's 30 products with free prices.
_TIME_A_TRIAL = 0.3  # of what is left, at most
_TIME_TO_SHAKE = 0.85  # the rest is for scheduling the best shelf at length
_PLAIN_TRIALS = 3  # of repricing every product on its estimated cost. Later ones seldom gain.
_PATIENCE = 40  # shakes without a gain that counts
_COUNTS = 1e-4  # of the profit
_TRIAL_EFFORT = 0.03  # for a schedule that may not be the last
_NEAR = 0.004  # of the profit. A shelf that falls further short is not fitted to its schedule.
_FITS = 2  # rounds of fitting prices and schedule to each other
_SHAKEN = 4  # products in a shake, on average
_COST_DOUBT = 0.04  # about how far tiers, trucks and rebates can move a product's cost
_BY_SUPPLIER = 0.3  # the chance that a shake moves all of one supplier's costs, as its rebate would
_SUPPLIER_DOUBT = 0.08  # wider, since it takes more sales to reach a rebate
_TURN = 0.35  # the chance that a shake starts or stops buying one product
_LURE = 0.005  # of the profit. A product that loses more by the estimate is not worth a trial.


class StockShelfSearch:
    """Each step starts from the incumbent, and offers it all that it finds."""

    def __init__(self, trials: Trials, space: ShelfSpace) -> None:
        self._trials = trials
        self._problem = trials.problem
        self._space = space
        self._random = np.random.default_rng(0)

    def run(self, first_shelves: list[Plan], effort: float) -> None:
        """Search from these shelves. `effort` scales how long it goes on without gain."""
        clock = self._trials.clock
        for shelf in first_shelves:
            self._trials.incumbent.consider(shelf.with_schedule({}))
            if not self._trials.incumbent.proven:
                self._try(shelf, clock.share(_TIME_A_TRIAL))
        self._reprice_all(clock)
        self._shake(clock.share(_TIME_TO_SHAKE), effort * _PATIENCE)
        if best := self._best(clock):
            found = self._schedule(best.plan, clock.share(_TIME_TO_SHAKE), min(effort, 1.0))
            self._fitted(found, clock, list(found.plan.prices))

    def _best(self, clock: Clock) -> Statement | None:
        """Give the plan to go on from, unless the search is over."""
        incumbent = self._trials.incumbent
        return None if incumbent.proven or clock.over else incumbent.statement

    def _reprice_all(self, clock: Clock) -> None:
        for _ in range(_PLAIN_TRIALS):
            best = self._best(clock)
            if best is None:
                return
            estimate = ShelfValue.going_by(self._problem, best)
            if other := repriced(self._problem, self._space, best.plan, estimate, clock.share(_TIME_A_TRIAL)):
                self._try(other.with_schedule(best.plan.schedule), clock.share(_TIME_A_TRIAL))
            if self._trials.incumbent.statement is best:
                return

    def _shake(self, clock: Clock, patience: float) -> None:
        idle = 0
        while idle < patience and self._problem.offers and (best := self._best(clock)):
            products, estimate = self._doubted(ShelfValue.going_by(self._problem, best), best.plan)
            if other := repriced(self._problem, self._space, best.plan, estimate, clock, products):
                self._try(other.with_schedule(best.plan.schedule), clock, products)
            gain = self._trials.incumbent.profit - best.profit
            idle = 0 if gain > _COUNTS * abs(best.profit) else idle + 1

    def _doubted(self, estimate: ShelfValue, shelf: Plan) -> tuple[list[int], ShelfValue]:
        """Pick some products, and give costs for them that differ from the estimate."""
        random = self._random
        offers = self._problem.offers
        unit_cost = estimate.unit_cost.copy()
        fixed_cost = estimate.fixed_cost.copy()
        kind = random.random()
        if kind < _BY_SUPPLIER:
            supplier = offers[random.integers(len(offers))].supplier
            products = [offer.product for offer in offers if offer.supplier == supplier]
            unit_cost[products] *= math.exp(random.normal(0, _SUPPLIER_DOUBT))
        elif kind < _BY_SUPPLIER + _TURN:
            products = [offers[random.integers(len(offers))].product]
            # No order is worth an endless fixed cost, and one that pays back is always worth placing.
            fixed_cost[products] = (
                math.inf if self._is_ordered(shelf, products[0]) else -_LURE * abs(self._trials.incumbent.profit)
            )
        else:
            products = random.permutation(len(unit_cost))[: random.geometric(1 / _SHAKEN)].tolist()
            unit_cost[products] *= np.exp(random.normal(0, _COST_DOUBT, len(products)))
        return products, replace(estimate, unit_cost=unit_cost, fixed_cost=fixed_cost)

    def _is_ordered(self, shelf: Plan, product: int) -> bool:
        return any(self._problem.offers[arrival.offer].product == product for arrival in shelf.schedule)

    def _try(self, shelf: Plan, clock: Clock, changed: Sequence[int] = ()) -> None:
        """Schedule a shelf. If only some prices have changed, the others are fitted only once it is the best."""
        before = self._trials.incumbent.profit
        found = self._schedule(shelf, clock, _TRIAL_EFFORT)
        if changed and found.profit >= before - _NEAR * abs(before):
            found = self._fitted(found, clock, changed)
        if not changed or found.profit > before + _COUNTS * abs(before):
            self._fitted(found, clock, list(found.plan.prices))

    def _fitted(self, found: Statement, clock: Clock, products: Sequence[int]) -> Statement:
        """Fit these products' prices to the schedule, and the schedule to them, in turn."""
        for _ in range(_FITS):
            on_schedule = ScheduledValue.of(self._problem, found)
            other = repriced(self._problem, self._space, found.plan, on_schedule, clock, products)
            if other is None:
                break
            fitted = other.with_schedule(found.plan.schedule)
            self._trials.incumbent.consider(fitted)
            found = self._schedule(fitted, clock, 0.0)
            if found.profit < self._trials.incumbent.profit:
                break
        return found

    def _schedule(self, shelf: Plan, clock: Clock, effort: float) -> Statement:
        seed = int(self._random.integers(2**31))
        bought = ScheduleBuyer(self._problem).by_annealing(shelf, clock, effort, seed)
        plan = bought.plan or shelf
        self._trials.incumbent.consider(plan)
        if bought.interrupted:
            raise KeyboardInterrupt
        return price_plan(self._problem, plan)

"""The search over shelves with stock: reprice on estimated costs, schedule, and fit the prices to that schedule."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlopt.optimize.methods.trials import Trials
from xlopt.optimize.methods.with_stock.tuning import Shake, StockTuning
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.buyer import ScheduleBuyer
from xlopt.optimize.stock.repricing import Repricer
from xlopt.optimize.stock.shelf_value import ScheduledValue, ShelfValue
from xlopt.problem.ledger import Statement, price_plan
from xlopt.problem.plan import Plan

_SHAKE = Shake()


class StockShelfSearch:
    """Each step starts from the incumbent, and offers it all that it finds. It serves one category or a whole shop."""

    def __init__(self, trials: Trials, repricer: Repricer, tuning: StockTuning) -> None:
        self._problem = trials.problem
        self._solver = trials.solver
        self._clock = trials.clock
        self._incumbent = trials.incumbent
        self._repricer = repricer
        self._tuning = tuning
        self._random = np.random.default_rng(0)

    def run(self, first_shelves: list[Plan]) -> None:
        """Search from these shelves."""
        tuning = self._tuning
        clock = self._clock
        for shelf in first_shelves:
            self._start_from(shelf, clock.share(tuning.time_for_a_first_shelf))
        self._reprice_all(clock)
        self._shake(clock.share(tuning.time_to_shake))
        if best := self._best(clock):
            found = self._schedule(best.plan, clock.share(tuning.time_at_length), tuning.effort_at_length)
            self._prices_fitted(found, clock, may_cancel=False)

    def _best(self, clock: Clock) -> Statement | None:
        """Give the plan to go on from, unless the search is over."""
        return None if self._incumbent.proven or clock.over else self._incumbent.statement

    def _start_from(self, shelf: Plan, clock: Clock) -> None:
        tuning = self._tuning
        self._incumbent.consider(shelf.with_schedule({}))
        if self._incumbent.proven:
            return
        if tuning.refines_first_shelves:
            self._fitted(self._schedule(shelf, clock, tuning.trial_effort), clock)
        elif not shelf.schedule or self._incumbent.consider(shelf) == -math.inf:
            self._schedule(shelf, clock, tuning.trial_effort)

    def _reprice_all(self, clock: Clock) -> None:
        tuning = self._tuning
        for _ in range(tuning.repricings):
            best = self._best(clock)
            if best is None:
                return
            found = best
            estimate = ShelfValue.going_by(self._problem, best)
            if shelf := self._repricer.repriced(best.plan, estimate, clock.share(tuning.time_to_reprice)):
                shelf = self._with_orders_of(best, shelf)
                found = self._schedule(shelf, clock.share(tuning.time_for_a_trial), tuning.trial_effort)
            self._fitted(found, clock)
            if self._incumbent.statement is best:
                return

    def _shake(self, clock: Clock) -> None:
        shakes_without_gain = 0
        while shakes_without_gain < self._tuning.shakes and self._problem.offers and (best := self._best(clock)):
            enough = best.profit + _SHAKE.gain_that_counts * abs(best.profit)
            products, estimate = self._shaken(ShelfValue.going_by(self._problem, best), best.plan)
            if shelf := self._repricer.repriced(best.plan, estimate, clock, products):
                found = self._schedule(self._with_orders_of(best, shelf), clock, self._tuning.trial_effort)
                if found.profit >= best.profit - _SHAKE.near_the_best * abs(best.profit):
                    found = self._fitted(found, clock, products)
                if found.profit > enough:  # only then are the other prices worth fitting too
                    self._fitted(found, clock)
            shakes_without_gain = 0 if self._incumbent.profit > enough else shakes_without_gain + 1

    def _shaken(self, estimate: ShelfValue, shelf: Plan) -> tuple[list[int], ShelfValue]:
        """Pick some products, and give costs for them that differ from the estimate."""
        random = self._random
        offers = self._problem.offers
        unit_cost = estimate.unit_cost.copy()
        fixed_cost = estimate.fixed_cost.copy()
        kind = random.random()
        if kind < _SHAKE.chance_of_a_supplier:
            supplier = offers[random.integers(len(offers))].supplier
            products = [offer.product for offer in offers if offer.supplier == supplier]
            unit_cost[products] *= math.exp(random.normal(0, _SHAKE.supplier_doubt))
        elif kind < _SHAKE.chance_of_a_supplier + _SHAKE.chance_of_a_switch:
            products = [offers[random.integers(len(offers))].product]
            is_ordered = any(offers[arrival.offer].product in products for arrival in shelf.schedule)
            # No order is worth an infinite fixed cost, and one that earns a bonus is worth placing.
            fixed_cost[products] = math.inf if is_ordered else -_SHAKE.bonus_for_starting * abs(self._incumbent.profit)
        else:
            products = random.permutation(len(unit_cost))[: random.geometric(1 / _SHAKE.products)].tolist()
            unit_cost[products] *= np.exp(random.normal(0, _SHAKE.cost_doubt, len(products)))
        return products, replace(estimate, unit_cost=unit_cost, fixed_cost=fixed_cost)

    def _fitted(self, found: Statement, clock: Clock, only: Sequence[int] = ()) -> Statement:
        """Fit the prices to the schedule, and the schedule to them, in turn. With `only`, just those prices move."""
        for _ in range(self._tuning.fits):
            shelf = self._prices_fitted(found, clock.share(self._tuning.time_to_reprice), may_cancel=True, only=only)
            if shelf is None:
                break
            found = self._schedule(shelf, clock.share(self._tuning.time_for_a_trial), effort=0.0)
            if found.profit < self._incumbent.profit:
                break
        return found

    def _prices_fitted(self, found: Statement, clock: Clock, may_cancel: bool, only: Sequence[int] = ()) -> Plan | None:
        """Give the plan with the prices that suit its schedule best, unless it has them already."""
        on_schedule = ScheduledValue.of(self._problem, found, may_cancel)
        shelf = self._repricer.repriced(found.plan, on_schedule, clock, only)
        return shelf and self._with_orders_of(found, shelf)

    def _with_orders_of(self, other: Statement, shelf: Plan) -> Plan:
        """Give a shelf another plan's orders for the products that it carries, and let the incumbent consider it."""
        offers = self._problem.offers
        plan = shelf.with_schedule(
            {at: units for at, units in other.plan.schedule.items() if offers[at.offer].product in shelf.prices}
        )
        self._incumbent.consider(plan)
        return plan

    def _schedule(self, shelf: Plan, clock: Clock, effort: float) -> Statement:
        seed = int(self._random.integers(2**31))
        plan = ScheduleBuyer(self._problem).without_proof(shelf, self._solver, clock, effort, seed).plan or shelf
        self._incumbent.consider(plan)
        return price_plan(self._problem, plan)

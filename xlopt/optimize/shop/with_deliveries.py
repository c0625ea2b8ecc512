"""A shop with stock: reprice each set on the costs of the last schedule, and schedule the whole shop again."""

from dataclasses import dataclass

import numpy as np

from xlopt.optimize.methods.trials import Trials
from xlopt.optimize.shop.shelves import ShopShelves, ValuesOf
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.buyer import ScheduleBuyer
from xlopt.optimize.stock.shelf_value import ShelfValue, leftover_gains, outlay_of, units_arriving
from xlopt.problem.ledger import Statement, price_plan
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.supply.stock import run_stock
from xlopt.problem.supply.stock_facts import StockFacts, stock_facts

# Shares of the time that is left. All were tuned on the benchmark's shop.
_TIME_FOR_A_FIRST_SCHEDULE = 0.15
_TIME_TO_REPRICE = 0.4
_TIME_FOR_A_TRIAL = 0.3
_TIME_TO_FIT = 0.25
_TIME_AT_LENGTH = 0.8
_EFFORT_AT_LENGTH = 0.2  # of one problem's patience. Nine times as much took five times as long, for 0.05%.


@dataclass(frozen=True, eq=False)
class _OnSchedule:
    """What other prices earn on one schedule. A product that is dropped saves what its orders cost."""

    facts: StockFacts
    arriving: np.ndarray  # by product and week
    dropped: np.ndarray  # what each product earns if it is not carried, with its orders counted as paid for

    def __call__(self, demand: np.ndarray, net_prices: np.ndarray, carried: np.ndarray) -> np.ndarray:
        earned = run_stock(self.facts, demand, net_prices, self.arriving).earnings(net_prices)
        return np.where(carried, earned, self.dropped).sum(axis=-1)


def _on_schedule(problem: Problem, statement: Statement, may_cancel: bool) -> ValuesOf:
    """Unless it `may_cancel` orders, the schedule stays valid for whatever shelf this values highest."""
    facts = stock_facts(problem)
    arriving = units_arriving(problem, statement.plan)
    outlay = outlay_of(problem, statement)
    saved = outlay.paid + outlay.fixed if may_cancel else np.where(outlay.units > 0, -np.inf, 0.0)
    dropped = facts.write_off + saved
    return lambda products: _OnSchedule(facts.of_products(products), arriving[products], dropped[products])


def _bound(problem: Problem, shelves: ShopShelves) -> float:
    """Each unit sold costs at least its product's worth, and nothing else costs anything."""
    best = ShelfValue.at_best(problem)
    facts = best.facts
    cost = np.minimum(facts.worth, best.unit_cost)
    leftovers = leftover_gains(facts, problem.sizes @ np.isfinite(problem.reservation_prices), cost)
    return shelves.most_margin(cost, facts.weekly_share.sum(axis=1)) + float(best.besides.sum() + leftovers.sum())


def search_with_deliveries(trials: Trials, shelves: ShopShelves, first: Plan, effort: float) -> bool:
    """Search from a valid shelf, and say whether that ended by itself."""
    problem = trials.problem
    incumbent = trials.incumbent
    clock = trials.clock

    def scheduled(shelf: Plan, within: Clock, patience: float) -> Statement:
        bought = ScheduleBuyer(problem).by_annealing(shelf, within, patience)
        incumbent.consider(bought.plan or shelf)
        if bought.interrupted:
            raise KeyboardInterrupt
        return price_plan(problem, bought.plan or shelf)

    def tried(start: Statement, values_of: ValuesOf, share: float) -> Statement:
        shelf = shelves.repriced(start.plan, values_of, clock.share(share))
        if shelf is None:
            return start
        kept = {
            at: units for at, units in start.plan.schedule.items() if problem.offers[at.offer].product in shelf.prices
        }
        incumbent.consider(shelf.with_schedule(kept))
        return scheduled(shelf.with_schedule(kept), clock.share(_TIME_FOR_A_TRIAL), 0.0)

    incumbent.tighten(_bound(problem, shelves) + incumbent.noise)
    incumbent.consider(first.with_schedule({}))
    if not incumbent.proven:
        is_scheduled = first.schedule and incumbent.consider(first) > -np.inf
        found = (
            price_plan(problem, first)
            if is_scheduled
            else scheduled(first, clock.share(_TIME_FOR_A_FIRST_SCHEDULE), 0.0)
        )
        found = tried(found, ShelfValue.going_by(problem, found).of_products, _TIME_TO_REPRICE)
        if effort >= 1:  # an analysis starts from a plan that has had this
            tried(found, _on_schedule(problem, found, may_cancel=True), _TIME_TO_FIT)
    if incumbent.statement and not incumbent.proven:
        patience = effort * _EFFORT_AT_LENGTH if effort >= 1 else 0.0
        best = scheduled(incumbent.statement.plan, clock.share(_TIME_AT_LENGTH), patience)
        if shelf := shelves.repriced(best.plan, _on_schedule(problem, best, may_cancel=False), clock):
            incumbent.consider(shelf.with_schedule(best.plan.schedule))
    return not clock.over

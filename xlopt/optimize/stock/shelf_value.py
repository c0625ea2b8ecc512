"""What shelves earn with stock, for many at once: a bound on it, an estimate of it, or exactly on one schedule."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlopt.optimize.stock.needs import most_salvage_gains
from xlopt.problem.ledger import Statement
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.supply.stock import LEFTOVER_STEPS, leftover_step, run_stock
from xlopt.problem.supply.stock_facts import StockFacts, stock_facts
from xlopt.problem.terms import COMMON_TERMS, DELIVERY_THRESHOLDS, TIES_AND_MARGIN, TRUCK_VOLUME, WEEKS

# The terms under which no unit costs less than `at_best` says.
KNOWN_COSTS = COMMON_TERMS | DELIVERY_THRESHOLDS | TIES_AND_MARGIN | TRUCK_VOLUME | WEEKS
_WEEKS_HELD = 3  # that a unit usually waits to be sold, for the estimate


class Outlay(NamedTuple):
    """What a plan buys of each product, and pays for it."""

    units: np.ndarray
    paid: np.ndarray  # with a share of freight, rebates and payment credit
    fixed: np.ndarray  # its offers' own


def outlay_of(problem: Problem, statement: Statement) -> Outlay:
    """Share a plan's deliveries out between its products."""
    units, paid, fixed = np.zeros((3, len(problem.products)))
    for account in statement.accounts:
        given_back = (account.rebate + account.payment_credit) / (account.purchases or 1.0)
        for delivery in account.deliveries:
            freight = delivery.shipment.cost / (delivery.purchases or 1.0)
            for line in delivery.lines:
                offer = problem.offers[line.offer]
                units[offer.product] += line.quantity
                paid[offer.product] += line.cost * (1 - given_back + freight)
                fixed[offer.product] += offer.fixed_cost
    return Outlay(units, paid, fixed)


def units_arriving(problem: Problem, plan: Plan) -> np.ndarray:
    """Give the units that a plan's orders bring, by product and week."""
    ordered = np.zeros((len(problem.products), problem.settings.weeks))
    for (week, offer), units in plan.schedule.items():
        ordered[problem.offers[offer].product, week - 1] += units
    return ordered


@dataclass(frozen=True, eq=False)
class ShelfValue:
    """Each product goes without new orders, or has all that it lacks supplied at a flat cost, whichever earns more."""

    facts: StockFacts
    unit_cost: np.ndarray  # infinite where nothing can be ordered
    fixed_cost: np.ndarray
    salvage_gain: np.ndarray  # the most that units earn which are bought only to be salvaged

    @classmethod
    def bounding(cls, problem: Problem) -> "ShelfValue":
        """Give values that no schedule exceeds. An unknown term may lower any cost, so with one no cost counts."""
        best = cls.at_best(problem)
        if problem.has_only(KNOWN_COSTS):
            return best
        return replace(best, unit_cost=np.zeros_like(best.unit_cost), fixed_cost=np.zeros_like(best.fixed_cost))

    @classmethod
    def at_best(cls, problem: Problem) -> "ShelfValue":
        """Take each cost at its lowest."""
        unit_cost = np.full(len(problem.products), np.inf)
        fixed_cost = np.full(len(problem.products), np.inf)
        for offer in problem.offers:
            supplier = problem.suppliers[offer.supplier]
            if problem.usable(offer) and problem.arrival_weeks(supplier):
                freight = problem.products[offer.product].weight * supplier.least_rate
                landed = offer.lowest_cost * problem.least_share_paid(supplier) + freight
                unit_cost[offer.product] = min(unit_cost[offer.product], landed)
                fixed_cost[offer.product] = min(fixed_cost[offer.product], offer.fixed_cost)
        return cls(stock_facts(problem), unit_cost, fixed_cost, most_salvage_gains(problem))

    @classmethod
    def going_by(cls, problem: Problem, statement: Statement) -> "ShelfValue":
        """Estimate costs from a plan's deliveries. What it does not order costs as much above its best as the rest."""
        best = cls.at_best(problem)
        units, paid, fixed = outlay_of(problem, statement)
        ordered = units > 0
        usual_excess = paid.sum() / ((units[ordered] @ best.unit_cost[ordered]) or 1.0) or 1.0
        unit_cost = np.where(ordered, paid / np.where(ordered, units, 1.0), best.unit_cost * usual_excess)
        unit_cost += _WEEKS_HELD * best.facts.holding_rate
        return replace(best, unit_cost=unit_cost, fixed_cost=np.where(ordered, fixed, best.fixed_cost))

    def of_products(self, products: list[int]) -> "ShelfValue":
        """Give the values of these products alone."""
        costs = self.unit_cost[products], self.fixed_cost[products], self.salvage_gain[products]
        return ShelfValue(self.facts.of_products(products), *costs)

    def __call__(self, demand: np.ndarray, net_prices: np.ndarray, carried: np.ndarray) -> np.ndarray:
        """Value each shelf. The last axis of each array is all the products."""
        facts = self.facts
        run = run_stock(facts, demand, net_prices, np.zeros(facts.on_order.shape))
        unsupplied = run.earnings(net_prices)
        can_order = np.isfinite(self.unit_cost)
        unit_cost = np.where(can_order, self.unit_cost, 0.0)
        saved = (run.lost * (np.arange(1, facts.weeks + 1) >= facts.first_week[:, None])).sum(axis=-1)
        gain = np.maximum(net_prices - unit_cost, 0.0) * saved + run.shortage + self.salvage_gain - self.fixed_cost
        gain += leftover_gains(facts, demand, unit_cost)
        earned = unsupplied + np.where(can_order, np.maximum(gain, 0.0), 0.0)
        return np.where(carried, earned, facts.write_off).sum(axis=-1)


def leftover_gains(facts: StockFacts, demand: np.ndarray, unit_cost: np.ndarray) -> np.ndarray:
    """Give the most that buying to be left over earns. It is 0 but in a variation whose values are held."""
    above_cost = np.maximum(facts.worth[:, None] * LEFTOVER_STEPS - unit_cost[:, None], 0.0).sum(axis=1)
    return leftover_step(facts, demand) * above_cost * ~facts.is_salvaged


@dataclass(frozen=True, eq=False)
class ScheduledValue:
    """What other prices earn on one schedule, before that is paid for."""

    facts: StockFacts
    arriving: np.ndarray  # by product and week
    if_dropped: np.ndarray  # what each product earns if it is not carried

    @classmethod
    def of(cls, problem: Problem, statement: Statement, may_cancel: bool) -> "ScheduledValue":
        """A product that is dropped saves what its orders cost. Unless it `may_cancel` orders, one with any stays."""
        facts = stock_facts(problem)
        outlay = outlay_of(problem, statement)
        saved = outlay.paid + outlay.fixed if may_cancel else np.where(outlay.units > 0, -np.inf, 0.0)
        return cls(facts, units_arriving(problem, statement.plan), facts.write_off + saved)

    def of_products(self, products: list[int]) -> "ScheduledValue":
        return ScheduledValue(self.facts.of_products(products), self.arriving[products], self.if_dropped[products])

    def __call__(self, demand: np.ndarray, net_prices: np.ndarray, carried: np.ndarray) -> np.ndarray:
        earned = run_stock(self.facts, demand, net_prices, self.arriving).earnings(net_prices)
        return np.where(carried, earned, self.if_dropped).sum(axis=-1)

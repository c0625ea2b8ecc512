"""One shelf's requirement as arrays, with the lanes that can supply it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlopt.optimize.arrays.demand import Demand
from xlopt.optimize.arrays.lanes import Lanes
from xlopt.problem.halves import requirement_of
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.stakes import salvage_gains
from xlopt.problem.supply.stock import StockRun, leftover_prices, leftover_step, run_stock
from xlopt.problem.supply.stock_facts import StockFacts, stock_facts

_FEW_LINES = 150  # lanes × weeks. With no more, the MILP mostly proves a schedule in a second or two.


def _lines(problem: Problem) -> int:
    weeks = [len(problem.arrival_weeks(supplier)) for supplier in problem.suppliers]
    return sum((1 + len(offer.tiers)) * weeks[offer.supplier] for offer in problem.offers)


def is_small(problem: Problem) -> bool:
    """Say whether schedules are few enough to be solved exactly."""
    return _lines(problem) <= _FEW_LINES


def fits_with_stock(problem: Problem, limit: int) -> bool:
    """Say whether the MILP of any shelf has at most this many variables and rows, going by a generous count."""
    for_each_week = 16 * len(problem.products) + 6 * len(problem.suppliers)
    return 4 * _lines(problem) + for_each_week * problem.settings.weeks + 11 * len(problem.products) <= limit


def most_salvage_gains(problem: Problem) -> np.ndarray:
    """Give the most that each product can earn from units that are bought only to be salvaged."""
    gains = np.zeros(len(problem.products))
    for at, gain in salvage_gains(problem, np.ones(len(gains), dtype=bool)).items():
        offer = problem.offers[at]
        gains[offer.product] += gain * len(problem.arrival_weeks(problem.suppliers[offer.supplier]))
    return gains


@dataclass(frozen=True, eq=False)
class Needs:
    """Arrays have a row for each carried product, in the order of `products`."""

    problem: Problem
    shelf: Plan
    products: np.ndarray
    facts: StockFacts
    demand: np.ndarray
    net_prices: np.ndarray
    unsupplied: StockRun  # what becomes of them without any new order
    written_off: float

    @classmethod
    def of(cls, problem: Problem, shelf: Plan) -> "Needs":
        requirement = requirement_of(problem, shelf)
        products = np.array(list(requirement.demand), dtype=int)
        all_facts = stock_facts(problem)
        facts = all_facts.of_products(products)
        demand = np.array(list(requirement.demand.values()), dtype=float)
        net_prices = np.array(list(requirement.net_prices.values()), dtype=float)
        unsupplied = run_stock(facts, demand, net_prices, np.zeros(facts.on_order.shape))
        written_off = float(np.delete(all_facts.write_off, products).sum())
        return cls(problem, shelf, products, facts, demand, net_prices, unsupplied, written_off)

    @cached_property
    def _least_cost(self) -> np.ndarray:
        """Only where a variation holds the values can a leftover be worth more than this."""
        return np.array(replace(self.problem, held_values=None).unit_values)

    @cached_property
    def scale(self) -> Demand:
        """This gives a solver its unit of profit, and the cost that no delivery can repay."""
        problem = self.problem
        facts = self.facts
        unsupplied = self.unsupplied
        paying_steps = (leftover_prices(facts, self.net_prices) > self._least_cost[self.products, None]).sum(axis=1)
        leftovers = paying_steps * leftover_step(facts, self.demand) * ~facts.is_salvaged
        useful = unsupplied.demand.sum(axis=1) + unsupplied.floor.max(axis=1) + leftovers
        gains = self.net_prices @ unsupplied.demand.sum(axis=1) + unsupplied.shortage.sum() + facts.worth @ leftovers
        stake = float(gains + most_salvage_gains(problem)[self.products].sum())
        allowed = self.products[:, None] == np.arange(len(problem.products))
        sizes = np.ceil(useful) if problem.whole_units else useful
        return Demand(sizes, allowed, np.zeros(allowed.shape[1], dtype=bool), stake, 2 * stake)

    @cached_property
    def lanes(self) -> Lanes:
        """These are the lanes of one delivery."""
        problem = self.problem
        facts = stock_facts(problem)
        spare_worth = np.where(facts.is_salvaged, facts.worth, np.minimum(facts.worth, self._least_cost))
        valued = [replace(product, salvage_value=worth) for product, worth in zip(problem.products, spare_worth)]
        return Lanes.of(replace(problem, products=tuple(valued)), self.scale)

    @property
    def loss_rate(self) -> np.ndarray:
        """This is the Shortage on a unit that is lost, by product and week. It is short in every later week too."""
        facts = self.facts
        counted = np.arange(1, facts.weeks + 1) >= facts.first_week[:, None]
        return (facts.shortage_rate[:, ::-1].cumsum(axis=1)[:, ::-1] + facts.lost_rate) * counted

    def rows_of(self, products: np.ndarray) -> np.ndarray:
        """Give the rows of these carried products."""
        return np.searchsorted(self.products, products)

"""One shelf's requirement as arrays, with the lanes that can supply it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlopt.optimize.arrays.demand import Demand
from xlopt.optimize.arrays.lanes import Lanes
from xlopt.problem.category import Category
from xlopt.problem.halves import requirement_of
from xlopt.problem.plan import Plan
from xlopt.problem.stakes import salvage_gains
from xlopt.problem.supply.stock import StockRun, leftover_prices, leftover_step, run_stock
from xlopt.problem.supply.stock_facts import StockFacts, stock_facts

_FEW_LINES = 150  # lanes × weeks. With no more, the MILP mostly proves a schedule in a second or two.


def _lines(category: Category) -> int:
    weeks = [len(category.arrival_weeks(supplier)) for supplier in category.suppliers]
    return sum((1 + len(offer.tiers)) * weeks[offer.supplier] for offer in category.offers)


def is_small(category: Category) -> bool:
    """Say whether schedules are few enough to be solved exactly."""
    return _lines(category) <= _FEW_LINES


def fits_with_stock(category: Category, limit: int) -> bool:
    """Say whether the MILP of any shelf has at most this many variables and rows, going by a generous count."""
    for_each_week = 16 * len(category.products) + 6 * len(category.suppliers)
    return 4 * _lines(category) + for_each_week * category.settings.weeks + 11 * len(category.products) <= limit


def most_salvage_gains(category: Category) -> np.ndarray:
    """Give the most that each product can earn from units that are bought only to be salvaged."""
    gains = np.zeros(len(category.products))
    for at, gain in salvage_gains(category, np.ones(len(gains), dtype=bool)).items():
        offer = category.offers[at]
        gains[offer.product] += gain * len(category.arrival_weeks(category.suppliers[offer.supplier]))
    return gains


@dataclass(frozen=True, eq=False)
class Needs:
    """Arrays have a row for each carried product, in the order of `products`."""

    category: Category
    shelf: Plan
    products: np.ndarray
    facts: StockFacts
    demand: np.ndarray
    net_prices: np.ndarray
    unsupplied: StockRun  # what becomes of them without any new order
    written_off: float

    @classmethod
    def of(cls, category: Category, shelf: Plan) -> "Needs":
        requirement = requirement_of(category, shelf)
        products = np.array(list(requirement.demand), dtype=int)
        all_facts = stock_facts(category)
        facts = all_facts.of_products(products)
        demand = np.array(list(requirement.demand.values()), dtype=float)
        net_prices = np.array(list(requirement.net_prices.values()), dtype=float)
        unsupplied = run_stock(facts, demand, net_prices, np.zeros(facts.on_order.shape))
        written_off = float(np.delete(all_facts.write_off, products).sum())
        return cls(category, shelf, products, facts, demand, net_prices, unsupplied, written_off)

    @cached_property
    def _least_cost(self) -> np.ndarray:
        """Only where a variation holds the values can a leftover be worth more than this."""
        return np.array(replace(self.category, held_values=None).unit_values)

    @cached_property
    def scale(self) -> Demand:
        """This gives a solver its unit of profit, and the cost that no delivery can repay."""
        category = self.category
        facts = self.facts
        unsupplied = self.unsupplied
        paying_steps = (leftover_prices(facts, self.net_prices) > self._least_cost[self.products, None]).sum(axis=1)
        leftovers = paying_steps * leftover_step(facts, self.demand) * ~facts.is_salvaged
        useful = unsupplied.demand.sum(axis=1) + unsupplied.floor.max(axis=1) + leftovers
        gains = self.net_prices @ unsupplied.demand.sum(axis=1) + unsupplied.shortage.sum() + facts.worth @ leftovers
        stake = float(gains + most_salvage_gains(category)[self.products].sum())
        allowed = self.products[:, None] == np.arange(len(category.products))
        sizes = np.ceil(useful) if category.whole_units else useful
        return Demand(sizes, allowed, np.zeros(allowed.shape[1], dtype=bool), stake, 2 * stake)

    @cached_property
    def lanes(self) -> Lanes:
        """These are the lanes of one delivery."""
        category = self.category
        facts = stock_facts(category)
        spare_worth = np.where(facts.is_salvaged, facts.worth, np.minimum(facts.worth, self._least_cost))
        valued = [replace(product, salvage_value=worth) for product, worth in zip(category.products, spare_worth)]
        return Lanes.of(replace(category, products=tuple(valued)), self.scale)

    @property
    def loss_rate(self) -> np.ndarray:
        """This is the Shortage on a unit that is lost, by product and week. It is short in every later week too."""
        facts = self.facts
        counted = np.arange(1, facts.weeks + 1) >= facts.first_week[:, None]
        return (facts.shortage_rate[:, ::-1].cumsum(axis=1)[:, ::-1] + facts.lost_rate) * counted

    def rows_of(self, products: np.ndarray) -> np.ndarray:
        """Give the rows of these carried products."""
        return np.searchsorted(self.products, products)

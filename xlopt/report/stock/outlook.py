"""One carried product's weeks under a plan, and what they would be under other orders."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem, Product
from xlopt.problem.supply.schedule import ScheduledSupply
from xlopt.problem.supply.stock import StockRun, most_kept, run_stock
from xlopt.problem.supply.stock_facts import StockFacts, stock_facts

_TRACE = 1e-7  # of a product's demand. Fewer units are only rounding, or a solver's tolerance.


class WriteOff(NamedTuple):
    """So many units are owned of a product that is not carried, and they make this change in stock."""

    product: Product
    units: float
    stock_change: float


@dataclass(frozen=True, eq=False)
class Outlook:
    """This is one carried product under a plan. The arrays of `run` and `ordered` have an entry for each week."""

    problem: Problem
    position: int
    run: StockRun
    ordered: np.ndarray  # new orders, by the week in which they arrive
    unseasoned_demand: float
    net_price: float

    @property
    def product(self) -> Product:
        return self.problem.products[self.position]

    @cached_property
    def facts(self) -> StockFacts:
        """These have one row, which is this product's."""
        return stock_facts(self.problem).of_products([self.position])

    @property
    def demand(self) -> float:
        return math.fsum(self.run.demand)

    @property
    def trace(self) -> float:
        """So few units count as none."""
        return _TRACE * self.demand

    @property
    def sells_in_time(self) -> np.ndarray:
        """These are the most units in each week that can be sold before they spoil."""
        return most_kept(self.facts, np.array([self.unseasoned_demand]))[0]

    def with_orders(self, ordered: np.ndarray) -> StockRun:
        """Run the weeks with other new orders. Several cases may be given as rows."""
        demand = np.array([self.unseasoned_demand])
        run = run_stock(self.facts, demand, np.array([self.net_price]), ordered[..., None, :])
        weekly = {name: getattr(run, name)[..., 0, :] for name in _WEEKLY}
        return StockRun(**weekly, **{name: getattr(run, name)[..., 0] for name in _TOTALS})

    def weeks_with(self, units: np.ndarray) -> list[int]:
        """List the weeks in which these units are more than a trace."""
        return (np.flatnonzero(units > self.trace) + 1).tolist()

    def cover(self, units: float, after: int) -> float | None:
        """Count the weeks of demand that these units meet, after this week. It is None if they would never sell."""
        coming = self.run.demand[after:].tolist()
        if units <= self.trace:
            return 0.0
        for passed, demand in enumerate(coming):
            if units <= demand:
                return passed + units / demand
            units -= demand
        last = float(self.run.demand[-1])
        return len(coming) + units / last if last > self.trace else None


_TOTALS = ("holding", "shortage", "stock_change")
_WEEKLY = tuple(name for name in StockRun._fields if name not in _TOTALS)


def outlooks(problem: Problem, statement: Statement) -> dict[int, Outlook]:
    """Give the outlook of each carried product, by position. A single order has none."""
    supply = statement.supply
    if not isinstance(supply, ScheduledSupply):
        return {}
    ordered = np.zeros((len(problem.products), problem.settings.weeks))
    for (week, offer), units in statement.plan.schedule.items():
        ordered[problem.offers[offer].product, week - 1] += units
    asked = supply.requirement
    found = {}
    for row, at in enumerate(supply.sold):
        run = StockRun(*(figures[row] for figures in supply.stock))
        found[at] = Outlook(problem, at, run, ordered[at], asked.demand[at], asked.net_prices[at])
    return dict(sorted(found.items()))


def demand_met(statement: Statement) -> float | None:
    """Give the share of the demand for the carried products that is sold, if there is any."""
    supply = statement.supply
    demand = float(supply.stock.demand.sum()) if isinstance(supply, ScheduledSupply) else sum(supply.sold.values())
    return math.fsum(supply.sold.values()) / demand if demand else None


def write_offs(problem: Problem, statement: Statement) -> list[WriteOff]:
    """List the products that are in stock or on order, and not carried. A single order has none."""
    if not problem.settings.weeks:
        return []
    facts = stock_facts(problem)
    return [
        WriteOff(problem.products[at], units, change + 0.0)
        for at, (units, change) in enumerate(zip(facts.owned.tolist(), facts.write_off.tolist()))
        if units and at not in statement.plan.prices
    ]

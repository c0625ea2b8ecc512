"""What a plan earns when every reservation price is a little off.

Prices stay as planned, and segments choose afresh. Purchasing follows demand: a product whose demand has
changed is ordered again from the plan's own offers, on their real terms. Demand past their limits is lost.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from xlopt.analysis.solving import Allowance
from xlopt.optimize.restock import restock
from xlopt.problem.category import Category, round_down
from xlopt.problem.customers import rival_prices, tie_tolerance
from xlopt.problem.ledger import Statement
from xlopt.problem.purchasing import settle

DRAWS = 1000
_BATCH_VALUES = 1_000_000  # the most reservation prices drawn at once


@dataclass(frozen=True)
class Stress:
    uncertainty: float
    promised: float
    profits: np.ndarray  # one for each draw

    @property
    def mean(self) -> float:
        return float(self.profits.mean())

    def percentile(self, percent: float) -> float:
        return float(np.percentile(self.profits, percent))


def batch_size(category: Category) -> int:
    return max(
        size for size in (1, 5, 10, 25, 50) if size == 1 or size * category.reservation_prices.size <= _BATCH_VALUES
    )


class Simulator:
    """One plan's shelf. A seed gives each product the same errors in every plan, so plans compare fairly."""

    def __init__(self, category: Category, statement: Statement) -> None:
        self._category, self._statement, self.shelf = category, statement, list(statement.plan.prices)
        self._orders, self._cost = cache(self._orders_for), cache(self._cost_of)
        # A tie goes the way that the plan says, and that matters when the errors are 0.
        planned = np.array(statement.plan.choices)[:, None] == [*self.shelf, -1]
        self._nudge = planned * (tie_tolerance(category, statement.plan.prices) + 1e-300)[:, None]

    def draw(self, seed: int, batch: int) -> np.ndarray:
        """By draw, segment and option: what each product on the shelf is worth, and last the outside option."""
        category, rivals = self._category, rival_prices(self._category)
        shape = batch_size(category), len(category.segments)

        def worth(product: int) -> np.ndarray:
            errors = np.random.default_rng([seed, batch, product]).standard_normal(shape)
            drawn = category.reservation_prices[:, product] * (1 + category.settings.price_uncertainty * errors)
            return np.nan_to_num(drawn, nan=-np.inf)

        outside = np.max([np.zeros(shape), *(worth(j) - price for j, price in rivals.items())], axis=0)
        return np.stack([*map(worth, self.shelf), outside], axis=2) + self._nudge

    def profits(self, drawn: np.ndarray, prices: Mapping[int, float]) -> np.ndarray:
        listed, count = np.array([prices[product] for product in self.shelf]), len(self.shelf) + 1
        choices = (drawn - np.append(listed, 0.0)).argmax(axis=2) + count * np.arange(len(drawn))[:, None]
        sizes = np.tile(self._category.sizes, len(drawn))
        demands = np.bincount(choices.ravel(), sizes, count * len(drawn)).reshape(-1, count)[:, :-1]
        supplied = [self._cost(tuple(demand)) for demand in demands.tolist()]
        return np.array([sold for sold, _ in supplied]).reshape(demands.shape) @ listed - [cost for _, cost in supplied]

    def _cost_of(self, demand: tuple[float, ...]) -> tuple[list[float], float]:
        """The units sold of each product, and the net cost of supplying them."""
        sold, orders, salvage = [], dict[int, float](), 0.0
        for product, units in zip(self.shelf, demand):
            mine = self._orders(product, units)
            bought = sum(mine.values())
            sold.append(min(units, bought))
            orders |= mine
            salvage += self._category.products[product].salvage_value * max(0.0, bought - units)
        accounts = settle(self._category, orders)
        return sold, math.fsum(account.net_cost for account in accounts) - salvage

    def _orders_for(self, product: int, units: float) -> dict[int, float]:
        category, statement = self._category, self._statement
        planned = {at: q for at, q in statement.plan.orders.items() if category.offers[at].product == product}
        if math.isclose(units, statement.demand[product], rel_tol=1e-10):
            return planned
        most = {at: round_down(o.max_order, category.order_step(o)) for at in planned for o in [category.offers[at]]}
        orders = restock(category, {product: units}, planned)
        return most if orders is None else orders


def stress_test(category: Category, statement: Statement, allowance: Allowance, seed: int = 0) -> Stress:
    """Fewer draws are made if time runs out."""
    simulator, profits = Simulator(category, statement), []
    for batch in range(DRAWS // batch_size(category)):
        profits.append(simulator.profits(simulator.draw(seed, batch), statement.plan.prices))
        if allowance.over:
            break
    return Stress(category.settings.price_uncertainty, statement.profit, np.concatenate(profits))

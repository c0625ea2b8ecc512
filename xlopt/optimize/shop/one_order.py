"""A shop without stock: reprice each set on the costs of the last orders, and buy for the whole shop again."""

from dataclasses import dataclass, replace

import numpy as np

from xlopt.optimize.buying.exact import ROUGH
from xlopt.optimize.methods.trials import Trials
from xlopt.optimize.shop.shelves import ShopShelves
from xlopt.optimize.stock.shelf_value import outlay_of
from xlopt.problem.ledger import Statement
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.stakes import salvage_gains

_ROUNDS = 3  # later ones seldom move a price
_TIME_TO_REPRICE = 0.3  # of what is left
_TIME_TO_BUY = 0.4


@dataclass(frozen=True, eq=False)
class _AtFlatCosts:
    """What shelves earn if each product has one cost for a unit and one for being carried."""

    unit_cost: np.ndarray
    fixed_cost: np.ndarray

    @classmethod
    def at_best(cls, problem: Problem) -> "_AtFlatCosts":
        freight = [
            min(
                (product.weight * problem.suppliers[problem.offers[at].supplier].least_rate for at in offers),
                default=0.0,
            )
            for product, offers in zip(problem.products, problem.offers_of)
        ]
        return cls(np.array(replace(problem, held_values=None).unit_values) + freight, np.zeros(len(freight)))

    def going_by(self, problem: Problem, statement: Statement) -> "_AtFlatCosts":
        """Take the costs of what a plan buys from it. Units that it buys beyond demand count as a fixed cost."""
        units, paid, fixed = outlay_of(problem, statement)
        unit_cost = np.where(units > 0, paid / np.maximum(units, 1e-300), self.unit_cost)
        unsold = [statement.extra_units(at) for at in range(len(units))]
        salvage = np.array([product.salvage_value for product in problem.products])
        return _AtFlatCosts(unit_cost, np.where(units > 0, fixed + unsold * (unit_cost - salvage), self.fixed_cost))

    def of_products(self, products: list[int]) -> "_AtFlatCosts":
        return _AtFlatCosts(self.unit_cost[products], self.fixed_cost[products])

    def __call__(self, demand: np.ndarray, net_prices: np.ndarray, carried: np.ndarray) -> np.ndarray:
        return (((net_prices - self.unit_cost) * demand - self.fixed_cost) * carried).sum(axis=-1)


def _bound(problem: Problem, shelves: ShopShelves, least_cost: np.ndarray) -> float:
    """Demand is rounded up to whole units, and that part of a unit is salvaged."""
    salvage = np.array([product.salvage_value for product in problem.products])
    spare = np.maximum(salvage - least_cost, 0.0).sum() + sum(salvage_gains(problem, problem.is_wanted).values())
    return shelves.most_margin(least_cost, np.ones(len(least_cost))) + float(spare)


def search_for_one_order(trials: Trials, shelves: ShopShelves, first: Plan, effort: float) -> bool:
    """Search from a valid shelf, and say whether that ended by itself.

    It gives up on a shelf that cannot be bought, as under a tight Budget, since its flat costs know no limits.
    """
    problem = trials.problem
    incumbent = trials.incumbent
    costs = _AtFlatCosts.at_best(problem)
    incumbent.tighten(_bound(problem, shelves, costs.unit_cost) + incumbent.noise)
    shelf = Plan(first.prices, (), {})
    for done in range(_ROUNDS if effort >= 1 else 1):
        if incumbent.statement:
            costs = costs.going_by(problem, incumbent.statement)
        other = shelves.repriced(shelf, costs.of_products, trials.clock.share(_TIME_TO_REPRICE))
        if incumbent.proven or (done and other is None):
            break
        shelf = other or shelf
        trials.quickly(shelf, range(len(problem.offers)))
        replace(trials, clock=trials.clock.share(_TIME_TO_BUY)).exactly(shelf, ROUGH)
        if not done and not (incumbent.statement and incumbent.statement.plan.prices == shelf.prices):
            return False
    return not trials.clock.over

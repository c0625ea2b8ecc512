"""A shop without stock: reprice each set on the costs of the last orders, and buy for the whole shop again."""

from dataclasses import dataclass, replace

import numpy as np

from xlopt.optimize.buying.exact import ROUGH
from xlopt.optimize.methods.incumbent import NOISE
from xlopt.optimize.methods.shop_first_shelf import first_shelf_of_a_shop
from xlopt.optimize.methods.trials import Setup, Trials
from xlopt.optimize.methods.with_spread import set_up_with_spread
from xlopt.optimize.stock.repricing import Repricer
from xlopt.optimize.stock.shelf_value import KNOWN_COSTS, outlay_of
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


def set_up_for_one_order(problem: Problem) -> Setup:
    """Lay out the shelves that the rules allow, and bound the profit."""
    repricer = Repricer(problem)
    noise = NOISE * repricer.most_margin(np.zeros(len(problem.products)))
    return Setup(
        noise=noise,
        bound=_bound(problem, repricer) + noise,
        fits_licence=lambda limit: False,  # one order of a shop outgrows a limited licence
        search=lambda trials: _search(trials, repricer),
    )


def _bound(problem: Problem, repricer: Repricer) -> float:
    """Demand is rounded up to whole units, and that part of a unit is salvaged."""
    least_cost = _AtFlatCosts.at_best(problem).unit_cost
    if not problem.has_only(KNOWN_COSTS):
        least_cost = np.zeros_like(least_cost)
    salvage = np.array([product.salvage_value for product in problem.products])
    spare = np.maximum(salvage - least_cost, 0.0).sum() + sum(salvage_gains(problem, problem.is_wanted).values())
    return repricer.most_margin(least_cost) + float(spare)


def _search(trials: Trials, repricer: Repricer) -> bool:
    """Search set by set, and over all the products at once where that gives up. Say whether it ended by itself."""
    incumbent = trials.incumbent
    first = first_shelf_of_a_shop(trials)
    if first and _set_by_set(trials, repricer, first):
        return True
    if incumbent.proven or trials.clock.over:
        return False
    all_at_once = set_up_with_spread(trials.problem)
    incumbent.tighten(all_at_once.bound)
    start = incumbent.statement.plan if incumbent.statement else None
    return all_at_once.search(replace(trials, options=replace(trials.options, start=start)))


def _set_by_set(trials: Trials, repricer: Repricer, first: Plan) -> bool:
    """Search from a valid shelf, and say whether that ended by itself.

    It gives up on a shelf that cannot be bought, as under a tight Budget, since its flat costs know no limits.
    """
    problem = trials.problem
    incumbent = trials.incumbent
    costs = _AtFlatCosts.at_best(problem)
    shelf = Plan(first.prices, (), {})
    for done in range(_ROUNDS if trials.options.effort >= 1 else 1):
        if incumbent.statement:
            costs = costs.going_by(problem, incumbent.statement)
        other = repricer.repriced(shelf, costs, trials.clock.share(_TIME_TO_REPRICE))
        if incumbent.proven or (done and other is None):
            break
        shelf = other or shelf
        trials.quickly(shelf, range(len(problem.offers)))
        replace(trials, clock=trials.clock.share(_TIME_TO_BUY)).exactly(shelf, ROUGH)
        if not done and not (incumbent.statement and incumbent.statement.plan.prices == shelf.prices):
            return False
    return not trials.clock.over

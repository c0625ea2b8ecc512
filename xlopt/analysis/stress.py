"""What a plan earns when every reservation price is a little off, or an estimate from sales is.

Prices stay as planned, and segments choose afresh. A single order follows their demand, and a schedule is held.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlopt.analysis.from_sales import SalesErrors, draw_sales_errors
from xlopt.analysis.solving import Allowance
from xlopt.analysis.supply.kinds import supply_kind
from xlopt.analysis.supply.selling import Takings
from xlopt.optimize.choosers import choosers_of
from xlopt.problem.customers.choice_sets import ChoiceSet, choice_sets
from xlopt.problem.ledger import Statement
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem

DRAWS = 1000
_DRAWS_OF_A_SHOP = 200  # its many products even each other out, and each draw takes long
_MANY_PRODUCTS = 500
_SEED = 0
_BATCH_VALUES = 1_000_000  # the most reservation prices drawn at once


@dataclass(frozen=True)
class Stress:
    """These are a plan's profits when every reservation price is a little off. With stock, they omit Shortage."""

    uncertainty: float
    promised: float
    profits: np.ndarray  # one for each draw
    demand_met: np.ndarray | None = None  # with stock, the share of each draw's demand that is sold
    from_sales: bool = False  # whether the forecast and the elasticities were drawn too
    draws_wanted: int = DRAWS

    @property
    def was_cut_short(self) -> bool:
        return len(self.profits) < self.draws_wanted

    @property
    def mean(self) -> float:
        return float(self.profits.mean())

    def percentile(self, percent: float) -> float:
        return float(np.percentile(self.profits, percent))


def draws_wanted(problem: Problem) -> int:
    """Give the number of draws that a stress test makes, if it has the time."""
    return _DRAWS_OF_A_SHOP if len(problem.products) > _MANY_PRODUCTS else DRAWS


def batch_size(problem: Problem) -> int:
    """Give the number of draws that are made at once."""
    values = max(own.alone.reservation_prices.size for own in choice_sets(problem))
    return max(size for size in (1, 5, 10, 25, 50) if size == 1 or size * values <= _BATCH_VALUES)


def _drawn_worth(choice_set: ChoiceSet, plan: Plan, seed: int, batch: int, draws: int) -> np.ndarray:
    """Draw what each of a set's products on the shelf is worth to each segment, beyond the best option elsewhere."""
    alone = choice_set.alone
    shelf = choice_set.own_prices(plan.prices)
    shown = [*shelf, *alone.rival_prices]
    worth = np.empty((draws, len(alone.segments), len(shown)))
    for at, product in enumerate(shown):
        errors = np.random.default_rng([seed, batch, choice_set.products[product]]).standard_normal(worth.shape[:2])
        worth[..., at] = alone.reservation_prices[:, product] * (1 + alone.settings.price_uncertainty * errors)
    ours, theirs = np.split(np.nan_to_num(worth, nan=-np.inf), [len(shelf)], axis=2)
    return choosers_of(alone).beyond_rivals(plan, ours, theirs)


class Simulator:
    """It sells one plan's shelf. A seed gives each product the same errors in every plan, so plans compare fairly."""

    def __init__(self, problem: Problem, statement: Statement) -> None:
        self._problem = problem
        self._plan = statement.plan
        self._choosers = choosers_of(problem)
        self._selling = supply_kind(problem).selling(problem, statement)
        self.shelf = list(statement.plan.prices)

    def draw(self, seed: int, batch: int) -> np.ndarray:
        """Draw what each product on the shelf is worth to each segment. That needs them all in one choice set."""
        (everything,) = choice_sets(self._problem)
        return _drawn_worth(everything, self._plan, seed, batch, batch_size(self._problem))

    def profits(self, drawn: np.ndarray, prices: Mapping[int, float]) -> np.ndarray:
        """Work out what these prices earn in each draw."""
        return self.takings(drawn, prices).profits

    def takings(self, drawn: np.ndarray, prices: Mapping[int, float]) -> Takings:
        listed = np.array([prices[product] for product in self.shelf])
        return self._selling.sell(self._choosers.demands(drawn - listed), listed)

    def batch_takings(self, seed: int, batch: int) -> Takings:
        """Sell the plan's own shelf in one batch of draws."""
        problem = self._problem
        prices = self._plan.prices
        draws = batch_size(problem)
        listed = np.array(list(prices.values()))
        errors = SalesErrors(np.zeros((draws, len(listed))), np.ones((draws, len(listed))))
        if problem.doubts is not None:
            errors = draw_sales_errors(problem, prices, [seed, batch, len(problem.products)], draws)
        column_of = {product: at for at, product in enumerate(prices)}
        demands = np.empty((draws, len(listed)))
        for own in choice_sets(problem):
            columns = [column_of[own.products[at]] for at in own.own_prices(prices)]
            surplus = _drawn_worth(own, self._plan, seed, batch, draws) - listed[columns]
            demands[:, columns] = choosers_of(own.alone).demands(surplus - errors.extra_price[:, None, columns])
        return self._selling.sell(demands * errors.demand, listed)

    def stress(self, batches: list[Takings]) -> Stress:
        """Put the takings of all the batches together."""
        profits = np.concatenate([batch.profits for batch in batches])
        met = [batch.demand_met for batch in batches if batch.demand_met is not None]
        uncertainty = self._problem.settings.price_uncertainty
        from_sales = self._problem.doubts is not None
        demand_met = np.concatenate(met) if met else None
        return Stress(uncertainty, self._selling.promised, profits, demand_met, from_sales, draws_wanted(self._problem))


class GainRange(NamedTuple):
    """The 5th and the 95th percentile of what a plan earns beyond another."""

    low: float
    high: float


def gain_range(problem: Problem, plan: Statement, other: Statement, allowance: Allowance) -> GainRange:
    """Compare two plans in each of the same draws."""
    ours, theirs = stress_test(problem, [plan, other], allowance)
    gains = (ours.profits - ours.promised + plan.profit) - (theirs.profits - theirs.promised + other.profit)
    return GainRange(*np.percentile(gains, [5, 95]).tolist())


def stress_test(problem: Problem, statements: list[Statement], allowance: Allowance) -> list[Stress]:
    """Test these plans, all on the same draws, of which fewer are made if time runs out."""
    simulators = [Simulator(problem, statement) for statement in statements]
    takings: list[list[Takings]] = [[] for _ in statements]
    for batch in range(draws_wanted(problem) // batch_size(problem)):
        for simulator, own in zip(simulators, takings):
            own.append(simulator.batch_takings(_SEED, batch))
        if allowance.over:
            break
    return [simulator.stress(own) for simulator, own in zip(simulators, takings)]

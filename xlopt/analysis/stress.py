"""What a plan earns when every reservation price is a little off.

Prices stay as planned, segments choose afresh, and purchasing follows their demand.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlopt.analysis.resupply import Resupply
from xlopt.analysis.solving import Allowance
from xlopt.optimize.choosers import choosers_of
from xlopt.problem.category import Category
from xlopt.problem.ledger import Statement

DRAWS = 1000
_SEED = 0
_BATCH_VALUES = 1_000_000  # the most reservation prices drawn at once


@dataclass(frozen=True)
class Stress:
    """These are a plan's profits when every reservation price is a little off."""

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
    """It sells one plan's shelf. A seed gives each product the same errors in every plan, so plans compare fairly."""

    def __init__(self, category: Category, statement: Statement) -> None:
        self._category = category
        self._plan = statement.plan
        self._choosers = choosers_of(category)
        self._resupply = Resupply(category, statement)
        self.shelf = list(statement.plan.prices)

    def draw(self, seed: int, batch: int) -> np.ndarray:
        """Draw what each product on the shelf is worth to each segment, beyond the best option elsewhere."""
        category = self._category
        rivals = self._category.rival_prices
        shown = [*self.shelf, *rivals]
        worth = np.empty((batch_size(category), len(category.segments), len(shown)))
        for at, product in enumerate(shown):
            errors = np.random.default_rng([seed, batch, product]).standard_normal(worth.shape[:2])
            worth[..., at] = category.reservation_prices[:, product] * (
                1 + category.settings.price_uncertainty * errors
            )
        ours, theirs = np.split(np.nan_to_num(worth, nan=-np.inf), [len(self.shelf)], axis=2)
        return self._choosers.beyond_rivals(self._plan, ours, theirs)

    def profits(self, drawn: np.ndarray, prices: Mapping[int, float]) -> np.ndarray:
        """Work out what these prices earn in each draw."""
        listed = np.array([prices[product] for product in self.shelf])
        return self._resupply.profits(self._choosers.demands(drawn - listed), listed)


def stress_test(category: Category, statements: list[Statement], allowance: Allowance) -> list[Stress]:
    """Test these plans, all on the same draws, of which fewer are made if time runs out."""
    simulators = [Simulator(category, statement) for statement in statements]
    profits: list[list[np.ndarray]] = [[] for _ in statements]
    for batch in range(DRAWS // batch_size(category)):
        for simulator, statement, own in zip(simulators, statements, profits):
            own.append(simulator.profits(simulator.draw(_SEED, batch), statement.plan.prices))
        if allowance.over:
            break
    uncertainty = category.settings.price_uncertainty
    return [Stress(uncertainty, statement.profit, np.concatenate(own)) for statement, own in zip(statements, profits)]

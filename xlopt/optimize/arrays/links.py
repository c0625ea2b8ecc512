"""The ties between prices, as an array, and the nearest prices that keep them.

The prices that keep them form a lattice: the higher of two such lists keeps them too, and so does the lower. So there
is one greatest list below any other, and one least above.
"""

from dataclasses import dataclass

import numpy as np

from xlopt.optimize.arrays.rounding import Grid, onto_grid
from xlopt.problem.price_rules import links
from xlopt.problem.problem import Problem
from xlopt.problem.rounding import ROUNDING

_SLACK = 1 + ROUNDING / 10  # stricter than the ledger
_ROUNDS = 300  # of moving prices. Ties that go round in a circle can creep a step at a time.


@dataclass(frozen=True, eq=False)
class Links:
    """While both are carried, the price of a row's product is at most `times` that of a column's."""

    times: np.ndarray  # infinite where they are not tied

    @classmethod
    def of(cls, problem: Problem) -> "Links | None":
        found = links(problem) if problem.has_price_links else []
        if not found:
            return None
        times = np.full((len(problem.products),) * 2, np.inf)
        for link in found:
            times[link.product, link.other] = min(times[link.product, link.other], link.times)
        return cls(times)

    def among(self, products: np.ndarray) -> "Links":
        """Give the ties between these products alone, renumbered."""
        return Links(self.times[np.ix_(products, products)])

    @property
    def tied(self) -> np.ndarray:
        """Mark the products that have any tie."""
        has_a_tie = np.isfinite(self.times)
        return has_a_tie.any(axis=0) | has_a_tie.any(axis=1)

    def most(self, prices: np.ndarray) -> np.ndarray:
        """Give the most that each price may be beside the others. Any leading axes are kept."""
        limits = np.full((*prices.shape, prices.shape[-1]), np.inf)
        np.multiply(self.times, prices[..., None, :], out=limits, where=np.isfinite(self.times))
        return limits.min(axis=-1, initial=np.inf)

    def least(self, prices: np.ndarray) -> np.ndarray:
        """Give the least that each price may be beside the others, which are finite."""
        return (prices[..., :, None] / self.times).max(axis=-2, initial=0.0)

    def hold(self, prices: np.ndarray) -> np.ndarray:
        """Say whether each list of prices keeps the ties. An infinite price is a product that is not carried."""
        found = np.ones(prices.shape[:-1], bool)
        for product, other in zip(*np.nonzero(np.isfinite(self.times))):
            own = prices[..., product]
            found &= np.isinf(own) | (own <= self.times[product, other] * prices[..., other] * _SLACK)
        return found

    def lowered(self, prices: np.ndarray, grid: Grid | None) -> np.ndarray:
        """Give the greatest prices that keep the ties, and are at most these. Only those that move go on the grid."""
        for _ in range(_ROUNDS):
            most = self.most(prices)
            moves = (prices > most * _SLACK) & (prices > 0)
            if not moves.any():
                break
            prices = np.where(moves, onto_grid(np.where(moves, most, 0.0), grid), prices)
        return prices

    def raised(self, prices: np.ndarray, grid: Grid | None, highest: np.ndarray) -> np.ndarray:
        """Give the least prices that keep the ties, and are at least these. One that passes `highest` stops there."""
        upwards = grid and (grid[0], -grid[1])
        for _ in range(_ROUNDS):
            least = self.least(prices)
            moves = (prices * _SLACK < least) & (prices <= highest)
            if not moves.any():
                break
            prices = np.where(moves, -onto_grid(-least, upwards), prices)
        return prices

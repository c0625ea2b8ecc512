"""The prices that each product may take, when customers have a spread."""

from dataclasses import dataclass

import numpy as np

from xlopt.optimize.arrays.clipping import clipped_grid
from xlopt.optimize.arrays.rounding import Grid, onto_grid
from xlopt.problem.problem import Problem
from xlopt.problem.stakes import sellable

_NOBODY = 1e-10  # customers. Past the price at which so few buy, a higher one changes nothing that the ledger sees.


@dataclass(frozen=True, eq=False)
class Ladders:
    """A ladder runs from `lowest` to `highest` on the grid. A product that cannot be carried is not `open`."""

    lowest: np.ndarray
    highest: np.ndarray
    grid: Grid | None
    open: np.ndarray

    @classmethod
    def of(cls, problem: Problem, value: np.ndarray, spread: np.ndarray) -> "Ladders":
        low, high = np.array([problem.price_range(p) for p in problem.products], dtype=float).reshape(-1, 2).T
        fixed = np.array([product.min_price == product.max_price for product in problem.products], dtype=bool)
        reach = np.log(max(problem.sizes.sum(), 1.0) / _NOBODY)
        unsold = np.maximum((value + reach * spread).max(axis=0, initial=0.0), low)
        grid = clipped_grid(problem.price_grid, float(np.minimum(high, unsold).max(initial=0.0)))
        up = grid and (grid[0], -grid[1])
        lowest = np.where(fixed, low, -onto_grid(-low, up) + 0.0)
        highest = np.where(fixed, low, np.minimum(onto_grid(high, grid), -onto_grid(-unsold, up)))
        is_open = sellable(problem) & np.isfinite(value).any(axis=0) & (lowest <= highest) & (low <= high)
        return cls(lowest, np.maximum(highest, lowest), grid, is_open)

    def snap(self, products: np.ndarray | int, prices: np.ndarray) -> np.ndarray:
        """Move prices to the nearest rung."""
        if self.grid:
            step, ending = self.grid
            prices = np.round((prices - ending) / step) * step + ending
        return np.clip(prices, self.lowest[products], self.highest[products])

    def rung_counts(self) -> np.ndarray:
        """Count each ladder's rungs, which are infinite where prices are not rounded."""
        span = self.highest - self.lowest
        return np.round(span / self.grid[0]) + 1 if self.grid else np.where(span > 0, np.inf, 1.0)

    def rungs(self, product: int) -> np.ndarray:
        return np.linspace(self.lowest[product], self.highest[product], int(self.rung_counts()[product]))

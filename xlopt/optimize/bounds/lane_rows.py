"""The rows of the master LP that tie lanes together. Each is at most its `upper`."""

import numpy as np

from xlopt.optimize.bounds.price_levels import Levels
from xlopt.problem.problem import Problem


class LaneRows:
    """In order, there is a row:

    - for each supplier and segment: a supplier that serves the segment is engaged. Only if that costs anything.
    - for each Must: it is bought. Then one for each Must: it is ordered.
    - for each offer that can run out: it is used once at most.
    - for Max products, Budget and Max suppliers.

    A term with no row here is relaxed, which keeps the bound valid as long as the lanes' costs are lower bounds.
    """

    def __init__(self, problem: Problem, levels: Levels, must: np.ndarray) -> None:
        lanes = levels.lanes
        settings = problem.settings
        self._segments = len(levels.market.sizes)
        self._lanes = lanes
        self._product = levels.product[lanes.product]
        tied = settings.max_suppliers is not None or any(supplier.fixed_cost for supplier in problem.suppliers)
        self.suppliers = len(problem.suppliers) * tied
        self._counts_suppliers = settings.max_suppliers is not None
        self._must = np.flatnonzero(must & levels.market.sizes.all())  # an empty segment satisfies it for free
        has_max = np.array([offer.max_order < np.inf for offer in problem.offers])[lanes.offer]
        self._limited = np.unique(lanes.offer[has_max | (lanes.spare_cost < 0)])
        self._is_limited = np.isin(lanes.offer, self._limited)
        self._is_must = np.isin(self._product, self._must)

        # A product has at most so many offers in use, so each counts as that fraction of a product.
        offers = np.array([len(mine) for mine in problem.offers_of])[self._product]
        per_money = 0.0 if settings.budget is None else 1 / (settings.budget or 1.0)
        self._per_use = np.array([(settings.max_products is not None) / offers, lanes.base_cost * per_money])
        self._per_unit = lanes.unit_cost * per_money

        limits = np.array([settings.max_products or 0, bool(settings.budget), settings.max_suppliers or 0])
        musts = -np.ones(len(self._must))
        blocks = [np.zeros(self.suppliers * self._segments), musts, musts, np.ones(len(self._limited)), limits]
        self.upper = np.concatenate(blocks)
        self._ends = np.cumsum([len(block) for block in blocks[:-1]])
        self.ways_out = 2 * len(self._must)  # columns that meet a Must at a high cost, so that the LP is feasible

    def fixed_part(self) -> np.ndarray:
        """Give the coefficients of the columns for engaging suppliers, and then of the ways out."""
        ties = self.suppliers * self._segments
        found = np.zeros((len(self.upper), self.suppliers + self.ways_out))
        found[np.arange(ties), np.repeat(np.arange(self.suppliers), self._segments)] = -1
        found[ties + np.arange(self.ways_out), self.suppliers + np.arange(self.ways_out)] = -1
        found[-1, : self.suppliers] = self._counts_suppliers
        return found

    def coefficients(self, lane: np.ndarray, shares: np.ndarray, units: np.ndarray) -> np.ndarray:
        """Give the coefficients of patterns on these lanes, with these shares of each segment and so many units."""
        ties = (self._lanes.supplier[lane, None] == np.arange(self.suppliers))[:, :, None] * shares[:, None, :]
        ordered = -1.0 * (self._product[lane, None] == self._must)
        products, spend = self._per_use[:, lane]
        limits = np.column_stack([products, spend + self._per_unit[lane] * units, np.zeros(len(lane))])
        used = self._lanes.offer[lane, None] == self._limited
        return np.hstack([ties.reshape(len(lane), -1), ordered * shares.sum(axis=1)[:, None], ordered, used, limits])

    def charges(self, duals: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Work out what these duals charge each lane: for serving each segment, for being used, and for each unit."""
        ties, bought, ordered, limited, limits = np.split(duals, self._ends)
        lanes = self._lanes
        must_row = np.searchsorted(self._must, self._product[self._is_must])
        serving = ties.reshape(-1, self._segments)[lanes.supplier] if self.suppliers else np.zeros((len(lanes), 1))
        serving[self._is_must] -= bought[must_row, None]
        using = limits[:2] @ self._per_use
        using[self._is_must] -= ordered[must_row]
        using[self._is_limited] += limited[np.searchsorted(self._limited, lanes.offer[self._is_limited])]
        return serving, using, limits[1] * self._per_unit

"""A quick estimate of what demand costs to supply, for the local search."""

import numpy as np

from xlopt.optimize.arrays.lanes import Lanes

_KEPT = 6  # lanes for each product: two suppliers with three tiers. Every move costs in proportion.


class CostEstimate:
    """It costs each product on its own, from the cheapest of its lanes. Trucks and rebates count at their best rate."""

    def __init__(self, lanes: Lanes, products: np.ndarray) -> None:
        """Row k stands for product `products[k]`."""
        picked = np.full((len(products), _KEPT), -1)
        order = np.lexsort((lanes.landed_cost, lanes.product))
        first, last = (np.searchsorted(lanes.product[order], products, side) for side in ("left", "right"))
        for row, mine in enumerate(order[start:end] for start, end in zip(first, last)):
            if len(mine) > _KEPT:  # the cheapest, and the one that takes the smallest order
                mine = np.append(mine[: _KEPT - 1], mine[lanes.least[mine].argmin()])
            picked[row, : len(mine)] = mine
        picked = picked[:, : max(1, (picked >= 0).sum(axis=1).max(initial=0))].T[:, :, None]

        def column(values: np.ndarray, missing: float) -> np.ndarray:
            return np.append(values, missing)[picked]

        self._unit = column(lanes.landed_cost, 0.0)
        self._opening = column(lanes.opening_cost, np.inf)
        self._least, self._most = column(lanes.least, 0.0), column(lanes.most, 0.0)
        self._spare = column(np.clip(lanes.spare_cost, 0.0, 1e30), 0.0)
        self._capacity = self._most.sum(axis=0)
        self.unit_cost = np.where(np.isfinite(self._opening), self._unit, np.inf).min(axis=0)[:, 0]
        self.unit_cost[np.isinf(self.unit_cost)] = 0.0

    def __call__(self, demand: np.ndarray) -> np.ndarray:
        """Estimate the cost of each demand. `demand` has a row for each product and any number of columns."""
        cost = self._opening + self._unit * demand + self._spare * np.maximum(self._least - demand, 0.0)
        cost = np.where(demand > self._capacity * (1 + 1e-9), np.inf, cost.min(axis=0))
        return np.where(demand > 0, cost, 0.0)

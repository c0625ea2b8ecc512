"""Each supplier's terms at each level of spend: its rebate, and whether freight is free."""

from dataclasses import dataclass

import numpy as np

from xlopt.problem.problem import Problem
from xlopt.problem.supply.accounts import rebate_share


@dataclass(frozen=True, eq=False)
class Deals:
    """A deal is a supplier from one spend up. Each supplier's are in order, and the first is at its Min order value."""

    supplier: np.ndarray
    min_spend: np.ndarray
    rebate: np.ndarray
    paid: np.ndarray  # the share of an invoice that is left after the rebate and the payment credit
    ships_free: np.ndarray

    @classmethod
    def of(cls, problem: Problem) -> "Deals":
        rows = []
        for at, supplier in enumerate(problem.suppliers):
            least = supplier.min_order_value
            for spend in sorted({least, *(spend for spend in supplier.spend_thresholds if spend > least)}):
                rebate = rebate_share(supplier, spend)
                ships_free = supplier.free_freight_from is not None and spend >= supplier.free_freight_from
                rows.append((at, spend, rebate, 1 - problem.credit_share(supplier) - rebate, ships_free))
        position, min_spend, rebates, paid, free = np.array(rows, dtype=float).reshape(-1, 5).T
        return cls(position.astype(int), min_spend, rebates, paid, free > 0)

    def __len__(self) -> int:
        return len(self.supplier)

    def by_supplier(self) -> np.ndarray:
        """Give a row of deals for each supplier. One with fewer than the others repeats its last."""
        _, first, counts = np.unique(self.supplier, return_index=True, return_counts=True)
        return first[:, None] + np.minimum(np.arange(counts.max(initial=1)), counts[:, None] - 1)

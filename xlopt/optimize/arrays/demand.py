"""All that buying needs to know of customers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

_UNITS_IN_A_PLAN = 1e4  # so a solver's tolerance of 1e-6 is a ten-billionth of the money at stake


@dataclass(frozen=True, eq=False)
class Demand:
    """Groups of customers, each of which takes at most one of the products that are allowed to it."""

    sizes: np.ndarray
    allowed: np.ndarray  # a row for each group, and a column for each product
    must: np.ndarray  # the products that some group has to take
    stake: float  # about the most money that a plan moves
    ruinous_cost: float  # plans that pay more than this for any one thing are left out

    @cached_property
    def sold(self) -> np.ndarray:
        """These are the products that some group may take."""
        return np.asarray(self.allowed.any(axis=0))

    @property
    def profit_unit(self) -> float:
        """Solvers count profit in this, so that their tolerances suit any currency."""
        return self.stake / _UNITS_IN_A_PLAN or 1.0

    @property
    def noise(self) -> float:
        """Profits that differ by less are the same: a billionth of the stake."""
        return 1e-5 * self.profit_unit

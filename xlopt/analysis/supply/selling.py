"""What the stress test asks of supply: the takings of a plan's shelf when demand is other than planned."""

from typing import NamedTuple, Protocol

import numpy as np


class Takings(NamedTuple):
    """These arrays have an entry for each case."""

    profits: np.ndarray
    demand_met: np.ndarray | None = None  # as a share of all the units asked for, where the orders are held


class Selling(Protocol):
    """One way to supply a plan's shelf when demand changes."""

    @property
    def promised(self) -> float:
        """This is the plan's own profit, counted as that of the cases is."""

    def sell(self, demands: np.ndarray, prices: np.ndarray) -> Takings:
        """`demands` has a row for each case. Its columns, and the prices, are in the order of the shelf."""

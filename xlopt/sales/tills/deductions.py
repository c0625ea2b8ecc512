"""Columns of discounts, fees and tax, each as an amount for one unit or as a share."""

from typing import NamedTuple

import numpy as np

from xlopt.demand.history import ratio
from xlopt.sales.read.amounts import loose_amounts
from xlopt.sales.read.raw import Raw
from xlopt.sales.tills.behaviour import Neighbours
from xlopt.tables.words import has


class Deduction(NamedTuple):
    """One way to read a column. `amounts` are the neighbours', for one unit or as a share of its price."""

    at: int
    is_per_unit: bool
    in_a_whole: float  # for a share: 100 if it is in percent, and 1 if it is a fraction. Otherwise 0.
    amounts: np.ndarray

    def off(self, prices: np.ndarray) -> np.ndarray:
        """Give what it takes off these prices."""
        return prices * self.amounts if self.in_a_whole else self.amounts

    def before(self, prices: np.ndarray) -> np.ndarray:
        """Give the prices that it would have cut to these."""
        return ratio(prices, 1 - self.amounts) if self.in_a_whole else prices + self.amounts

    def on_all(self, raw: Raw, units: np.ndarray) -> "Deduction":
        """Read it in the same way on all the lines."""
        values = np.nan_to_num(np.abs(loose_amounts(raw.column(self.at))))
        return self._replace(amounts=values / (self.in_a_whole or 1) if self.is_per_unit else ratio(values, abs(units)))


def per_unit(lines: Neighbours, at: int) -> Deduction:
    """Read a column of amounts. They are for the line, unless they show otherwise."""
    values = np.nan_to_num(lines.amounts(at))
    told = lines.is_per_unit(values)
    is_per_unit = has(lines.raw.headers[at], "each") if told is None else told
    return Deduction(at, is_per_unit, 0.0, values if is_per_unit else values / lines.units)


def discounts_in(lines: Neighbours, columns: list[int]) -> list[Deduction]:
    """List the ways to read the columns that hold any discount, the likeliest first."""
    found = []
    for at in columns:
        values = np.nan_to_num(lines.amounts(at))
        if not values.any():
            continue
        as_money = per_unit(lines, at)
        in_a_whole = 100.0 if values.max() > 1 else 1.0
        as_a_share = Deduction(at, True, in_a_whole, values / in_a_whole)
        has_the_sign = any("%" in cell for cell in lines.raw.column(at).values if isinstance(cell, str))
        is_in_whole_percent = bool(np.allclose(100 * as_a_share.amounts, (100 * as_a_share.amounts).round()))
        is_a_share = (
            has_the_sign or has(lines.raw.headers[at], "percent") or (as_money.is_per_unit and is_in_whole_percent)
        )
        for_the_line = Deduction(at, False, 0.0, values / lines.units)
        found += [as_a_share, as_money] if is_a_share else [as_money, for_the_line, as_a_share]
    return found

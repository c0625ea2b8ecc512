"""Lines of sales, added up for each period, store and product."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.demand.history import Sales, ratio


class Sums(NamedTuple):
    """Lines that are added up into cells, and the position of each line's cell."""

    cells: Sales
    cell_of_line: np.ndarray


def added_up(lines: Sales) -> Sums:
    """Add up the lines that share a period, store and product."""
    _, first, cell = np.unique(lines.period * lines.pair_count + lines.pair, return_index=True, return_inverse=True)
    # A return or a row of 0 units gives the price only where no sale does.
    weight = np.where(np.isnan(lines.price), 0.0, np.maximum(lines.units, 1e-12))

    def mean(values: np.ndarray, otherwise: float) -> np.ndarray:
        return ratio(np.bincount(cell, np.nan_to_num(values) * weight), np.bincount(cell, weight), otherwise)

    promotion = np.zeros((len(first), len(lines.promotions)))
    for at, column in enumerate(lines.promotion.T):
        promotion[:, at] = mean(column, 0.0).round(9)
    units = np.maximum(np.bincount(cell, lines.units), 0.0).round(9)  # so that the order of the lines does not show
    counted = np.bincount(cell, lines.counted) > 0
    price = mean(lines.price, np.nan).round(10)
    return Sums(replace(lines.rows(first), units=units, price=price, promotion=promotion, counted=counted), cell)

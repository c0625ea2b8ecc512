"""Lines of sales, added up for each period, store and product."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.demand.history import Sales, ratio

_DECIMALS = 4  # of a price. One that is worked out from a line's total differs from the next in its last digits.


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
    counted = np.bincount(cell, lines.counted) > 0
    price = mean(lines.price, np.nan).round(10)
    cells = replace(lines.rows(first), price=price, promotion=promotion, counted=counted)
    in_stock = np.bincount(cell, lines.in_stock) / np.bincount(cell)
    # A return in the same period is first taken off the bulk order, which it most likely cancels.
    one_off = np.maximum(np.bincount(cell, lines.one_off + np.minimum(lines.units, 0.0)), 0.0)
    units = np.maximum(np.bincount(cell, lines.units + lines.one_off) - one_off, 0.0)
    units = units.round(9)  # so that the order of the lines does not show
    cells = replace(cells, units=units, one_off=one_off, in_stock=in_stock)
    return Sums(_with_shelf_prices(cells, lines, cell), cell)


def _with_shelf_prices(cells: Sales, lines: Sales, cell: np.ndarray) -> Sales:
    """Give each cell the price that most of its lines had. One bulk line is one line, however many its units."""
    is_priced = np.isfinite(lines.price) & (lines.shelf_price > 0)
    is_a_sale = is_priced & (lines.units > 0)
    shelf_price = lines.shelf_price[is_priced].round(_DECIMALS)
    votes = (is_a_sale * lines.lines_at_shelf_price)[is_priced]
    priced_cell = cell[is_priced]
    commonest = most_common(priced_cell, shelf_price, votes, len(cells))
    is_other = shelf_price != commonest.value[priced_cell]
    second = most_common(priced_cell[is_other], shelf_price[is_other], votes[is_other], len(cells))
    return replace(
        cells,
        shelf_price=commonest.value,
        lines_added=np.bincount(cell, is_a_sale * lines.lines_added),
        lines_at_shelf_price=commonest.votes,
        second_price=second.value,
        lines_at_second_price=second.votes,
    )


class Commonest(NamedTuple):
    """For each group, the value with the most votes, and those votes. A group without any value has NaN."""

    value: np.ndarray
    votes: np.ndarray


def most_common(group: np.ndarray, value: np.ndarray, votes: np.ndarray, groups: int) -> Commonest:
    """Find each group's commonest value. Of two that are as common, the higher wins."""
    found = Commonest(np.full(groups, np.nan), np.zeros(groups))
    if not len(group):
        return found
    order = np.lexsort((value, group))
    group = group[order]
    value = value[order]
    starts = np.flatnonzero(np.r_[True, (group[1:] != group[:-1]) | (value[1:] != value[:-1])])
    totals = np.add.reduceat(votes[order].astype(float), starts)
    ranked = np.lexsort((totals, group[starts]))
    winners = ranked[np.r_[np.diff(group[starts][ranked]) > 0, True]]
    found.value[group[starts][winners]] = value[starts][winners]
    found.votes[group[starts][winners]] = totals[winners]
    return found


def weighted_median(group: np.ndarray, value: np.ndarray, weight: np.ndarray, groups: int) -> np.ndarray:
    """Find each group's median, which is one of its values: of two in the middle, the higher. An empty one has NaN."""
    found = np.full(groups, np.nan)
    order = np.lexsort((-value, group))
    group = group[order]
    totals = np.bincount(group, weight[order], groups)
    so_far = np.cumsum(weight[order]) - (np.cumsum(totals) - totals)[group]
    past_half = np.flatnonzero(so_far >= totals[group] / 2 * (1 - 1e-9))
    filled, first = np.unique(group[past_half], return_index=True)
    found[filled] = value[order][past_half[first]]
    return found

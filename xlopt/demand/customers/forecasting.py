"""The units to expect on shelves that the history has not seen."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlopt.demand.customers.estimate import SalesFit
from xlopt.demand.customers.folding import fold, stocked
from xlopt.demand.history import Sales
from xlopt.demand.sums import added_up
from xlopt.demand.timeline import middles_beside


def forecast(estimate: SalesFit, lines: Sales, products: Sequence[int], stores: Sequence[int] | None) -> np.ndarray:
    """The units to expect for each line.

    `products` and `stores` give the history's position for each of the lines' own, or -1. An unknown product sells
    nothing, and an unknown store is an average one. Without stores, a line stands for all the stores that stock its
    product. Lines that share a period, store and product share its units.
    """
    history = estimate.sales
    found = np.zeros(len(lines))
    product = np.array(products, dtype=int)[lines.product]
    given = dict(zip(lines.promotions, lines.promotion.T))
    promotion = np.array([given.get(name, found) for name in history.promotions]).reshape(-1, len(lines)).T
    lines = replace(
        lines, products=history.products, promotions=history.promotions, product=product, promotion=promotion
    )
    if not (known := product >= 0).any():
        return found
    sums = added_up(lines.rows(known))
    cells = sums.cells
    model = estimate.model
    where = stocked(history)
    if stores is None:
        everywhere = (cells.rows(np.flatnonzero(has[cells.product])) for has in where)
        units = np.zeros(len(cells))
        for level, has, shelf in zip(model.level, where, everywhere):
            if len(shelf):
                units[has[cells.product]] += model.units(shelf).total * level[shelf.product]
    else:
        average = model.level[where.any(axis=1)].mean(axis=0)
        units = (
            model.units(cells).total * np.vstack([model.level, average])[np.array(stores)[cells.store], cells.product]
        )
    units = units * _in_their_periods(estimate, cells)
    found[known] = (units / np.bincount(sums.cell_of_line))[sums.cell_of_line]
    return found


def _in_their_periods(estimate: SalesFit, cells: Sales) -> np.ndarray:
    """Give each row's season. Where the history's periods were days, a row has its weekday's share of a week."""
    history = estimate.sales.periods
    indexes = estimate.model.season.indexes(middles_beside(cells.periods, history), len(cells.products))
    if shares := history.weekday_shares:
        by_day = [shares[date.weekday()] for date in cells.periods.dates] or [1 / len(shares)]
        indexes *= np.array(by_day)[:, None]
    return indexes[cells.period, cells.product]


def periods_ahead(estimate: SalesFit, count: int) -> np.ndarray:
    """Give the units of all products together in so many periods ahead, at today's regular prices."""
    segments = fold(estimate.model, estimate.sales, estimate.seen.latest, estimate.seen.on_sale, 1.0)
    usual = segments.demand(np.where(estimate.seen.on_sale, estimate.seen.latest, np.nan))
    line = estimate.timeline
    return estimate.model.season.indexes(line.ahead(count, line.length), len(usual)) @ usual

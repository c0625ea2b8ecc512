"""A history's stores: when each was open, what it stocks, and whether they sell enough to be told apart."""

from dataclasses import replace

import numpy as np

from xlopt.demand.history import Sales, ratio
from xlopt.demand.sums import added_up

_STEADY = 0.85  # of a store's periods with a sale that have one in the next. Below it, a period without any is chance.
_RECENT = 1 / 26  # of the half-life: two weeks. A store or a product with no row in that time has gone.
_FEWEST_RECENT = 2  # periods, so that one missing period closes no store
_DENSE = 1 / 3  # of the periods in which a store has a row for its product. With fewer, stores are added up.
_STORE_PRIOR = 5.0  # units' worth of belief that a product is shared among the stores as all sales are


def trades_steadily(has_rows: np.ndarray) -> np.ndarray:
    """Say for each column whether a period without a row means that it was closed. Rows are periods."""
    return ratio((has_rows[:-1] & has_rows[1:]).sum(axis=0), has_rows[:-1].sum(axis=0), 1.0) >= _STEADY


def open_stores(sales: Sales) -> np.ndarray:
    """Say whether each store was open, by period and store. One that sells only now and then always is."""
    has_rows = np.zeros((len(sales.periods.labels), len(sales.stores)), dtype=bool)
    has_rows[sales.period, sales.store] = True
    return has_rows | ~trades_steadily(has_rows)


def open_now(sales: Sales) -> np.ndarray:
    """Say whether each store is still open."""
    return open_stores(sales)[-_recent_periods(sales) :].sum(axis=0) > 0


def _recent_periods(sales: Sales) -> int:
    return max(_FEWEST_RECENT, round(_RECENT * sales.periods.half_life))


def stocked(shelves: Sales) -> np.ndarray:
    """Say whether each open store stocks each product today, from rows that include the zeros.

    A product that no open store has any more counts as stocked where it last was.
    """
    last = np.full((len(shelves.stores), len(shelves.products)), -np.inf)
    np.maximum.at(last, (shelves.store, shelves.product), shelves.period)
    last[~open_now(shelves)] = -np.inf
    return np.isfinite(last) & (last > last.max(axis=0) - _recent_periods(shelves))


def are_sparse(cells: Sales) -> bool:
    """Say whether a store sells a product so seldom that only all stores together show its demand."""
    first = np.full(len(cells.products), len(cells.periods.labels))
    np.minimum.at(first, cells.product, cells.period)
    product_of_pair = np.unique(cells.pair) % len(cells.products)
    could_have_rows = (len(cells.periods.labels) - first[product_of_pair]).sum()
    return len(cells.stores) > 1 and len(cells) < _DENSE * could_have_rows


def as_one_store(cells: Sales) -> Sales:
    """Add the stores up."""
    return added_up(replace(cells, stores=[""], store=np.zeros(len(cells), dtype=int))).cells


def share_open(cells: Sales) -> np.ndarray:
    """Give the size of the stores that were open in each period, as a share of those that are open now."""
    is_open = open_stores(cells)
    size = ratio(np.bincount(cells.store, cells.units, len(cells.stores)), is_open.sum(axis=0))
    return ratio(is_open @ size, np.array(open_now(cells) @ size), 1.0)


def store_shares(cells: Sales) -> np.ndarray:
    """Give each store's share of each product's units, by store and product. The open stores' add up to 1."""
    fading = 0.5 ** (np.arange(len(cells.periods.labels))[::-1] / cells.periods.half_life)
    sold = cells.by_pair(fading[cells.period] * cells.units).reshape(len(cells.stores), -1)
    time_open = (fading @ open_stores(cells))[:, None]
    size = sold.sum(axis=1, keepdims=True)
    rate = ratio(sold + _STORE_PRIOR * ratio(size, size.sum()), time_open)
    return ratio(rate, rate[open_now(cells)].sum(axis=0))

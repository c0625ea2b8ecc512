"""Periods in which a steady seller sold nothing because there was nothing to sell.

They are taken off its shelf, where they say nothing of its demand and explain why its neighbours sold more.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.demand.history import Sales, ratio
from xlopt.demand.timeline import timeline_of

_NEIGHBOURS = 6  # periods with sales on each side of a run, which say what it would have sold
_FEWEST_SELLING = 4  # periods. With fewer, nothing is known to be steady.
_LEAST_CHANCE = 1e-3  # of a run without a sale. A less likely one is a stock-out.
_LEAST_SCATTER = 0.05  # of a period's rate, as a squared share. No real product is steadier.
_MOST_RUNS = 0.1  # for each period with sales. A product that stops more often sells in lumps.
_LONGEST = 92  # days. A longer run is the product's off season.
_LONGEST_AT_THE_END = 35  # days. After that it is likelier to be discontinued.
_LONGEST_PERIOD = 14  # days. A longer period without any sale is no passing stock-out.
_CUT_SHORT = 0.6  # of the usual units. Beside a stock-out, a period that sold less was part of it.


class StockOuts(NamedTuple):
    """A history without its stock-outs, and for each product that had any, the number of those periods."""

    sales: Sales
    periods: dict[str, int]
    are_out_now: list[str]


class _Runs(NamedTuple):
    """Each array has an entry for each row with a sale, on the run without sales that follows it."""

    length: np.ndarray  # in periods in which its store was open
    is_at_the_end: np.ndarray
    usual: np.ndarray  # the units in a period around it
    chance: np.ndarray


def without_stock_outs(cells: Sales) -> StockOuts:
    """Take the runs without sales that chance cannot explain out of tidied rows."""
    days = timeline_of(cells.periods).length
    selling = np.flatnonzero(cells.units > 0)
    selling = selling[np.lexsort((cells.period[selling], cells.pair[selling]))]
    if days > _LONGEST_PERIOD or not len(selling):
        return StockOuts(cells, {}, [])
    sold = cells.rows(selling)
    last_period = cells.period.max()
    is_open = np.zeros((len(cells.stores), last_period + 1), dtype=bool)
    is_open[cells.store, cells.period] = True
    runs = _runs_after(sold, is_open)
    is_out = (runs.length > 0) & (runs.chance < _LEAST_CHANCE)
    is_out &= runs.length * days <= np.where(runs.is_at_the_end, _LONGEST_AT_THE_END, _LONGEST)
    # A broken last week has rows that do not count, and a run that is only that is no stock-out.
    is_out &= ~(runs.is_at_the_end & (runs.length == 1) & ~cells.counted[cells.period == last_period].any())
    is_out &= ~runs.is_at_the_end | is_open[sold.store, -1]
    if not is_out.any():
        return StockOuts(cells, {}, [])

    counted = cells.counted.copy()
    is_low = sold.units < _CUT_SHORT * runs.usual
    restocked = np.flatnonzero(is_out & ~runs.is_at_the_end) + 1
    counted[selling[is_out & is_low]] = False
    counted[selling[restocked[sold.units[restocked] < _CUT_SHORT * runs.usual[restocked - 1]]]] = False
    before = np.searchsorted(_order_key(sold), _order_key(cells)) - 1
    is_in_a_run = (cells.units == 0) & (before >= 0) & is_out[before] & (sold.pair[before] == cells.pair)
    is_out_now = is_out & runs.is_at_the_end
    tidy = _with_last_rows(replace(cells, counted=counted), np.flatnonzero(~is_in_a_run), selling[is_out_now])
    longest = np.zeros(cells.pair_count, dtype=int)
    np.add.at(longest, sold.pair[is_out], runs.length[is_out])
    by_product = longest.reshape(len(cells.stores), -1).max(axis=0).tolist()
    periods = {name: count for name, count in zip(cells.products, by_product) if count}
    return StockOuts(tidy, periods, [cells.products[at] for at in np.unique(sold.product[is_out_now])])


def _order_key(sales: Sales) -> np.ndarray:
    return sales.pair * len(sales.periods.labels) + sales.period


def _runs_after(sold: Sales, is_open: np.ndarray) -> _Runs:
    """`sold` are the rows with a sale, in order of store, product and period."""
    pair = sold.pair
    at = np.arange(len(sold))
    first = np.searchsorted(pair, pair)
    end = np.searchsorted(pair, pair, side="right")
    is_last = at + 1 == end
    open_so_far = is_open.cumsum(axis=1)
    rank = open_so_far[sold.store, sold.period]
    length = np.where(is_last, open_so_far[sold.store, -1] + 1, np.roll(rank, -1)) - rank - 1

    def mean(values: np.ndarray, start: np.ndarray, stop: np.ndarray) -> np.ndarray:
        sums = np.append(0.0, values.cumsum())
        return ratio(sums[stop] - sums[start], stop - start, np.inf)

    start = np.maximum(first, at + 1 - _NEIGHBOURS)
    stop = np.minimum(end, at + 1 + _NEIGHBOURS)
    # In logarithms, so that one deal does not make a steady seller seem erratic.
    logs = np.log(sold.units)
    usual = np.exp(np.minimum(mean(logs, start, at + 1), mean(logs, at + 1, stop)))
    scatter = np.maximum(mean(logs**2, start, stop) - mean(logs, start, stop) ** 2 - 1 / usual, _LEAST_SCATTER)
    rate = np.maximum(usual - 1, 0.0)  # periods with a sale have at least one, whatever the rate
    of_none = (1 + rate * scatter) ** (-1 / scatter)  # for a negative binomial count
    stops = sold.by_pair(length > 0)[pair] / (end - first)
    of_none = np.where(stops > _MOST_RUNS, np.maximum(of_none, stops), of_none)
    chance = np.where(end - first >= _FEWEST_SELLING, np.minimum(of_none, 1.0) ** length, 1.0)
    return _Runs(length, is_last, usual, chance)


def _with_last_rows(cells: Sales, kept: np.ndarray, out_now: np.ndarray) -> Sales:
    """What is out of stock now gets a row in the last period that does not count, so that it stays on sale."""
    rows = cells.rows(np.concatenate([kept, out_now]))
    is_new = np.arange(len(rows)) >= len(kept)
    rows = replace(
        rows,
        period=np.where(is_new, cells.period.max(), rows.period),
        units=rows.units * ~is_new,
        counted=rows.counted & ~is_new,
    )
    return rows.rows(np.lexsort((rows.pair, rows.period)))

"""Periods in which a steady seller sold nothing because there was nothing to sell, where no column says so."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.demand.history import Sales, ratio
from xlopt.demand.stores import open_stores
from xlopt.demand.timeline import timeline_of
from xlopt.problem.span import DAYS_IN

_NEIGHBOURS = 6  # periods with sales on each side of a run, which say what it would have sold
_FEWEST_SELLING = 4  # periods. With fewer, nothing is known to be steady.
_LEAST_CHANCE = 1e-5  # of a run without a sale. At 1 in 1,000, the pauses of lumpy sellers passed for stock-outs.
_LEAST_SCATTER = 0.05  # of a period's rate, as a squared share. No real product is steadier.
_MOST_RUNS = 0.1  # for each period with sales. A product that stops more often sells in lumps.
_LONGEST = 92  # days. A longer run is the product's off season.
_LONGEST_AT_THE_END = 35  # days. After that it is likelier to be discontinued.
_LONGEST_PERIOD = 14  # days. A longer period without any sale is no passing stock-out.
_CUT_SHORT = 0.6  # of the usual units. Beside a stock-out, a period that sold less was part of it.
_ALIKE = 2.5  # times. Sales that come back much higher or lower belong to another season.
_STEADY_DAYS = 140  # of sales before a run that still goes on. Most seasons are shorter.
_STEADY_RATIO = 1.5  # between its last sales and those of these days. Beyond it, it was peaking or fading.


class _Runs(NamedTuple):
    """Each array has an entry for each row with a sale, on the run without sales that follows it."""

    length: np.ndarray  # in periods in which its store was open
    is_at_the_end: np.ndarray
    usual: np.ndarray  # the units in a period around it
    chance: np.ndarray
    is_level: np.ndarray  # whether sales around it are like a steady seller's, and unlike a season's end


def with_stock_outs(shelves: Sales) -> Sales:
    """Fill in `in_stock`: it is 0 in the runs of zeros that neither chance nor the end of a season explains."""
    shelves = replace(shelves, in_stock=np.ones(len(shelves)))
    days = timeline_of(shelves.periods).length
    selling = np.flatnonzero(shelves.units > 0)
    selling = selling[np.lexsort((shelves.period[selling], shelves.pair[selling]))]
    if days > _LONGEST_PERIOD or not len(selling):
        return shelves
    sold = shelves.rows(selling)
    is_whole = np.bincount(shelves.period, shelves.counted, len(sold.periods.labels)) > 0
    is_open = open_stores(shelves) & is_whole[:, None]
    runs = _runs_after(sold, is_open, round(_STEADY_DAYS / days))
    is_out = (runs.length > 0) & (runs.chance < _LEAST_CHANCE) & runs.is_level
    is_out &= runs.length * days <= np.where(runs.is_at_the_end, _LONGEST_AT_THE_END, _LONGEST)
    is_out &= ~_comes_each_year(sold, runs.length, days)

    counted = shelves.counted.copy()
    counted[selling[is_out & (sold.units < _CUT_SHORT * runs.usual)]] = False
    restocked = np.flatnonzero(is_out & ~runs.is_at_the_end) + 1
    counted[selling[restocked[sold.units[restocked] < _CUT_SHORT * runs.usual[restocked - 1]]]] = False
    before = np.searchsorted(_order_key(sold), _order_key(shelves)) - 1
    is_in_a_run = (shelves.units == 0) & (before >= 0) & is_out[before] & (sold.pair[before] == shelves.pair)
    return replace(shelves, counted=counted, in_stock=np.where(is_in_a_run, 0.0, 1.0))


def _order_key(sales: Sales) -> np.ndarray:
    return sales.pair * len(sales.periods.labels) + sales.period


def _runs_after(sold: Sales, is_open: np.ndarray, steady_periods: int) -> _Runs:
    """`sold` are the rows with a sale, in order of store, product and period."""
    pair = sold.pair
    at = np.arange(len(sold))
    first = np.searchsorted(pair, pair)
    end = np.searchsorted(pair, pair, side="right")
    is_last = at + 1 == end
    open_so_far = is_open.cumsum(axis=0)
    rank = open_so_far[sold.period, sold.store]
    length = np.where(is_last, open_so_far[-1, sold.store] + 1, np.roll(rank, -1)) - rank - 1

    def mean(values: np.ndarray, start: np.ndarray, stop: np.ndarray) -> np.ndarray:
        sums = np.append(0.0, values.cumsum())
        return ratio(sums[stop] - sums[start], stop - start, np.inf)

    start = np.maximum(first, at + 1 - _NEIGHBOURS)
    stop = np.minimum(end, at + 1 + _NEIGHBOURS)
    # In logarithms, so that one deal does not make a steady seller seem erratic.
    logs = np.log(sold.units)
    before = mean(logs, start, at + 1)
    after = mean(logs, at + 1, stop)
    usual = np.exp(np.minimum(before, after))
    scatter = np.maximum(mean(logs**2, start, stop) - mean(logs, start, stop) ** 2 - 1 / usual, _LEAST_SCATTER)
    rate = np.maximum(usual - 1, 0.0)  # periods with a sale have at least one, whatever the rate
    of_none = (1 + rate * scatter) ** (-1 / scatter)  # for a negative binomial count
    stops = sold.by_pair(length > 0)[pair] / (end - first)
    of_none = np.where(stops > _MOST_RUNS, np.maximum(of_none, stops), of_none)
    chance = np.where(end - first >= _FEWEST_SELLING, np.minimum(of_none, 1.0) ** np.maximum(length, 0), 1.0)

    for_long = mean(logs, np.maximum(first, at + 1 - steady_periods), at + 1)
    has_lasted = at + 1 - first >= np.minimum(steady_periods, rank)
    was_steady = has_lasted & (np.abs(before - for_long) < np.log(_STEADY_RATIO))
    is_level = np.where(is_last, was_steady, np.abs(before - after) < np.log(_ALIKE))
    return _Runs(length, is_last, usual, chance, is_level)


def _comes_each_year(sold: Sales, length: np.ndarray, days: float) -> np.ndarray:
    """Say whether the second period of each run also lies in a run a year earlier or later."""
    key = _order_key(sold)
    count = len(sold.periods.labels)
    year = round(DAYS_IN["year"] / days)
    found = np.zeros(len(sold), dtype=bool)
    for shift in (2 - year, 2 + year):
        other = np.searchsorted(key, key + shift, side="right") - 1
        is_in_a_run = (sold.pair[other] == sold.pair) & (key[other] < key + shift) & (length[other] > 1)
        found |= is_in_a_run & (other >= 0) & (sold.period + shift >= 0) & (sold.period + shift < count)
    return found & (length > 1)

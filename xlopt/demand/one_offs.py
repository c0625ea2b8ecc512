"""Single lines that are far larger than all of a product's others: a bulk order, or a slip of the finger.

Such a line says nothing of next week, so it counts as a usual line.
"""

from dataclasses import replace

import numpy as np

from xlopt.demand.history import Sales, ratio
from xlopt.demand.sums import weighted_median
from xlopt.demand.timeline import timeline_of
from xlopt.problem.span import DAYS_IN

# A line is a one-off if it is so many times the line that it is held against. Lower figures began to take out the
# usual large orders of a real wholesaler.
_TIMES_THE_THIRD_LARGEST = 4
_TIMES_THE_OTHER = 10  # where a product has only two or three lines
_TIMES_THE_SHOPS = 10  # where it has only one. It is held against what 99 lines in 100 of the shop stay under.
_LEAST_EXCESS = 20  # units. Fewer are one customer's ordinary purchase.
_TIMES_A_PERIOD = 2  # a line that a usual period can swallow does not move the level
_ECHO = 1 / 3  # of the line. If the period beside it or a year away sold that much too, it is a surge or a season.
_SHOP_PEAK = 2  # times the shop's usual period. Then everything sold well.
_NEARLY_A_YEAR = 10  # days by which the same time of another year may be off


def without_one_offs(lines: Sales) -> Sales:
    """Move the excess of each such line from its `units` to its `one_off`."""
    sold = np.flatnonzero(lines.units > 0)
    count = len(lines.products)
    limit = _largest_usual_line(lines.product[sold], lines.units[sold], count)
    usual = sold[lines.units[sold] <= limit[lines.product[sold]]]
    usual_line = weighted_median(lines.product[usual], lines.units[usual], np.ones(len(usual)), count)
    usual_line = np.nan_to_num(usual_line, nan=1.0)
    by_period = lines.by_period_and_product(np.maximum(lines.units, 0.0))
    usual_period = ratio(by_period.sum(axis=0) - by_period.max(axis=0), (by_period > 0).sum(axis=0) - 1)
    limit = np.maximum.reduce([limit, usual_line + _LEAST_EXCESS, _TIMES_A_PERIOD * usual_period])
    suspects = np.flatnonzero((lines.units > limit[lines.product]) & ~lines.is_promoted)
    suspects = suspects[~_are_explained(lines.rows(suspects), by_period)]
    one_off = np.zeros(len(lines))
    one_off[suspects] = lines.units[suspects] - usual_line[lines.product[suspects]]
    return replace(lines, units=lines.units - one_off, one_off=one_off)


def _largest_usual_line(product: np.ndarray, units: np.ndarray, count: int) -> np.ndarray:
    if not len(units):
        return np.full(count, np.inf)
    ranked = units[np.lexsort((-units, product))]
    lines = np.bincount(product, minlength=count)
    largest = np.cumsum(lines) - lines
    second, third = (ranked[np.minimum(largest + rank, len(ranked) - 1)] for rank in (1, 2))
    alone = _TIMES_THE_SHOPS * np.quantile(units, 0.99, method="lower")
    return np.select([lines > 3, lines > 1], [_TIMES_THE_THIRD_LARGEST * third, _TIMES_THE_OTHER * second], alone)


def _are_explained(suspects: Sales, by_period: np.ndarray) -> np.ndarray:
    """Say whether each line is part of something that lasts, that comes back each year, or that the whole shop had."""
    line = timeline_of(suspects.periods)
    apart = np.abs(line.middles - line.middles[suspects.period, None])
    years = np.round(apart / DAYS_IN["year"])
    is_next = (apart > 0) & (apart < 1.5 * line.length)
    is_another_year = (years > 0) & (np.abs(apart - years * DAYS_IN["year"]) <= _NEARLY_A_YEAR)
    echo = (by_period[:, suspects.product].T * (is_next | is_another_year)).max(axis=1, initial=0.0)
    has_an_echo = echo >= _ECHO * suspects.units
    in_all = by_period.sum(axis=1)
    of_the_others = in_all[suspects.period] - by_period[suspects.period, suspects.product]
    return has_an_echo | (of_the_others > _SHOP_PEAK * np.median(in_all))

"""The rows of 0 units that a till leaves out. From a product's first sale on, a period without a row sold none."""

import datetime
from dataclasses import replace

import numpy as np

from xlopt.demand.history import Sales, ratio
from xlopt.demand.stores import open_stores, trades_steadily
from xlopt.demand.timeline import timeline_of

_LEAST_CHANCE = 1e-4  # of a store's run without a sale, while others sell. A less likely one was off its shelf.
_MOST_PERIODS = 600  # to which a history is filled up
_FEWEST_ZEROS = 0.2  # for each missing row, in a history that lists its zeros. Fewer are strays.


def with_every_period(cells: Sales) -> Sales:
    """Add the dated or numbered periods that have no row, if the shop sells so seldom that it need not have closed."""
    periods = cells.periods
    line = timeline_of(periods)
    place = np.round((line.middles - line.middles[0]) / line.length).astype(int)
    has_rows = np.isin(np.arange(min(place[-1], _MOST_PERIODS) + 1), place)
    if has_rows.sum() != len(place) or has_rows.all() or trades_steadily(has_rows[:, None])[0]:
        return cells
    numbers = list(map(int, periods.labels)) if all(map(str.isdecimal, periods.labels)) else []
    if periods.dates:
        known = dict(zip(place.tolist(), periods.dates))
        first = periods.dates[0]
        dates = tuple(known.get(at, first + datetime.timedelta(round(at * line.length))) for at in range(len(has_rows)))
        labels = [date.isoformat()[: len(periods.labels[0])] for date in dates]
    elif numbers and numbers[-1] - numbers[0] == place[-1]:
        dates = ()
        labels = [str(numbers[0] + at) for at in range(len(has_rows))]
    else:
        return cells
    return replace(cells, periods=periods._replace(labels=labels, dates=dates), period=place[cells.period])


def lists_its_zeros(cells: Sales) -> bool:
    """Say whether a period without a sale has a row as a rule, so that no row means "not on the shelf"."""
    if not (cells.units == 0).any():
        return False
    rows = cells.rows(np.lexsort((cells.period, cells.pair)))
    open_so_far = open_stores(cells).cumsum(axis=0)[rows.period, rows.store]
    goes_on = np.append(rows.pair[1:] == rows.pair[:-1], False)
    missing = np.where(goes_on, np.roll(open_so_far, -1) - open_so_far - 1, 0)
    is_zero = (rows.units == 0) & rows.counted
    runs_of_zeros = (is_zero & ~(goes_on & np.roll(is_zero, -1))).sum()
    return bool(runs_of_zeros > np.count_nonzero(missing) and is_zero.sum() >= _FEWEST_ZEROS * missing.sum())


def with_zeros(cells: Sales) -> Sales:
    """Give each product a row in each open store that sells it, for every period from its first sale on."""
    pairs, first_row = np.unique(cells.pair, return_index=True)
    start, end = _time_on_the_shelf(cells, pairs)
    lengths = end - start
    of_pair = np.repeat(np.arange(len(pairs)), lengths)
    period = start[of_pair] + np.arange(lengths.sum()) - (np.cumsum(lengths) - lengths)[of_pair]
    key = period * cells.pair_count + pairs[of_pair]
    is_missing = ~np.isin(key, cells.period * cells.pair_count + cells.pair)
    is_missing &= open_stores(cells)[period, pairs[of_pair] // len(cells.products)]

    rows = cells.rows(np.concatenate([np.arange(len(cells)), first_row[of_pair[is_missing]]]))
    is_given = np.arange(len(rows)) < len(cells)
    period = np.concatenate([cells.period, period[is_missing]])
    # A period in which no row counts is a broken one, and its zeros tell nothing either.
    is_whole = np.bincount(cells.period, cells.counted, len(cells.periods.labels)) > 0
    is_whole |= np.bincount(cells.period, minlength=len(is_whole)) == 0
    rows = replace(
        rows,
        period=period,
        units=rows.units * is_given,
        one_off=rows.one_off * is_given,
        price=np.where(is_given, rows.price, np.nan),
        shelf_price=np.where(is_given, rows.shelf_price, np.nan),
        promotion=rows.promotion * is_given[:, None],
        counted=np.where(is_given, rows.counted, is_whole[period]),
        in_stock=np.where(is_given | np.isnan(rows.in_stock), rows.in_stock, 1.0),
        lines_added=rows.lines_added * is_given,
        lines_at_shelf_price=rows.lines_at_shelf_price * is_given,
        lines_at_second_price=rows.lines_at_second_price * is_given,
    )
    return rows.rows(np.argsort(rows.period * rows.pair_count + rows.pair))


def _time_on_the_shelf(cells: Sales, pairs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give each pair's first period, and the one after its last.

    Those are its product's first sale and the history's end, unless this store took it on later or gave it up.
    """
    count = len(cells.periods.labels)
    of_pair = np.searchsorted(pairs, cells.pair)
    first = np.full(len(pairs), count)
    last = np.zeros(len(pairs), dtype=int)
    np.minimum.at(first, of_pair, cells.period)
    np.maximum.at(last, of_pair, cells.period)
    product = pairs % len(cells.products)
    first_anywhere = np.full(len(cells.products), count)
    last_anywhere = np.zeros(len(cells.products), dtype=int)
    np.minimum.at(first_anywhere, product, first)
    np.maximum.at(last_anywhere, product, last)
    chance_of_none = 1 - ratio(np.bincount(of_pair) - 1, last - first + 2)
    came_later = chance_of_none ** (first - first_anywhere[product]) < _LEAST_CHANCE
    left_early = chance_of_none ** (last_anywhere[product] - last) < _LEAST_CHANCE
    return np.where(came_later, first, first_anywhere[product]), np.where(left_early, last + 1, count)

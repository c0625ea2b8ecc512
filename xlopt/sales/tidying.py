"""The lines of a real history to one row for each period, store and product."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlopt.demand.history import Sales, ratio
from xlopt.demand.stock_outs import without_stock_outs
from xlopt.demand.sums import added_up
from xlopt.sales.days import in_weeks, is_daily, with_whole_weeks
from xlopt.workbook.read.cells.text import listed

_SLIP = 5  # a price this many times above or below its product's usual one is a slip
_SLOW = 4  # units a period. A product that sells more has a period without a sale less than once in 50.
_LEAST_CHANCE = 1e-3  # of a run of periods without a sale. A less likely gap means that it was off the shelf.
_MOST_ZEROS = 5_000_000  # more would not fit in memory
_PART_OF_A_PERIOD = 0.5  # of the least that the ones before it sold
_MOST_NAMED = 50  # products in a note that the buyer has to act on
_PERIODS_BEFORE = 8  # enough to hold each day of the week


class Remark(NamedTuple):
    """Something that had to be decided, and the rows that it bears on."""

    message: str
    lines: list[int]


class Tidied(NamedTuple):
    """A history with one row for each period, store and product, and what was decided to get there."""

    sales: Sales
    remarks: list[Remark]


def tidied(lines: Sales) -> Tidied:
    """Tidy a history's lines, and sort them by period, store and product.

    Products that never sold at a price are left out.
    """
    lines = in_weeks(lines) if is_daily(lines.periods) else lines
    given_away = (lines.price == 0) & (lines.units != 0)
    usual = pd.Series(np.where(lines.price > 0, lines.price, np.nan)).groupby(lines.product).transform("median")
    times = lines.price / usual.to_numpy()
    slip = (lines.price > 0) & ((times > _SLIP) | (times < 1 / _SLIP))
    found = {
        "Returns were taken off the sales of their period, down to 0.": lines.units < 0,
        "Units at a price of 0 were taken for giveaways, and left out.": given_away,
        f"A price over {_SLIP} times or under 1/{_SLIP} of its product's usual one was taken for a slip.": slip,
    }
    remarks = [Remark(message, lines.line[rows].tolist()) for message, rows in found.items() if rows.any()]
    price = np.where(slip | (lines.price == 0), np.nan, lines.price)
    usable = replace(lines, units=lines.units * ~given_away, price=price, counted=~(slip | given_away))
    cells = _without_unsold(added_up(usable).cells, remarks)
    if len(cells) and not (lines.units == 0).any():
        cells = _with_zeros(cells, remarks)
    if len(cells):
        cells = _with_prices(cells)
        cells = with_whole_weeks(cells) if cells.periods.days_covered else _with_whole_periods(cells, remarks)
        cells = _without_stock_outs(cells, remarks)
    return Tidied(cells, remarks)


def _without_stock_outs(cells: Sales, remarks: list[Remark]) -> Sales:
    found = without_stock_outs(cells)
    if found.periods:
        longest_first = sorted(found.periods, key=lambda name: -found.periods[name])
        names = listed(f'"{name}" ({found.periods[name]})' for name in longest_first)
        message = f"Steady sellers sold nothing in these many {cells.periods.unit}s: {names}."
        remarks.append(Remark(f"{message} They were taken to be out of stock, and those were left out of the fit.", []))
    if found.are_out_now:
        names = listed((f'"{name}"' for name in found.are_out_now), most=_MOST_NAMED)
        message = f"Taken to be out of stock now, and so ordered again: {names}."
        remarks.append(Remark(f"{message} If one is discontinued, set its Carry to Never.", []))
    return found.sales


def _without_unsold(cells: Sales, remarks: list[Remark]) -> Sales:
    sold = cells.by_product(cells.units * cells.counted * np.isfinite(cells.price)) > 0
    if not sold.all():
        lines = cells.line[~sold[cells.product]].tolist()
        remarks.append(Remark("A product that never sold at a price above 0 was left out.", lines))
    cells = cells.rows(sold[cells.product])
    names = [name for name, kept in zip(cells.products, sold) if kept]
    return replace(cells, products=names, product=(np.cumsum(sold) - 1)[cells.product])


def _with_zeros(cells: Sales, remarks: list[Remark]) -> Sales:
    """A till writes no row for a product that did not sell."""
    by_pair = cells.rows(np.lexsort((cells.period, cells.pair)))
    pair = by_pair.pair
    end = len(cells.periods.labels)
    gap = np.where(np.append(pair[1:] == pair[:-1], False), np.roll(by_pair.period, -1), end) - by_pair.period - 1
    mean = ratio(cells.by_pair(cells.units), np.bincount(cells.pair, minlength=cells.pair_count))
    rate = mean
    for _ in range(30):  # the Poisson rate whose periods with a sale have this mean
        rate = mean * -np.expm1(-rate)
    is_counted = cells.by_pair(cells.units % 1) == 0  # a weight says nothing of how many people bought
    gap *= (is_counted & (mean < _SLOW))[pair] & (np.exp(-rate[pair] * gap) > _LEAST_CHANCE)
    if not 0 < gap.sum() <= _MOST_ZEROS:
        return cells
    source = np.repeat(np.arange(len(gap)), gap + 1)
    later = np.arange(len(source)) - np.searchsorted(source, source)
    full = by_pair.rows(source)
    is_new = later > 0
    full = replace(
        full,
        period=full.period + later,
        units=full.units * ~is_new,
        price=np.where(is_new, np.nan, full.price),
        shelf_price=np.where(is_new, np.nan, full.shelf_price),
        promotion=full.promotion * ~is_new[:, None],
        counted=full.counted | is_new,
    )
    is_open = np.isin(full.period * len(full.stores) + full.store, cells.period * len(cells.stores) + cells.store)
    if added := int((is_new & is_open).sum()):
        remarks.append(
            Remark(f"No row has 0 units, so short gaps in slow sellers' sales were taken as 0: {added:,}.", [])
        )
    full = full.rows(is_open)
    return full.rows(np.argsort(full.period * full.pair_count + full.pair))


def _with_prices(cells: Sales) -> Sales:
    """A missing price is the last regular one in that store, or else the next, or else the product's usual one."""
    regular = pd.Series(np.where(cells.regular, cells.price, np.nan)).groupby(cells.pair)
    price = pd.Series(cells.price)
    price = (
        price.fillna(regular.ffill()).fillna(regular.bfill()).fillna(price.groupby(cells.product).transform("median"))
    )
    return replace(cells, price=price.to_numpy(), shelf_price=np.where(cells.shelf_price > 0, cells.shelf_price, price))


def _with_whole_periods(cells: Sales, remarks: list[Remark]) -> Sales:
    """An export often ends in the middle of a period."""
    totals = np.bincount(cells.period, cells.units)
    if len(totals) <= _PERIODS_BEFORE or totals[-1] >= _PART_OF_A_PERIOD * totals[-1 - _PERIODS_BEFORE : -1].min():
        return cells
    message = f"The last period, {cells.periods.labels[-1]}, sold so little that it was taken to be unfinished."
    remarks.append(Remark(f"{message} Its units were left out.", []))
    return replace(cells, counted=cells.counted & (cells.period < len(totals) - 1))

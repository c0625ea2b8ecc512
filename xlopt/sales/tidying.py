"""The lines of a real history to one row for each period, store and product."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlopt.demand.export import OneOff
from xlopt.demand.history import Sales
from xlopt.demand.one_offs import without_one_offs
from xlopt.demand.sums import added_up
from xlopt.demand.zeros import with_every_period
from xlopt.sales.days import in_weeks, is_daily, with_whole_weeks
from xlopt.tables.text import listed

_SLIP = 5  # a price this many times above or below its product's usual one is a slip
_PART_OF_A_PERIOD = 0.5  # of the least that the ones before it sold
_MOST_NAMED = 20  # one-off lines in a note. The Fit sheet has them all.
_PERIODS_BEFORE = 8  # enough to hold each day of the week


class Remark(NamedTuple):
    """Something that had to be decided, and the rows that it bears on."""

    message: str
    lines: list[int]
    names_its_rows: bool = False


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
    usable = _without_one_offs(usable, remarks)
    cells = _without_unsold(added_up(usable).cells, remarks)
    if len(cells):
        cells = with_whole_weeks(cells) if cells.periods.days_covered else _with_whole_periods(cells, remarks)
        cells = with_every_period(cells)
    return Tidied(cells, remarks)


def _without_one_offs(lines: Sales, remarks: list[Remark]) -> Sales:
    lines = without_one_offs(lines)
    largest_first = np.argsort(-lines.one_off, kind="stable")[: np.count_nonzero(lines.one_off)]
    found = tuple(
        OneOff(lines.products[lines.product[at]], int(lines.line[at]), float(lines.units[at] + lines.one_off[at]))
        for at in largest_first
    )
    if not found:
        return lines
    names = listed((f'{own.units:,.10g} of "{own.product}" in row {own.row}' for own in found), most=_MOST_NAMED)
    message = f"Taken for a bulk order or a slip, and forecast as a usual line: {names}."
    remarks.append(Remark(message, [found[0].row], names_its_rows=True))
    return replace(lines, export=lines.export and replace(lines.export, one_offs=found))


def _without_unsold(cells: Sales, remarks: list[Remark]) -> Sales:
    sold = cells.by_product(cells.units * cells.counted * np.isfinite(cells.price)) > 0
    if not sold.all():
        lines = cells.line[~sold[cells.product]].tolist()
        remarks.append(Remark("A product that never sold at a price above 0 was left out.", lines))
    cells = cells.rows(sold[cells.product])
    names = [name for name, kept in zip(cells.products, sold) if kept]
    return replace(cells, products=names, product=(np.cumsum(sold) - 1)[cells.product])


def _with_whole_periods(cells: Sales, remarks: list[Remark]) -> Sales:
    """An export often ends in the middle of a period."""
    totals = np.bincount(cells.period, cells.units)
    if len(totals) <= _PERIODS_BEFORE or totals[-1] >= _PART_OF_A_PERIOD * totals[-1 - _PERIODS_BEFORE : -1].min():
        return cells
    message = f"The last period, {cells.periods.labels[-1]}, sold so little that it was taken to be unfinished."
    remarks.append(Remark(f"{message} Its units were left out.", []))
    return replace(cells, counted=cells.counted & (cells.period < len(totals) - 1))

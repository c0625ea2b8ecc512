"""The MILP's rows for stock: what is sold, wasted, kept and short in each week, and what is left over."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from xlopt.optimize.milp.orders import Orders
from xlopt.optimize.solvers.model import Model, Term
from xlopt.optimize.stock.needs import Needs
from xlopt.problem.supply.stock import LEFTOVER_STEPS, leftover_prices, leftover_step, most_kept

_LONGEST_RUN = 4  # weeks that one tightening row spans. Longer ones seldom bind, and slow the LP.


class _StockColumns(NamedTuple):
    """Each has a row for each product and a column for each week."""

    sold: np.ndarray
    waste: np.ndarray
    closing: np.ndarray
    below: np.ndarray  # the floor
    unit: np.ndarray  # not columns, but their unit
    most: np.ndarray  # and the most stock that there can be


def add_stock(model: Model, needs: Needs, by_week: Mapping[int, Orders], tightened: bool) -> None:
    """Add the stock of every carried product, with all that it earns and costs."""
    facts = needs.facts
    columns = _add_columns(model, needs, by_week)
    rows = np.arange(columns.sold.size).reshape(columns.sold.shape)
    arriving = [
        (rows[needs.rows_of(orders.lanes.product), week - 1], orders.quantity, -1) for week, orders in by_week.items()
    ]
    given = facts.on_order.copy()
    given[:, 0] += facts.opening
    leaving = [(rows, column, 1) for column in (columns.sold, columns.waste, columns.closing)]
    carried_over = (rows[:, 1:], columns.closing[:, :-1], -1)
    unit = columns.unit.ravel()
    model.add_rows(rows.size, *leaving, carried_over, *arriving, lower=given.ravel(), upper=given.ravel(), unit=unit)
    model.add_rows(
        rows.size, (rows, columns.closing, 1), (rows, columns.below, 1), lower=_floors(needs).ravel(), unit=unit
    )
    _add_leftovers(model, needs, columns)
    _waste_only_what_spoils(model, needs, columns)
    _sell_all_that_is_asked_for(model, needs, columns)
    if tightened and by_week:
        _add_coverage(model, needs, columns, by_week)


def _floors(needs: Needs) -> np.ndarray:
    return needs.unsupplied.floor * (needs.facts.shortage_rate > 0)


def _add_columns(model: Model, needs: Needs, by_week: Mapping[int, Orders]) -> _StockColumns:
    facts = needs.facts
    run = needs.unsupplied
    shape = run.demand.shape
    most = facts.owned.copy()
    for orders in by_week.values():
        np.add.at(most, needs.rows_of(orders.lanes.product), orders.lanes.most)
    unit = np.maximum(run.demand.mean(axis=1), 1e-4 * most)
    unit = np.broadcast_to(np.where(unit > 0, unit, 1.0)[:, None], shape)
    most = np.broadcast_to(most[:, None], shape)
    # Nothing can be changed before a product's first week.
    is_open = np.arange(1, facts.weeks + 1) >= facts.first_week[:, None]

    def add(gain: np.ndarray, upper: np.ndarray, settled: np.ndarray) -> np.ndarray:
        columns = model.add_columns(
            unit.size,
            gain=np.broadcast_to(gain, shape).ravel(),
            lower=np.where(is_open, 0.0, settled).ravel(),
            upper=np.where(is_open, upper, settled).ravel(),
            unit=unit.ravel(),
        )
        return columns.reshape(shape)

    loss = needs.loss_rate
    constant = needs.written_off - facts.worth @ facts.owned - (loss * run.demand).sum()
    model.add_columns(1, gain=constant, lower=1.0)
    return _StockColumns(
        sold=add(needs.net_prices[:, None] + loss, run.demand, run.sold),
        waste=add((facts.worth * facts.is_salvaged)[:, None], most * facts.perishable[:, None], run.waste),
        closing=add(-facts.holding_rate[:, None], most, run.closing),
        below=add(-facts.shortage_rate, _floors(needs), np.zeros(shape)),
        unit=unit,
        most=most,
    )


def _add_leftovers(model: Model, needs: Needs, columns: _StockColumns) -> None:
    facts = needs.facts
    last = columns.closing[:, -1]
    model.add_gain(last, facts.worth * facts.is_salvaged)
    rest = np.flatnonzero(~facts.is_salvaged)
    count = len(LEFTOVER_STEPS)
    steps = model.add_columns(
        len(rest) * count,
        gain=leftover_prices(facts, needs.net_prices)[rest].ravel(),
        upper=np.repeat(leftover_step(facts, needs.demand)[rest], count),
        unit=np.repeat(columns.unit[rest, 0], count),
    )
    rows = np.arange(len(rest))
    model.add_rows(
        len(rest), (np.repeat(rows, count), steps, 1), (rows, last[rest], -1), upper=0, unit=columns.unit[rest, 0]
    )


def _waste_only_what_spoils(model: Model, needs: Needs, columns: _StockColumns) -> None:
    """Throwing good stock away could save on holding it, so there is waste only when all that keeps is kept."""
    kept = most_kept(needs.facts, needs.demand)
    at = np.nonzero(np.isfinite(kept))
    rows = np.arange(len(at[0]))
    unit = columns.unit[at]
    spoils = model.add_columns(len(rows), integer=True)
    available: list[Term] = [(rows, columns.sold[at], 1), (rows, columns.closing[at], 1)]
    model.add_rows(len(rows), *available, upper=kept[at], unit=unit)
    model.add_rows(len(rows), *available, (rows, spoils, -kept[at]), lower=0, unit=unit)
    model.add_rows(len(rows), (rows, columns.waste[at], 1), (rows, spoils, -columns.most[at]), upper=0, unit=unit)


def _sell_all_that_is_asked_for(model: Model, needs: Needs, columns: _StockColumns) -> None:
    """Holding a unit back can pay only where its salvage is above its price."""
    facts = needs.facts
    tempting = facts.is_salvaged & (facts.worth > needs.net_prices)
    at = np.nonzero(np.broadcast_to(tempting[:, None], columns.sold.shape))
    rows = np.arange(len(at[0]))
    unit = columns.unit[at]
    in_stock = model.add_columns(len(rows), integer=True)
    demand = needs.unsupplied.demand[at]
    model.add_rows(len(rows), (rows, columns.sold[at], 1), (rows, in_stock, -demand), lower=0, unit=unit)
    unsold: list[Term] = [(rows, columns.closing[at], 1), (rows, columns.waste[at], 1)]
    model.add_rows(len(rows), *unsold, (rows, in_stock, -columns.most[at]), upper=0, unit=unit)


def _add_coverage(model: Model, needs: Needs, columns: _StockColumns, by_week: Mapping[int, Orders]) -> None:
    """Add the (l, S) inequalities of lot sizing, which change no schedule and tighten the LP.

    What a run of weeks sells, and the floor at its end, come from the stock before it or from an order within it.
    An order counts for no more than the rest of the run can take.
    """
    facts = needs.facts
    count, weeks = columns.sold.shape
    is_ordered = model.add_columns(count * weeks).reshape(count, weeks)
    rows = np.arange(count * weeks).reshape(count, weeks)
    used = [(rows[needs.rows_of(orders.lanes.product), week - 1], orders.used, -1) for week, orders in by_week.items()]
    model.add_rows(rows.size, (rows, is_ordered, 1), *used, upper=0)

    floor = _floors(needs)
    floor_before = np.column_stack([np.zeros(count), floor[:, :-1]])
    each = np.arange(count)[:, None]
    for first in range(weeks):
        for last in range(first, min(first + _LONGEST_RUN, weeks)):
            run = slice(first, last + 1)
            to_come = needs.unsupplied.demand[:, run][:, ::-1].cumsum(axis=1)[:, ::-1]
            counts_for = np.maximum(to_come + floor[:, last, None] - floor_before[:, run], 0.0)
            given = facts.on_order[:, run].sum(axis=1) + facts.opening * (first == 0)
            model.add_rows(
                count,
                (each, columns.sold[:, run], 1),
                (each, is_ordered[:, run], -counts_for),
                (each, columns.below[:, max(first - 1, 0) : last + 1], -1),
                (each, columns.closing[:, max(first - 1, 0) : first], -1),
                upper=given - floor[:, last],
                unit=columns.unit[:, 0],
            )

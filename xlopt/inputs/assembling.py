"""A shop and its estimate, put together into the problem to solve. It reads no file, and changes neither.

Where several sources give a value, the first of these counts:

1. An export of stock or of open orders.
2. A cell that the buyer typed. Only Spread and Sizes cover give way to an estimate, which has its own.
3. An estimate from the shop's history.
4. What an earlier `xlopt estimate` wrote into the workbook.
"""

import datetime
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from xlopt.demand.dating import day_after
from xlopt.demand.facts import ProductFacts
from xlopt.exports.given import STOCK, StockCount
from xlopt.inputs.shop import Shop
from xlopt.problem.problem import EstimateDoubts, Problem
from xlopt.sales.defaults import SalesDefaults
from xlopt.sales.record import mark_defaults, note_seasons_that_end
from xlopt.tables.findings import Findings, Place
from xlopt.tables.text import Labels
from xlopt.workbook.read.build import settings_of
from xlopt.workbook.read.reading import Reading, checked
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.read.sizes import PLAN_STARTS, SIZES_COVER, set_setting, setting_row
from xlopt.workbook.schema import ON_ORDER, ORDERED_ON, SALES

if TYPE_CHECKING:
    from xlopt.demand.shop_fit import ShopFit

_STALE_DAYS = 14  # a weekly routine that missed one week is not yet stale


def assemble(shop: Shop, estimate: "ShopFit | None", today: datetime.date | None = None) -> Reading:
    """Give the checked problem with its what-ifs. With `today`, old exports get a warning. Raises InputError."""
    tables = shop.workbook.rows()
    findings = shop.workbook.findings()
    if shop.stock is not None:
        tables["Products"] = _with_stock(tables["Products"], shop.stock)
    if shop.open_orders is not None:
        tables[ON_ORDER.name] = [line.as_row() for line in shop.open_orders]
    if estimate:
        facts = _put_in_the_estimate(shop, estimate, tables, findings)
    else:
        facts = _mark_the_kept_estimate(shop, tables, findings)
    if today and shop.made_from:
        _note_old_sales(shop, tables, today, findings)
        _note_this_weeks_orders(tables, findings)
    reading = checked(tables, SalesDefaults(facts), findings)
    return replace(reading, problem=_with_doubts(reading.problem, facts))


def _with_stock(products: list[Row], stock: StockCount) -> list[Row]:
    """Give the rows of Products with this stock in place of theirs, and a new row for each product that has none."""
    counted = Labels(stock.units)
    names = [counted.find(row.values.get("Product", "")) or "" for row in products]
    with_a_row = set(names)
    added = [name for name in stock.units if name not in with_a_row]
    rows = [*products, *(Row({"Product": name}) for name in added)]
    found = []
    for row, name in zip(rows, names + added):
        row = row.with_value(STOCK, stock.units.get(name), stock.places.get(name, stock.header))
        found.append(replace(row, units={column: unit for column, unit in row.units.items() if column != STOCK}))
    return found


def _put_in_the_estimate(
    shop: Shop, estimate: "ShopFit", tables: Tables, findings: Findings
) -> tuple[ProductFacts, ...]:
    from xlopt.sales.as_rows import fill_in, match_vat, note_unused_settings  # these load SciPy
    from xlopt.sales.by_weeks import fill_in_the_start
    from xlopt.sales.notes import note_what_was_found

    assert shop.history is not None
    fill_in_the_start(shop.history.sales.periods, tables, findings)
    note_unused_settings(tables, findings)
    note_what_was_found(estimate, shop.history.name, findings)
    match_vat(estimate, tables, findings)
    fill_in(estimate, tables)
    return estimate.facts


def _mark_the_kept_estimate(shop: Shop, tables: Tables, findings: Findings) -> tuple[ProductFacts, ...]:
    """The cells that `xlopt estimate` filled in, and that nobody has changed, still count as blank."""
    span = shop.kept_fit and shop.kept_fit.span
    if span and not setting_row(tables, SIZES_COVER).filled("Value"):
        set_setting(tables, SIZES_COVER, span)
    if shop.kept_record is None:
        return ()
    mark_defaults(shop.kept_record, tables)
    settings = settings_of(tables)
    note_seasons_that_end(tables.get("Seasons", []), settings.plan_starts, settings.weeks, findings)
    return shop.kept_record.facts


def _note_old_sales(shop: Shop, tables: Tables, today: datetime.date, findings: Findings) -> None:
    if shop.history:
        after_the_sales = day_after(shop.history.sales.periods)
    else:
        start = setting_row(tables, PLAN_STARTS)
        after_the_sales = start.values["Value"] if start.defaults else None
    if after_the_sales is None:
        return
    last_day = after_the_sales - datetime.timedelta(days=1)
    if (days := (today - last_day).days) > _STALE_DAYS:
        file = next((made.file for made in shop.made_from if made.range == SALES.name), "")
        message = f"The sales end on {last_day}, which is {days:,} days before today."
        findings.warn(Place(file), f"{message} Export the latest before you order.")


def _note_this_weeks_orders(tables: Tables, findings: Findings) -> None:
    start = setting_row(tables, PLAN_STARTS).values.get("Value")
    placed = [row for row in tables.get(ON_ORDER.name, []) if start and row.values.get(ORDERED_ON.name) == start]
    if placed:
        message = "Some open orders are this week's own, from an earlier run. They count as sent, and are not repeated."
        advice = f"If you have not sent them, delete the rows that were ordered on {start}, and run this again."
        findings.warn(placed[0].place(ORDERED_ON.name), f"{message} {advice}")


def _with_doubts(problem: Problem, facts: tuple[ProductFacts, ...]) -> Problem:
    if not facts or problem.spreads is None:
        return problem
    by_name = {own.product: own for own in facts}
    found = [by_name.get(product.name) for product in problem.products]
    shared_errors = np.array([own.shared_error if own else 0.0 for own in found])
    elasticity_errors = np.array([own.elasticity_error if own else 0.0 for own in found])
    return replace(problem, doubts=EstimateDoubts(shared_errors, elasticity_errors))

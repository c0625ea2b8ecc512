"""The rows of OnOrder and Seasons, placed in the weeks of the plan."""

import datetime
from collections.abc import Mapping

from xlopt.problem.problem import OpenOrder, Season
from xlopt.problem.settings import Settings
from xlopt.workbook.read.rows import Row, Tables


def week_of(when: datetime.date | int, settings: Settings) -> int:
    """Give the number of the week that a cell names. It is below 1 before the plan starts."""
    if not isinstance(when, datetime.date):
        return when
    assert settings.plan_starts is not None
    return (when - settings.plan_starts).days // 7 + 1


def due_week(row: Row, settings: Settings) -> int:
    """Give the week in which a row of OnOrder is due. It is below 1 for an overdue one."""
    return week_of(row.values.get("Due", 1), settings)


def open_orders(tables: Tables, products: Mapping[str, int], settings: Settings) -> tuple[OpenOrder, ...]:
    """Give the orders that arrive within the plan. An overdue one comes in week 1, unless it is in Stock already."""
    found = []
    for row in tables["OnOrder"]:
        week = due_week(row, settings)
        has_arrived = week < 1 and row.values.get("Assume on time", False)
        if max(week, 1) <= settings.weeks and not has_arrived:
            found.append(OpenOrder(products[row.values["Product"]], row.values["Quantity"], max(week, 1)))
    return tuple(found)


def seasons(tables: Tables, products: Mapping[str, int], settings: Settings) -> tuple[Season, ...]:
    """Give the rows of Seasons that lie within the plan."""
    rows = ((week_of(row.values["Week"], settings), row.values) for row in tables["Seasons"])
    return tuple(
        Season(week, values["Index"], products.get(values.get("Product", "")), values.get("Category"))
        for week, values in rows
        if 1 <= week <= settings.weeks
    )

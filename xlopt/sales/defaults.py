"""The cautious values that a plan from sales gives the cells of Products which the buyer left blank."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from xlopt.demand.facts import CHEAPEST_IN_CENTS, ProductFacts
from xlopt.problem.problem import Problem, round_down, round_up
from xlopt.problem.run_down import RUN_DOWN
from xlopt.problem.settings import Settings
from xlopt.sales.planning.endings import CENT
from xlopt.sales.planning.no_harm import BOUNDS, doing_no_harm
from xlopt.tables.findings import Findings, Place
from xlopt.tables.text import listed
from xlopt.workbook.read.build import settings_of
from xlopt.workbook.read.ranges.prices import PRODUCT
from xlopt.workbook.read.rows import Row, Tables

_USUAL_CHANGE = 0.1  # on real histories, wider limits promised gains that nobody would believe


def default_cells(facts: ProductFacts, given: Mapping[str, Any], settings: Settings) -> dict[str, Any]:
    """Give a value to each of a product's cells that is not `given`, where it has one."""
    today = given.get("Current price", facts.price_today)
    lowest, highest = _limits(facts, today, settings)
    is_held = facts.in_doubt or given.get("Carry") == RUN_DOWN
    if (is_held and not given.keys() & BOUNDS) or _is_held_by_the_grid(facts, given, settings):
        lowest = highest = today
    cells = {
        "Min price": min(lowest, given.get("Max price", math.inf)),
        "Max price": max(highest, given.get("Min price", 0.0)),
        "Forecast error": facts.forecast_error,
    }
    if facts.category:
        cells["Category"] = facts.category
    if facts.price_family and not given.keys() & (BOUNDS | {"Current price"}) and lowest < highest:
        cells["Price family"] = facts.price_family
    if facts.on_sale or facts.has_own_forecast:
        cells["Current price"] = today
    if facts.has_own_forecast:
        cells["Carry"] = "Must" if facts.on_sale else RUN_DOWN
    elif not facts.on_sale and "Current price" not in given:
        cells["Carry"] = "Never"
    elif not facts.may_be_dropped:
        cells["Carry"] = "Must"
    return {column: value for column, value in cells.items() if column not in given}


def _limits(facts: ProductFacts, today: float, settings: Settings) -> tuple[float, float]:
    change = _USUAL_CHANGE if settings.max_price_change is None else settings.max_price_change
    lowest = max(today * (1 - change), facts.lowest) if facts.may_be_cut else today
    highest = min(today * (1 + change), facts.highest)
    step = CENT if lowest >= CHEAPEST_IN_CENTS else 0.0
    return min(round_up(lowest, step), today), max(round_down(highest, step), today)


def _is_held_by_the_grid(facts: ProductFacts, given: Mapping[str, Any], settings: Settings) -> bool:
    """Say whether its default limits hold no price of the grid. They must not be what drops it."""
    if settings.price_grid is None or facts.in_doubt or given.keys() & BOUNDS:
        return False
    step, ending = settings.price_grid
    lowest, highest = _limits(facts, given.get("Current price", facts.price_today), settings)
    return round_up(lowest - ending, step) > highest - ending + 1e-9


class SalesDefaults(NamedTuple):
    """The defaults that follow from what a history says of each product. Without any facts there are none."""

    facts: Sequence[ProductFacts]

    def filled_in(self, tables: Tables, findings: Findings) -> Tables:
        return _with_defaults(self.facts, tables, findings)

    def settled(self, problem: Problem, tables: Tables, findings: Findings) -> Problem:
        if not self.facts:
            return problem
        codes = {own.product: own.code for own in self.facts}
        products = (replace(own, code=own.code or codes.get(own.name, "")) for own in problem.products)
        return doing_no_harm(replace(problem, products=tuple(products)), self.facts, tables, findings)


def _with_defaults(facts: Sequence[ProductFacts], tables: Tables, findings: Findings) -> Tables:
    """Fill in the blank cells of Products, and work out afresh those that hold a default."""
    if not facts or not tables.keys() >= {"Products", "Offers", "ReservationPrices"}:
        return tables
    settings = settings_of(tables)
    listed_there = {row.values.get("Product") for row in tables["Products"]}
    known = {row.values.get(PRODUCT) for row in tables["ReservationPrices"]}
    by_name = {own.product: own for own in facts if own.product in known}
    rows = [*tables["Products"], *(Row({"Product": name}) for name in by_name if name not in listed_there)]
    offered = {row.values.get("Product") for row in tables["Offers"] if row.values.get("Max order") != 0}
    filled = []
    off_the_grid = []
    for row in rows:
        own = by_name.get(row.values.get("Product", ""))
        given = row.typed
        if own is None or "Competitor price" in given:
            filled.append(row.with_defaults({}))
            continue
        cells = default_cells(own, given, settings)
        if own.product not in offered and cells.get("Carry") == "Must":
            del cells["Carry"]
        elif own.product not in offered and cells.get("Carry") == RUN_DOWN:
            cells = {column: value for column, value in cells.items() if column != "Current price"} | {"Carry": "Never"}
        if _is_held_by_the_grid(own, given, settings):
            off_the_grid.append(f'"{own.product}"')
        filled.append(row.with_defaults(cells))
    if off_the_grid:
        message = f"No price within the limits fits Price step and Price ending for {listed(off_the_grid)}."
        findings.note(Place(), f"{message} So today's stays. To change it, give a Min price and a Max price.")
    return tables | {"Products": _within_max_products(filled, settings)}


def _within_max_products(rows: list[Row], settings: Settings) -> list[Row]:
    """The buyer's Max products overrules our Musts."""
    musts = sum(row.values.get("Carry") == "Must" for row in rows)
    if settings.max_products is None or musts <= settings.max_products:
        return rows
    return [_without_our_must(row) for row in rows]


def _without_our_must(row: Row) -> Row:
    is_ours = "Carry" in row.defaults and row.values["Carry"] == "Must"
    return row.with_value("Carry", None, row.place("Carry")) if is_ours else row

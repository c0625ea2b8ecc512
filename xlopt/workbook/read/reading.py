"""A source to linked rows, and those rows to a checked problem with its scenarios and notes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Protocol

from xlopt.errors import Fault
from xlopt.problem.problem import Problem
from xlopt.tables.findings import Findings, Place
from xlopt.tables.source import Source
from xlopt.tables.text import as_text, is_blank
from xlopt.workbook.ownership import built_on, our_sheets
from xlopt.workbook.placement import successor
from xlopt.workbook.read.build import build_problem
from xlopt.workbook.read.checks import check_problem, check_tables
from xlopt.workbook.read.common_units import check_one_currency, in_one_weight, without_foreign_thresholds
from xlopt.workbook.read.doubts import note_doubts
from xlopt.workbook.read.links import link, without_repeats
from xlopt.workbook.read.origins import Origins
from xlopt.workbook.read.quotes.cases import drop_the_buyers_own, in_units
from xlopt.workbook.read.quotes.exchange import in_our_currency
from xlopt.workbook.read.quotes.price_units import settle_price_units
from xlopt.workbook.read.ranges.every_range import GivenRanges, find_scope, read_ranges
from xlopt.workbook.read.ranges.records import type_settings
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.read.scenarios import edited_tables
from xlopt.workbook.read.sizes import check_span, note_span, sizes_cover, weeks_to_plan, why_span_cannot_change
from xlopt.workbook.read.sold import OtherNames
from xlopt.workbook.read.stock.notes import note_stock
from xlopt.workbook.read.stock.open_order_lines import OpenOrderLine
from xlopt.workbook.read.stock.scope import setting_of, settings_in_scope
from xlopt.workbook.read.stock.volumes import in_one_volume, without_idle_truck_volumes
from xlopt.workbook.schema import ON_ORDER


class Defaults(Protocol):
    """What fills in the blank cells that depend on other cells, for the plan and for each what-if."""

    def filled_in(self, tables: Tables, findings: Findings) -> Tables:
        """Give the rows with their defaults."""

    def settled(self, problem: Problem, tables: Tables, findings: Findings) -> Problem:
        """Give the problem with the defaults that depend on its costs and its rules."""


@dataclass(frozen=True)
class Reading:
    """The checked input. No row of cells is known beyond it."""

    problem: Problem
    scenarios: dict[str, Problem]
    notes: tuple[Fault, ...]
    open_orders: tuple[OpenOrderLine, ...]  # as they were listed, with those that the plan leaves out
    origins: Origins


def read_tables(
    source: Source,
    overrides: Mapping[str, object],
    sold: list[str] | None,
    other_names: Mapping[str, Iterable[str]],
    findings: Findings,
    files: GivenRanges,
) -> Tables:
    """The typed rows of every range. `overrides` take the place of settings, and `files` of whole ranges.

    `sold` are the products of the sales history, where the customers are yet to be estimated from one. Wherever
    the customers come from sales, `other_names` has each product, with its codes and other names.
    """
    given = [
        Row({"Setting": as_text(name)} | ({} if is_blank(value) else {"Value": (value, "")}))
        for name, value in overrides.items()
    ]
    scope = find_scope(source, given, not sold, files)._replace(from_sales=bool(other_names))
    tables = read_ranges(source, sold, OtherNames(other_names), scope, findings, files)
    replaced = [setting for row in given if (setting := setting_of(row))]
    kept = [row for row in tables.get("Settings", []) if setting_of(row) not in replaced]
    kept, given = (settings_in_scope(rows, scope, findings) for rows in (kept, given))
    newest = {row.values["Setting"]: row for row in type_settings(given, findings)}
    tables["Settings"] = type_settings(kept, findings) + list(newest.values())
    return tables


def link_rows(tables: Tables, findings: Findings) -> None:
    """Link the rows by their labels, and settle what their amounts are quoted for, in place."""
    link(tables, findings)
    settle_price_units(tables, findings)
    drop_the_buyers_own(tables, findings)


def checked(tables: Tables, defaults: Defaults, findings: Findings) -> Reading:
    """The problem and the scenarios of these rows. Raises InputError with every problem found so far."""
    tables = defaults.filled_in(in_units(tables, findings), findings)
    problem = _problem(tables, defaults, findings)
    scenarios = _scenarios(tables, defaults, findings) if problem else {}
    findings.raise_faults()
    assert problem is not None
    note_doubts(tables, findings)
    if problem.settings.weeks:
        note_stock(problem, tables, findings)
    findings.note_awaiting_weeks()
    findings.note_unused()
    note_span(problem, tables, findings)
    open_orders = tuple(map(OpenOrderLine.of_row, tables[ON_ORDER.name]))
    return Reading(problem, scenarios, tuple(dict.fromkeys(findings.notes)), open_orders, Origins(tables))


def note_sheets_built_on(source: Source, findings: Findings) -> None:
    """Note each result sheet that is kept as it is, since the buyer has built on it."""
    for sheet in built_on(source):
        new = successor(sheet, source.sheet_names, our_sheets(source))
        findings.note(
            Place(sheet),
            "This sheet holds a Table or pivot of yours, so it is kept, and its figures are out of date. "
            f'New results go to "{new}". Rename the old sheet to end this note.',
        )


def _problem(tables: Tables, defaults: Defaults, findings: Findings) -> Problem | None:
    tables = in_our_currency(tables, findings)
    tables = in_one_weight(without_repeats(tables, findings), findings)
    tables = in_one_volume(without_idle_truck_volumes(tables, findings), findings)
    if not weeks_to_plan(tables):
        tables = without_foreign_thresholds(tables, findings)
    check_one_currency(tables, findings)
    check_tables(tables, findings)
    check_span(tables, findings)
    if findings.faults:
        return None
    problem = defaults.settled(build_problem(tables), tables, findings)
    check_problem(problem, tables, findings)
    return None if findings.faults else problem


def _scenarios(base: Tables, defaults: Defaults, findings: Findings) -> dict[str, Problem]:
    found = {}
    for name, tables in edited_tables(base, findings):
        own = Findings()
        if problem := _problem(defaults.filled_in(in_units(tables, own), own), defaults, own):
            found[name] = problem
        first = next(row for row in base["Scenarios"] if row.values["Scenario"] == name).place("Scenario")
        if why := why_span_cannot_change(base, tables):
            own.fault(first, why)
        elif weeks_to_plan(tables) != weeks_to_plan(base) and not sizes_cover(tables):
            message = f'Without Sizes cover, "{name}" has the same customers in all, over its own Weeks to plan.'
            findings.note(first, message)
        for fault in own.faults:
            place = Place(fault.sheet, fault.cell, fault.label) if fault.cell else first
            findings.fault(place, f'In the scenario "{name}" ({first}): {fault.message}')
    return found

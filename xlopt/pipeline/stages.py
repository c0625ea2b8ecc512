"""The stages from a source of cells to a decision: read, estimate, check, and search. None runs the next."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from xlopt.analysis.decision import Progress, RulesConflict, decide
from xlopt.analysis.outcome import Decision
from xlopt.errors import Fault, InputError
from xlopt.problem.category import Category, EstimateDoubts
from xlopt.problem.numbers import ExtremeError
from xlopt.report.conflict import explain
from xlopt.report.from_sales.verdict import basis_of
from xlopt.report.plan_notes import plan_notes
from xlopt.sales.basis import Basis
from xlopt.sales.defaults import SalesDefaults, is_our_must, without_our_must
from xlopt.sales.facts import ProductFacts
from xlopt.sales.kept_fit import kept_fit
from xlopt.sales.read.locating import history_to_read
from xlopt.sales.record import Record, mark_defaults, note_seasons_that_end, read_record
from xlopt.workbook.read.build import settings_of
from xlopt.workbook.read.cells.text import listed
from xlopt.workbook.read.extremes import extreme_fault
from xlopt.workbook.read.findings import Findings
from xlopt.workbook.read.ranges.locate import check_version
from xlopt.workbook.read.reading import Reading, checked, read_tables
from xlopt.workbook.read.rows import Tables
from xlopt.workbook.read.sizes import SIZES_COVER, set_setting, setting_row
from xlopt.workbook.source import Area, Source

if TYPE_CHECKING:
    from xlopt.sales.estimation.estimate import SalesFit
    from xlopt.sales.history import Sales


@dataclass(frozen=True)
class Prepared(Reading):
    """Checked input that is ready for the search. It has a `basis` where its customers come from sales."""

    basis: Basis | None


@dataclass(frozen=True)
class _History:
    """A workbook's own sales history, and the sheet that it is on."""

    sheet: str
    sales: "Sales"


def prepare(
    source: Source,
    overrides: Mapping[str, object] | None = None,
    tell: Callable[[str], None] = lambda stage: None,
    earlier: Basis | None = None,
    columns: Mapping[str, str] | None = None,
) -> Prepared:
    """Read a source, estimate its customers if it needs that, and check it. Raises InputError with every problem.

    `overrides` take the place of its settings. With the basis of an `earlier` run on it, nothing is fitted again.
    `columns` say which header of its sales history has which role.
    """
    check_version(source)
    findings = Findings()
    area = history_to_read(source, findings)
    history = _read_history(source, area, columns, findings) if area else None
    record = None if history else read_record(source)
    sold = history.sales.products if history else None
    other_names = history.sales.other_names if history else record.other_names if record else {}
    tables = read_tables(source, overrides or {}, sold, other_names, findings)
    basis: Basis | None
    if history:
        findings.raise_problems()  # before the long work
        basis = _estimate_into(tables, history, earlier.fit if earlier else None, findings, tell)
    else:
        basis = _kept_basis(source, record, tables, findings)
    facts = basis.facts if basis else ()
    reading = checked(source, tables, SalesDefaults(facts), findings)
    return Prepared(_with_doubts(reading.category, facts), reading.scenarios, reading.notes, reading.tables, basis)


def _with_doubts(category: Category, facts: tuple[ProductFacts, ...]) -> Category:
    if not facts or category.spreads is None:
        return category
    by_name = {own.product: own for own in facts}
    found = [by_name.get(product.name) for product in category.products]
    shared_errors = np.array([own.shared_error if own else 0.0 for own in found])
    elasticity_errors = np.array([own.elasticity_error if own else 0.0 for own in found])
    return replace(category, doubts=EstimateDoubts(shared_errors, elasticity_errors))


def _read_history(source: Source, area: Area, columns: Mapping[str, str] | None, findings: Findings) -> _History:
    from xlopt.sales.read.grids import from_grid  # these load pandas
    from xlopt.sales.read.reading import read_sales

    return _History(area.sheet, read_sales(from_grid(source.grid(area.sheet), area, columns), findings, columns))


def _estimate_into(
    tables: Tables, history: _History, earlier: "SalesFit | None", findings: Findings, tell: Callable[[str], None]
) -> Basis:
    from xlopt.sales.as_rows import fill_in, match_vat, note_unused_settings  # these load SciPy
    from xlopt.sales.by_weeks import time_ahead
    from xlopt.sales.estimation.estimate import estimate
    from xlopt.sales.notes import note_what_is_gone, suggest_families

    ahead = time_ahead(history.sales.periods, tables, findings)
    fit = replace(earlier, ahead=ahead) if earlier else estimate(history.sales, ahead, tell)
    note_unused_settings(tables, findings)
    note_what_is_gone(fit, history.sheet, findings)
    in_families = {row.values["Product"] for row in tables["Products"] if "Price family" in row.values}
    suggest_families(fit, in_families, history.sheet, findings)
    match_vat(fit, tables, findings)
    fill_in(fit, tables)
    return basis_of(fit)


def _kept_basis(source: Source, record: Record | None, tables: Tables, findings: Findings) -> Basis | None:
    kept = kept_fit(source)
    if kept and kept.span and not setting_row(tables, SIZES_COVER).filled("Value"):
        set_setting(tables, SIZES_COVER, kept.span)
    if record is None:
        return kept.basis if kept else None
    mark_defaults(record, tables)
    settings = settings_of(tables)
    note_seasons_that_end(tables.get("Seasons", []), settings.plan_starts, settings.weeks, findings)
    return (kept.basis if kept else Basis("", several_stores=False))._replace(facts=record.facts)


def work_out(reading: Prepared, progress: Progress | None = None, cores: int | None = None) -> Decision:
    """Search for the best plan, price it, and run its analyses. Raises NoPlanError where the rules conflict."""
    try:
        decision = decide(reading.category, reading.scenarios, progress, cores)
    except RulesConflict as conflict:
        if not any(map(is_our_must, reading.tables["Products"])):
            raise explain(conflict, reading) from None
        return _without_our_musts(reading, progress, cores)
    except ExtremeError as error:
        raise InputError([extreme_fault(error.extreme, reading.tables)]) from None
    decision.notes = plan_notes(decision, reading)
    decision.from_sales = reading.basis
    return decision


def _without_our_musts(reading: Prepared, progress: Progress | None, cores: int | None) -> Decision:
    """Plan again, since the buyer's own rules overrule the Musts that are only our caution."""
    rows = reading.tables["Products"]
    ours = {row.values["Product"] for row in rows if is_our_must(row)}

    def freed(category: Category) -> Category:
        products = (replace(each, carry=None) if each.name in ours else each for each in category.products)
        return replace(category, products=tuple(products))

    tables = reading.tables | {"Products": list(map(without_our_must, rows))}
    scenarios = {name: freed(scenario) for name, scenario in reading.scenarios.items()}
    again = replace(reading, category=freed(reading.category), scenarios=scenarios, tables=tables)
    decision = work_out(again, progress, cores)
    names = listed(f'"{name}"' for name in sorted(ours))
    decision.notes.append(Fault(f"Your rules do not allow all of these to stay, so the plan may drop them: {names}."))
    return decision

"""The stages from a source of cells to a decision: read, estimate, check, and search. None runs the next."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlopt.analysis.decision import Progress, RulesConflict, decide
from xlopt.analysis.outcome import Decision
from xlopt.demand.facts import ProductFacts
from xlopt.errors import Fault, InputError
from xlopt.exports.given import MadeFrom
from xlopt.inputs.given import Inputs, fill_in_from_exports, note_stale_input
from xlopt.inputs.history import estimate_into, read_history, sort_into_categories
from xlopt.problem.numbers import ExtremeError
from xlopt.problem.problem import EstimateDoubts, Problem
from xlopt.report.conflict import explain
from xlopt.report.plan_notes import plan_notes
from xlopt.sales.basis import Basis
from xlopt.sales.defaults import SalesDefaults, is_our_must, without_our_must
from xlopt.sales.kept_fit import kept_fit
from xlopt.sales.record import Record, mark_defaults, note_seasons_that_end, read_record
from xlopt.tables.findings import Findings
from xlopt.tables.source import Source
from xlopt.tables.text import listed
from xlopt.workbook.read.build import settings_of
from xlopt.workbook.read.extremes import extreme_fault
from xlopt.workbook.read.ranges.locate import check_version
from xlopt.workbook.read.reading import Reading, checked, link_rows, read_tables
from xlopt.workbook.read.rows import Tables
from xlopt.workbook.read.sizes import SIZES_COVER, set_setting, setting_row
from xlopt.workbook.schema import CODE


@dataclass(frozen=True)
class Prepared(Reading):
    """Checked input that is ready for the search. It has a `basis` where its customers come from sales."""

    basis: Basis | None
    made_from: tuple[MadeFrom, ...] = ()


def prepare(
    source: Source,
    overrides: Mapping[str, object] | None = None,
    tell: Callable[[str], None] = lambda stage: None,
    earlier: Basis | None = None,
    inputs: Inputs | None = None,
) -> Prepared:
    """Read a source, estimate its customers if it needs that, and check it. Raises InputError with every problem.

    `overrides` take the place of its settings. With the basis of an `earlier` run on it, nothing is fitted again.
    """
    check_version(source)
    inputs = inputs or Inputs()
    findings = Findings()
    history = read_history(source, inputs, findings, tell)
    record = history.replaces if history else None if inputs.file("ReservationPrices") else read_record(source)
    other_names = record.other_names if record else history.sales.other_names if history else {}
    sold = history.sales.products if history else None
    tables = read_tables(source, overrides or {}, sold, other_names, findings, inputs.ranges(findings))
    groups = sort_into_categories(history, tables, findings) if history else []
    fill_in_from_exports(inputs, source, tables, other_names, history.sales.stores if history else [], findings)
    if record:  # the estimate wrote that column itself
        findings.unused = [own for own in findings.unused if own[1] != f'"{CODE.name}"']
    link_rows(tables, findings)
    basis: Basis | None
    if history:
        findings.raise_faults()  # before the long work
        basis = estimate_into(tables, history, groups, earlier.fit if earlier else None, inputs, findings, tell)
    else:
        basis = None if inputs.file("ReservationPrices") else _kept_basis(source, record, tables, findings)
    facts = basis.facts if basis else ()
    note_stale_input(inputs, tables, basis, findings)
    tell("Checking the input")
    reading = checked(source, tables, SalesDefaults(facts), findings)
    made_from = inputs.made_from(has_read_sales=history is not None)
    problem = _with_doubts(reading.problem, facts)
    return Prepared(problem, reading.scenarios, reading.notes, reading.tables, basis, made_from)


def _with_doubts(problem: Problem, facts: tuple[ProductFacts, ...]) -> Problem:
    if not facts or problem.spreads is None:
        return problem
    by_name = {own.product: own for own in facts}
    found = [by_name.get(product.name) for product in problem.products]
    shared_errors = np.array([own.shared_error if own else 0.0 for own in found])
    elasticity_errors = np.array([own.elasticity_error if own else 0.0 for own in found])
    return replace(problem, doubts=EstimateDoubts(shared_errors, elasticity_errors))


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
        decision = decide(reading.problem, reading.scenarios, progress, cores)
    except RulesConflict as conflict:
        if not any(map(is_our_must, reading.tables["Products"])):
            raise explain(conflict, reading) from None
        return _without_our_musts(reading, progress, cores)
    except ExtremeError as error:
        raise InputError([extreme_fault(error.extreme, reading.tables)]) from None
    decision.notes = plan_notes(decision, reading)
    decision.from_sales = reading.basis
    decision.made_from = reading.made_from
    return decision


def _without_our_musts(reading: Prepared, progress: Progress | None, cores: int | None) -> Decision:
    """Plan again, since the buyer's own rules overrule the Musts that are only our caution."""
    rows = reading.tables["Products"]
    ours = {row.values["Product"] for row in rows if is_our_must(row)}

    def freed(problem: Problem) -> Problem:
        products = (replace(each, carry=None) if each.name in ours else each for each in problem.products)
        return replace(problem, products=tuple(products))

    tables = reading.tables | {"Products": list(map(without_our_must, rows))}
    scenarios = {name: freed(scenario) for name, scenario in reading.scenarios.items()}
    again = replace(reading, problem=freed(reading.problem), scenarios=scenarios, tables=tables)
    decision = work_out(again, progress, cores)
    names = listed(f'"{name}"' for name in sorted(ours))
    decision.notes.append(Fault(f"Your rules do not allow all of these to stay, so the plan may drop them: {names}."))
    return decision

"""The stages from a source of cells to a decision: read, estimate, check, and search. None runs the next."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from xlopt.analysis.decision import Progress, RulesConflict, decide
from xlopt.analysis.outcome import Decision
from xlopt.errors import InputError
from xlopt.problem.numbers import ExtremeError
from xlopt.report.conflict import explain
from xlopt.report.fit_words import basis_of
from xlopt.report.plan_notes import plan_notes
from xlopt.sales.basis import Basis
from xlopt.sales.kept_fit import kept_fit
from xlopt.sales.read.locating import history_to_read
from xlopt.workbook.read.extremes import extreme_fault
from xlopt.workbook.read.findings import Findings
from xlopt.workbook.read.ranges.locate import check_version
from xlopt.workbook.read.reading import Reading, checked, read_tables
from xlopt.workbook.read.rows import Tables
from xlopt.workbook.read.sizes import SIZES_COVER, periods_to_plan, set_setting, setting_row, weeks_to_plan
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
) -> Prepared:
    """Read a source, estimate its customers if it needs that, and check it. Raises InputError with every problem.

    `overrides` take the place of its settings. With the basis of an `earlier` run on it, nothing is fitted again.
    """
    check_version(source)
    findings = Findings()
    area = history_to_read(source, findings)
    history = _read_history(source, area, findings) if area else None
    tables = read_tables(source, overrides or {}, history.sales.products if history else None, findings)
    basis: Basis | None
    if history:
        findings.raise_problems()  # before the long work
        basis = _estimate_into(tables, history, earlier.fit if earlier else None, findings, tell)
    else:
        basis = _kept_basis(source, tables)
    reading = checked(source, tables, findings)
    return Prepared(reading.category, reading.scenarios, reading.notes, reading.tables, basis)


def _read_history(source: Source, area: Area, findings: Findings) -> _History:
    from xlopt.sales.read.raw import from_grid  # these load pandas
    from xlopt.sales.read.reading import read_sales

    return _History(area.sheet, read_sales(from_grid(source.grid(area.sheet), area), findings))


def _estimate_into(
    tables: Tables, history: _History, earlier: "SalesFit | None", findings: Findings, tell: Callable[[str], None]
) -> Basis:
    from xlopt.sales.as_rows import fill_in, note_unused_settings  # these load SciPy
    from xlopt.sales.by_weeks import periods_in_plan, start_after_history
    from xlopt.sales.estimation.estimate import estimate
    from xlopt.sales.notes import note_what_is_gone

    periods = periods_to_plan(tables) or 1
    if weeks := weeks_to_plan(tables):
        periods = periods_in_plan(history.sales.periods, tables, findings)
        start_after_history(history.sales.periods, tables, findings)
    fit = replace(earlier or estimate(history.sales, periods, tell), periods_to_plan=periods, weeks_to_plan=weeks)
    note_unused_settings(tables, findings)
    note_what_is_gone(fit, history.sheet, findings)
    fill_in(fit, tables)
    return basis_of(fit)


def _kept_basis(source: Source, tables: Tables) -> Basis | None:
    kept = kept_fit(source)
    if kept is None:
        return None
    if kept.span and not setting_row(tables, SIZES_COVER).filled("Value"):
        set_setting(tables, SIZES_COVER, kept.span)
    return kept.basis


def work_out(reading: Prepared, progress: Progress | None = None, cores: int | None = None) -> Decision:
    """Search for the best plan, price it, and run its analyses. Raises NoPlanError where the rules conflict."""
    try:
        decision = decide(reading.category, reading.scenarios, progress, cores)
    except RulesConflict as conflict:
        raise explain(conflict, reading) from None
    except ExtremeError as error:
        raise InputError([extreme_fault(error.extreme, reading.tables)]) from None
    decision.notes = plan_notes(decision, reading)
    decision.from_sales = reading.basis
    return decision

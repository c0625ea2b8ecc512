"""The stages from a source of cells to a decision."""


from xlopt.analysis.decision import Progress, RulesConflict, decide
from xlopt.analysis.outcome import Decision, FromSales
from xlopt.errors import InputError
from xlopt.problem.numbers import ExtremeError
from xlopt.report.conflict import explain
from xlopt.report.fit_words import basis_of
from xlopt.report.plan_notes import plan_notes
from xlopt.workbook.read.extremes import extreme_fault
from xlopt.workbook.read.reading import Reading


def work_out(reading: Reading, progress: Progress | None = None, cores: int | None = None) -> Decision:
    try:
        decision = decide(reading.category, reading.scenarios, progress, cores)
    except RulesConflict as conflict:
        raise explain(conflict, reading) from None
    except ExtremeError as error:
        raise InputError([extreme_fault(error.extreme, reading.tables)]) from None
    decision.notes = plan_notes(decision, reading)
    if basis := basis_of(reading.estimate) if reading.estimate else reading.basis:
        decision.from_sales = FromSales(*basis, reading.estimate)
    return decision

"""The work on one upload, in a worker process."""

import io
import threading
import time
import zipfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from xlopt.analysis.outcome import Decision
from xlopt.batch.watch import Line
from xlopt.batch.work import Done, Zipped
from xlopt.errors import Fault, InputError, XloptError, as_xlopt_error
from xlopt.exports.given import GivenFile
from xlopt.inputs.given import Inputs
from xlopt.optimize.solvers.choose import has_own_licence
from xlopt.pipeline.book import Book
from xlopt.pipeline.stages import Prepared, work_out
from xlopt.problem.problem import Problem
from xlopt.report.as_json import as_json, notes_as_json
from xlopt.report.sheets.results import result_sheets
from xlopt.report.to_send.order_files import order_files
from xlopt.report.words import progress
from xlopt.web.markup import as_html
from xlopt.web.upload import Upload
from xlopt.workbook.file.graft import graft
from xlopt.workbook.schema import WEEKS_TO_PLAN

_GRACE = 30.0  # seconds by which a living search may overrun its limit, in one long step
_WRITING = 180.0  # seconds. A survey of a million cells takes about one.
_FIRST_PLAN = 3.0  # seconds that a stop waits for a plan worth keeping
_SET_UP = 0.05  # seconds. Today's plan is reported while the search is still setting up, where a stop would lose it.
_NO_LICENCE = "this server has no Gurobi licence of its own"


def work_on(
    upload: Upload, data: bytes, others: tuple[GivenFile, ...], time_limit: float, cores: int, line: Line
) -> Done:
    """Estimate or solve an upload, and report on `line` meanwhile. An error is returned, and never raised."""
    inputs = Inputs(others, upload.columns)
    try:
        if upload.is_sales:
            return _estimate(upload, data, line)
        return _with_headers(_solve(upload, data, inputs, time_limit, cores, line), inputs)
    except KeyboardInterrupt:
        return Done.failed(XloptError("Stopped before there was anything to show."))
    except InputError as error:
        return _with_headers(Done.failed(error), inputs)
    except Exception as error:
        return Done.failed(as_xlopt_error(error))


def _with_headers(done: Done, inputs: Inputs) -> Done:
    """Sales that were read have their headers in the result, and are not read again."""
    if not inputs.files:
        return done
    from xlopt.web.headers import headers_of_exports  # it loads pandas

    return replace(done, headers=headers_of_exports(inputs, with_sales=bool(done.exit_status)))


def _estimate(upload: Upload, data: bytes, line: Line) -> Done:
    from xlopt.forms.estimated import estimate_sheets, estimated_workbook
    from xlopt.pipeline.estimating import estimate_from
    from xlopt.report.fit_words import fit_as_json
    from xlopt.report.from_sales.verdict import basis_of
    from xlopt.sales.read.files import raw_of_file
    from xlopt.tables.findings import Findings
    from xlopt.web.headers import sales_headers

    line.tell("Reading the sales")
    with line.stoppable() as begin:
        begin()
        findings = Findings()
        raw = raw_of_file(Path(upload.name), data, findings, upload.columns)
        try:
            found, notes = estimate_from(raw, upload.ahead, findings, line.tell, upload.columns)
        except InputError as error:  # with the headers, the page can offer a choice of columns
            failed = Done.failed(error)
            return replace(failed, result=failed.result | {"headers": sales_headers(raw)})
    result = {"status": "estimated", "fit": fit_as_json(basis_of(found), found.span), "notes": notes_as_json(notes)}
    return Done(0, result, estimated_workbook(found, notes, with_buttons=False), as_html(estimate_sheets(found, notes)))


def _solve(upload: Upload, data: bytes, inputs: Inputs, time_limit: float, cores: int, line: Line) -> Done:
    line.tell("Reading the workbook")
    book = Book(Path(upload.name), data)
    overrides = {WEEKS_TO_PLAN.name: upload.ahead.weeks} if upload.ahead.weeks else {}
    given = book.read(overrides, line.tell, inputs)
    reading = _on_this_server(given, time_limit)
    line.allow(reading.problem.settings.time_limit + _GRACE)
    with line.stoppable() as begin:
        decision = _decided(reading, cores, line, begin)
    if reading.problem.settings.solver != given.problem.settings.solver:
        decision.solution = replace(decision.solution, solver_reason=_NO_LICENCE)
    line.allow(_WRITING)
    line.tell("Writing the results")
    sheets = result_sheets(decision, reading.notes)
    solved = graft(book.source(), sheets)
    return Done(0, as_json(decision, reading.notes), solved, as_html(sheets), _zipped_orders(decision, reading))


def _zipped_orders(decision: Decision, reading: Prepared) -> Zipped:
    files = order_files(decision, reading.open_orders)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in files.named().items():
            archive.writestr(name, contents)
    return Zipped(data.getvalue(), files.in_words())


def _decided(reading: Prepared, cores: int, line: Line, let_stop: Callable[[], None]) -> Decision:
    """A stop that comes early is held back for a moment, so that it has a plan to keep."""
    has_plan = threading.Event()

    def tell(stage: str, profit: float | None, bound: float | None) -> None:
        line.tell(progress(stage, profit, bound))
        if profit is not None and profit > 0:
            has_plan.set()

    def wait_for_a_plan() -> None:
        has_plan.wait(_FIRST_PLAN)
        time.sleep(_SET_UP)
        let_stop()

    threading.Thread(target=wait_for_a_plan, daemon=True).start()
    line.tell("Looking for a first plan")
    return work_out(reading, tell, cores)


def _on_this_server(reading: Prepared, time_limit: float) -> Prepared:
    """With no more than the server's time limit, and with HiGHS for auto unless Gurobi has a licence of its own."""
    asks_for_auto = any(each.settings.solver == "auto" for each in (reading.problem, *reading.scenarios.values()))
    automatic = "auto" if asks_for_auto and has_own_licence() else "highs"
    notes = reading.notes

    def held(problem: Problem) -> Problem:
        settings = problem.settings
        solver = automatic if settings.solver == "auto" else settings.solver
        return problem.with_settings(solver=solver, time_limit=min(settings.time_limit, time_limit))

    if (asked := reading.problem.settings.time_limit) > time_limit:
        message = (
            f"Time limit was lowered from {asked:,.12g} to {time_limit:g} seconds, the most that this server allows."
        )
        notes += (Fault(message, *reading.origins.of_setting("time_limit").place),)
    scenarios = {name: held(scenario) for name, scenario in reading.scenarios.items()}
    return replace(reading, problem=held(reading.problem), scenarios=scenarios, notes=notes)

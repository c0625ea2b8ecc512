"""A function for each command. Each returns its exit status."""

import importlib
import json
import os
import textwrap
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from xlopt.cli.output import Ticker, print_notes, report_error
from xlopt.errors import InputError, XloptError
from xlopt.forms.templates import fresh_path, new_workbook

_MOST_INDENTED = 200  # products. More give megabytes of JSON, which nobody reads and which are slow to indent.


def _overrides(options: Namespace) -> dict[str, Any]:
    flags = [("Solver", options.solver), ("Time limit", options.time_limit)]
    found: dict[str, Any] = {}
    for name, value in [*options.set, *(flag for flag in flags if flag[1] is not None)]:
        with suppress(ValueError):
            value = float(value)  # on a command line, a point is always the decimal mark
        found.pop(name, None)
        found[name] = value
    return found


def solve(options: Namespace) -> int:
    """Solve a workbook, and write it with its results."""
    from xlopt.batch.fitting import SideBySide
    from xlopt.exports.given import load_given
    from xlopt.inputs.given import Inputs
    from xlopt.pipeline.book import Book, solved_name
    from xlopt.pipeline.order_folder import OrderFolder
    from xlopt.pipeline.stages import work_out
    from xlopt.report.as_json import as_json
    from xlopt.report.as_text import as_text

    book = Book.load(options.book)
    inputs = Inputs(load_given(options.given), dict(options.column), SideBySide(options.jobs, options.scheduler))
    folder = OrderFolder(options.orders) if options.orders else None
    with Ticker(can_stop=False) as ticker:
        reading = book.read(_overrides(options), ticker.say, inputs)
    target = book.path if options.in_place else options.output or solved_name(book.path)
    book.check_target(target)
    for name, path in options.given:
        if not options.in_place and target.exists() and target.samefile(path):
            raise InputError(
                f"{target} is the file for {name}, and the results would replace it. Name another with -o."
            )
    reading = replace(reading, notes=(*folder.warnings(reading), *reading.notes)) if folder else reading
    print_notes(reading.notes)
    with Ticker() as ticker:
        decision = work_out(reading, ticker.update)
    print_notes(decision.notes)
    with Ticker(can_stop=False) as ticker:
        ticker.say("Writing the results")
        book.save(target, decision, reading)
        written = folder.write(decision, reading) if folder else None
    print_notes(written.notes if written else ())
    if options.json:
        found = as_json(decision, reading.notes) | {"output": str(target)}
        found |= {"order_files": list(map(str, written.paths))} if written else {}
        is_small = len(decision.problem.products) <= _MOST_INDENTED
        print(json.dumps(found, indent=2 if is_small else None, allow_nan=False))
    else:
        print(f"{as_text(decision)}\n\nThe results are in {target}, from its Summary sheet on.")
        if written:
            print(f"{options.orders} has {written.contents}.")
    return 0


def estimate(options: Namespace) -> int:
    """Make a workbook from a sales history."""
    from xlopt.batch.fitting import SideBySide
    from xlopt.demand.ahead import Ahead
    from xlopt.forms.estimated import estimated_workbook
    from xlopt.pipeline.estimating import estimate_from
    from xlopt.report.fit_words import fit_as_text
    from xlopt.sales.read.files import raw_of_file
    from xlopt.tables.findings import Findings
    from xlopt.workbook.file.package import read_file
    from xlopt.workbook.file.saving import check_writable, write_whole

    sales = options.book
    findings = Findings()
    data = read_file(sales)
    target = fresh_path(options.output or sales.parent, f"{sales.stem}-plan")
    check_writable(target)
    with Ticker(can_stop=False) as ticker:
        ticker.say("Reading the sales")
        ahead = Ahead(options.periods, options.weeks)
        columns = dict(options.column)
        raw = raw_of_file(sales, data, findings, columns)
        found, notes = estimate_from(
            raw, ahead, findings, ticker.say, columns, SideBySide(options.jobs, options.scheduler)
        )
        ticker.say("Writing the workbook")
        write_whole(target, estimated_workbook(found, notes, with_buttons=target.suffix.lower() == ".xlsm"))
    print_notes(notes)
    stock = ", your Stock into Products, each Lead time into Suppliers" if options.weeks else ""
    costs = "Check the costs in its Offers sheet, which are from your sales, and type any others"
    costs = costs if found.export.costs else "Type your costs into its Offers sheet"
    vat = ", and VAT into Settings if the prices include it" if found.export.vat is None else ""
    to_do = f"{costs}{stock}{vat}."
    print(f"{fit_as_text(found)}\n\nMade {target}.")
    print(f"{textwrap.fill(to_do, 100)}\nThen run: xlopt solve {_quoted(target)}")
    if options.weeks:
        print("To plan from this week's exports, add: --with SalesHistory=SALES.csv --with Stock=STOCK.csv")
        print("To get the orders as files, add: --orders orders")
        print("From the second week on, so that nothing is ordered twice, add: --with OnOrder=orders/on-order.csv")
    return 0


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


def check(options: Namespace) -> int:
    """Read each workbook, and say whether it is ready to solve."""
    from xlopt.pipeline.book import Book
    from xlopt.report.words import contents

    status = 0
    for path in options.books:
        try:
            reading = Book.load(path).read()
        except InputError as error:
            report_error(error, path)
            status = error.exit_status
        else:
            print_notes(reading.notes)
            print(f"{path} is ready to solve: {contents(reading.problem)}.")
    return status


def new(options: Namespace) -> int:
    """Make a workbook from a template."""
    path = new_workbook(options.template, options.path)
    button = "press Optimize (after `xlopt setup`), or " if path.suffix.lower() == ".xlsm" else ""
    print(f"Made {path}. Replace its example with your own data, then {button}run: xlopt solve {_quoted(path)}")
    return 0


def batch(options: Namespace) -> int:
    """Solve many workbooks into a folder."""
    from xlopt.batch.run import run_batch

    return run_batch(options.inputs, options.output, _overrides(options), options.jobs, options.scheduler)


def serve(options: Namespace) -> int:
    """Run the server until it is stopped."""
    from xlopt.web.access import Access

    access = Access.of(options.host, options.allowed_host, os.environ.get("XLOPT_PASSWORD", ""))
    try:
        for package in ("python_multipart", "starlette", "uvicorn"):
            importlib.import_module(package)
    except ImportError:
        advice = 'In xlopt\'s folder, run: python -m pip install ".[web]"'
        raise InputError(f"xlopt serve needs the extra web, which is not installed. {advice}") from None
    from xlopt.web.server import run_server

    run_server(options.host, options.port, access, options.scheduler)
    return 0


def setup(options: Namespace) -> int:
    """Connect Excel's buttons to this Python and compile the search, or undo the connection."""
    from xlopt.excel.setup import Machine, connect, disconnect

    print("\n".join((disconnect if options.undo else connect)(Machine.this())))
    if not options.undo:
        _compile_the_search()
    return 0


def _compile_the_search() -> None:
    """Spare the first large plan with stock the wait. Excel is connected by now, whatever becomes of this."""
    print("Compiling the search for large plans with stock. This takes up to half a minute, once.", flush=True)
    try:
        from xlopt.optimize.annealing.scheduling import compile_annealing

        compile_annealing()
    except (ImportError, OSError) as error:
        raise XloptError(
            f"Excel is connected, but large plans with stock need numba, which does not load ({error}). "
            "Run: python -m pip install --upgrade numba"
        ) from error


def doctor(options: Namespace) -> int:
    """Say what is wrong with the connection to Excel."""
    from xlopt.excel.doctor import examine
    from xlopt.excel.setup import Machine

    results = examine(Machine.this())
    print("\n".join(map(str, results)))
    return int(any(result.level == "fault" for result in results))

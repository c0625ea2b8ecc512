"""The lines for workbooks: reading and writing, and a whole run of the command."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from bench import generators
from bench.measure import Row, alone
from bench.tables import as_tables
from xlopt.forms.templates import TEMPLATES, built_file
from xlopt.pipeline.book import Book
from xlopt.pipeline.stages import work_out
from xlopt.problem.problem import Problem

_RUNS = 5
_LOADED = "highspy, lxml.etree, numpy, openpyxl, xlsxwriter"  # by a solve on HiGHS
_DEPENDENCIES = f"{_LOADED}, gurobipy, pandas, tqdm, xlwings"


def _quickest(work: Callable[[], object]) -> float:
    def timed() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(timed() for _ in range(_RUNS))


def _write_input(path: Path, problem: Problem) -> None:
    with xlsxwriter.Workbook(path) as book:
        for name, rows in as_tables(problem).items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
            book.define_name(name, f"={name}!$A:${xl_col_to_name(max(40, len(rows[0]) - 1))}")


def _read_and_write(path: Path) -> tuple[float, float]:
    book = Book.load(path)
    reading = book.read({"Solver": "highs", "Time limit": 2})
    decision = work_out(reading)
    return _quickest(book.read), _quickest(lambda: book.save(path.with_stem("solved"), decision, reading))


def workbooks() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        runs = []
        for products in (200, 2000):
            _write_input(path := Path(folder) / f"{products}.xlsx", generators.discount(products, 40, 0))
            runs.append(alone(_read_and_write, path))
    (small, _), (large, peak) = runs
    for name, before, after in zip(("Reading", "Writing"), small, large):
        yield Row(f"{name}, 200 × 40 and 2,000 × 40", f"{before:.2f} s, {after:.2f} s")
    yield Row("Reading, solving and writing 2,000 × 40: peak memory", f"{peak:.0f} MB")


def _run(*arguments: object) -> float:
    return _quickest(lambda: subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True))


def large_survey() -> Iterator[Row]:
    problem = generators.survey(300, 3000, 0, noise=1.0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "survey.xlsx"
        _write_input(path, replace(problem, reservation_prices=problem.reservation_prices.round(2)))
        seconds = _run(
            "-m", "xlopt", "solve", path, "-o", path.with_stem("solved"), "--solver", "highs", "--time-limit", 5
        )
    yield Row("`xlopt solve` of a survey of 300 × 3,000, limit 5 s", f"{seconds:.1f} s")


def command() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        flags = "-o", Path(folder) / "solved.xlsx", "--solver", "highs"
        for name in TEMPLATES:
            seconds = _run("-m", "xlopt", "solve", built_file(f"{name}.xlsx"), *flags)
            yield Row(f"`xlopt solve` of the `{name}` template", f"{seconds:.2f} s")
    for which, modules in (("all dependencies", _DEPENDENCIES), ("those that a solve on HiGHS loads", _LOADED)):
        yield Row(f"Importing {which}", f"{_run('-c', f'import {modules}'):.2f} s")

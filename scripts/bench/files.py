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
from xlopt.pipeline import Book, work_out
from xlopt.problem.category import Category
from xlopt.templates import TEMPLATES, built_file

_RUNS = 5
_LOADED = "highspy, lxml.etree, numpy, openpyxl, xlsxwriter"  # by a solve on HiGHS
_DEPENDENCIES = f"{_LOADED}, gurobipy, pandas, tqdm, xlwings"


def _quickest(work: Callable[[], object]) -> float:
    def timed() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(timed() for _ in range(_RUNS))


def _write_input(path: Path, category: Category) -> None:
    with xlsxwriter.Workbook(path) as book:
        for name, rows in as_tables(category).items():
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
        measured = f"{before:.2f} s to {after:.2f} s ({after / before:.1f} ×)"
        yield Row(f"{name}, 200 × 40 to 2,000 × 40", measured)
    yield Row("Reading, solving and writing 2,000 × 40", f"{peak:.0f} MB")


def _run(*arguments: object) -> float:
    return _quickest(lambda: subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True))


def large_survey() -> Iterator[Row]:
    category = generators.survey(300, 3000, 0, noise=1.0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "survey.xlsx"
        _write_input(path, replace(category, reservation_prices=category.reservation_prices.round(2)))
        seconds = _run(
            "-m", "xlopt", "solve", path, "-o", path.with_stem("solved"), "--solver", "highs", "--time-limit", 5
        )
    yield Row("`xlopt solve` of a survey of 300 × 3,000, limit 5 s", f"{seconds:.1f} s")


def command() -> Iterator[Row]:
    every, loaded = _run("-c", f"import {_DEPENDENCIES}"), _run("-c", f"import {_LOADED}")
    with tempfile.TemporaryDirectory() as folder:
        flags = "-o", Path(folder) / "solved.xlsx", "--solver", "highs"
        times = [_run("-m", "xlopt", "solve", built_file(f"{name}.xlsx"), *flags) for name in list(TEMPLATES)[:3]]
    measured = (
        f"{', '.join(f'{t:.2f}' for t in times)} s; imports take {every:.2f} s, and those it loads {loaded:.2f} s"
    )
    yield Row("`xlopt solve` of each template", measured)

"""A buyer's computer, for tests: Excel with its open workbooks, and buttons that start a Python of their own."""

import json
import os
import shlex
import subprocess
import sys
from functools import cache
from pathlib import Path

from tests.support import books
from tests.support.excel.application import Application
from tests.support.excel.python import load_state, save_state
from tests.support.excel.sheets import VISIBLE
from xlopt.tables.source import address

_PRELUDE = "import xlwings.utils;xlwings.utils.prepare_sys_path('false;;;;;;');"
_AT_REST = {"ScreenUpdating": True, "EnableEvents": True, "DisplayAlerts": True, "PrintCommunication": True}
_AT_REST |= {"Calculation": -4105, "StatusBar": False}
_ROOT = Path(__file__).parents[3]
_PYTHON = [sys.executable, "-m", "tests.support.excel.python"]


@cache
def _warm_python(platform):
    """Loading the libraries takes most of a press. It ends with this process, when its input does."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([*_PYTHON, "--warm", platform], cwd=_ROOT, text=True, **pipes)


class Computer:
    """`excel` is a new object after each press, so look sheets up again. With `cold`, Python starts from nothing."""

    def __init__(self, platform, home):
        self.platform, self.home, self.excel, self.name = platform, home, Application(), None
        self.cold = False
        self.python, self._state = home / "python", home / "state"
        command = shlex.join([*_PYTHON, str(self._state)])
        self.python.write_text(f'#!/bin/sh\ncd {shlex.quote(str(_ROOT))}\nexec {command} "$@"\n')
        self.python.chmod(0o755)
        self.scratch = home / ("Library/Containers/com.microsoft.Excel/Data" if platform == "darwin" else "Temp")
        self.scratch.mkdir(parents=True)
        self.save()

    def save(self):
        save_state(self._state, self.platform, self.excel)

    def open(self, book, name="book.xlsx"):
        """It becomes the workbook whose buttons are pressed. Returns its file."""
        self.name = name
        return Path(self.excel.Workbooks.Open(books.save(book, self.home / name)).FullName)

    book = property(lambda self: self.excel.Workbooks(self.name))
    ended_a_process = property(lambda self: (self.home / "ended").exists())
    selection = property(lambda self: f"{self.excel.ActiveSheet.Name}!{self.excel.ActiveSheet.selection}")

    def sheet(self, name):
        return self.book.Sheets(name)

    def cells(self, name):
        return {address(*cell): value for cell, value in self.sheet(name).values.items()}

    def visible_sheets(self):
        return [sheet.Name for sheet in self.book.Worksheets if sheet.Visible == VISIBLE]

    def start(self, call, told=None, broken=""):
        """Python, with the command line of xlwings' VBA. `told` is the workbook's name as it arrives."""
        self.excel.alerts, self.excel.refusals, self.excel.calls, self.excel.statuses = [], [], 0, 0
        self.save()
        code = f"{_PRELUDE} import xlopt.button; xlopt.button.{call}"
        arguments = [f"--wb={told or self.name}", "--from_xl=1", "--app=Microsoft Excel"]
        arguments += [f"--hwnd={self.excel.Hwnd}"] * (self.platform == "win32")
        variables = {"HOME": str(self.home), "BROKEN_MODULES": broken}
        variables |= {"TMPDIR": str(self.scratch)} if self.platform == "win32" else {}
        run = self._run_cold if self.cold or broken else self._run_warm
        ran = run(["-B", "-c", code, *arguments], variables)
        self.excel = Application()
        load_state(self._state, self.excel)
        assert "Traceback" not in ran.stderr, ran.stderr
        assert self.excel.unknown_members == [] and not self.ended_a_process
        assert {name: getattr(self.excel, name) for name in _AT_REST} == _AT_REST
        assert not list(self.scratch.iterdir()) and not [b for b in self.excel.books if b.Name.startswith("xlopt-")]
        for book in self.excel.books:
            charts = [frame.Chart for sheet in book.Worksheets for frame in sheet.charts]
            assert all(read in book.sheets for chart in charts for read in chart.sheets_read()), (
                "a link to another file"
            )
        return ran

    def _run_cold(self, arguments, variables):
        return subprocess.run([self.python, *arguments], capture_output=True, text=True, env=os.environ | variables)

    def _run_warm(self, arguments, variables):
        warm, errors = _warm_python(self.platform), self.home / "errors"
        print(json.dumps([[str(self._state), *arguments], variables, str(errors)]), file=warm.stdin, flush=True)
        status = int(warm.stdout.readline())
        return subprocess.CompletedProcess(arguments, status, "", errors.read_text())

    def press(self, call="optimize()", told=None, refusals=False):
        """Returns the message boxes. xlopt passes over a refused change of looks, so a refusal fails here."""
        ran = self.start(call, told)
        assert (ran.returncode, ran.stderr) == (0, "")
        assert refusals or not [text for text in self.excel.refusals if "Subscript" not in text], self.excel.alerts
        return self.excel.alerts

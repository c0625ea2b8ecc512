"""What is wrong with the installation, and how to mend it."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from xlopt._version import __version__
from xlopt.errors import SolverError
from xlopt.excel.setup import NO_EXCEL, Machine
from xlopt.optimize.clock import Clock
from xlopt.optimize.model import Model
from xlopt.optimize.solvers.base import Request, Solver
from xlopt.optimize.solvers.choose import open_gurobi, open_highs
from xlopt.templates import ADD_IN, built_file

_SETUP = "Close Excel, and run: xlopt setup"
_LIBRARIES = ("highspy", "lxml", "numpy", "openpyxl", "pandas", "tqdm", "XlsxWriter", "xlwings")


class Finding(NamedTuple):
    level: str  # "ok", "note" or "fault"
    what: str
    mend: str = ""

    def __str__(self) -> str:
        return f"{self.level.upper() if self.level == 'fault' else self.level:6}{self.what}" + (
            self.mend and f"\n      {self.mend}"
        )


def examine(machine: Machine) -> list[Finding]:
    python = Finding("ok", f"xlopt {__version__} on Python {sys.version.split()[0]}, at {machine.python}")
    excel = [*_interpreter(machine), *_files(machine)] if machine.has_excel else [Finding("note", NO_EXCEL)]
    return [python, *_libraries(), _highs(), _gurobi(), *excel]


def _libraries() -> Iterator[Finding]:
    found = []
    for name in _LIBRARIES:
        try:
            found.append(f"{name} {metadata.version(name)}")
        except metadata.PackageNotFoundError:
            yield Finding("fault", f"The library {name} is missing.", "Reinstall xlopt.")
    yield Finding("ok", ", ".join(found))


def _try(solver: Solver) -> None:
    model = Model()
    model.add_columns(1, gain=1, upper=2.5, integer=True)
    if abs(solver.solve(model.matrix(), Request(), Clock.lasting(10)).objective - 2) > 1e-6:
        raise SolverError("it gives a wrong answer to a test")


def _highs() -> Finding:
    try:
        _try(open_highs(1))
    except SolverError as error:
        return Finding("fault", f"HiGHS does not work: {error}", "Run: python -m pip install --upgrade highspy")
    return Finding("ok", "HiGHS solves a test model.")


def _gurobi() -> Finding:
    try:
        with closing(open_gurobi(lambda _: True, 1)) as solver:
            _try(solver)
            limit = solver.size_limit
    except SolverError as error:
        mend = "To use Gurobi, run `python -m pip install --upgrade gurobipy`, or renew your own licence."
        return Finding("note", f"HiGHS will solve everything, because {error}.", mend)
    name = f"Gurobi {metadata.version('gurobipy')} solves a test model"
    if limit == float("inf"):
        return Finding("ok", f"{name}, on a licence with no size limit.")
    return Finding(
        "note",
        f"{name}, on its bundled licence: up to {limit:,} variables and rows, for non-production use, until it "
        "expires.",
        "For production use, set Solver to highs, or install a Gurobi licence of your own.",
    )


def _interpreter(machine: Machine) -> Iterator[Finding]:
    recorded = machine.settings().get(machine.interpreter_key)
    if not recorded:
        yield Finding("fault", "Excel is not connected to any Python.", _SETUP)
    elif not Path(recorded).is_file():
        yield Finding("fault", f"Excel is set to use {recorded}, which is no longer there.", _SETUP)
    elif (version := _xlopt_in(recorded)) != __version__:
        has = f"has xlopt {version}" if version else "cannot start xlopt and xlwings"
        yield Finding("fault", f"Excel is set to use {recorded}, which {has}.", _SETUP)
    else:
        yield Finding("ok", f"Excel uses {recorded}, which starts xlopt {version}.")


def _xlopt_in(python: str) -> str:
    command = [python, "-c", "import xlwings, xlopt.button; print(xlopt.__version__)"]
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=60, check=True).stdout.strip()
    except (OSError, subprocess.SubprocessError):
        return ""


def _files(machine: Machine) -> Iterator[Finding]:
    if not machine.add_in.exists():
        yield Finding("fault", "The add-in is not installed.", _SETUP)
    elif machine.add_in.read_bytes() != built_file(ADD_IN).read_bytes():
        yield Finding("fault", "The add-in is from another version of xlopt.", _SETUP)
    else:
        yield Finding("ok", f"The add-in is at {machine.add_in}.")
    for script in (script for script in machine.scripts if not script.exists()):
        yield Finding("fault", f"The script {script.name}, which Excel needs to start Python, is missing.", _SETUP)
    if machine.mac:
        mend = "If the button does nothing, allow it in System Settings > Privacy & Security > Automation."
        yield Finding("note", "macOS must let Python control Excel. That cannot be checked from here.", mend)
    else:
        mend = "If the button does nothing: right-click the file, choose Properties, and tick Unblock."
        yield Finding("note", "Windows blocks macros in files that came by mail or download.", mend)

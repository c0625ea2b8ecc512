"""What is wrong with the installation, and how to mend it."""

import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from xlopt._version import __version__
from xlopt.errors import SolverError
from xlopt.excel.pythons import conda_environment, conda_settings, without_activation
from xlopt.excel.setup import NO_EXCEL, Machine
from xlopt.optimize.solvers.base import Request, Solver
from xlopt.optimize.solvers.choose import open_gurobi, open_highs
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.solvers.model import Model

_SETUP = "Close Excel, and run: xlopt setup"
_LEAVE_CONDA = (
    "Excel cannot activate this conda environment. Install xlopt in one whose path has no spaces or brackets, or in "
    "a Python from python.org, and run xlopt setup there."
)
# It leaves by os._exit, since at exit xlwings may end other Excel processes. xlwings hides a back end that fails
# to load, so that is imported by name.
_PROBE = """\
import os, sys
try:
    import xlwings, xlopt.button, xlopt.excel.actions
    if sys.platform in ("win32", "darwin"):
        __import__("xlwings._xlwindows" if sys.platform == "win32" else "xlwings._xlmac")
    print(xlopt.__version__, flush=True)
finally:
    os._exit(0)
"""
_REQUIRED = re.compile(r"([\w-]+)>=([\d.]+)")  # an extra's libraries have a condition behind them
_OPTIONAL = "gurobipy"  # HiGHS takes over


class Finding(NamedTuple):
    """A finding is one thing that was checked, with how to mend it if it is wrong."""

    level: str  # "ok", "note" or "fault"
    what: str
    mend: str = ""

    def __str__(self) -> str:
        level = self.level.upper() if self.level == "fault" else self.level
        mend = f"\n      {self.mend}" if self.mend else ""
        return f"{level:6}{self.what}{mend}"


def examine(machine: Machine) -> list[Finding]:
    """Check the libraries, both solvers and the connection to Excel, and list what was found."""
    python = Finding("ok", f"xlopt {__version__} on Python {sys.version.split()[0]}, at {machine.python}")
    excel = [*_interpreter(machine), *_files(machine)] if machine.has_excel else [Finding("note", NO_EXCEL)]
    return [python, *_libraries(), _highs(), _gurobi(), *excel]


def _libraries() -> Iterator[Finding]:
    """Each library must be there, in a version that xlopt admits. Installing something else can put one back."""
    found = []
    for name, lowest in _lowest_versions().items():
        try:
            version = metadata.version(name)
        except metadata.PackageNotFoundError:
            if name != _OPTIONAL:
                yield Finding("fault", f"The library {name} is missing.", "Reinstall xlopt.")
            continue
        found.append(f"{name} {version}")
        if _numbers(version) < _numbers(lowest):
            mend = f"Run: python -m pip install --upgrade {name}"
            yield Finding("fault", f"The library {name} is at {version}, and xlopt needs {lowest} or later.", mend)
    if found:
        yield Finding("ok", ", ".join(found))


def _lowest_versions() -> dict[str, str]:
    """Read the lowest versions that xlopt was installed with. A copy that is not installed has no such record."""
    try:
        required = map(_REQUIRED.fullmatch, metadata.requires("xlopt") or [])
    except metadata.PackageNotFoundError:
        return {}
    return {found[1]: found[2] for found in required if found}


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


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
    settings = machine.settings()
    recorded = settings.get(machine.interpreter_key)
    if not recorded:
        yield Finding("fault", "Excel is not connected to any Python.", _SETUP)
        return
    if not Path(recorded).is_file():
        yield Finding("fault", f"Excel is set to use {recorded}, which is no longer there.", _SETUP)
        return
    activation = {} if machine.mac else conda_settings(recorded)
    if activation and not all(map(settings.get, activation)):
        yield Finding("fault", f"Excel would start {recorded} without activating its conda environment.", _SETUP)
        return
    bare_conda = not machine.mac and not activation and conda_environment(recorded)
    version = _xlopt_in(recorded, without_activation(recorded) if bare_conda else None)
    if version == __version__:
        yield Finding("ok", f"Excel uses {recorded}, which starts xlopt {version}.")
    else:
        has = f"has xlopt {version}" if version else "cannot start xlopt and xlwings"
        mend = _LEAVE_CONDA if bare_conda and not version else _SETUP
        yield Finding("fault", f"Excel is set to use {recorded}, which {has}.", mend)


def _xlopt_in(python: str, variables: dict[str, str] | None) -> str:
    try:
        ran = subprocess.run([python, "-c", _PROBE], capture_output=True, text=True, timeout=60, env=variables)
    except (OSError, subprocess.SubprocessError):
        return ""
    return ran.stdout.strip()


def _add_in(machine: Machine) -> Finding:
    if machine.from_the_store and machine.private_add_ins():
        return Finding(
            "fault", "The add-in is in a private folder of the Store's Python, where Excel never looks.", _SETUP
        )
    if machine.has_add_in():
        return Finding("ok", f"The add-in is at {machine.add_in}.")
    what = "is from another version of xlopt" if machine.add_in.exists() else "is not installed"
    mend = f"Run xlopt setup, if you have not yet. {machine.copy_by_hand}" if machine.from_the_store else _SETUP
    return Finding("fault", f"The add-in {what}.", mend)


def _files(machine: Machine) -> Iterator[Finding]:
    yield _add_in(machine)
    for script in (script for script in machine.scripts if not script.exists()):
        yield Finding("fault", f"The script {script.name}, which Excel needs to start Python, is missing.", _SETUP)
    if machine.mac:
        mend = "If the button does nothing, allow it in System Settings > Privacy & Security > Automation."
        yield Finding("note", "macOS must let Python control Excel. That cannot be checked from here.", mend)
    else:
        mend = "If the button does nothing: right-click the file, choose Properties, and tick Unblock."
        yield Finding("note", "Windows blocks macros in files that came by mail or download.", mend)

"""`xlopt setup` and `xlopt doctor`, on mock home folders."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace
from importlib import metadata
from types import SimpleNamespace

import pytest

from xlopt.excel.doctor import examine
from xlopt.excel.setup import Machine, connect, disconnect

SCHEDULING = "xlopt.optimize.annealing.scheduling"


@pytest.fixture(params=["win32", "darwin"])
def machine(request, tmp_path):
    return Machine(request.param, tmp_path, tmp_path / "AppData", sys.executable)


def faults(machine):
    found = [finding for finding in examine(machine) if finding.level == "fault"]
    assert all(finding.mend for finding in found)
    return " ".join(finding.what for finding in found)


def test_setup_mends_what_the_doctor_finds_and_can_be_undone(machine):
    theirs = machine.home / ".xlwings" / "xlwings.conf"
    for path, text in (
        (theirs, '"INTERPRETER_WIN","C:\\other\\python.exe"\n'),
        (machine.config, '"SHOW CONSOLE","True"\n'),
    ):
        path.parent.mkdir(parents=True)
        path.write_text(text)
    assert "not connected" in faults(machine) and "add-in is not installed" in faults(machine)
    connect(machine)
    assert faults(machine) == "" and machine.settings()[machine.interpreter_key] == machine.interpreter
    disconnect(machine)
    assert machine.settings() == {"SHOW CONSOLE": "True"} and not machine.add_in.exists()
    assert theirs.read_text() == '"INTERPRETER_WIN","C:\\other\\python.exe"\n'


def test_the_doctor_finds_a_lost_python_and_an_old_add_in(machine):
    connect(replace(machine, python="/gone/python"))
    machine.add_in.write_bytes(b"old")
    assert "no longer there" in faults(machine) and "another version" in faults(machine)


@pytest.mark.skipif(sys.platform == "win32", reason="the launcher is a shell script")
def test_on_the_mac_a_path_with_spaces_goes_through_a_launcher(tmp_path):
    python = tmp_path / "My Tools" / "python"
    python.parent.mkdir()
    python.symlink_to(sys.executable)
    machine = Machine("darwin", tmp_path, tmp_path, str(python))
    connect(machine)
    command = machine.settings()["INTERPRETER_MAC"] + ' -c "print(6 * 7)"'  # unquoted, as xlwings runs it
    assert subprocess.run(command, shell=True, capture_output=True, text=True).stdout == "42\n"


def python_at(folder, script=""):
    """A program that starts this Python, after a line of shell."""
    path = folder / "python.exe"
    folder.mkdir(parents=True, exist_ok=True)
    path.write_text(f'#!/bin/sh\n{script}\nexec "{sys.executable}" "$@"\n')
    path.chmod(0o755)
    return str(path)


def pc_with(python, home):
    return Machine("win32", home, home / "AppData" / "Roaming", python)


def test_the_doctor_ends_no_excel_and_finds_a_back_end_that_does_not_load(pc, monkeypatch):
    machine = pc_with(str(pc.python), pc.home)
    connect(machine)
    assert faults(machine) == ""
    for broken in ("win32gui", "xlsxwriter"):
        monkeypatch.setenv("BROKEN_MODULES", broken)
        assert "cannot start" in faults(machine)
    assert not pc.ended_a_process


@pytest.mark.skipif(sys.platform == "win32", reason="the Python is a shell script")
@pytest.mark.parametrize("in_a_venv", [False, True])
@pytest.mark.sampled(1)
def test_the_stores_python_is_told_how_to_copy_the_add_in(tmp_path, in_a_venv):
    package = "PythonSoftwareFoundation.Python.3.12_qbz5n2kfra8p0"
    store = tmp_path / "AppData/Local/Microsoft/WindowsApps" / package
    machine = pc_with(python_at(tmp_path / "venv/Scripts" if in_a_venv else store), tmp_path)
    if in_a_venv:
        (tmp_path / "venv/pyvenv.cfg").write_text(f"home = {store}\nversion = 3.12.1\n")
    private = tmp_path / "AppData/Local/Packages" / package / "LocalCache/Roaming/Microsoft/Excel/XLSTART/xlopt.xlam"
    private.parent.mkdir(parents=True)
    private.write_bytes(b"from an earlier setup")
    assert "where Excel never looks" in faults(machine)

    command = f'xcopy /y "{tmp_path}/.xlopt/xlopt.xlam" "{machine.add_in.parent}\\"'
    assert command in "\n".join(connect(machine)) and not private.exists()
    assert faults(machine) == "The add-in is not installed." and command in "\n".join(map(str, examine(machine)))
    machine.add_in.parent.mkdir(parents=True)
    shutil.copy(tmp_path / ".xlopt/xlopt.xlam", machine.add_in)
    assert faults(machine) == "" and "xcopy" not in "\n".join(connect(machine))
    disconnect(machine)
    assert not list(tmp_path.rglob("*.xlam"))


@pytest.mark.skipif(sys.platform == "win32", reason="the Python is a shell script")
@pytest.mark.parametrize(("folder", "name"), [("", "base"), ("envs/buying", "buying")])
def test_a_conda_environment_is_activated_until_another_python_is_set_up(tmp_path, folder, name):
    root = tmp_path / "mini conda"
    machine = pc_with(python_at(root / folder), tmp_path)
    connect(machine)
    for path in (root / "condabin/conda.bat", root / folder / "conda-meta/history"):
        path.parent.mkdir()
        path.touch()
    assert "without activating" in faults(machine)
    connect(machine)
    assert faults(machine) == "" and {"CONDA PATH": str(root), "CONDA ENV": name}.items() <= machine.settings().items()
    connect(replace(machine, python=sys.executable))
    assert "CONDA ENV" not in machine.settings()


@pytest.mark.skipif(sys.platform == "win32", reason="the Python is a shell script")
def test_a_conda_python_that_cannot_be_activated_is_tried_as_excel_would_start_it(tmp_path, monkeypatch):
    environment = tmp_path / "mamba"
    machine = pc_with(python_at(environment, 'case "$PATH" in *Library/bin*) ;; *) exit 1;; esac'), tmp_path)
    (environment / "conda-meta").mkdir()
    monkeypatch.setenv("PATH", f"{environment}/Library/bin{os.pathsep}{os.environ['PATH']}")
    monkeypatch.delenv("CONDA_EXE", raising=False)
    connect(machine)
    (fault,) = [finding for finding in examine(machine) if finding.level == "fault"]
    assert "cannot start" in fault.what and "python.org" in fault.mend


@pytest.mark.skipif(Machine.this().has_excel, reason="it would change this computer's Excel")
def test_without_excel_setup_says_so_and_the_doctor_checks_the_rest(xlopt_command):
    assert xlopt_command("setup").status == 1
    ran = xlopt_command("doctor")
    assert ran.status == 0 and "HiGHS solves" in ran.out and "Gurobi" in ran.out


def test_the_doctor_finds_a_library_that_is_too_old(tmp_path, monkeypatch):
    machine, version = Machine("linux", tmp_path, tmp_path, sys.executable), metadata.version
    assert faults(machine) == ""
    monkeypatch.setattr(metadata, "version", lambda name: "1.16.0" if name == "highspy" else version(name))
    assert faults(machine) == "The library highspy is at 1.16.0, and xlopt needs 1.16.1 or later."


def test_the_doctor_finds_that_numba_is_too_old_or_missing(tmp_path, monkeypatch):
    machine, version = Machine("linux", tmp_path, tmp_path, sys.executable), metadata.version
    assert f"numba {version('numba')}" in str(examine(machine))
    monkeypatch.setattr(metadata, "version", lambda name: "0.57.0" if name == "numba" else version(name))
    assert faults(machine).startswith("The library numba is at 0.57.0, and xlopt needs")
    monkeypatch.setattr(metadata, "version", lambda name: version("not installed" if name == "numba" else name))
    assert faults(machine) == "The library numba is missing."


def test_setup_compiles_the_search_and_undoing_it_does_not(machine, monkeypatch, xlopt_command):
    compiled = []
    monkeypatch.setattr(Machine, "this", lambda: machine)
    monkeypatch.setitem(sys.modules, SCHEDULING, SimpleNamespace(compile_annealing=lambda: compiled.append(True)))
    ran = xlopt_command("setup")
    assert ran.status == 0 and "Compiling the search" in ran.out and compiled == [True]
    assert "Compiling" not in xlopt_command("setup", "--undo").out and compiled == [True]


def test_setup_connects_excel_though_numba_does_not_load(machine, monkeypatch, xlopt_command):
    monkeypatch.setattr(Machine, "this", lambda: machine)
    monkeypatch.setitem(sys.modules, SCHEDULING, None)
    ran = xlopt_command("setup")
    assert ran.status == 1 and "--upgrade numba" in ran.err and machine.has_add_in()

"""`xlopt setup` and `xlopt doctor`, on mock home folders."""

import subprocess
import sys
from dataclasses import replace

import pytest

from xlopt.excel.doctor import examine
from xlopt.excel.setup import Machine, connect, disconnect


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


@pytest.mark.skipif(Machine.this().has_excel, reason="it would change this computer's Excel")
def test_without_excel_setup_says_so_and_the_doctor_checks_the_rest(xlopt_command):
    assert xlopt_command("setup").status == 1
    ran = xlopt_command("doctor")
    assert ran.status == 0 and "HiGHS solves" in ran.out and "Gurobi" in ran.out

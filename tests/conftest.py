import gc
import json
import os
import signal
import sys

import pytest
from hypothesis import settings

from tests.support.excel.computer import Computer
from tests.support.office import Office, uno_python
from tests.support.sampling import name_of_this_commit, passed_over
from xlopt.cli import main

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=300)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="run every case of the long sweeps")
    parser.addoption("--sample", default=name_of_this_commit(), help="repeat the sample of this name")


def pytest_configure():
    """A shell starts background jobs with Ctrl-C ignored, which the tests and all that they start would inherit."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_terminal_summary(terminalreporter, config):
    if not config.option.thorough:
        terminalreporter.line(f"To run the same sample again, add: --sample={config.option.sample}")


def pytest_collection_modifyitems(config, items):
    names_a_test = config.option.keyword or any("::" in argument for argument in config.args)
    if not config.option.thorough and not names_a_test:
        left_out = set(passed_over(items, config.option.sample))
        config.hook.pytest_deselected(items=list(left_out))
        items[:] = [item for item in items if item not in left_out]


def pytest_collection_finish():
    """The libraries and thousands of tests stay to the end, so the garbage collector need not keep looking at them."""
    gc.freeze()
    gc.set_threshold(20_000)  # workbooks are many small objects, and few of them are in cycles


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    if not uno_python():
        why = "LibreOffice Calc and its Python bridge (python3-uno) are not installed"
        (pytest.fail if os.environ.get("XLOPT_REQUIRE_LIBREOFFICE") else pytest.skip)(why)
    running = Office(tmp_path_factory.mktemp("profile"))
    yield running
    running.close()


def _computer(platform, folder):
    if sys.platform != "linux":
        pytest.skip("the fake takes the place of the system's own modules")
    return Computer(platform, folder)


@pytest.fixture(params=["win32", "darwin"])
def computer(request, tmp_path):
    return _computer(request.param, tmp_path)


@pytest.fixture
def mac(tmp_path):
    return _computer("darwin", tmp_path)


@pytest.fixture
def pc(tmp_path):
    return _computer("win32", tmp_path)


@pytest.fixture(params=["gurobi", "highs"])
def solver(request):
    return request.param


class Ran:
    def __init__(self, status, out, err):
        self.status, self.out, self.err = status, out, err

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def xlopt_command(capfd):
    """Runs the command in this process. What solvers print past Python is caught too."""

    def run(*arguments):
        capfd.readouterr()
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Ran(status, *capfd.readouterr())

    return run

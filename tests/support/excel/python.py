"""Python as Excel starts it, on a computer that has the fake. Its arguments are STATE, and then Python's own.

STATE is a file with the platform and the application. It is written back after every other exit handler has run.
With the arguments `--warm PLATFORM`, it loads the libraries once, and forks a Python for each line of its input.
"""

import atexit
import gc
import importlib
import io
import json
import os
import pickle
import subprocess
import sys
import tempfile
import traceback
import types
from pathlib import Path

from tests.support.excel import mac, windows
from tests.support.excel.application import Application

# These choose their code by sys.platform as they load, so they load before it changes.
_LOADED_FIRST = ("asyncio", "multiprocessing.pool", "concurrent.futures.process", "uuid", "pandas", "highspy")
_LOADED_FIRST += ("llvmlite.binding",)
_LOADED_WARM = ("xlwings", "xlopt.excel.actions", "gurobipy", "scipy.optimize", "scipy.sparse", "scipy.special")


def save_state(path, platform, excel):
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream)
    pickler.persistent_id = lambda thing: "excel" if thing is excel else None
    pickler.dump(vars(excel))
    path.write_bytes(pickle.dumps((platform, stream.getvalue())))


def load_state(path, excel):
    """Makes this application the one that was saved, and returns the platform."""
    platform, saved = pickle.loads(path.read_bytes())
    unpickler = pickle.Unpickler(io.BytesIO(saved))
    unpickler.persistent_load = lambda name: excel
    vars(excel).update(unpickler.load())
    return platform


def _add_modules(modules):
    for name, members in modules.items():
        module = sys.modules[name] = types.ModuleType(name)
        vars(module).update(members, __path__=[])
        parent, _, last = name.rpartition(".")
        if parent:
            setattr(sys.modules[parent], last, module)


def _add_programs(programs):
    real = subprocess.run

    def run(command, **options):
        if (name := Path(command[0]).name) not in programs:
            return real(command, **options)
        printed = programs[name](command)
        return subprocess.CompletedProcess(command, 0, printed if options.get("encoding") else printed.encode())

    subprocess.run = run


class _Process:
    def __init__(self):
        self.excel, self.state, self.platform = Application(), None, None
        atexit.register(lambda: self.state and save_state(self.state, self.platform, self.excel))

    def become(self, platform):
        self.platform, self.system = platform, mac if platform == "darwin" else windows
        for name in _LOADED_FIRST:
            importlib.import_module(name)
        # Since Python 3.15 the first event loop chooses its kind, and xlwings makes one as it loads on Windows.
        sys.modules["asyncio"].new_event_loop().close()
        # This one asks at each call, and would look for the other system's libraries.
        importlib.import_module("threadpoolctl").sys = types.SimpleNamespace(**vars(sys))
        _add_modules(self.system.install(self.excel))
        # xlwings would spend a second on the first. The others stand for libraries that fail to load.
        sys.modules |= dict.fromkeys(["matplotlib", *os.environ.get("BROKEN_MODULES", "").split()])
        sys.platform = platform

    def run(self, state, *arguments):
        self.state = Path(state)
        platform = load_state(self.state, self.excel)
        if not self.platform:
            self.become(platform)
        _add_programs(self.system.programs(self.excel, self.state.with_name("ended")))
        code, *rest = arguments[arguments.index("-c") + 1 :]
        sys.argv = ["-c", *rest]
        exec(code, {})

    def run_and_leave(self, arguments):
        """It ends as Python does, but for taking its modules apart, which costs as much as the press."""
        status = 1
        try:
            self.run(*arguments)
            status = 0
        except SystemExit as stop:
            print(stop.code, file=sys.stderr)
        except BaseException:
            traceback.print_exc()
        atexit._run_exitfuncs()
        sys.stderr.flush()
        os._exit(status)

    def serve(self, platform):
        """Each request has the arguments, the variables, and a file for standard error. The reply is the status."""
        self.become(platform)
        for name in _LOADED_WARM:
            importlib.import_module(name)
        gc.freeze()
        for line in sys.stdin:
            arguments, variables, errors = json.loads(line)
            if not (child := os.fork()):
                os.environ.update(variables)
                tempfile.tempdir = None
                os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
                os.dup2(os.open(errors, os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 2)
                self.run_and_leave(arguments)
            print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
        os._exit(0)


if __name__ == "__main__":
    if sys.argv[1] == "--warm":
        _Process().serve(sys.argv[2])
    else:
        _Process().run(*sys.argv[1:])

"""`xlopt serve` on a free port of loopback, and a client for it."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager

import httpx
import psutil
from bench import generators
from bench.tables import as_tables

from tests.support import books

# The command, with other limits.
_WITH_LIMITS = """
import sys
from xlopt.batch import process
from xlopt.cli import run
from xlopt.web import limits, server
process._SILENCE = {silence}
server.Limits = lambda: limits.Limits(**{limits})
run()
"""


class Server(httpx.Client):
    def send_file(self, data, name="plan.xlsx", **fields):
        response = self.post("/jobs", files={"workbook": (name, data)}, data=fields)
        assert response.status_code == 200, response.text
        return f"/jobs/{response.json()['id']}"

    def until(self, job, is_reached):
        for _ in range(1800):
            if is_reached(status := self.get(job).json()):
                return status
            time.sleep(0.05)
        raise AssertionError(f"the job stays at {status}")

    def ended(self, job):
        return self.until(job, lambda status: status["result"])

    def searching(self, job):
        return self.until(job, lambda status: status["progress"].startswith("Best plan") or status["result"])

    def workers(self):
        return [worker for worker in psutil.Process(self.process.pid).children() if worker.status() != "zombie"]


@contextmanager
def serving(folder, *flags, password="", silence=30, prelude="", **limits):
    """Its temporary files go into the folder. `prelude` is code that runs in it first."""
    script = prelude + _WITH_LIMITS.format(limits=limits, silence=silence)
    start = ["-c", script] if prelude or limits or silence != 30 else ["-m", "xlopt"]
    environment = os.environ | {"XLOPT_PASSWORD": password, "TMPDIR": str(folder)}
    command = [sys.executable, *start, "serve", "--port", "0", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            address = re.search(r"http://\S+", process.stdout.readline())[0]
            with Server(base_url=address, timeout=60, trust_env=False) as server:
                server.process = process
                yield server
        finally:
            process.terminate()


def endless():
    """A workbook whose search goes on until it is stopped."""
    tables = as_tables(generators.survey(30, 200, 0))
    return books.as_bytes(books.fill(tables | {"Settings": [["Setting", "Value"], ["Time limit", 99_999]]}))

"""The command line. Each command imports what it needs only when it runs."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from xlopt.cli.arguments import parser
from xlopt.cli.output import report_error
from xlopt.errors import XloptError, as_xlopt_error
from xlopt.optimize.solvers.threads import leave

# A shop's sheets are millions of small objects. At Python's default of 700, looking for garbage takes a tenth of a run.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command that the arguments name, report any error in words, and return the exit status."""
    options = parser().parse_args(arguments)
    try:
        return int(options.command(options))
    except BrokenPipeError:
        return 1
    except KeyboardInterrupt:
        error = XloptError("Stopped before there was anything to write.")
    except Exception as caught:
        if os.environ.get("XLOPT_DEBUG"):
            raise
        error = as_xlopt_error(caught)
    report_error(error, getattr(options, "book", None), getattr(options, "json", False))
    return error.exit_status


def _keep_libraries_out_of_the_pipe() -> None:
    """What a solver prints past Python goes to standard error, so that a script reads only xlopt's results."""
    if sys.stdout and sys.stderr and not sys.stdout.isatty():
        results = os.dup(sys.stdout.fileno())
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        sys.stdout = os.fdopen(results, "w", buffering=1, encoding="utf-8")


def run() -> NoReturn:
    """Run xlopt as a program: set up its output streams, run the command, and exit with its status."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    _keep_libraries_out_of_the_pipe()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a pipe or a file its old code page. A terminal knows its own, but may lack a script.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    status = main()
    gc.freeze()  # or Python would search a shop's millions of objects for garbage as it exits
    leave(status)

"""What the commands print. Only results go to standard output."""

import json
import sys
import threading
from collections.abc import Iterable
from pathlib import Path
from types import TracebackType

from xlopt.errors import Fault, InputError, XloptError

_QUIET_SECONDS = 2.0
_MOST_LISTED = 200


def warn(text: str) -> None:
    """Print a line to standard error."""
    print(text, file=sys.stderr, flush=True)


def print_notes(notes: Iterable[Fault]) -> None:
    """Print the notes on the input to standard error."""
    for note in notes:
        warn(f"Note: {note}")


def report_error(error: XloptError, book: Path | None, as_json: bool = False) -> None:
    """Print an error to standard error, with its workbook's name. With `as_json`, also print it as a result."""
    lines = str(error).splitlines()
    if isinstance(error, InputError) and book and (len(lines) > 1 or book.name not in lines[0]):
        more = [f"and {len(lines) - _MOST_LISTED} more"] if len(lines) > _MOST_LISTED else []
        heading = f"{book} has {len(lines)} problem{'s' if len(lines) > 1 else ''}:"
        lines = [heading, *(f"  {line}" for line in [*lines[:_MOST_LISTED], *more])]
    elif book and book.name not in str(error):
        lines = [f"{book}: {lines[0]}", *(f"  {line}" for line in lines[1:])]
    warn("\n".join(lines))
    if as_json:
        from xlopt.report.as_json import error_as_json

        print(json.dumps(error_as_json(error)))


class Ticker:
    """A ticker shows how a solve is going, once it has taken a while. A log gets fewer lines than a terminal."""

    def __init__(self, can_stop: bool = True) -> None:
        self._hint = "  (Ctrl-C keeps the best so far)" if can_stop else ""
        self._text = "Starting"
        self._done = threading.Event()
        self._live = sys.stderr.isatty()
        self._thread = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> "Ticker":
        self._thread.start()
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        self._done.set()
        self._thread.join()

    def say(self, text: str) -> None:
        self._text = text

    def update(self, stage: str, profit: float | None, bound: float | None) -> None:
        from xlopt.report.words import progress

        self._text = progress(stage, profit, bound)

    def _tick(self) -> None:
        seconds = pause = _QUIET_SECONDS
        while not self._done.wait(pause):
            line = f"{seconds:3.0f} s  {self._text}"
            sys.stderr.write(f"\r{line + self._hint:100}" if self._live else f"{line}\n")
            sys.stderr.flush()
            pause = 1.0 if self._live else 5.0
            seconds += pause
        if self._live and seconds > _QUIET_SECONDS:
            sys.stderr.write(f"\r{'':100}\r")

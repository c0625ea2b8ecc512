"""The Python process that a button starts. It imports next to nothing, so that it can report a broken library."""

import atexit
import subprocess
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from xlopt.errors import XloptError

_NOT_PERMITTED = -1743  # errAEEventNotPermitted
_ALLOW = (
    "macOS does not let Python control Excel. Allow it in System Settings > Privacy & Security > Automation, "
    "and press again."
)
_ALERT = "on run argv", 'display alert "xlopt" message (item 1 of argv) as critical', "end run"


def spare_other_excels() -> None:
    """Keep xlwings from ending other Excel processes when this process exits.

    At exit, xlwings on Windows ends every Excel that it cannot reach, such as one in Protected View.
    """
    if cleanup := getattr(sys.modules.get("xlwings._xlwindows"), "cleanup", None):
        atexit.unregister(cleanup)


@contextmanager
def ending_in_words() -> Iterator[None]:
    """Turn an error that cannot be told through the workbook into a message that the user sees."""
    warnings.simplefilter("ignore")  # on the Mac, anything on standard error opens an error box
    try:
        yield
    except Exception as error:
        _last_words(_explained(error))
    finally:
        spare_other_excels()


def _explained(error: Exception) -> str:
    if isinstance(error, XloptError):
        return str(error)
    if getattr(error, "errornumber", None) == _NOT_PERMITTED:
        return _ALLOW
    return (
        f"xlopt could not start, or lost touch with Excel ({type(error).__name__}: {error}). "
        "To find out why, run: xlopt doctor"
    )


def _last_words(message: str) -> None:
    """The macro shows standard error. On the Mac it does so only if Python can reach Excel."""
    if sys.platform == "darwin":
        with suppress(OSError, subprocess.SubprocessError):
            script = [word for line in _ALERT for word in ("-e", line)]
            subprocess.run(["osascript", *script, message], capture_output=True, check=True)
            return
    raise SystemExit(message)

"""Which open workbook's button was pressed.

xlwings' Book.caller() cuts the name at an equals sign, and needs its accents stored as Excel stores them.
"""

import re
import sys
import unicodedata
from typing import TYPE_CHECKING

from xlopt.errors import XloptError

if TYPE_CHECKING:
    import xlwings

_ESCAPED = re.compile(r"\?([0-9A-F]{2})")  # by XloptSafeName, in XloptButtons.bas
_CHANGEABLE = re.compile(r'[$`"\\|%]|[^\x00-\x7f]')  # by a shell, in the buttons of older workbooks


def calling_book() -> "xlwings.Book":
    """Find the open workbook whose button started this process, or raise XloptError."""
    import xlwings

    told = dict(argument.partition("=")[::2] for argument in sys.argv)
    if "--wb" not in told or hasattr(xlwings.Book, "_mock_caller"):
        return xlwings.Book.caller()
    if sys.platform == "win32":
        apps = [xlwings.App(impl=xlwings._xlwindows.App(xl=int(told["--hwnd"])))]
    else:
        apps = list(xlwings.apps)
    name = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), told["--wb"])
    for app in apps:
        for candidate in [book.name for book in app.books]:
            if _plain(candidate) == _plain(name):
                return app.books[candidate]
    for app in (app for app in apps if len(app.books)):
        in_front = app.books.active
        start, *changeable = _CHANGEABLE.split(in_front.name)
        if changeable and _plain(name).startswith(_plain(start)):
            return in_front
    raise XloptError(
        f'Excel has no open workbook named "{name}". Save it under a name of letters and digits, and press again.'
    )


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold().strip()

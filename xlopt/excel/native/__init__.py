"""An open workbook and its sheets, reached in the way that costs each platform the fewest calls.

Every call crosses to Excel's process, and xlwings' common API makes several for most things that it does.
"""

import sys
from typing import TYPE_CHECKING

from xlopt.excel.native.common import OpenBook
from xlopt.excel.native.mac import MacBook
from xlopt.excel.native.windows import WindowsBook

if TYPE_CHECKING:
    import xlwings


def open_book(book: "xlwings.Book") -> OpenBook:
    """Wrap one of xlwings' books for the platform that this is."""
    kind = {"win32": WindowsBook, "darwin": MacBook}.get(sys.platform, OpenBook)
    return kind(book)

"""What a sheet's XML stores in a cell. Many programs write it, so an odd value spoils only its own cell."""

import datetime
import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from xlopt.tables.source import CellValue, ErrorValue

if TYPE_CHECKING:
    from lxml import etree

TRUE = ("1", "true")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def unescaped(text: str) -> str:
    """Turn each escape in a file's text, such as _x000D_, back into its character."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def text_of(element: "etree._Element") -> str:
    """Read an element's plain or rich text, without its pronunciation guide."""
    return "".join(unescaped(t.text or "") for path in ("{*}t", "{*}r/{*}t") for t in element.iterfind(path))


def stored_value(kind: str | None, stored: str, strings: Sequence[str]) -> CellValue:
    """Read a cell's value from `kind`, its type in the file, and `stored`, the text of its value."""
    if kind is None or kind == "n":
        return stored_number(stored)
    if kind == "s":
        return strings[int(stored)]
    if kind == "b":
        return stored.strip().lower() in TRUE
    if kind == "d":
        try:
            return datetime.datetime.fromisoformat(stored.strip()).replace(tzinfo=None)
        except ValueError:
            return ErrorValue("#VALUE!")
    return ErrorValue(stored) if kind == "e" else unescaped(stored)


@lru_cache(maxsize=2**14)  # a survey has a million cells, but few different amounts
def stored_number(stored: str) -> float | str | ErrorValue:
    """Read a stored number. Text that is no number stays text, and one that is not finite becomes #NUM!."""
    try:
        number = float(stored)
    except ValueError:
        return unescaped(stored)
    if not math.isfinite(number):
        return ErrorValue("#NUM!")
    return int(stored) if stored.isdigit() else number


def as_date(days: float, from_1904: bool) -> datetime.datetime | ErrorValue:
    """Turn Excel's count of days into a date and time, or into an error value if it is out of range."""
    start = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
    try:
        return start + datetime.timedelta(seconds=round(days * 86_400))
    except OverflowError:
        return ErrorValue("####")

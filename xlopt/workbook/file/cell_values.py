"""What a sheet's XML stores in a cell. Many programs write it, so an odd value spoils only its own cell."""

import datetime
import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from xlopt.workbook.source import ErrorValue

TRUE = ("1", "true")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def text_of(element: Any) -> str:
    """Of plain or rich text, without its pronunciation guide."""
    return "".join(unescaped(t.text or "") for path in ("{*}t", "{*}r/{*}t") for t in element.iterfind(path))


def stored_value(kind: str | None, stored: str, strings: Sequence[str]) -> Any:
    """`kind` is the cell's type in the file, and `stored` the text of its value."""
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
def stored_number(stored: str) -> Any:
    try:
        number = float(stored)
    except ValueError:
        return unescaped(stored)
    if not math.isfinite(number):
        return ErrorValue("#NUM!")
    return int(stored) if stored.isdigit() else number


def as_date(days: float, from_1904: bool) -> datetime.datetime | ErrorValue:
    start = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
    try:
        return start + datetime.timedelta(seconds=round(days * 86_400))
    except OverflowError:
        return ErrorValue("####")

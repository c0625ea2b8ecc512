"""The time that an estimate is made for."""

import datetime
from typing import NamedTuple


class Ahead(NamedTuple):
    """So many of the history's own periods, or else so many `weeks`, from `start` or from the history's end."""

    periods: float = 1.0
    weeks: int = 0
    start: datetime.date | None = None

"""The files of one run, and the range that each is for."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from xlopt.errors import InputError
from xlopt.tables.csv_file import is_a_workbook
from xlopt.tables.findings import Place
from xlopt.tables.text import did_you_mean, find_word, listed
from xlopt.workbook.file.package import read_file
from xlopt.workbook.schema import RANGES

STOCK = "Stock"  # not a range, but one column of Products
WORKBOOK = "Workbook"  # what all the other ranges come from
NAMES = (*RANGES, STOCK)


class MadeFrom(NamedTuple):
    """A result took this range from the file of this name."""

    range: str
    file: str


@dataclass(frozen=True)
class StockCount:
    """The units on hand by product, and where each figure was read. One without a cell goes by the `header`."""

    units: Mapping[str, float]
    places: Mapping[str, Place] = field(default_factory=dict)
    header: Place = field(default_factory=Place)


@dataclass(frozen=True, eq=False)
class GivenFile:
    """A file's name and bytes, or else a data frame, and the range whose place it takes."""

    range: str
    name: str
    data: bytes = b""
    frame: Any = None

    @property
    def is_a_workbook(self) -> bool:
        return is_a_workbook(self.data)


def range_named(written: str) -> str:
    """Give the range that a name spells, or raise InputError."""
    found = next((table.name for table in RANGES.values() if find_word(written, table.names)), None)
    if name := found or find_word(written, [STOCK]):
        return name
    advice = did_you_mean(written, NAMES) or f" Choose from {listed(NAMES, 'or', len(NAMES))}."
    raise InputError(f'There is no range "{written}" for a file to take the place of.{advice}')


def load_given(sources: Iterable[tuple[str, Any]]) -> tuple[GivenFile, ...]:
    """Read the file at each path, or take each frame, for the range that is named beside it."""
    found: dict[str, GivenFile] = {}
    for written, source in sources:
        name = range_named(written)
        if name in found:
            raise InputError(f"{name} is given twice. Put all its rows into one file.")
        if isinstance(source, str | os.PathLike):
            found[name] = GivenFile(name, Path(source).name, read_file(Path(source)))
        else:
            found[name] = GivenFile(name, f"The {name} frame", frame=source)
    return tuple(found.values())

"""The work on one workbook. Bytes go in and come out, so a worker needs no shared disk."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from xlopt.errors import XloptError, as_xlopt_error
from xlopt.pipeline.book import Book
from xlopt.pipeline.stages import work_out
from xlopt.report.as_json import as_json, error_as_json


class Zipped(NamedTuple):
    """Files in one zip file, and what they are in words."""

    data: bytes
    contents: str


@dataclass(frozen=True)
class Done:
    """How the work on one file ended: its exit status, its JSON, and the workbook if one was made."""

    exit_status: int
    result: dict[str, Any]
    solved: bytes | None = None
    # The rest is for the server.
    page: str = ""  # its sheets as HTML
    orders: Zipped | None = None
    headers: Mapping[str, list[str]] = field(default_factory=dict)  # of its exports, by their ranges

    @classmethod
    def failed(cls, error: XloptError) -> "Done":
        """The end of work that this error stopped."""
        return cls(error.exit_status, error_as_json(error))


def solve_bytes(name: str, data: bytes, overrides: dict[str, Any], cores: int | None) -> Done:
    """Solve the workbook with these bytes. An error is returned, and never raised."""
    try:
        book = Book(Path(name), data)
        reading = book.read(overrides)
        decision = work_out(reading, cores=cores)
        return Done(0, as_json(decision, reading.notes), book.with_results(decision, reading))
    except Exception as error:
        return Done.failed(as_xlopt_error(error))

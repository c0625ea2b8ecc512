"""Problems and notes, gathered so that the user sees them all at once."""

from dataclasses import dataclass, field
from typing import NamedTuple

from xlopt.errors import Fault, InputError


class Place(NamedTuple):
    sheet: str = ""
    cell: str = ""

    def __str__(self) -> str:
        return "!".join(part for part in self if part)


class Refused(Exception):
    """One value or reference cannot be read. The message says why, and what to do."""


@dataclass
class Findings:
    problems: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)

    def problem(self, place: Place, message: str) -> None:
        self.problems.append(Fault(message, *place))

    def note(self, place: Place, message: str) -> None:
        self.notes.append(Fault(message, *place))

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(self.problems)

"""Faults and notes, gathered so that the user sees them all at once."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from xlopt.errors import Alert, Fault, InputError


class Place(NamedTuple):
    """A place is the sheet and cell that a message is about. `label` is as a Fault's."""

    sheet: str = ""
    cell: str = ""
    label: str = ""

    def __str__(self) -> str:
        return "!".join(part for part in (self.sheet, self.cell) if part)


def joined(names: Iterable[str]) -> str:
    """Make a label from the names in a row. It ends at a blank, or a supplier would seem to be the product."""
    return " / ".join(takewhile(bool, names))


class Refused(Exception):
    """One value or reference cannot be read. The message says why, and what to do."""


@dataclass
class Findings:
    """This gathers the faults and the notes that reading a workbook turns up."""

    faults: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)
    unused: list[tuple[str, str, Place]] = field(default_factory=list)  # filled columns: their range, name and header
    awaiting_weeks: list[tuple[str, Place]] = field(default_factory=list)  # filled in, but read only with Weeks to plan

    def copy(self) -> "Findings":
        return Findings(list(self.faults), list(self.notes), list(self.unused), list(self.awaiting_weeks))

    def fault(self, place: Place, message: str) -> None:
        self.faults.append(Fault(message, *place))

    def note(self, place: Place, message: str) -> None:
        """Add a note. It often speaks for several rows, so it takes no label."""
        self.notes.append(Fault(message, place.sheet, place.cell))

    def warn(self, place: Place, message: str) -> None:
        """Add a note that the Summary repeats."""
        self.notes.append(Alert(message, place.sheet, place.cell))

    def note_unused(self) -> None:
        """List the columns that were not used, all in one note and with none left off."""
        by_range: dict[str, list[str]] = {}
        for table, column, _ in self.unused:
            by_range.setdefault(table, []).append(column)
        if by_range:
            lists = " ".join(f"In {table}: {', '.join(columns)}." for table, columns in by_range.items())
            _, _, first_header = self.unused[0]
            self.note(first_header, f"These columns were not used. {lists}")

    def note_awaiting_weeks(self) -> None:
        """List the input on stock that was not read, all in one note and with none left off."""
        if self.awaiting_weeks:
            names = ", ".join(dict.fromkeys(name for name, _ in self.awaiting_weeks))
            _, first = self.awaiting_weeks[0]
            self.note(first, f"Stock is planned only with the setting Weeks to plan, so these were not used: {names}.")

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(self.faults)

"""Everything that xlopt raises on purpose, with the exit status that goes with it."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing to mend in the input: what it is, and the sheet and cell where it has them.

    `label` says whose cell it is: the product, supplier, segment or scenario of its row, such as Espresso / Acme.
    """

    message: str
    sheet: str = ""
    cell: str = ""
    label: str = ""

    def __str__(self) -> str:
        place = "!".join(part for part in (self.sheet, self.cell) if part)
        text = f"{place}: {self.message}" if place else self.message
        return f"{text} ({self.label})" if self.label and f'"{self.label}"' not in self.message else text


@dataclass(frozen=True)
class Alert(Fault):
    """A note that the buyer must see before sending any order, so the Summary repeats it."""


class XloptError(Exception):
    """No plan: the solver, the disk or xlopt itself failed. `problems` says what went wrong."""

    exit_status = 1

    def __init__(self, problems: str | Iterable[Fault]) -> None:
        self.problems = (Fault(problems),) if isinstance(problems, str) else tuple(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class InputError(XloptError):
    """The input is wrong. `problems` lists every fault that was found."""

    exit_status = 2


class NoPlanError(XloptError):
    """The rules allow no plan. `problems` lists the rules that conflict."""

    exit_status = 3


class SolverError(XloptError):
    """The solver cannot be used, or failed."""


def as_xlopt_error(error: Exception) -> XloptError:
    """So that a user never meets a traceback."""
    if isinstance(error, XloptError):
        return error
    if isinstance(error, MemoryError):
        return XloptError("There is not enough memory for this workbook. Close other programs, or split the category.")
    return XloptError(f"xlopt itself failed ({type(error).__name__}: {error}). Please report this, with the workbook.")

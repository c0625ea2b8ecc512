"""The lines of an export that are still in, and a count of the others by the reason that they were left out."""

from collections import Counter

import numpy as np

from xlopt.sales.read.raw import Distinct, Raw
from xlopt.tables.findings import Findings
from xlopt.tables.text import listed_rows

_LONG = 100  # lines. In a shorter file, the buyer can mend a blank cell.
_FEW = 0.05  # of the lines. More blanks are no accident.


class Sieve:
    """It leaves lines out of an export, each kind with a note."""

    def __init__(self, raw: Raw, findings: Findings) -> None:
        self.raw = raw
        self.findings = findings
        self.left_out: Counter[str] = Counter()

    def column(self, at: int) -> Distinct:
        return self.raw.column(at)

    def count(self, rows: np.ndarray, reason: str, at: int) -> None:
        """Record that these rows of the file are left out. `at` is the column that shows why."""
        if len(rows):
            self.left_out[reason] += len(rows)
            message = f"{reason[0].upper()}{reason[1:]} were left out: {listed_rows(rows.tolist())}."
            self.findings.note(self.raw.place(int(rows[0]), at), message)

    def leave_out(self, lines: np.ndarray, reason: str, at: int) -> None:
        """Leave out the lines of this mask."""
        if lines.any():
            self.count(self.raw.body.index[lines].to_numpy(), reason, at)
            self.raw = self.raw.only(~lines)


def are_a_few(lines: np.ndarray) -> bool:
    """Say whether so few lines of so long an export are bad that it is better read without them."""
    return len(lines) >= _LONG and bool(lines.mean() <= _FEW)

"""A stretch of selling time, such as 13 weeks."""

from dataclasses import dataclass

DAYS_IN = {"day": 1, "week": 7, "month": 30.4, "quarter": 91.3, "year": 365.25}  # on average
PERIOD = "period"  # the unit of a history whose periods have no known length


@dataclass(frozen=True)
class Span:
    """A number of units of time. `unit` is a key of DAYS_IN, or PERIOD."""

    length: float
    unit: str

    @property
    def weeks(self) -> float | None:
        """Its length in weeks, or None for periods of no known length."""
        return None if self.unit == PERIOD else self.length * DAYS_IN[self.unit] / DAYS_IN["week"]

    def __str__(self) -> str:
        """The span as it is typed into a cell."""
        return f"{self.length:.15g} {self.unit}{'' if self.length == 1 else 's'}"

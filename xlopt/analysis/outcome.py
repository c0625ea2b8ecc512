"""All that a run finds out."""

from dataclasses import dataclass, field

from xlopt.analysis.comparisons import Variation
from xlopt.analysis.entry import Entry
from xlopt.analysis.margins import Candidate
from xlopt.analysis.stress import GainRange, Stress
from xlopt.analysis.thresholds import Threshold
from xlopt.analysis.today import Today
from xlopt.analysis.validation import Validation
from xlopt.errors import Fault
from xlopt.exports.given import MadeFrom
from xlopt.optimize.solution import Solution
from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.sales.basis import Basis


@dataclass
class Decision:
    """This is all that a run finds out.

    `statement` is the plan that is shown. It is the solution's own, unless the safer plan has taken its place.
    """

    problem: Problem
    solution: Solution
    statement: Statement
    comparisons: list[Variation] = field(default_factory=list)
    scenarios: list[Variation] = field(default_factory=list)
    stress: Stress | None = None
    today: Today | None = None
    gain_range: GainRange | None = None  # over today, for a plan from sales
    candidates: list[Candidate] = field(default_factory=list)
    thresholds: list[Threshold] | None = None
    entries: list[Entry] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)  # analyses that Ctrl-C cut off
    failed: dict[str, str] = field(default_factory=dict)  # analyses, and what went wrong in each
    validation: Validation | None = None
    margins_cut_short: bool = False
    notes: list[Fault] = field(default_factory=list)  # on the input, where only the plan shows the need for one
    total_seconds: float = 0.0
    from_sales: Basis | None = None
    made_from: tuple[MadeFrom, ...] = ()  # where other files took the place of ranges

    @property
    def best(self) -> Statement:
        """This is the plan with the highest profit."""
        return self.solution.statement or self.statement

    @property
    def safer_plan(self) -> bool:
        return self.problem.settings.use_safer_plan and bool(self.candidates)

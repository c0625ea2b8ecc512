"""The plan, and every analysis that the settings ask for, within one time limit."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from xlopt.analysis.comparisons import Variation, compare, simpler_categories, solve_each
from xlopt.analysis.entry import Entry, entry_costs
from xlopt.analysis.margins import Candidate, search_margins
from xlopt.analysis.solving import Allowance, Stop
from xlopt.analysis.stress import Stress, stress_test
from xlopt.analysis.thresholds import Threshold, thresholds
from xlopt.analysis.today import Today, current_prices, evaluate_today
from xlopt.errors import XloptError
from xlopt.optimize.clock import Clock
from xlopt.optimize.conflict import Rule, smallest_conflict
from xlopt.optimize.search import Options, Solution, search
from xlopt.optimize.solvers.choose import load_libraries
from xlopt.problem.category import Category
from xlopt.problem.ledger import Statement

# Told what is being worked on and, for the plan itself, the best profit and the bound so far.
Progress = Callable[[str, float | None, float | None], None]


class RulesConflict(Exception):
    """`smallest` is False if time ran out before it was proven that no fewer rules conflict."""

    def __init__(self, rules: list[Rule], smallest: bool) -> None:
        self.rules, self.smallest = rules, smallest


@dataclass
class Decision:
    category: Category
    solution: Solution
    statement: Statement
    comparisons: list[Variation] = field(default_factory=list)
    scenarios: list[Variation] = field(default_factory=list)
    stress: Stress | None = None
    today: Today | None = None
    candidates: list[Candidate] = field(default_factory=list)
    thresholds: list[Threshold] | None = None
    entries: list[Entry] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)  # analyses that Ctrl-C cut off
    total_seconds: float = 0.0


def decide(
    category: Category, scenarios: dict[str, Category], progress: Progress | None = None, cores: int | None = None
) -> Decision:
    tell = progress or (lambda *_: None)
    load_libraries(category.settings.solver)
    began, clock = time.monotonic(), Clock.lasting(category.settings.time_limit)
    analyses = _analyses(category, scenarios) if category.settings.compare else []
    effort = sum(weight for _, weight, _ in analyses)
    # The plan comes first. Whatever time it does not need goes to the analyses.
    seconds = clock.left * (1 - min(0.4, 0.06 * effort))
    solution = search(category, seconds, Options(cores, lambda profit, bound: tell("The plan", profit, bound)))
    if solution.status == "infeasible":
        tell("Which rules conflict", None, None)
        raise RulesConflict(*smallest_conflict(category, Clock.lasting(max(clock.left, 2.0))))
    if solution.statement is None:
        if solution.status == "interrupted":
            raise KeyboardInterrupt
        raise XloptError("Time ran out before any plan that keeps the Must rules was found. Raise Time limit.")
    decision = Decision(category, solution, solution.statement)
    allowance = Allowance(clock, cores, Stop(solution.status == "interrupted"))
    for name, weight, run in analyses:
        try:
            if allowance.stop.asked:
                raise KeyboardInterrupt
            tell(name, None, None)
            run(decision, allowance.share(weight / effort))
        except KeyboardInterrupt:
            allowance.stop.asked = True
            decision.skipped.append(name)
        effort -= weight
    decision.total_seconds = time.monotonic() - began
    return decision


def _analyses(
    category: Category, scenarios: dict[str, Category]
) -> list[tuple[str, float, Callable[[Decision, Allowance], None]]]:
    """Each with its share of the effort, counted in solves."""

    def stress(decision: Decision, allowance: Allowance) -> None:
        decision.stress = stress_test(category, decision.statement, allowance)

    def today(decision: Decision, allowance: Allowance) -> None:
        decision.today = evaluate_today(category, allowance)

    def comparisons(decision: Decision, allowance: Allowance) -> None:
        decision.comparisons = compare(category, decision.statement.plan, allowance)

    def what_ifs(decision: Decision, allowance: Allowance) -> None:
        decision.scenarios = solve_each(scenarios, decision.statement.plan, allowance)

    def margins(decision: Decision, allowance: Allowance) -> None:
        decision.candidates = search_margins(category, decision.statement, allowance)

    def negotiation(decision: Decision, allowance: Allowance) -> None:
        decision.thresholds = thresholds(category, decision.statement)
        decision.entries = entry_costs(category, decision.statement, allowance)

    analyses = [
        ("Stress test", 0.5, stress),
        ("Today", 0.5 * bool(current_prices(category)), today),
        ("Comparison", len(simpler_categories(category)), comparisons),
        ("Scenarios", len(scenarios), what_ifs),
        ("Safety margins", 6 * category.settings.search_safety_margins, margins),
        ("Negotiation", 12 * category.settings.negotiation, negotiation),
    ]
    return [analysis for analysis in analyses if analysis[1]]

"""The analyses, one at a time. When one comes across a better plan, that becomes the plan."""

import math
from dataclasses import replace

from xlopt.analysis.comparisons import Variation, compare, solve_each, with_blind_plan
from xlopt.analysis.entry import entry_costs
from xlopt.analysis.margins import judged, propose, recommended
from xlopt.analysis.outcome import Decision
from xlopt.analysis.solving import Allowance
from xlopt.analysis.stress import GainRange, gain_range, stress_test
from xlopt.analysis.supply.kinds import supply_kind
from xlopt.analysis.supply.safer_shelves import propose_with_stock
from xlopt.analysis.thresholds import thresholds, with_more
from xlopt.analysis.today import Today, evaluate_today, rescheduled_from, with_schedule_of
from xlopt.problem.problem import Problem

_TIME_TO_PROPOSE = 0.85  # the rest of the search for safety margins is spent on judging
_TIME_TO_RESCHEDULE = 0.6  # the rest of the time for Today is for the range of the gain
_NOISE = 1e-9  # a plan is better only by more than this share of the revenue


class Steps:
    """It runs the analyses one at a time, and keeps what they find in the decision."""

    def __init__(self, decision: Decision, scenarios: dict[str, Problem], today: Today | None) -> None:
        self.decision = decision
        self._problem = decision.problem
        self._scenarios = scenarios
        self._known_today = today

    def run(self, name: str, allowance: Allowance) -> None:
        steps = {
            "Stress test": self._stress,
            "Today": self._today,
            "Comparison": self._comparison,
            "Scenarios": self._what_ifs,
            "Negotiation": self._negotiation,
            "Safety margins": self._margins,
        }
        try:
            steps[name](allowance)
        finally:
            self._adopt(allowance)

    def _stress(self, allowance: Allowance) -> None:
        (self.decision.stress,) = stress_test(self._problem, [self.decision.statement], allowance)

    def _today(self, allowance: Allowance) -> None:
        known = self._known_today
        if not known or known.outcome.status not in ("optimal", "best_found", "infeasible"):
            tries = filter(None, [evaluate_today(self._problem, allowance), known])
            known = max(tries, key=lambda found: -math.inf if found.outcome.profit is None else found.outcome.profit)
        known = rescheduled_from(known, self.decision.statement.plan, allowance.share(_TIME_TO_RESCHEDULE))
        self.decision.today = with_schedule_of(known, self.decision.statement.plan)
        self._gain(allowance)

    def _gain(self, allowance: Allowance) -> None:
        decision = self.decision
        today = decision.today.outcome.statement if decision.today else None
        if today and self._problem.doubts is not None and today.plan == decision.statement.plan:
            decision.gain_range = GainRange(0.0, 0.0)
        elif today and self._problem.doubts is not None:
            decision.gain_range = gain_range(self._problem, decision.statement, today, allowance)

    def _comparison(self, allowance: Allowance) -> None:
        self.decision.comparisons = compare(self._problem, self.decision.statement.plan, allowance)

    def _what_ifs(self, allowance: Allowance) -> None:
        self.decision.scenarios = solve_each(self._scenarios, self.decision.statement.plan, allowance)

    def _negotiation(self, allowance: Allowance) -> None:
        if supply_kind(self._problem).has_entry_costs:
            self.decision.entries = entry_costs(self._problem, self.decision.statement, allowance)
        self._find_thresholds(allowance)

    def _find_thresholds(self, allowance: Allowance) -> None:
        statement = self.decision.statement
        self.decision.thresholds = thresholds(self._problem, statement)
        for found in (found for found in self.decision.thresholds if (found.if_bought or 0.0) > 0):
            allowance.shared.offer(with_more(statement.plan, found.offer, found.units, found.week))

    def _margins(self, allowance: Allowance) -> None:
        decision = self.decision
        proposer = propose_with_stock if self._problem.settings.weeks else propose
        proposals, decision.margins_cut_short = proposer(
            self._problem, decision.statement, allowance.share(_TIME_TO_PROPOSE)
        )
        if self._adopt(allowance):  # a cut is described against the plan that it was made from
            proposals = [proposal for proposal in proposals if proposal.kind != "uniform_cut"]
        decision.candidates = judged(self._problem, decision.statement, proposals, allowance)
        decision.margins_cut_short |= decision.candidates[0].stress.was_cut_short
        decision.stress = decision.stress and decision.candidates[0].stress

    def use_safer_plan(self) -> None:
        """Make the recommended plan the one that all the results describe."""
        decision = self.decision
        safer = recommended(self.decision.candidates)
        decision.statement = safer.statement
        decision.stress = decision.stress and safer.stress
        decision.entries = [entry for entry in decision.entries if entry.offer not in safer.statement.plan.orders]
        if decision.thresholds is not None:
            decision.thresholds = thresholds(self._problem, safer.statement)

    def _adopt(self, allowance: Allowance) -> bool:
        """Take the best plan seen, if it is better, and bring what was found so far up to date with it."""
        decision = self.decision
        best = allowance.shared.best
        if best is None or best.profit <= decision.statement.profit + _NOISE * best.breakdown["revenue"]:
            return False
        stressed = decision.stress
        decision.stress = None
        priced = decision.thresholds is not None
        decision.thresholds = None
        decision.statement = best
        decision.solution = decision.solution.improved(best, self._problem.settings.gap)
        decision.comparisons = [self._at_least_the_plan(variation) for variation in decision.comparisons]
        if self._problem.settings.weeks:  # a schedule's search is often overtaken, and these rest on it
            decision.comparisons = with_blind_plan(self._problem, decision.comparisons)
            decision.today = decision.today and with_schedule_of(decision.today, best.plan)
        decision.scenarios = [self._at_least_the_plan(variation) for variation in decision.scenarios]
        decision.entries = [
            replace(entry, confirmed=entry.confirmed and entry.against >= best.profit)
            for entry in decision.entries
            if entry.offer not in best.plan.orders
        ]
        if priced:
            self._find_thresholds(allowance)
        self._adopt(allowance)
        if stressed:
            self._stress(allowance)
        self._gain(allowance)
        return True

    def _at_least_the_plan(self, variation: Variation) -> Variation:
        return variation if variation.name == "freight_blind" else variation.or_better(self.decision.statement.plan)

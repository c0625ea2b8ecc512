"""Safer plans with stock. Shelves are searched and ranked for a single order, and the best is then scheduled."""

from xlopt.analysis.margins import Candidate, Proposal, judged, propose, recommended
from xlopt.analysis.shelf import solve_shelf
from xlopt.analysis.solving import Allowance
from xlopt.problem.audit import breaches
from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.problem.without_stock import as_single_order, as_unlimited_order

# Shares of the time that is left. What remains after them is for scheduling.
_TIME_TO_BUY = 0.1
_TIME_TO_PROPOSE = 0.55
_TIME_TO_RANK = 0.2


def propose_with_stock(problem: Problem, plan: Statement, allowance: Allowance) -> tuple[list[Proposal], bool]:
    """Propose safer plans with their schedules, and say whether time or Ctrl-C cut the search short."""
    # One order may be unable to bring what stock and several deliveries can.
    for single in (as_single_order(problem), as_unlimited_order(problem)):
        if bought := solve_shelf("", single, plan.plan.prices, allowance.share(_TIME_TO_BUY)).statement:
            break
    else:
        return [], True
    proposals, cut_short = propose(single, bought, allowance.share(_TIME_TO_PROPOSE))
    chosen = _worth_scheduling(judged(single, bought, proposals, allowance.share(_TIME_TO_RANK)))
    scheduled = []
    for done, candidate in enumerate(chosen):
        found = solve_shelf("", problem, candidate.statement.plan.prices, allowance.share(1 / (len(chosen) - done)))
        cut_short |= found.status in ("time_limit", "interrupted")
        if found.statement and not breaches(problem, found.statement):
            scheduled.append(Proposal(candidate.kind, candidate.amount, found.statement))
    return scheduled, cut_short


def _worth_scheduling(candidates: list[Candidate]) -> list[Candidate]:
    """Pick the best, and the best with the plan's own products, since a single order sees no stock to write off."""
    plan = candidates[0]
    alike = [found for found in candidates if found.statement.plan.prices.keys() == plan.statement.plan.prices.keys()]
    best = recommended(candidates)
    best_alike = recommended(alike)
    return [found for found in ([best] if best is best_alike else [best, best_alike]) if found is not plan]

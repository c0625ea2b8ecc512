"""The plan, and every analysis that the settings ask for, within one time limit."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from xlopt.analysis.comparisons import simpler_categories, valued_as
from xlopt.analysis.conflict import Rule, smallest_conflict
from xlopt.analysis.outcome import Decision
from xlopt.analysis.solving import Allowance, Shared
from xlopt.analysis.steps import Steps
from xlopt.analysis.supply.kinds import supply_kind
from xlopt.analysis.today import Today, current_prices, evaluate_today
from xlopt.analysis.validation import is_to_be_chosen, spreads_to_try, validate, with_one_spread
from xlopt.errors import XloptError, as_xlopt_error
from xlopt.optimize.search import load_for, search
from xlopt.optimize.solution import Options, Solution
from xlopt.optimize.solvers.choose import load_libraries
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.category import Category

# Told what is being worked on and, for the plan itself, the best profit and the bound so far.
Progress = Callable[[str, float | None, float | None], None]

# Shares of the limit that are kept back from the plan.
_TIME_A_SOLVE = 0.06
_MOST_FOR_ANALYSES = 0.4
# Shares of the plan's own time.
_TIME_FOR_TODAY = 0.1
_TIME_TO_VALIDATE = 0.6
_SECONDS_FOR_A_CONFLICT = 2.0  # at least, since an answer without the rules to blame is of little use


class RulesConflict(Exception):
    """These rules allow no plan. `smallest` is False if it was not proven that no fewer rules conflict."""

    def __init__(self, rules: list[Rule], smallest: bool) -> None:
        self.rules = rules
        self.smallest = smallest


def decide(
    category: Category, scenarios: dict[str, Category], progress: Progress | None = None, cores: int | None = None
) -> Decision:
    """Find the best plan, and run the analyses that the settings ask for. Raises RulesConflict."""
    tell = progress or (lambda *_: None)
    load_libraries(category.settings.solver, any(each.has_spread for each in (category, *scenarios.values())))
    for each in (category, *scenarios.values()):
        load_for(each)
    began = time.monotonic()
    allowance = Allowance(Clock.lasting(category.settings.time_limit), cores, Shared(category))
    efforts = _efforts(category, scenarios)
    # The plan comes first. Whatever time it does not need goes to the analyses.
    for_the_plan = allowance.share(1 - min(_MOST_FOR_ANALYSES, _TIME_A_SOLVE * sum(efforts.values())))
    validation = None
    if is_to_be_chosen(category):
        tell("Which spread holds up best", None, None)
        validation = validate(category, for_the_plan.share(_TIME_TO_VALIDATE))
        category = with_one_spread(category, validation.spread if validation else spreads_to_try(category)[0])
        allowance.shared.category = category
    scenarios = {name: valued_as(_with_its_spread(each, category), category) for name, each in scenarios.items()}
    today = _today(category, for_the_plan.share(_TIME_FOR_TODAY))
    head_start = time.monotonic() - began
    solution = _plan(category, for_the_plan, tell)
    if solution.status == "infeasible":
        tell("Which rules conflict", None, None)
        clock = Clock.lasting(max(allowance.clock.left, _SECONDS_FOR_A_CONFLICT))
        raise RulesConflict(*smallest_conflict(category, clock))
    if solution.statement is None:
        if solution.status == "interrupted":
            raise KeyboardInterrupt
        if solution.status == "best_found":
            raise XloptError("No plan that keeps the Must rules was found. Loosen the Budget or the order limits.")
        raise XloptError("Time ran out before any plan that keeps the Must rules was found. Raise Time limit.")
    decision = Decision(category, replace(solution, seconds=solution.seconds + head_start), solution.statement)
    decision.validation, steps = validation, Steps(decision, scenarios, today)
    _analyse(steps, efforts, allowance, tell)
    if decision.safer_plan:
        steps.use_safer_plan()
    decision.total_seconds = time.monotonic() - began
    return decision


def _with_its_spread(scenario: Category, base: Category) -> Category:
    """Under auto, a what-if has the spread that was chosen for the plan, so that the two compare."""
    if not is_to_be_chosen(scenario):
        return scenario
    chosen = base.settings.spread
    return with_one_spread(scenario, chosen if isinstance(chosen, float) else spreads_to_try(scenario)[0])


def _efforts(category: Category, scenarios: dict[str, Category]) -> dict[str, float]:
    """List the analyses to run, in order, each with its effort counted in solves."""
    settings = category.settings
    efforts = {
        "Stress test": 0.5,
        "Today": 0.5 * bool(current_prices(category)),
        "Comparison": len(simpler_categories(category)),
        "Scenarios": len(scenarios),
        "Negotiation": (12 if supply_kind(category).has_entry_costs else 0.5) * settings.negotiation,
    }
    efforts = efforts if settings.compare else {}
    wanted = settings.use_safer_plan or (settings.compare and settings.search_safety_margins)
    efforts["Safety margins"] = 6 * (wanted and not category.has_spread)
    return {name: effort for name, effort in efforts.items() if effort}


def _today(category: Category, allowance: Allowance) -> Today | None:
    """Work today out first, so that the search starts from it. A failure shows when Today is analysed."""
    with suppress(Exception):
        return evaluate_today(category, allowance) if current_prices(category) else None
    return None


def _plan(category: Category, allowance: Allowance, tell: Progress) -> Solution:
    shared = allowance.shared
    start = shared.best.plan if shared.best else None
    options = Options(allowance.cores, lambda profit, bound: tell("The plan", profit, bound), start)
    solution = search(category, 0.0 if shared.stopped else allowance.clock.left, options)
    shared.stopped |= solution.status == "interrupted"
    return replace(solution, status="interrupted") if shared.stopped else solution


def _analyse(steps: Steps, efforts: dict[str, float], allowance: Allowance, tell: Progress) -> None:
    """No analysis can cost the plan, however it ends."""
    decision = steps.decision
    effort_left = sum(efforts.values())
    for name, effort in efforts.items():
        try:
            if allowance.shared.stopped:
                raise KeyboardInterrupt
            tell(name, None, None)
            steps.run(name, allowance.share(effort / effort_left))
        except KeyboardInterrupt:
            allowance.shared.stopped = True
            decision.skipped.append(name)
        except Exception as error:
            decision.failed[name] = str(as_xlopt_error(error))
        effort_left -= effort

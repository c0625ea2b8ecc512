"""The plan, and every analysis that the settings ask for, within one time limit."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from xlopt.analysis.comparisons import simpler_problems, valued_as
from xlopt.analysis.conflict import Rule, smallest_conflict
from xlopt.analysis.outcome import Decision
from xlopt.analysis.solving import Allowance, Shared
from xlopt.analysis.steps import Steps
from xlopt.analysis.supply.kinds import supply_kind
from xlopt.analysis.today import Today, current_prices, evaluate_today
from xlopt.analysis.validation import is_to_be_chosen, spreads_to_try, validate, with_one_spread
from xlopt.errors import XloptError, as_xlopt_error
from xlopt.optimize.search import load_for, search_within
from xlopt.optimize.solution import Options, Solution
from xlopt.optimize.solvers.choose import load_libraries
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.problem import Problem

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
    problem: Problem, scenarios: dict[str, Problem], progress: Progress | None = None, cores: int | None = None
) -> Decision:
    """Find the best plan, and run the analyses that the settings ask for. Raises RulesConflict."""
    tell = progress or (lambda *_: None)
    load_libraries(problem.settings.solver, any(each.has_spread for each in (problem, *scenarios.values())))
    for each in (problem, *scenarios.values()):
        load_for(each)
    began = time.monotonic()
    allowance = Allowance(Clock.lasting(problem.settings.time_limit), cores, Shared(problem))
    efforts = _efforts(problem, scenarios)
    # The plan comes first. Whatever time it does not need goes to the analyses.
    for_the_plan = allowance.share(1 - min(_MOST_FOR_ANALYSES, _TIME_A_SOLVE * sum(efforts.values())))
    validation = None
    if is_to_be_chosen(problem):
        tell("Which spread holds up best", None, None)
        validation = validate(problem, for_the_plan.share(_TIME_TO_VALIDATE))
        problem = with_one_spread(problem, validation.spread if validation else spreads_to_try(problem)[0])
        allowance.shared.problem = problem
    scenarios = {name: valued_as(_with_its_spread(each, problem), problem) for name, each in scenarios.items()}
    today = _today(problem, for_the_plan.share(_TIME_FOR_TODAY))
    head_start = time.monotonic() - began
    solution = _plan(problem, for_the_plan, tell)
    if solution.status == "infeasible":
        tell("Which rules conflict", None, None)
        clock = allowance.clock.share(1.0, at_least=_SECONDS_FOR_A_CONFLICT)
        raise RulesConflict(*smallest_conflict(problem, clock))
    if solution.statement is None:
        allowance.clock.raise_if_stopped()
        if solution.status == "best_found":
            raise XloptError("No plan that keeps the Must rules was found. Loosen the Budget or the order limits.")
        raise XloptError("Time ran out before any plan that keeps the Must rules was found. Raise Time limit.")
    decision = Decision(problem, replace(solution, seconds=solution.seconds + head_start), solution.statement)
    decision.validation, steps = validation, Steps(decision, scenarios, today)
    _analyse(steps, efforts, allowance, tell)
    if decision.safer_plan:
        steps.use_safer_plan()
    decision.total_seconds = time.monotonic() - began
    return decision


def _with_its_spread(scenario: Problem, base: Problem) -> Problem:
    """Under auto, a what-if has the spread that was chosen for the plan, so that the two compare."""
    if not is_to_be_chosen(scenario):
        return scenario
    chosen = base.settings.spread
    return with_one_spread(scenario, chosen if isinstance(chosen, float) else spreads_to_try(scenario)[0])


def _efforts(problem: Problem, scenarios: dict[str, Problem]) -> dict[str, float]:
    """List the analyses to run, in order, each with its effort counted in solves."""
    settings = problem.settings
    efforts = {
        "Stress test": 0.5,
        "Today": 0.5 * bool(current_prices(problem)),
        "Comparison": len(simpler_problems(problem)),
        "Scenarios": len(scenarios),
        "Negotiation": (12 if supply_kind(problem).has_entry_costs else 0.5) * settings.negotiation,
    }
    efforts = efforts if settings.compare else {}
    wanted = settings.use_safer_plan or (settings.compare and settings.search_safety_margins)
    efforts["Safety margins"] = 6 * (wanted and not problem.has_spread)
    return {name: effort for name, effort in efforts.items() if effort}


def _today(problem: Problem, allowance: Allowance) -> Today | None:
    """Work today out first, so that the search starts from it. A failure shows when Today is analysed."""
    with suppress(Exception):
        return evaluate_today(problem, allowance) if current_prices(problem) else None
    return None


def _plan(problem: Problem, allowance: Allowance, tell: Progress) -> Solution:
    shared = allowance.shared
    start = shared.best.plan if shared.best else None
    options = Options(allowance.cores, lambda profit, bound: tell("The plan", profit, bound), start)
    return search_within(problem, allowance.clock, options)


def _analyse(steps: Steps, efforts: dict[str, float], allowance: Allowance, tell: Progress) -> None:
    """No analysis can cost the plan, however it ends."""
    decision = steps.decision
    waiting = dict(efforts)
    with allowance.clock.stopping_on_ctrl_c():
        for name, effort in efforts.items():
            if allowance.clock.was_stopped:
                break
            try:
                tell(name, None, None)
                steps.run(name, allowance.share(effort / sum(waiting.values())))
            except Exception as error:
                decision.failed[name] = str(as_xlopt_error(error))
            del waiting[name]
    decision.skipped += waiting

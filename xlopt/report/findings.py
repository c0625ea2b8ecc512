"""What each analysis found, in a sentence."""

import math

from xlopt.analysis.comparisons import Variation
from xlopt.analysis.margins import recommended
from xlopt.analysis.outcome import Decision
from xlopt.analysis.stress import GainRange, Stress
from xlopt.analysis.validation import Validation
from xlopt.exports.given import WORKBOOK
from xlopt.problem.halves import customers_of
from xlopt.report.from_sales.price_limits import prices_at_a_limit
from xlopt.report.rounded_orders import rounding_warnings
from xlopt.report.span_words import coverage
from xlopt.report.supply_words import supply_words
from xlopt.report.terms_in_force import terms_in_force
from xlopt.report.words import VARIATIONS, at_most, counted, figure, money, percent, solver_sentences, status_sentence
from xlopt.tables.text import listed

CAUTIOUS = "This is cautious: it holds every delivery as planned, though later orders can still change."
_FRAGILE = 0.05  # a plan that can be expected to lose this share of its promise is worth a safer look
_THIN_SURVEY = 0.75  # a validated profit below this share of the model's own is more than chance
_LOOSE_GAP = 1e-3  # past this, a plan that is proven within the Gap is not called the best


def headline(decision: Decision) -> str:
    """Say in one sentence how far the plan can be trusted."""
    if validation := decision.validation:
        return f"Expect a profit of about {money(validation.profit)}, going by respondents that plans had not seen."
    if _is_safer(decision):
        given_up = money(decision.best.profit - decision.statement.profit)
        return f"This is the safer plan. It gives up {given_up} of the highest profit, to hold up better."
    return status_sentence(decision.solution)


def _is_safer(decision: Decision) -> bool:
    return decision.statement is not decision.best


def how_solved(decision: Decision) -> list[str]:
    """Say what the headline leaves unsaid."""
    found = []
    if _is_safer(decision):
        best = f"The highest profit found is {money(decision.best.profit)}."
        found.append(f"{best} {status_sentence(decision.solution, 'that')}")
    elif decision.validation:
        spread = f"The plan was made from all respondents, at a spread of {figure(decision.validation.spread)}."
        found.append(f"{spread} {status_sentence(decision.solution)}")
    return found + solver_sentences(decision.solution)


def findings(decision: Decision) -> list[str]:
    """List all that the buyer should know before acting on the plan."""
    found = _validated(decision.validation, decision.statement.profit) if decision.validation else []
    found += made_from_sentences(decision)
    found += coverage(decision.problem.settings, decision.from_sales)
    if basis := decision.from_sales:
        found += [f"From the Fit sheet: {basis.verdict}"] if basis.verdict else []
        found += prices_at_a_limit(decision.problem, decision.statement.plan.prices)
    if not decision.statement.plan.prices and decision.solution.status == "optimal":
        found.append("No product can be sold at a profit under these terms and rules, so the plan is to carry nothing.")
    found += terms_in_force(decision.problem, decision.statement)
    if decision.stress and decision.statement.plan.prices:
        found.append(_stress(decision.stress))
    if decision.statement.plan.prices and customers_of(decision.problem).has_ties:
        found += _safety(decision)
    found += today_sentences(decision)
    found += [_comparison(decision, variation) for variation in decision.comparisons if variation.profit is not None]
    if decision.problem.settings.purchase_orders:
        found += rounding_warnings(decision.problem, decision.statement)
    found += [f"{name} failed, and is left out. The plan is not affected. {why}" for name, why in failures(decision)]
    if decision.skipped:
        found.append(f"Left out because the run was stopped: {', '.join(decision.skipped)}.")
    return found


def made_from_sentences(decision: Decision) -> list[str]:
    """Say which files the plan was made from, where that was more than its workbook."""
    files = [made.file if made.range == WORKBOOK else f"{made.range} from {made.file}" for made in decision.made_from]
    sentence = (
        f"Made from {listed(files, most=len(files))}. The workbook's input sheets do not show what those files hold."
    )
    return [sentence] if files else []


def failures(decision: Decision) -> list[tuple[str, str]]:
    """List each analysis that failed, and why."""
    found = list(decision.failed.items())
    found += [(f"Comparison ({VARIATIONS[v.name].lower()})", v.failure) for v in decision.comparisons if v.failure]
    return found + [(f'The scenario "{v.name}"', v.failure) for v in decision.scenarios if v.failure]


def _against(other: float, profit: float) -> str:
    if abs(other - profit) <= 1e-9 * abs(profit):
        return "the same"
    return f"{money(abs(other - profit))} {'more' if other > profit else 'less'}"


def what_is_off(stress: Stress) -> str:
    """Say what the stress test's draws get wrong."""
    if stress.from_sales:
        return "the forecast and the effects of prices are as far off as the history suggests"
    return f"reservation prices are off by about {percent(stress.uncertainty)}"


def gain_sentence(gain: float, today: float, likely: GainRange) -> str:
    """Give the gain of a plan from sales over today, as the estimate that it is."""
    share = f" ({gain / today:+.1%})" if today > 0 else ""
    low, high = (f"a loss of {money(-end)}" if end < 0 else money(end) for end in likely)
    ends = f"from {low} to {'a gain of ' if likely.low < 0 <= likely.high else ''}{high}"
    return f"The gain over today is an estimate: about {money(gain)}{share}, and {ends} in 9 cases out of 10."


def _stress(stress: Stress) -> str:
    kept = math.floor(100 * stress.mean / stress.promised + 1e-6) if stress.promised > 0 else None
    share = "" if kept is None else f" ({kept}% of the promise)"
    few = f" Time allowed only {counted(len(stress.profits), 'draw')}." if stress.was_cut_short else ""
    profit = "a profit"
    held = ""
    if stress.demand_met is not None:
        profit = "a profit before Shortage"
        held = f" On average {stress.demand_met.mean():.1%} of demand is met. {CAUTIOUS}"
    low = money(stress.percentile(5))
    high = money(stress.percentile(95))
    usual = low if low == high else f"from {low} to {high}"
    return (
        f"Stress test: if {what_is_off(stress)}, expect {profit} of "
        f"{money(stress.mean)}{share}, and {usual} in at least 9 cases out of 10.{held}{few}"
    )


def _validated(validation: Validation, profit: float) -> list[str]:
    found = [
        f"Believe {money(validation.profit)}: plans made this way earned that from respondents who had no part in "
        f"them. The other figures are the model's own, on the respondents that this plan was fitted to."
    ]
    if validation.profit < _THIN_SURVEY * profit:
        found.append("That is far below the model's figure, which is a sign of too few respondents. Ask more people.")
    return found + (
        ["Time ran short while the spread was chosen. Raise Time limit for a surer one."]
        if validation.cut_short
        else []
    )


def _safety(decision: Decision) -> list[str]:
    settings = decision.problem.settings
    stress = decision.stress
    if not decision.candidates:
        if settings.use_safer_plan:
            return ["The search for a safer plan was cut short, so this is the plan with the highest profit."]
        fragile = stress is not None and stress.mean < stress.promised - _FRAGILE * abs(stress.promised)
        return (
            ["Set Use safer plan to Yes to look for prices that hold up better."]
            if fragile and not settings.search_safety_margins
            else []
        )
    best = recommended(decision.candidates)
    highest = decision.candidates[0]
    if len(decision.candidates) == 1:
        found = "no other plan was found to compare with."
    elif best is highest:
        found = "no other plan that was tried has a better expected profit."
    elif decision.safer_plan:
        found = (
            f"this plan can be expected to earn {money(best.stress.mean)}. The one with the highest profit promises "
        )
        found += f"{money(highest.stress.promised)}, but can be expected to earn {money(highest.stress.mean)}."
    else:
        found = f"a safer plan promises {money(best.stress.promised)}, and can be expected to earn "
        found += f"{money(best.stress.mean)}. Set Use safer plan to Yes to make it the plan."
    if best is not highest:
        found += supply_words(decision.problem).after_a_safer_plan
    short = (
        " The search for a safer plan was cut short, so a better one may exist." if decision.margins_cut_short else ""
    )
    return [f"Safety margins: {found}{short}"]


def today_sentences(decision: Decision) -> list[str]:
    """Say what the plan gains over today's prices."""
    today = decision.today
    if today is None or today.outcome.profit is None:
        return []
    earned = today.outcome.profit
    unproven = "" if today.outcome.status == "optimal" else f" {supply_words(decision.problem).today_unproven}"
    unruled = " They break rules that the plan keeps." if today.broken_rules else ""
    against = _against(earned, decision.statement.profit)
    unproven = "" if against == "the same" else unproven
    if decision.gain_range and against != "the same":
        gain = gain_sentence(decision.statement.profit - earned, earned, decision.gain_range)
        return [f"Today: your current prices would earn about {money(earned)}. {gain}{unproven}{unruled}"]
    return [f"Today: your current prices earn {money(earned)}, which is {against}.{unproven}{unruled}"]


def _comparison(decision: Decision, variation: Variation) -> str:
    earned = variation.profit or 0.0
    if variation.name == "freight_blind":
        what = "such a plan would really earn"
    elif variation.status != "optimal":
        what = "the best plan found earns"
    elif variation.gap > _LOOSE_GAP:
        what = f"a plan within {at_most(variation.gap)} of the best earns"
    else:
        what = "the best plan earns"
    against = _against(earned, decision.best.profit)
    if _is_safer(decision):
        against += f" {'as' if against == 'the same' else 'than'} the highest profit"
    return f"{VARIATIONS[variation.name]}: {what} {money(earned)}, which is {against}."

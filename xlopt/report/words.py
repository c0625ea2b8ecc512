"""Figures and outcomes in plain words."""

import math

from xlopt.analysis.decision import Decision
from xlopt.analysis.margins import recommended
from xlopt.optimize.search import Solution
from xlopt.problem.category import Category, Offer
from xlopt.problem.ledger import COSTS
from xlopt.report.page import decimals

LINES = {
    "revenue": "Revenue",
    "purchases": "Purchases",
    "offer_fixed": "Product fixed costs",
    "supplier_fixed": "Supplier fixed costs",
    "freight": "Freight",
    "rebates": "Rebates",
    "payment_credit": "Payment credit",
    "salvage": "Salvage",
}
VARIATIONS = {
    "without_discounts": "Without discounts",
    "without_freight": "Without freight",
    "freight_blind": "Planned blind to freight",
    "today": "Today",
}
STATUSES = {
    "optimal": "Proven best",
    "time_limit": "Out of time",
    "interrupted": "Stopped",
    "infeasible": "No plan",
    "unbounded": "No limit",
}
SOLVERS = {"gurobi": "Gurobi", "highs": "HiGHS"}


def money(amount: float) -> str:
    return f"{amount:,.2f}" if abs(amount) >= 1 or abs(amount) < 1e-9 else figure(amount)


def figure(number: float, fewest: int = 2) -> str:
    """A price, or with `fewest` at 0 a quantity, with the decimals that it needs."""
    return f"{number:,.{decimals([number], fewest)}f}"


def percent(share: float) -> str:
    return f"{100 * share:.3g}%" if share < 10 else f"{share:,.0%}"


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def signed(line: str, amount: float) -> float:
    return 0.0 - amount if line in COSTS else amount


def lines_in_use(*categories: Category) -> list[str]:
    """The breakdown's lines for which the input has terms. They do not move when only the plan does."""
    suppliers = [(category, supplier) for category in categories for supplier in category.suppliers]
    optional = {
        "rebates": any(supplier.rebates for _, supplier in suppliers),
        "payment_credit": any(category.credit_share(supplier) for category, supplier in suppliers),
        "salvage": any(product.salvage_value for category in categories for product in category.products),
    }
    return [line for line in LINES if optional.get(line, True)]


def tier_reached(offer: Offer, tier: int) -> str:
    if not offer.tiers:
        return ""
    if not tier:
        return f"None of {len(offer.tiers)}"
    return f"{tier} of {len(offer.tiers)} (from {figure(offer.tiers[tier - 1].min_quantity, 0)})"


def status_sentence(solution: Solution) -> str:
    if solution.status == "optimal":
        if solution.gap < 1e-9:
            return "This is the most profitable plan: it is proven that none earns more."
        return f"This plan is proven to be within {100 * solution.gap:.2g}% of the most that any plan can earn."
    why = "Time ran out" if solution.status == "time_limit" else "The search was stopped"
    gap = f", which is {percent(solution.gap)} more" if solution.profit else ""
    return f"{why}, so this is the best plan found. No plan can earn more than {money(solution.bound)}{gap}."


def solver_sentence(solution: Solution) -> str:
    return f"Solved with {SOLVERS[solution.solver]}, because {solution.solver_reason}."


def findings(decision: Decision) -> list[str]:
    """What each analysis found, in a sentence."""
    profit, found = decision.statement.profit, []

    def against(other: float) -> str:
        if abs(other - profit) <= 1e-9 * abs(profit):
            return "the same"
        return f"{money(abs(other - profit))} {'more' if other > profit else 'less'}"

    if (stress := decision.stress) and decision.statement.plan.prices:
        share = f" ({stress.mean / profit:.0%} of the promise)" if profit > 0 else ""
        found.append(
            f"Stress test: if reservation prices are off by about {percent(stress.uncertainty)}, expect a profit of "
            f"{money(stress.mean)}{share}, and from {money(stress.percentile(5))} to "
            f"{money(stress.percentile(95))} in 9 cases out of 10."
        )
        if decision.candidates:
            best = recommended(decision.candidates)
            found.append(
                "Safety margins: no other plan that was tried has a better expected profit."
                if best.kind == "plan"
                else f"Safety margins: a safer plan promises {money(best.statement.profit)}, and can be expected to "
                f"earn {money(best.stress.mean)}. It is the one to use if your estimates are that uncertain."
            )
        elif stress.mean < profit - 0.05 * abs(profit):
            found.append("Set Search safety margins to Yes for prices that hold up better.")
    if decision.today and decision.today.outcome.profit is not None:
        today = decision.today.outcome.profit
        found.append(f"Today: your current prices earn {money(today)}, which is {against(today)}.")
    for variation in decision.comparisons:
        if variation.profit is None:
            continue
        unproven = "" if variation.status == "optimal" else " That is the best found in time."
        what = "the plan would really earn" if variation.name == "freight_blind" else "the best plan earns"
        found.append(
            f"{VARIATIONS[variation.name]}: {what} {money(variation.profit)}, "
            f"which is {against(variation.profit)}.{unproven}"
        )
    if decision.skipped:
        found.append(f"Left out because the run was stopped: {', '.join(decision.skipped)}.")
    return found


def progress(stage: str, profit: float | None, bound: float | None) -> str:
    if profit is None or bound is None or not math.isfinite(profit + bound):
        return f"Working on: {stage}"
    return f"Best plan so far {money(profit)}; none can earn more than {money(max(profit, bound))}"


def contents(category: Category) -> str:
    parts = {
        "product": category.products,
        "segment": category.segments,
        "supplier": category.suppliers,
        "offer": category.offers,
    }
    return ", ".join(counted(len(members), name) for name, members in parts.items())

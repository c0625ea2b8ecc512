"""Figures and outcomes in plain words."""

import math

from xlopt.optimize.solution import Solution
from xlopt.problem.halves import customers_of
from xlopt.problem.ledger import COSTS
from xlopt.problem.problem import Offer, Problem, Supplier
from xlopt.report.sheets.page import decimals

LINES = {
    "revenue": "Revenue",
    "purchases": "Purchases",
    "offer_fixed": "Product fixed costs",
    "supplier_fixed": "Supplier fixed costs",
    "freight": "Freight",
    "rebates": "Rebates",
    "payment_credit": "Payment credit",
    "salvage": "Salvage",
    "holding": "Holding",
    "shortage": "Shortage (not cash)",
    "stock_change": "Change in stock",
}
OF_STOCK = ("holding", "shortage", "stock_change")  # the lines that take the place of salvage
STOCK_NOTE = (
    "Shortage is an allowance for running short or below the floor, not cash. Change in stock is what the leftovers "
    "are worth, less what you own now, so it bears the cost of the stock that you sell."
)
VARIATIONS = {
    "without_discounts": "Without discounts",
    "without_freight": "Without freight",
    "without_price_rules": "Without the price rules",
    "freight_blind": "Planned blind to freight",
    "today": "Today",
}
STATUSES = {
    "optimal": "Proven best",
    "best_found": "Best found",
    "time_limit": "Out of time",
    "interrupted": "Stopped",
    "infeasible": "No plan",
    "unbounded": "Not solved",
    "failed": "Failed",
}
SOLVERS = {"gurobi": "Gurobi", "highs": "HiGHS"}
TRIAL_LICENCE = (
    "Gurobi's bundled licence is not for production use. For real buying, set Solver to highs, which is free."
)
_PROVEN = 1e-9  # a smaller gap is only rounding


def money(amount: float) -> str:
    """Write an amount to the cent, or with the decimals that it needs if it is below 1."""
    if abs(amount) < 1e-9:
        return "0.00"
    return f"{amount:,.2f}" if abs(amount) >= 1 else figure(amount)


def in_its_currency(amount: float, supplier: Supplier) -> float:
    """Give an amount of ours as the supplier quoted it."""
    return float(f"{amount / supplier.convert_at:.12g}") if supplier.convert_at else amount


def its_money(amount: float, supplier: Supplier) -> str:
    """Write an amount of ours for the supplier to read."""
    named = supplier.convert_at and supplier.currency
    return money(in_its_currency(amount, supplier)) + (f" {named}" if named else "")


def figure(number: float, fewest: int = 2) -> str:
    """Write a price, or with `fewest` at 0 a quantity, with the decimals that it needs."""
    return f"{number:,.{decimals([number], fewest)}f}"


def units_in_words(units: float) -> str:
    """Write forecast units, as in "1 unit", "2.5 units" or "1,240 units", without decimals that mean nothing."""
    shown = figure(round(units) if units >= 10 else float(f"{units:.2g}"), 0)
    return f"{shown} unit{'s' if shown != '1' else ''}"


def percent(share: float) -> str:
    """Write a share as a percentage, with the decimals that it needs."""
    return f"{figure(100 * share, 0)}%"


def at_most(share: float) -> str:
    """Write a share as a percentage of two figures, rounded up, so that "within" stays true."""
    unit = 10.0 ** (math.floor(math.log10(share)) - 1)
    return percent(math.ceil(share / unit - 1e-9) * unit)


def counted(count: int, thing: str) -> str:
    """Write a count with its noun, as in "1 product" or "3 products"."""
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def ratio(part: float, whole: float) -> float | None:
    """Divide the part by the whole, or return None if the whole is 0."""
    return part / whole if whole else None


def signed(line: str, amount: float) -> float:
    """Give a line of the breakdown its sign in the profit, so that a cost is negative."""
    return 0.0 - amount if line in COSTS else amount


def lines_in_use(*problems: Problem) -> list[str]:
    """List the breakdown's lines for which the input has terms. They do not move when only the plan does."""
    suppliers = [(problem, supplier) for problem in problems for supplier in problem.suppliers]
    with_stock = any(problem.settings.weeks for problem in problems)
    salvaged = any(product.salvage_value for problem in problems for product in problem.products)
    optional = {
        "rebates": any(supplier.rebates for _, supplier in suppliers),
        "payment_credit": any(problem.credit_share(supplier) for problem, supplier in suppliers),
        "salvage": salvaged and not with_stock,
        **dict.fromkeys(OF_STOCK, with_stock),
    }
    return [line for line in LINES if optional.get(line, True)]


def sells_fractions_of_whole_units(problem: Problem) -> bool:
    """Say whether the units sold are an expectation of whole ones, whose further decimals mean nothing."""
    is_forecast = customers_of(problem).demand_is_expectation or bool(problem.settings.weeks)
    return is_forecast and problem.whole_units


def tier_reached(offer: Offer, tier: int) -> str:
    """Say which of an offer's tiers an order reaches, or nothing if the offer has none."""
    if not offer.tiers:
        return ""
    if not tier:
        return f"None of {len(offer.tiers)}"
    return f"{tier} of {len(offer.tiers)} (from {figure(offer.tiers[tier - 1].min_quantity, 0)})"


def status_word(status: str, gap: float) -> str:
    """Put a solve's status in a few words, with the gap if the proof left one."""
    return f"Within {at_most(gap)}" if status == "optimal" and gap >= _PROVEN else STATUSES[status]


def status_sentence(solution: Solution, it: str = "this") -> str:
    """Say what is proven about the solution's plan. `it` is "this" or "that", and names that plan."""
    if solution.status == "optimal":
        if solution.gap < _PROVEN:
            return f"{it.title()} is the most profitable plan: it is proven that none earns more."
        return f"{it.title()} plan is proven to be within {at_most(solution.gap)} of the most that any plan can earn."
    why = "The search could not finish its proof" if solution.stalled else "Time ran out"
    why = {"interrupted": "The search was stopped", "best_found": "No proof is in reach"}.get(solution.status, why)
    gap = f", which is at most {at_most(solution.gap)} more" if (solution.profit or 0) > 0 and solution.gap else ""
    bound = math.ceil(solution.bound * 100 - 1e-6) / 100
    return f"{why}, so {it} is the best plan found. No plan can earn more than {money(bound)}{gap}."


def solver_sentences(solution: Solution) -> list[str]:
    """Say which solver ran and why, with a warning if it ran on Gurobi's bundled licence."""
    solved = f"Solved with {SOLVERS[solution.solver]}, because {solution.solver_reason}."
    return [solved, TRIAL_LICENCE] if solution.trial_licence else [solved]


def progress(stage: str, profit: float | None, bound: float | None) -> str:
    """Say how far a search has come: its best profit and bound, or its stage until it has both."""
    if profit is None or bound is None or not math.isfinite(profit + bound):
        return f"Working on: {stage}"
    return f"Best plan so far {money(profit)}; none can earn more than {money(max(profit, bound))}"


def contents(problem: Problem) -> str:
    """Say how many products, segments, suppliers and offers the problem has."""
    parts = {
        "product": problem.products,
        "segment": problem.segments,
        "supplier": problem.suppliers,
        "offer": problem.offers,
    }
    return ", ".join(counted(len(members), name) for name, members in parts.items())

"""How one plan differs from another: in assortment, prices and suppliers."""

import math
from collections.abc import Mapping

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.report.words import figure
from xlopt.tables.text import listed


def prices_by_name(problem: Problem, prices: Mapping[int, float]) -> dict[str, float]:
    """Key the prices by product name, in the problem's order of products."""
    return {problem.products[at].name: price for at, price in sorted(prices.items())}


def sellers_by_name(problem: Problem, statement: Statement) -> dict[str, list[str]]:
    """List the suppliers from which each product is ordered, all by name."""
    found: dict[str, list[str]] = {}
    for account in statement.accounts:
        for line in account.lines:
            product = problem.products[problem.offers[line.offer].product]
            found.setdefault(product.name, []).append(problem.suppliers[account.supplier].name)
    return found


def changes(base: tuple[Problem, Statement], other: tuple[Problem, Statement]) -> str:
    """Say in sentences what the other plan does differently from the base."""
    old, new = (prices_by_name(problem, statement.plan.prices) for problem, statement in (base, other))
    old_sellers = sellers_by_name(*base)
    new_sellers = sellers_by_name(*other)
    kept = [name for name in old if name in new]
    found = {
        "Adds": [name for name in new if name not in old],
        "Drops": [name for name in old if name not in new],
        "Reprices": [
            f"{name} from {figure(old[name])} to {figure(new[name])}"
            for name in kept
            if not math.isclose(old[name], new[name])
        ],
        "Buys": [
            f"{name} from {' and '.join(new_sellers[name])}"
            for name in kept
            if name in new_sellers and old_sellers.get(name) != new_sellers[name]
        ],
    }
    sentences = [f"{verb} {listed(items, most=6)}." for verb, items in found.items() if items]
    before, after = (len(statement.supply.deliveries) for _, statement in (base, other))
    if base[0].settings.weeks and before != after:
        sentences.append(f"Has {after:,} {'delivery' if after == 1 else 'deliveries'} instead of {before:,}.")
    return " ".join(sentences) or "Same products, prices and suppliers."

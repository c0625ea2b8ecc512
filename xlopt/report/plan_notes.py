"""Notes on the input that only the plan shows the need for."""

from xlopt.analysis.comparisons import WITHOUT_PRICE_RULES
from xlopt.analysis.outcome import Decision
from xlopt.errors import Fault
from xlopt.report.held_prices import kept_off_the_shelf
from xlopt.report.words import figure
from xlopt.tables.text import listed
from xlopt.workbook.read.reading import Reading

_HARDLY_SELLS = 0.01  # of every segment


def plan_notes(decision: Decision, reading: Reading) -> list[Fault]:
    """Note what the price rules keep off the shelf, and the Musts that hardly sell."""
    return [*_kept_off(decision, reading), *_idle_musts(decision, reading)]


def _kept_off(decision: Decision, reading: Reading) -> list[Fault]:
    free = next((found.statement for found in decision.comparisons if found.name == WITHOUT_PRICE_RULES), None)
    notes = []
    free_prices = free.plan.prices if free else None
    for at, rules in kept_off_the_shelf(decision.problem, decision.statement.plan.prices, free_prices).items():
        name = decision.problem.products[at].name
        place = reading.origins.where_named(name)
        notes.append(Fault(f'"{name}" is kept off the shelf by {listed(rules)}.', place.sheet, place.cell))
    return notes


def _idle_musts(decision: Decision, reading: Reading) -> list[Fault]:
    """Note each Must that is on the shelf only at a price at which it hardly sells."""
    problem = decision.problem
    if problem.doubts is not None:  # a history hardly shows how many people buy nothing
        return []
    prices = decision.statement.plan.prices
    best_shares = {
        product: share
        for shares in decision.statement.shares
        for product, share in zip(shares.products, shares.ours.max(axis=0))
    }
    notes = []
    for at, share in best_shares.items():
        product = problem.products[at]
        if product.carry == "Must" and not product.is_run_down and share < _HARDLY_SELLS:
            message = f'"{product.name}" is a Must, but at {figure(prices[at])} it wins under 1% of every segment.'
            place = reading.origins.of_product(product.name, "carry").place
            notes.append(Fault(f"{message} If it should sell, give it a Max price.", place.sheet, place.cell))
    return notes

"""Notes on the input that only the plan shows the need for."""

from xlopt.analysis.outcome import Decision
from xlopt.errors import Fault
from xlopt.report.words import figure
from xlopt.workbook.read.reading import Reading

_HARDLY_SELLS = 0.01  # of every segment


def plan_notes(decision: Decision, reading: Reading) -> list[Fault]:
    """Note each Must that is on the shelf only at a price at which it hardly sells."""
    category = decision.category
    prices = decision.statement.plan.prices
    shares = decision.statement.shares
    if shares is None:
        return []
    rows = {row.values["Product"]: row for row in reading.tables["Products"]}
    notes = []
    for (at, price), share in zip(prices.items(), shares.ours.max(axis=0)):
        if (product := category.products[at]).carry == "Must" and share < _HARDLY_SELLS:
            message = f'"{product.name}" is a Must, but at {figure(price)} it wins under 1% of every segment.'
            place = rows[product.name].place("Carry")
            notes.append(Fault(f"{message} If it should sell, give it a Max price.", place.sheet, place.cell))
    return notes

"""The limits that are overstepped when purchase orders round the plan's orders up to whole units."""

import math

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.problem.rounding import reaches
from xlopt.report.loads import load_in_words
from xlopt.report.stock.to_place import Placing, as_placed, to_order_now
from xlopt.report.words import figure, its_money, money


def oversteps(problem: Problem, placing: Placing) -> list[str]:
    """Name the limits that rounding oversteps in one delivery, in words that its supplier may read."""
    found = []
    for line in placing.sent.lines:
        offer = problem.offers[line.offer]
        if not reaches(offer.max_order, line.quantity):
            name = problem.products[offer.product].name
            most = figure(offer.max_order, 0)
            found.append(f"Rounding up takes {name} past its Max order of {most}.")
    found += _thresholds_lost(problem, placing)
    if capacity := problem.suppliers[placing.sent.supplier].truck_capacity:
        before, after = (math.ceil(delivery.shipment.weight / capacity * (1 - 1e-10)) for delivery in placing)
        if after > before:
            spilt = load_in_words(problem, placing.sent, placing.sent.shipment.weight - before * capacity)
            found.append(f"Rounding up overfills the last truck, by {spilt}.")
    return found


def _thresholds_lost(problem: Problem, placing: Placing) -> list[str]:
    """Rounding up can reach a tier, and so lower the invoice."""
    supplier = problem.suppliers[placing.sent.supplier]
    spends = {"its Min order value": supplier.min_order_value, "free freight": supplier.free_freight_from or 0.0}
    return [
        f"Rounding up reaches a tier, which leaves the order short of {goal} at {its_money(spend, supplier)}."
        for goal, spend in spends.items()
        if reaches(placing.planned.purchases, spend) and not reaches(placing.sent.purchases, spend)
    ]


def over_budget(problem: Problem, statement: Statement) -> float:
    """Give the amount by which the rounded orders, and any later ones, pass the Budget, or 0."""
    purchases = math.fsum(placing.sent.purchases for placing in as_placed(problem, statement))
    budget = problem.settings.budget
    return 0.0 if budget is None or reaches(budget, purchases) else purchases - budget


def rounding_warnings(problem: Problem, statement: Statement) -> list[str]:
    """Warn of every limit that rounding the orders up oversteps."""
    found = [
        f"Purchase order for {problem.suppliers[placing.sent.supplier].name}: {overstep}"
        for placing in to_order_now(problem, statement)
        for overstep in oversteps(problem, placing)
    ]
    if excess := over_budget(problem, statement):
        found.append(f"Purchase orders: rounding up takes them past your Budget, by {money(excess)}.")
    return found

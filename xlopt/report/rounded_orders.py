"""The plan's orders in whole units, as purchase orders need them, and the limits that rounding up oversteps."""

import math

from xlopt.problem.category import Category, round_up
from xlopt.problem.ledger import Statement
from xlopt.problem.rounding import reaches
from xlopt.problem.supply.accounts import Account, settle
from xlopt.report.words import figure, money


def rounded_accounts(category: Category, statement: Statement) -> tuple[Account, ...]:
    """Round the orders up to whole units. An order in cases is left as it is, since a case may hold 2.5 kg."""
    orders = statement.plan.orders.items()
    return settle(category, {at: q if category.offers[at].case_pack else round_up(q, 1) for at, q in orders})


def oversteps(category: Category, planned: Account, rounded: Account) -> list[str]:
    """Name the limits that rounding oversteps at one supplier, in words that it may read."""
    found = []
    for line in rounded.lines:
        offer = category.offers[line.offer]
        if not reaches(offer.max_order, line.quantity):
            name = category.products[offer.product].name
            most = figure(offer.max_order, 0)
            found.append(f"Rounding up takes {name} past its Max order of {most}.")
    found += _thresholds_lost(category, planned, rounded)
    if capacity := category.suppliers[planned.supplier].truck_capacity:
        before, after = (math.ceil(account.shipment.weight / capacity * (1 - 1e-10)) for account in (planned, rounded))
        if after > before:
            spilt = rounded.shipment.weight - before * capacity
            found.append(f"Rounding up overfills the last truck, by a weight of {figure(spilt, 0)}.")
    return found


def _thresholds_lost(category: Category, planned: Account, rounded: Account) -> list[str]:
    """Rounding up can reach a tier, and so lower the invoice."""
    supplier = category.suppliers[planned.supplier]
    spends = {"its Min order value": supplier.min_order_value, "free freight": supplier.free_freight_from or 0.0}
    return [
        f"Rounding up reaches a tier, which leaves the order short of {goal} at {money(spend)}."
        for goal, spend in spends.items()
        if reaches(planned.purchases, spend) and not reaches(rounded.purchases, spend)
    ]


def over_budget(category: Category, rounded: tuple[Account, ...]) -> float:
    """Give the amount by which the rounded orders pass the Budget, or 0."""
    purchases = math.fsum(account.purchases for account in rounded)
    budget = category.settings.budget
    return 0.0 if budget is None or reaches(budget, purchases) else purchases - budget


def rounding_warnings(category: Category, statement: Statement) -> list[str]:
    """Warn of every limit that rounding the orders up oversteps."""
    rounded = rounded_accounts(category, statement)
    found = [
        f"Purchase order for {category.suppliers[planned.supplier].name}: {overstep}"
        for planned, account in zip(statement.accounts, rounded)
        for overstep in oversteps(category, planned, account)
    ]
    if excess := over_budget(category, rounded):
        found.append(f"Purchase orders: rounding up takes them past your Budget, by {money(excess)}.")
    return found

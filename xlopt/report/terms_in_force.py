"""The supplier terms that a workbook may once have held as the buyer's own columns, and what they do to the plan."""

from xlopt.problem.category import Category
from xlopt.problem.ledger import Statement
from xlopt.problem.rounding import reaches
from xlopt.report.words import money
from xlopt.workbook.read.cells.text import listed

_MOST_NAMED = 4  # suppliers, so that a sentence stays short


def terms_in_force(category: Category, statement: Statement) -> list[str]:
    """List these terms, and warn of each supplier whose extra units may be there to reach one."""
    suppliers = category.suppliers
    terms = {
        "Min order value": [f"{s.name} {money(s.min_order_value)}" for s in suppliers if s.min_order_value],
        "Free freight from": [
            f"{s.name} {money(s.free_freight_from)}" for s in suppliers if s.free_freight_from is not None
        ],
    }
    named = [f"{term} ({listed(amounts, most=_MOST_NAMED)})" for term, amounts in terms.items() if amounts]
    if not named:
        return []
    return [f"Terms in force: {'; '.join(named)}.", *_topped_up(category, statement)]


def _topped_up(category: Category, statement: Statement) -> list[str]:
    found = []
    need = statement.supply.requirement.need
    for delivery in statement.supply.deliveries:
        supplier = category.suppliers[delivery.supplier]
        unsold = 0.0
        for line in delivery.lines:
            product = category.offers[line.offer].product
            extra = min(line.quantity, max(0.0, statement.ordered[product] - need[product]))
            unsold += extra * line.cost / line.quantity
        goals = {"its Min order value": supplier.min_order_value, "free freight": supplier.free_freight_from or 0.0}
        reached = [
            goal
            for goal, spend in goals.items()
            if reaches(delivery.purchases, spend) and not reaches(delivery.purchases - unsold, spend) and spend
        ]
        if reached:
            found.append(
                f"The order from {supplier.name} reaches {' and '.join(reached)} only with goods "
                f"for {money(unsold)} that the plan does not sell."
            )
    return found

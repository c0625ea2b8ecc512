"""The prices that a plan changes."""

import math

from xlopt.analysis.outcome import Decision
from xlopt.report.records import Record
from xlopt.report.words import ratio


def price_changes(decision: Decision) -> list[Record]:
    """Give a record for each carried product whose price is not today's. One that is new has no price today."""
    found = []
    for at, price in sorted(decision.statement.plan.prices.items()):
        product = decision.problem.products[at]
        today = product.current_price
        if today is None or not math.isclose(today, price):
            record = {
                "product": product.name,
                "code": product.code or None,
                "category": product.category,
                "today": today,
                "price": price,
                "change": None if today is None else ratio(price - today, today),
            }
            found.append(record)
    return found

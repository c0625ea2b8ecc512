"""Extra units that take a delivery to its Min order value or to free freight, by rule of thumb."""

import math
from collections.abc import Iterator

from xlopt.problem.problem import Offer, Problem, round_up
from xlopt.problem.rounding import reaches
from xlopt.problem.supply.accounts import settle
from xlopt.problem.supply.delivery import Delivery, OrderLine, deliveries_of, order_cost
from xlopt.problem.terms import DELIVERY_THRESHOLDS


def topped_up(problem: Problem, orders: dict[int, float]) -> dict[int, float]:
    """Raise one line of each delivery that is too small, or that gains by shipping free, where one line can do it."""
    if problem.terms.isdisjoint(DELIVERY_THRESHOLDS):
        return orders
    raised = dict(orders)
    for delivery in deliveries_of(problem, orders):
        raised |= min(_ways(problem, delivery), key=lambda way: _net_cost(problem, way), default={})
    return raised


def _ways(problem: Problem, delivery: Delivery) -> Iterator[dict[int, float]]:
    """Give the delivery's orders in each form that its supplier would take."""
    supplier = problem.suppliers[delivery.supplier]
    own = {line.offer: line.quantity for line in delivery.lines}
    least = supplier.min_order_value
    if reaches(delivery.purchases, least):
        yield own
    for spend in {least, max(least, supplier.free_freight_from or 0.0)}:
        if reaches(delivery.purchases, spend):
            continue
        for line in delivery.lines:
            offer = problem.offers[line.offer]
            quantity = order_that_adds(problem, offer, line, spend - delivery.purchases)
            if offer.product in problem.overbuyable and quantity is not None and quantity <= offer.max_order:
                yield own | {line.offer: quantity}


def _net_cost(problem: Problem, orders: dict[int, float]) -> float:
    """Every unit is credited with its salvage, which is the same for those that all the ways share."""
    salvage = math.fsum(problem.products[problem.offers[at].product].salvage_value * orders[at] for at in orders)
    (account,) = settle(problem, orders)
    return account.net_cost - salvage


def order_that_adds(problem: Problem, offer: Offer, line: OrderLine, spend: float) -> float | None:
    """Find the smallest order above this line whose invoice is so much higher. Free goods have none."""
    invoice = line.cost + spend
    step = problem.order_step(offer)
    # The invoice is a straight line within each of the offer's own tiers, so try where each would get there.
    starts = [(0.0, offer.unit_cost), *offer.tiers]
    tries = [start + max(0.0, invoice - order_cost(offer, start)) / cost for start, cost in starts if cost]
    larger = [quantity for quantity in (round_up(units, step) for units in tries) if quantity > line.quantity]
    return min((quantity for quantity in larger if reaches(order_cost(offer, quantity), invoice)), default=None)

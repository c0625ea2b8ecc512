"""The most that a problem's plans can gain, and the least that they must pay."""

import math

import numpy as np
from numpy.typing import ArrayLike

from xlopt.problem.problem import Problem, round_up
from xlopt.problem.supply.accounts import settle

# With a Must, the best plan can lose money. It is looked for among those that lose at most this many times the revenue
# and the Musts' least cost together.
LOSS_ALLOWED = 1000


def sellable(problem: Problem) -> np.ndarray:
    """Mark the products that have a usable offer and may be carried."""
    offered = np.zeros(len(problem.products), dtype=bool)
    from_stock = bool(problem.settings.weeks)  # then even a product that cannot be ordered can be sold
    offered[[offer.product for offer in problem.offers if from_stock or problem.usable(offer)]] = True
    return offered & np.array([product.carry != "Never" for product in problem.products], dtype=bool)


def least_cost_of(problem: Problem, product: int) -> tuple[float, int | None]:
    """Estimate the least that carrying the product costs, and the offer that gives it."""
    size = float(problem.sizes[problem.sizes > 0].min(initial=math.inf))
    ways = []
    for at in problem.offers_of[product] if size < math.inf else ():
        offer = problem.offers[at]
        for start in (0.0, *(tier.min_quantity for tier in offer.tiers)) if problem.usable(offer) else ():
            quantity = round_up(max(min(size, offer.max_order), offer.min_order, start), problem.order_step(offer))
            (account,) = settle(problem, {at: quantity})
            topping_up = max(0.0, problem.suppliers[offer.supplier].min_order_value - account.purchases)
            ways.append((account.net_cost + topping_up, at))
    return min(ways, default=(0.0, None))


def salvage_gains(problem: Problem, sold: np.ndarray) -> dict[int, float]:
    """By offer for a `sold` product, give the most that units bought only to be salvaged can earn."""
    gains = {}
    for position in (at for at in problem.overbuyable if sold[at] and problem.products[at].salvage_value):
        product = problem.products[position]
        for at in problem.offers_of[position]:
            offer = problem.offers[at]
            supplier = problem.suppliers[problem.offers[at].supplier]
            landed = offer.lowest_cost * problem.least_share_paid(supplier) + product.weight * supplier.least_rate
            if product.salvage_value > landed and problem.usable(offer) and math.isfinite(offer.max_order):
                gains[at] = (product.salvage_value - landed) * offer.max_order
    return gains


def usual(numbers: ArrayLike) -> float:
    """Give the lower median of those above 0, which a few stand-ins do not move. Infinite if there are none."""
    ranked = np.sort(numbers)
    ranked = ranked[ranked > 0]
    return float(ranked[(len(ranked) - 1) // 2]) if len(ranked) else math.inf


def ruinous_cost(problem: Problem, income: float, forced_cost: float) -> float:
    """No plan that the search needs to see pays this much for any one thing. `income` is the most that one earns."""
    if not any(product.carry == "Must" for product in problem.products):
        return 2 * income
    usual_cost = usual([offer.lowest_cost for offer in problem.offers])
    everyone = float(problem.sizes.sum()) * usual_cost if usual_cost < math.inf else 0.0
    return LOSS_ALLOWED * (income + forced_cost or everyone) or math.inf

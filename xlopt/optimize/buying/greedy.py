"""Orders for a known demand without a solver: quick, valid, and the best unless products share a cost."""

from collections.abc import Iterable, Mapping

from xlopt.optimize.buying.topping_up import topped_up
from xlopt.problem.problem import Offer, Problem, round_down, round_up
from xlopt.problem.supply.delivery import order_cost


def buy_greedily(problem: Problem, demand: Mapping[int, float], offers: Iterable[int]) -> dict[int, float] | None:
    """Order units by offer, from these offers alone. There are no orders if it finds no way to meet the demand."""
    orders = buy_each_product(problem, demand, offers)
    return None if orders is None else topped_up(problem, orders)


def buy_each_product(problem: Problem, demand: Mapping[int, float], offers: Iterable[int]) -> dict[int, float] | None:
    """Do the same without regard to the terms on whole deliveries."""
    available = set(offers)
    orders: dict[int, float] = {}
    for product, units in demand.items():
        mine = [at for at in problem.offers_of[product] if at in available and problem.usable(problem.offers[at])]
        while units > 1e-12 * demand[product]:
            bids = [(*bid, at) for at in mine for bid in _bids(problem, problem.offers[at], units)]
            if not bids:
                return None
            _, quantity, best = min(bids)
            orders[best] = quantity
            mine.remove(best)
            units -= quantity
    return orders


def _bids(problem: Problem, offer: Offer, needed: float) -> Iterable[tuple[float, float]]:
    """Give the orders worth a look, each with its net cost for every needed unit that it covers."""
    product = problem.products[offer.product]
    supplier = problem.suppliers[offer.supplier]
    step = problem.order_step(offer)
    paid = 1 - problem.credit_share(supplier)
    freight = max(product.weight, supplier.bulk_weight(product)) * supplier.bulk_rate
    starts = [tier.min_quantity for tier in offer.tiers] if offer.product in problem.overbuyable else []
    most = round_down(offer.max_order, step)
    for quantity in {min(most, round_up(max(needed, offer.min_order, start), step)) for start in [0.0, *starts]}:
        cost = order_cost(offer, quantity) * paid + offer.fixed_cost + quantity * freight
        yield (cost - product.salvage_value * max(0.0, quantity - needed)) / min(quantity, needed), quantity

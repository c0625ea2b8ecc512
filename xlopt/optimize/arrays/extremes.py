"""Numbers that are still too large after clipping. No solver's answer could be trusted, so they are refused."""

import numpy as np

from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.market import Market
from xlopt.problem.numbers import LARGE, Extreme, has_large_numbers, largest
from xlopt.problem.problem import Problem, round_up
from xlopt.problem.stakes import least_cost_of, salvage_gains, usual
from xlopt.problem.supply.accounts import settle

_RANGE = 1e6  # solvers hold their rows to a millionth, so an amount this much smaller than another is lost in it
_DIGITS = 1e12  # past this many times a price, a float has too few digits left to tell two surpluses apart
_COUNTABLE = 1e9  # solvers cannot tell more cases or trucks than this from a fraction more

_SPENDS = ("min_spend", "min_order_value", "free_freight_from")
_COSTS = ("unit_cost", "fixed_cost", "min_order", "case_pack", "weight", "truck_rate", "ltl_rate", "min_order_value")
_QUANTITIES = ("min_order", "max_order", "case_pack", "min_quantity", "truck_capacity", *_SPENDS)


def find_extreme(problem: Problem, market: Market, lanes: Lanes) -> Extreme | None:
    """Find a number that is too large beside the others to calculate with, if there is one."""
    if not market.allowed.any() or not has_large_numbers(problem):
        return None
    found = [*_among_customers(problem, market), *_among_terms(problem, market, lanes)]
    return next((number for number in found if number.value >= LARGE), None)


def _among_customers(problem: Problem, market: Market) -> list[Extreme]:
    found = []
    sellable = market.sold
    costs = np.array([offer.lowest_cost for offer in problem.offers if sellable[offer.product]])
    usual_price = min(usual(market.value[market.allowed]), usual(costs))
    typed = np.where(market.allowed, problem.reservation_prices, 0.0)
    for prices, limit in ((market.value, _RANGE), (typed, _DIGITS)):
        segment, product = np.unravel_index(prices.argmax(), prices.shape)
        if prices[segment, product] > limit * usual_price:
            owners = problem.products[product].name, problem.segments[segment]
            found.append(Extreme(owners, "reservation_price", problem.reservation_prices[segment, product]))
    sizes = problem.sizes * market.allowed.any(axis=1)
    counted = any(offer.case_pack for offer in problem.offers) or any(s.truck_capacity for s in problem.suppliers)
    if sizes.max() > 10 * _RANGE * usual(sizes) or (counted and sizes.max() > _COUNTABLE):
        found.append(Extreme((problem.segments[sizes.argmax()],), "size", sizes.max()))
    return found


def _among_terms(problem: Problem, market: Market, lanes: Lanes) -> list[Extreme]:
    found = []
    gains = salvage_gains(problem, market.sold)
    customers = market.sizes.sum() or 1.0
    usual_cost = usual([offer.lowest_cost for offer in problem.offers])
    revenue = market.most_revenue or customers * usual_cost
    for position in (position for position, gain in gains.items() if gain > _RANGE * revenue):
        found.append(largest(problem, position, ("salvage_value", "max_order")))
    for cost, offer in (least_cost_of(problem, product) for product in np.flatnonzero(market.must).tolist()):
        if offer is not None and cost > _RANGE * revenue:
            found.append(largest(problem, offer, _COSTS))
    capacity = np.array([supplier.truck_capacity or np.inf for supplier in problem.suppliers], dtype=float)[
        lanes.supplier
    ]
    usual_weight = np.minimum(usual(lanes.weight[capacity < np.inf]), capacity)
    for too_large, fields in (
        (lanes.most > _RANGE * customers, _QUANTITIES),
        (lanes.base_cost + lanes.unit_cost * lanes.most > _RANGE * revenue, (*_COSTS, "salvage_value")),
        ((capacity < np.inf) & (lanes.weight > _RANGE * usual_weight), ("weight",)),
    ):
        found += [largest(problem, offer, fields) for offer in lanes.offer[too_large].tolist()]
    return found


def ruinous_term(problem: Problem, market: Market) -> Extreme | None:
    """Find a cost so high that the search left out plans which pay it, though they may be the only ones."""
    demand = market.sizes @ market.allowed
    budget = problem.settings.budget
    for at, offer in enumerate(problem.offers):
        if problem.usable(offer) and demand[offer.product]:
            for units in {*market.sizes[market.allowed[:, offer.product]].tolist(), demand[offer.product]} - {0.0}:
                quantity = round_up(max(min(units, offer.max_order), offer.min_order), problem.order_step(offer))
                (account,) = settle(problem, {at: quantity})
                if account.net_cost > market.ruinous_cost and (budget is None or account.purchases <= budget):
                    return largest(problem, at, _COSTS)
    return None

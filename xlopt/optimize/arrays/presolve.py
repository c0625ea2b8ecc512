"""Plans that can be ruled out before any search."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.demand import Demand
from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.market import Market
from xlopt.optimize.arrays.rounding import TIE
from xlopt.problem.problem import Problem, Supplier
from xlopt.problem.terms import (
    BUDGET,
    COMMON_TERMS,
    DELIVERY_THRESHOLDS,
    ORDER_RULES,
    REBATES,
    SAFETY_MARGIN,
    TIES_AND_MARGIN,
)

_LOSSES_NEVER_PAY = COMMON_TERMS - ORDER_RULES - REBATES - BUDGET - SAFETY_MARGIN - {"suppliers.truck_capacity"}
_DROPPED_OUT_OF_REACH = COMMON_TERMS | DELIVERY_THRESHOLDS | TIES_AND_MARGIN


class Presolved(NamedTuple):
    """A problem without the terms that no plan can meet, and its arrays. It has the same best plan."""

    problem: Problem
    market: Market
    lanes: Lanes


def losses_never_pay(problem: Problem) -> bool:
    """Say whether some optimal plan makes money on every product that it carries.

    Drop a product that loses money. Its buyers leave, or move to products whose price covers their
    average cost, and so their marginal cost. That fails wherever more demand can cost more per unit or
    be impossible (packs, order limits, trucks, a budget), wherever one product pays for another
    (trucks, rebates), and under rules that the move could break (Must, a safety margin).
    """
    return problem.has_only(_LOSSES_NEVER_PAY) and all(product.carry != "Must" for product in problem.products)


def presolved(problem: Problem) -> Presolved:
    """Turn a problem into arrays, without the prices, orders and terms that no best plan needs."""
    market = Market.of(problem)
    simpler, lanes = lanes_for(problem, market)
    if losses_never_pay(simpler):
        cheapest = lanes.cheapest(len(market.floor)) * (1 - TIE)
        market = replace(market, allowed=market.allowed & np.isfinite(cheapest)).priced_from(
            np.nan_to_num(cheapest, posinf=0.0)
        )
    return Presolved(simpler, market, lanes.serving(market))


def lanes_for(problem: Problem, demand: Demand) -> tuple[Problem, Lanes]:
    """Give the problem less the terms that this demand cannot meet, and its lanes."""
    lanes = Lanes.of(problem, demand)
    if not problem.has_only(_DROPPED_OUT_OF_REACH):
        return problem, lanes
    simpler = _within_reach(problem, lanes)
    if any(problem.suppliers[at] != simpler.suppliers[at] for at in set(lanes.supplier.tolist())):
        lanes = Lanes.of(simpler, demand)
    return simpler, lanes


def _within_reach(problem: Problem, lanes: Lanes) -> Problem:
    count = len(problem.suppliers)
    settings = problem.settings
    most_spend = np.bincount(lanes.supplier, lanes.base_cost + lanes.unit_cost * lanes.most, count) * (1 + 1e-9)
    suppliers = tuple(
        _reachable_terms(supplier, most) if at in lanes.supplier else _without_terms(supplier)
        for at, (supplier, most) in enumerate(zip(problem.suppliers, most_spend))
    )
    # A supplier without a lane has lost its terms, so it must not look free.
    used = set(lanes.supplier.tolist())
    offers = tuple(offer if offer.supplier in used else replace(offer, max_order=0.0) for offer in problem.offers)
    limits = {"budget": most_spend.sum(), "max_products": len(problem.products), "max_suppliers": count}
    slack = {name: None for name, most in limits.items() if (getattr(settings, name) or 0) >= most > 0}
    return replace(problem, suppliers=suppliers, offers=offers, settings=problem.with_settings(**slack).settings)


def _reachable_terms(supplier: Supplier, most_spend: float) -> Supplier:
    rebates = tuple(tier for tier in supplier.rebates if tier.min_spend <= most_spend)
    free_from = supplier.free_freight_from
    return replace(supplier, rebates=rebates, free_freight_from=free_from if (free_from or 0) <= most_spend else None)


def _without_terms(supplier: Supplier) -> Supplier:
    """Its Min order value stays, since that lets its products be overbought from others."""
    return Supplier(supplier.name, min_order_value=supplier.min_order_value)

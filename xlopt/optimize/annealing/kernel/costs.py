"""The compiled copy of the ledger's costs. A threshold that is missed counts in part, by the state's `pull`."""

import math

import numpy as np

from xlopt.optimize.annealing.kernel.compiling import inlined
from xlopt.optimize.annealing.kernel.tables import Tables
from xlopt.problem.rounding import ROUNDING

_WITHIN = 1 - ROUNDING / 2  # so that whatever reaches a threshold here does so in the ledger too


@inlined
def invoice(tables: Tables, source: np.record, quantity: float) -> float:
    """Work out the invoice for one order, after its discount."""
    at = source.end_tier - 1
    while quantity < tables.tiers[at].start * _WITHIN:
        at -= 1
    return tables.tiers[at].base_cost + tables.tiers[at].unit_cost * quantity


@inlined
def shortfall(amount: float, threshold: float) -> float:
    """Give how far an amount is from reaching a threshold."""
    return max(threshold * _WITHIN - amount, 0.0)


@inlined
def _freight(seller: np.record, weight: float) -> float:
    if seller.capacity == 0 or weight <= 0:
        return weight * seller.ltl_rate
    full = math.ceil(weight / seller.capacity * _WITHIN) - 1
    rest = weight - full * seller.capacity
    last = seller.truck_rate
    if seller.has_ltl:
        may_take_a_truck = seller.part_filled or rest >= seller.capacity * _WITHIN
        last = min(last, rest * seller.ltl_rate) if may_take_a_truck else rest * seller.ltl_rate
    return full * seller.truck_rate + last


@inlined
def delivery_cost(seller: np.record, lines: int, purchases: float, weight: float, pull: float) -> float:
    """Work out what a delivery costs besides its lines."""
    if lines == 0:
        return 0.0
    freight = min(_freight(seller, weight), pull * shortfall(purchases, seller.free_freight_from))
    return seller.fixed_cost + freight + pull * shortfall(purchases, seller.min_order_value)


@inlined
def given_back(tables: Tables, seller: np.record, spend: float, pull: float) -> float:
    """Work out the rebate and the payment credit on all the purchases from a seller."""
    rebate = 0.0
    for at in range(seller.first_rebate, seller.end_rebate):
        tier = tables.rebates[at]
        rebate = max(rebate, tier.share * spend - pull * shortfall(spend, tier.min_spend))
    return rebate + seller.credit * spend


@inlined
def overspending(state: np.record, spend: float) -> float:
    """Work out the penalty for passing the Budget. It is a square, so that it finds its own price for money."""
    excess = shortfall(state.budget, spend)
    return excess * excess / (2 * state.softness)

"""The compiled copy of the ledger's costs. While it is hot, a missed threshold only costs a `penalty`."""

import math

import numpy as np

from xlopt.optimize.annealing.kernel.compiling import inlined
from xlopt.optimize.annealing.kernel.workspace import Workspace
from xlopt.problem.rounding import ROUNDING

_WITHIN = 1 - ROUNDING / 2  # so that whatever reaches a threshold here does so in the ledger too


@inlined
def invoice(workspace: Workspace, offer: np.record, quantity: float) -> float:
    """Work out the invoice for one order, after its discount."""
    at = offer.end_tier - 1
    while quantity < workspace.tiers[at].start * _WITHIN:
        at -= 1
    return workspace.tiers[at].base_cost + workspace.tiers[at].unit_cost * quantity


@inlined
def shortfall(amount: float, threshold: float) -> float:
    """Give how far an amount is from reaching a threshold."""
    return max(threshold * _WITHIN - amount, 0.0)


@inlined
def _freight(supplier: np.record, weight: float) -> float:
    if supplier.capacity == 0 or weight <= 0:
        return weight * supplier.ltl_rate
    full = math.ceil(weight / supplier.capacity * _WITHIN) - 1
    rest = weight - full * supplier.capacity
    last = supplier.truck_rate
    if supplier.has_ltl:
        may_take_a_truck = supplier.part_filled or rest >= supplier.capacity * _WITHIN
        last = min(last, rest * supplier.ltl_rate) if may_take_a_truck else rest * supplier.ltl_rate
    return full * supplier.truck_rate + last


@inlined
def delivery_cost(supplier: np.record, lines: int, purchases: float, weight: float, penalty: float) -> float:
    """Work out what a delivery costs besides its lines."""
    if lines == 0:
        return 0.0
    freight = min(_freight(supplier, weight), penalty * shortfall(purchases, supplier.free_freight_from))
    return supplier.fixed_cost + freight + penalty * shortfall(purchases, supplier.min_order_value)


@inlined
def rebate_and_credit(workspace: Workspace, supplier: np.record, spend: float, penalty: float) -> float:
    """Work out the rebate and the payment credit on all the purchases from a supplier."""
    rebate = 0.0
    for at in range(supplier.first_rebate, supplier.end_rebate):
        tier = workspace.rebates[at]
        rebate = max(rebate, tier.share * spend - penalty * shortfall(spend, tier.min_spend))
    return rebate + supplier.credit * spend


@inlined
def overspending(state: np.record, spend: float) -> float:
    """Work out the penalty for passing the Budget. It is a square, so that it finds its own price for money."""
    excess = shortfall(state.budget, spend)
    return excess * excess / (2 * state.softness)

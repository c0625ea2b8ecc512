"""Volume rebates on all of a supplier's purchases."""

import numpy as np

from xlopt.optimize.milp.orders import Orders
from xlopt.optimize.solvers.model import Model
from xlopt.problem.problem import Problem


def add_rebates(model: Model, problem: Problem, orders: Orders) -> None:
    """Let each supplier pay back one rebate tier that its purchases reach."""
    lanes = orders.lanes
    for position, supplier in enumerate(problem.suppliers):
        if not supplier.rebates:
            continue
        mine = np.flatnonzero(lanes.supplier == position)
        most = float((lanes.base_cost + lanes.unit_cost * lanes.most)[mine].sum())
        tiers = [tier for tier in supplier.rebates if tier.min_spend <= most * (1 + 1e-9)]
        if not tiers or not most:
            continue
        min_spend, share = np.array(tiers).T
        each = np.arange(len(tiers))
        unit = most / 100
        claimed = model.add_columns(len(tiers), integer=True)
        spend = model.add_columns(len(tiers), gain=share, upper=most, unit=unit)
        # One tier is claimed at most, on spend that reaches it and was really made.
        model.add_rows(1, (0, claimed, 1), upper=1)
        model.add_rows(len(each), (each, spend, 1), (each, claimed, -min_spend), lower=0, unit=unit)
        model.add_rows(len(each), (each, spend, 1), (each, claimed, -most), upper=0, unit=unit)
        invoices = ((0, orders.used[mine], -lanes.base_cost[mine]), (0, orders.quantity[mine], -lanes.unit_cost[mine]))
        model.add_rows(1, (0, spend, 1), *invoices, upper=0, unit=unit)

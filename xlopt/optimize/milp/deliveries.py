"""The terms on all that one supplier delivers: its trucks and less-than-truckload freight."""

import numpy as np

from xlopt.optimize.arrays.haulage import Haulage
from xlopt.optimize.milp.orders import Orders
from xlopt.optimize.solvers.model import Model, Term
from xlopt.problem.category import Category


def add_deliveries(model: Model, category: Category, orders: Orders, full_trucks: bool, ruinous_cost: float) -> None:
    """Charge freight. Without `full_trucks`, a truck may go part-filled whatever the setting: a quicker relaxation."""
    haulage = Haulage.of(category, orders.lanes, ruinous_cost)
    for position, supplier in enumerate(category.suppliers):
        if supplier.charges_freight and haulage.heaviest[position]:
            _add_freight(model, category, orders, haulage, position, full_trucks)


def _add_freight(
    model: Model, category: Category, orders: Orders, haulage: Haulage, position: int, full_trucks: bool
) -> None:
    supplier = category.suppliers[position]
    lanes = orders.lanes
    mine = np.flatnonzero((lanes.supplier == position) & (lanes.weight > 0))
    weight = lanes.weight[mine]
    if supplier.truck_capacity is None:
        model.add_gain(orders.quantity[mine], -weight * haulage.ltl_rate[position])
        return
    load = haulage.load[position]
    has_ltl = supplier.ltl_rate is not None
    exactly_full = full_trucks and has_ltl and not category.settings.part_filled_trucks
    trucks = model.add_columns(1, gain=-haulage.truck_rate[position], upper=haulage.most_trucks[position], integer=True)
    # A truck that could never fill is counted at the most that it could carry, which keeps numbers sane.
    holds = min(supplier.truck_capacity or 0.0, 2 * haulage.heaviest[position]) if exactly_full else load
    room: list[Term] = [(0, trucks, holds)]
    if most_ltl := haulage.most_ltl[position]:
        room.append((0, model.add_columns(1, gain=-haulage.ltl_rate[position], upper=most_ltl, unit=most_ltl), 1))
    if not has_ltl:
        # Any weight at all takes a truck.
        rows = np.arange(len(mine))
        model.add_rows(len(mine), (rows, orders.used[mine], 1), (rows, trucks, -1), upper=0)
    # The trucks and the LTL part hold the weight.
    shipped = (0, orders.quantity[mine], -weight)
    model.add_rows(1, *room, shipped, lower=0, upper=0 if exactly_full else np.inf, unit=load / 100)

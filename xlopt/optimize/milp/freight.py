"""Trucks and less-than-truckload freight, for each supplier."""

import numpy as np

from xlopt.optimize.milp.orders import Orders
from xlopt.optimize.solvers.model import Model, Term
from xlopt.problem.category import Category


def add_freight(model: Model, category: Category, orders: Orders, full_trucks: bool, ruinous_cost: float) -> None:
    """Without `full_trucks`, a truck may go part-filled whatever the setting: a quicker relaxation."""
    lanes = orders.lanes
    for position, supplier in enumerate(category.suppliers):
        mine = np.flatnonzero((lanes.supplier == position) & (lanes.weight > 0))
        capacity = supplier.truck_capacity
        weight = lanes.weight[mine]
        if not len(mine):
            continue
        if capacity is None:
            model.add_gain(orders.quantity[mine], -weight * (supplier.ltl_rate or 0.0))
            continue
        heaviest = float(weight @ lanes.most[mine])
        most_trucks = np.ceil(heaviest / capacity) if supplier.truck_rate <= ruinous_cost else 0
        trucks = model.add_columns(1, gain=-supplier.truck_rate * (most_trucks > 0), upper=most_trucks, integer=True)
        unit = min(capacity, heaviest)
        exactly_full = full_trucks and supplier.ltl_rate is not None and not category.settings.part_filled_trucks
        # A truck that could never fill is counted at the most that it could carry, which keeps numbers sane.
        room: list[Term] = [(0, trucks, min(capacity, 2 * heaviest) if exactly_full else unit)]
        if supplier.ltl_rate is None:
            # Any weight at all takes a truck.
            rows = np.arange(len(mine))
            model.add_rows(len(mine), (rows, orders.used[mine], 1), (rows, trucks, -1), upper=0)
        else:
            most = unit if supplier.ltl_rate * unit <= ruinous_cost else ruinous_cost / supplier.ltl_rate
            if most:
                room.append((0, model.add_columns(1, gain=-supplier.ltl_rate, upper=most, unit=most), 1))
        # The trucks and the LTL part hold the weight.
        load = (0, orders.quantity[mine], -weight)
        model.add_rows(1, *room, load, lower=0, upper=0 if exactly_full else np.inf, unit=unit / 100)

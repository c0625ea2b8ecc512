"""The terms on all that one supplier delivers: its least value, and its freight."""

import numpy as np

from xlopt.optimize.arrays.haulage import Haulage
from xlopt.optimize.milp.orders import Orders
from xlopt.optimize.solvers.model import Model, Term
from xlopt.problem.problem import Problem


def add_deliveries(model: Model, problem: Problem, orders: Orders, full_trucks: bool, ruinous_cost: float) -> None:
    """Add these terms. Without `full_trucks`, a truck may go part-filled whatever the setting: a quicker relaxation."""
    haulage = Haulage.of(problem, orders.lanes, ruinous_cost)
    for position, supplier in enumerate(problem.suppliers):
        if supplier.min_order_value:
            _only_from(model, orders, position, supplier.min_order_value, orders.engaged[position])
        if supplier.charges_freight and haulage.heaviest[position]:
            _add_freight(model, problem, orders, haulage, position, full_trucks)


def _only_from(model: Model, orders: Orders, position: int, spend: float, switch: np.ndarray) -> None:
    """Let a binary column be 1 only if the purchases from this supplier reach this spend."""
    lanes = orders.lanes
    mine = np.flatnonzero(lanes.supplier == position)
    most = float((lanes.base_cost + lanes.unit_cost * lanes.most)[mine].sum())
    if spend > most * (1 + 1e-9):
        model.add_rows(1, (0, switch, 1), upper=0)
    elif spend:
        invoices = (0, orders.used[mine], lanes.base_cost[mine]), (0, orders.quantity[mine], lanes.unit_cost[mine])
        model.add_rows(1, *invoices, (0, switch, -spend), lower=0, unit=spend / 100)


def _add_freight(
    model: Model, problem: Problem, orders: Orders, haulage: Haulage, position: int, full_trucks: bool
) -> None:
    supplier = problem.suppliers[position]
    lanes = orders.lanes
    mine = np.flatnonzero((lanes.supplier == position) & (lanes.weight + lanes.bulk > 0))
    weight = lanes.weight[mine]
    if supplier.truck_capacity is None and supplier.free_freight_from is None:
        model.add_gain(orders.quantity[mine], -weight * haulage.ltl_rate[position])
        return
    load = haulage.load[position]
    has_ltl = supplier.ltl_rate is not None
    exactly_full = full_trucks and has_ltl and not problem.settings.part_filled_trucks
    trucks = model.add_columns(1, gain=-haulage.truck_rate[position], upper=haulage.most_trucks[position], integer=True)
    # A truck that could never fill is counted at the most that it could carry, which keeps numbers sane.
    holds = min(supplier.truck_capacity or 0.0, 2 * haulage.heaviest[position]) if exactly_full else load
    room: list[Term] = [(0, trucks, holds)]
    if most_ltl := haulage.most_ltl[position]:
        room.append((0, model.add_columns(1, gain=-haulage.ltl_rate[position], upper=most_ltl, unit=most_ltl), 1))
    carriers = [trucks]
    if supplier.free_freight_from is not None:
        heaviest = haulage.heaviest[position]
        free = model.add_columns(1, integer=True)
        waived = model.add_columns(1, upper=heaviest, unit=heaviest)
        _only_from(model, orders, position, supplier.free_freight_from, free)
        model.add_rows(1, (0, waived, 1), (0, free, -heaviest), upper=0, unit=heaviest)
        room.append((0, waived, 1))
        carriers.append(free)
    if not has_ltl:
        # Any weight at all takes a truck, unless it goes free.
        rows = np.arange(len(mine))
        model.add_rows(len(mine), (rows, orders.used[mine], 1), *((rows, carrier, -1) for carrier in carriers), upper=0)
    # The trucks, the LTL part and the free part hold the weight.
    shipped = (0, orders.quantity[mine], -weight)
    unit = load / 100
    if not supplier.truck_volume:
        model.add_rows(1, *room, shipped, lower=0, upper=0 if exactly_full else np.inf, unit=unit)
        return
    bulk = (0, orders.quantity[mine], -lanes.bulk[mine])
    model.add_rows(1, *room, shipped, lower=0, unit=unit)
    model.add_rows(1, *room, bulk, lower=0, unit=unit)
    if exactly_full:
        # They hold no more than one of the two measures, which is then the greater.
        heaviest = haulage.heaviest[position]
        by_volume = model.add_columns(1, integer=True)
        model.add_rows(1, *room, shipped, (0, by_volume, -heaviest), upper=0, unit=unit)
        model.add_rows(1, *room, bulk, (0, by_volume, heaviest), upper=heaviest, unit=unit)

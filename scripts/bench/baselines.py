"""The textbook formulations, on HiGHS with its default options.

They are given every bound that their equations allow: a price is at most the product's highest reservation
price, and an order at most what all segments could buy (plus one truck, where overbuying is allowed).
"""

import time
from typing import NamedTuple

import highspy
import numpy as np

from xlopt.optimize.solvers.model import Model
from xlopt.problem.problem import Problem


class Run(NamedTuple):
    profit: float
    bound: float
    seconds: float
    proven: bool


def _choices(model: Model, problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """The big-M rows that equations (3) and (4) share. Returns the columns x (segment × product) and z."""
    alpha = problem.reservation_prices
    m, n = alpha.shape
    top, i, j, ij = alpha.max(axis=0), np.arange(m)[:, None], np.arange(n), np.arange(m * n).reshape(m, n)
    x = model.add_columns(m * n, integer=True).reshape(m, n)
    g = model.add_columns(m * n, gain=np.repeat(problem.sizes, n), upper=alpha.ravel()).reshape(m, n)
    z, p, w = (model.add_columns(n, integer=True), model.add_columns(n, upper=top), model.add_columns(n, upper=top))
    surplus = (ij[:, :, None], x[:, None], alpha[:, None]), (ij[:, :, None], g[:, None], -1)
    model.add_rows(m * n, *surplus, (ij, z, -alpha), (ij, w, 1), lower=0)
    model.add_rows(m, (i, x, alpha), (i, g, -1), lower=0)
    model.add_rows(m, (i, x, 1), upper=1)
    model.add_rows(m * n, (ij, g, 1), (ij, x, -top), upper=0)
    model.add_rows(m * n, (ij, g, 1), (ij, p, -1), (ij, x, -top), lower=np.tile(-top, m))
    model.add_rows(m * n, (ij, g, 1), (ij, p, -1), upper=0)
    model.add_rows(n, (j, w, 1), (j, z, -top), upper=0)
    model.add_rows(n, (j, w, 1), (j, p, -1), (j, z, -top), lower=-top)
    model.add_rows(n, (j, w, 1), (j, p, -1), upper=0)
    model.add_rows(m * n, (ij, x, 1), (ij, z, -1), upper=0)
    model.add_rows(n, (j, p, 1), (j, z, -top), upper=0)
    return x, z


def discount_model(problem: Problem) -> Model:
    """Equations (3): one offer and one tier for each product."""
    model = Model()
    x, z = _choices(model, problem)
    n, total, j = len(z), problem.sizes.sum(), np.arange(len(z))
    cost, fixed, threshold, lower = np.array([(o.unit_cost, o.fixed_cost, *o.tiers[0]) for o in problem.offers]).T
    threshold = np.ceil(threshold)
    model.add_gain(z, -fixed)
    q1, q2 = (model.add_columns(n, gain=-c, upper=total, integer=True) for c in (cost, lower))
    v1, v2 = model.add_columns(n, integer=True), model.add_columns(n, integer=True)
    model.add_rows(n, (j, q1, 1), (j, v1, 1 - threshold), upper=0)
    model.add_rows(n, (j, q2, 1), (j, v2, -threshold), lower=0)
    model.add_rows(n, (j, q2, 1), (j, v2, -total), upper=0)
    model.add_rows(n, (j, q1, 1), (j, q2, 1), (j, x, -problem.sizes[:, None]), lower=0, upper=0)
    model.add_rows(n, (j, v1, 1), (j, v2, 1), (j, z, -1), lower=0, upper=0)
    return model


def truckload_model(problem: Problem) -> Model:
    """Equations (4), less (4u) to (4x), which constrain nothing. The two settings each change one row."""
    model, settings = Model(), problem.settings
    x, z = _choices(model, problem)
    product, supplier = np.array([(o.product, o.supplier) for o in problem.offers]).T
    cost, fixed = np.array([(o.unit_cost, o.fixed_cost) for o in problem.offers]).T
    terms = [(s.fixed_cost, s.truck_capacity, s.truck_rate, s.ltl_rate) for s in problem.suppliers]
    channel, capacity, rate, ltl_rate = np.array(terms).T
    weight = np.array([p.weight for p in problem.products])[product]
    most = problem.sizes.sum() + settings.overbuy * np.ceil(capacity[supplier] / weight)
    o, v, j = np.arange(len(cost)), np.arange(len(rate)), np.arange(len(z))
    q = model.add_columns(len(o), gain=-cost, upper=most, integer=True)
    y = model.add_columns(len(o), gain=-fixed, integer=True)
    used = model.add_columns(len(v), gain=-channel, integer=True)
    most_trucks = np.ceil((weight * most).max() / capacity) + len(problem.sizes)
    trucks = model.add_columns(len(v), gain=-rate, upper=most_trucks, integer=True)
    ltl = model.add_columns(len(v), gain=-ltl_rate, upper=capacity)
    demand = (product, q, 1), (j, x, -problem.sizes[:, None])
    model.add_rows(len(j), *demand, lower=0, upper=np.inf if settings.overbuy else 0)
    model.add_rows(len(o), (o, y, 1), (o, z[product], -1), upper=0)
    model.add_rows(len(o), (o, q, 1), (o, y, -most), upper=0)
    model.add_rows(len(o), (o, y, 1), (o, used[supplier], -1), upper=0)
    room = (v, trucks, capacity), (v, ltl, 1), (supplier, q, -weight)
    model.add_rows(len(v), *room, lower=0, upper=np.inf if settings.part_filled_trucks else 0)
    return model


def heilporn_model(problem: Problem) -> Model:
    """A price for each product and a payment for each pair, on the pairs that have a reservation price."""
    alpha = np.nan_to_num(problem.reservation_prices)
    (m, n), (i, j) = alpha.shape, np.nonzero(alpha)
    model, value, top, k = Model(), alpha[i, j], alpha.max(axis=0), np.arange(len(i))
    x, q = model.add_columns(len(k), integer=True), model.add_columns(len(k), gain=1, upper=value)
    p, u = model.add_columns(n, upper=top), model.add_columns(m, upper=alpha.max(axis=1))
    model.add_rows(m, (i, x, 1), upper=1)
    model.add_rows(m, (np.arange(m), u, 1), (i, x, -value), (i, q, 1), lower=0, upper=0)
    model.add_rows(len(k), (k, u[i], 1), (k, p[j], 1), lower=value)
    model.add_rows(len(k), (k, q, 1), (k, x, -value), upper=0)
    model.add_rows(len(k), (k, q, 1), (k, p[j], -1), (k, x, -top[j]), lower=-top[j])
    return model


def run(model: Model, time_limit: float) -> Run:
    """Only the solve is timed, and a run that is cut off counts as the limit."""
    matrix, highs = model.matrix(), highspy.Highs()
    for option, value in {"output_flag": False, "time_limit": time_limit, "mip_rel_gap": 1e-4}.items():
        highs.setOptionValue(option, value)
    highs.passModel(
        *(model.column_count, model.row_count, len(matrix.rows.value), int(highspy.MatrixFormat.kRowwise)),
        *(int(highspy.ObjSense.kMaximize), 0.0, matrix.gain, matrix.lower, matrix.upper),
        *(matrix.row_lower, matrix.row_upper, *matrix.rows, matrix.integer.astype(np.int32)),
    )
    start = time.perf_counter()
    highs.run()
    seconds, info = time.perf_counter() - start, highs.getInfo()
    proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    profit = info.objective_function_value if highs.getSolution().value_valid else 0.0
    return Run(profit, info.mip_dual_bound, min(seconds, time_limit), proven)

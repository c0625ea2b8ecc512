"""The trucks and LTL that an LP may use for each supplier. The MILP and the LP over patterns both take them here."""

from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.lanes import Lanes
from xlopt.problem.problem import Problem


class Haulage(NamedTuple):
    """Each array has an entry for each supplier. What would cost a ruinous amount is not on offer."""

    heaviest: np.ndarray  # the most that its lanes can weigh, or count as by their volume
    load: np.ndarray  # a truckload, or all that there can be if that is less. It is the unit of weight.
    most_trucks: np.ndarray
    truck_rate: np.ndarray
    most_ltl: np.ndarray  # a weight
    ltl_rate: np.ndarray

    @classmethod
    def of(cls, problem: Problem, lanes: Lanes, ruinous_cost: float) -> "Haulage":
        suppliers = problem.suppliers
        by_measure = [
            np.bincount(lanes.supplier, load * lanes.most, len(suppliers)) for load in (lanes.weight, lanes.bulk)
        ]
        heaviest = np.maximum(*by_measure)
        capacity = np.array([supplier.truck_capacity or np.inf for supplier in suppliers], dtype=float)
        load = np.minimum(capacity, np.where(heaviest > 0, heaviest, 1.0))

        truck_rate = np.array([supplier.truck_rate for supplier in suppliers], dtype=float)
        most_trucks = np.ceil(heaviest / capacity) * (truck_rate <= ruinous_cost)

        ltl_rate = np.array([supplier.ltl_rate or 0.0 for supplier in suppliers], dtype=float)
        has_ltl = np.array([supplier.ltl_rate is not None for supplier in suppliers], dtype=bool)
        affordable = np.divide(ruinous_cost, ltl_rate, np.full(len(suppliers), np.inf), where=ltl_rate > 0)
        most_ltl = np.minimum(load, affordable) * has_ltl
        return cls(heaviest, load, most_trucks, truck_rate * (most_trucks > 0), most_ltl, ltl_rate)

"""Orders: which lanes are used, for how many units, and that they meet demand."""

from dataclasses import dataclass, fields

import numpy as np

from xlopt.optimize.arrays.demand import Demand
from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.rounding import tidy
from xlopt.optimize.milp.choice import Choices
from xlopt.optimize.solvers.model import Model
from xlopt.problem.problem import Problem


@dataclass(frozen=True)
class Orders:
    """These are the columns `used` and `quantity` for each lane, and `engaged` for each supplier."""

    lanes: Lanes
    used: np.ndarray
    quantity: np.ndarray
    engaged: np.ndarray

    @classmethod
    def together(cls, parts: list["Orders"], engaged: np.ndarray) -> "Orders":
        """Join the orders of several weeks, under columns that say whether each supplier is used in any."""
        lanes = Lanes(*(np.concatenate([getattr(part.lanes, term.name) for part in parts]) for term in fields(Lanes)))
        used = np.concatenate([part.used for part in parts])
        return cls(lanes, used, np.concatenate([part.quantity for part in parts]), engaged)

    def placed(self, model: Model, values: np.ndarray) -> dict[int, float]:
        """Read units by offer from a solution, freed of the solver's rounding."""
        lanes = self.lanes
        units = values[self.quantity] * model.units[self.quantity]
        steps = np.where(lanes.step > 0, lanes.step, 1.0)
        units = np.where(lanes.step > 0, np.round(units / steps) * steps, units)
        units = np.clip(tidy(units, 100 * lanes.most), lanes.least, lanes.most)
        used = (values[self.used] > 0.5) & (units > 1e-12 * lanes.most)
        return dict(zip(lanes.offer[used].tolist(), units[used].tolist()))


def add_order_lines(model: Model, problem: Problem, lanes: Lanes, whole_units: bool) -> Orders:
    """Add one order for each offer, on any of its lanes, with its invoice and fixed costs."""
    each = np.arange(len(lanes))
    suppliers = problem.suppliers
    paid = np.array([1 - problem.credit_share(supplier) for supplier in suppliers])[lanes.supplier]
    whole = (lanes.step > 0) & whole_units
    unit = np.where(whole, lanes.step, lanes.most)
    used = model.add_columns(len(lanes), gain=-lanes.fixed_cost - paid * lanes.base_cost, integer=True)
    quantity = model.add_columns(len(lanes), gain=-paid * lanes.unit_cost, upper=lanes.most, integer=whole, unit=unit)
    engaged = model.add_columns(len(suppliers), gain=[-supplier.fixed_cost for supplier in suppliers], integer=True)

    # An order is 0, or within its lane.
    model.add_rows(len(each), (each, quantity, 1), (each, used, -lanes.most), upper=0, unit=unit)
    held = np.flatnonzero(lanes.least)
    rows = np.arange(len(held))
    model.add_rows(
        len(held), (rows, quantity[held], 1), (rows, used[held], -lanes.least[held]), lower=0, unit=unit[held]
    )

    # An offer uses one lane at most, and only with its supplier.
    _, first, offer = np.unique(lanes.offer, return_index=True, return_inverse=True)
    model.add_rows(len(first), (offer, used, 1), (np.arange(len(first)), engaged[lanes.supplier[first]], -1), upper=0)
    return Orders(lanes, used, quantity, engaged)


def add_orders(
    model: Model, problem: Problem, demand: Demand, lanes: Lanes, choices: Choices, whole_units: bool
) -> Orders:
    """Add the orders that meet demand.

    Without `whole_units`, units and cases may be split. That is a relaxation, and a far quicker one.
    """
    orders = add_order_lines(model, problem, lanes, whole_units)
    used = orders.used
    quantity = orders.quantity
    unit = np.where((lanes.step > 0) & whole_units, lanes.step, lanes.most)
    _, first = np.unique(lanes.offer, return_index=True)

    # Orders add up to demand, plus any extra units where overbuying is allowed.
    count = len(demand.must)
    size = np.full(count, np.inf)
    np.minimum.at(size, lanes.product, unit)
    size[np.isinf(size)] = demand.sizes[demand.sizes > 0].min(initial=1.0)
    spare = np.bincount(lanes.product, lanes.spare, count)
    over = np.flatnonzero(spare)
    salvage = np.zeros(count)
    salvage[lanes.product] = lanes.salvage
    extra = model.add_columns(len(over), gain=salvage[over], upper=spare[over], unit=size[over])
    taken = (choices.product, choices.buys, -demand.sizes[choices.segment])
    model.add_rows(count, (lanes.product, quantity, 1), taken, (over, extra, -1), lower=0, upper=0, unit=size)

    # Extra units are bought only of a product that is carried.
    offers = np.bincount(lanes.product[first], minlength=count)
    ordered = spare[lanes.product] > 0
    bought = spare[choices.product] > 0
    model.add_rows(
        len(over),
        (np.searchsorted(over, lanes.product[ordered]), used[ordered], 1),
        (np.searchsorted(over, choices.product[bought]), choices.buys[bought], -offers[choices.product[bought]]),
        upper=0,
    )
    return orders

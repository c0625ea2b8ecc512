"""Each segment's purchase, split between the lanes that supply it.

These rows change no plan. They make a fractional plan pay for the lanes and the suppliers that it leans on,
which brings the LP bound close to the optimum.
"""

import numpy as np

from xlopt.optimize.arrays.demand import Demand
from xlopt.optimize.milp.choice import Choices
from xlopt.optimize.milp.orders import Orders
from xlopt.optimize.solvers.model import Model


def add_shares(model: Model, demand: Demand, choices: Choices, orders: Orders) -> None:
    """Split each purchase between lanes, where that can tighten the LP."""
    lanes = orders.lanes
    sizes = demand.sizes
    if len(orders.engaged) == 1 and not (lanes.opening_cost.any() or lanes.least.any()):
        return
    segment, lane = np.nonzero(demand.allowed[:, lanes.product] & (sizes > 0)[:, None])
    pair = (demand.allowed.cumsum().reshape(demand.allowed.shape) - 1)[segment, lanes.product[lane]]
    share = choices.buys[pair]
    split = np.bincount(lanes.product, minlength=len(demand.must))[lanes.product[lane]] > 1
    share[split] = model.add_columns(int(split.sum()))

    # A segment's shares add up to its choice.
    pairs, row = np.unique(pair[split], return_inverse=True)
    model.add_rows(
        len(pairs), (row, share[split], 1), (np.arange(len(pairs)), choices.buys[pairs], -1), lower=0, upper=0
    )
    # A lane that serves a segment is used, and orders enough for it.
    rows = np.arange(len(share))
    model.add_rows(len(rows), (rows, share, 1), (rows, orders.used[lane], -1), upper=0)
    shared, row = np.unique(lane[split], return_inverse=True)
    model.add_rows(
        len(shared),
        (np.arange(len(shared)), orders.quantity[shared], 1),
        (row, share[split], -sizes[segment[split]]),
        lower=0,
        upper=np.where(lanes.spare[shared] > 0, np.inf, 0.0),
        unit=lanes.most[shared],
    )
    # A supplier that serves a segment is engaged.
    count = len(orders.engaged)
    if count > 1:
        ties, row = np.unique(segment * count + lanes.supplier[lane], return_inverse=True)
        model.add_rows(len(ties), (row, share, 1), (np.arange(len(ties)), orders.engaged[ties % count], -1), upper=0)

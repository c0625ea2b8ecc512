"""The limits in Settings: on products, on suppliers and on the budget."""

import numpy as np

from xlopt.optimize.milp.choice import Choices
from xlopt.optimize.milp.orders import Orders
from xlopt.optimize.solvers.model import Model
from xlopt.problem.settings import Settings


def add_product_limit(model: Model, settings: Settings, choices: Choices) -> None:
    """Hold the number of products that are bought to Max products."""
    if settings.max_products is not None:
        products, product = np.unique(choices.product, return_inverse=True)
        carried = model.add_columns(len(products), integer=True)
        pairs = np.arange(len(product))
        model.add_rows(len(pairs), (pairs, choices.buys, 1), (pairs, carried[product], -1), upper=0)
        model.add_rows(1, (0, carried, 1), upper=settings.max_products)


def add_buying_limits(model: Model, settings: Settings, orders: Orders) -> None:
    """Hold the orders to Max suppliers and the Budget."""
    if settings.max_suppliers is not None:
        model.add_rows(1, (0, orders.engaged, 1), upper=settings.max_suppliers)
    if settings.budget is not None:
        lanes = orders.lanes
        invoices = (0, orders.used, lanes.base_cost), (0, orders.quantity, lanes.unit_cost)
        unit = settings.budget or float((lanes.unit_cost * lanes.most).max(initial=0.0)) or 1.0
        model.add_rows(1, *invoices, upper=settings.budget, unit=unit / 100)

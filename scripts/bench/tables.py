"""A generated problem as the ranges of a workbook."""

import math
from typing import Any

from xlopt.problem.problem import Problem


def as_tables(problem: Problem) -> dict[str, list[list[Any]]]:
    """Each is a list of rows, the header first. It covers the terms that the generators use."""
    products, suppliers = problem.products, problem.suppliers
    prices = [[None if math.isnan(price) else price for price in row] for row in problem.reservation_prices.T.tolist()]
    offers = [(products[offer.product].name, suppliers[offer.supplier].name, offer) for offer in problem.offers]
    return {
        "Segments": [["Segment", "Size"], *map(list, zip(problem.segments, problem.sizes.tolist()))],
        "ReservationPrices": [["Product", *problem.segments], *([p.name, *row] for p, row in zip(products, prices))],
        "Offers": [
            ["Product", "Supplier", "Unit cost", "Fixed cost"],
            *([*key, o.unit_cost, o.fixed_cost] for *key, o in offers),
        ],
        "Discounts": [
            ["Product", "Supplier", "Min quantity", "Unit cost"],
            *([*key, *tier] for *key, o in offers for tier in o.tiers),
        ],
        "Products": [["Product", "Weight"], *([product.name, product.weight] for product in products)],
        "Suppliers": [
            ["Supplier", "Fixed cost", "Truck capacity", "Truck rate", "LTL rate"],
            *(
                [s.name, s.fixed_cost, s.truck_capacity, s.truck_capacity and s.truck_rate, s.ltl_rate]
                for s in suppliers
            ),
        ],
    }

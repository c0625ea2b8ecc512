"""What a delivery weighs and measures, and what each line adds to the weight that its freight is charged on."""

import math
from collections.abc import Iterable

from xlopt.problem.problem import Problem
from xlopt.problem.supply.delivery import Delivery, OrderLine
from xlopt.report.words import figure, ratio


def weight_of(problem: Problem, lines: Iterable[OrderLine]) -> float:
    """Add up what these lines really weigh."""
    return math.fsum(line.quantity * problem.products[problem.offers[line.offer].product].weight for line in lines)


def volume_of(problem: Problem, lines: Iterable[OrderLine]) -> float:
    """Add up the volume of these lines."""
    return math.fsum(line.quantity * problem.products[problem.offers[line.offer].product].volume for line in lines)


def has_truck_volume(problem: Problem) -> bool:
    """Say whether any supplier can charge freight by volume."""
    return any(supplier.truck_volume for supplier in problem.suppliers)


def is_charged_by_volume(problem: Problem, delivery: Delivery) -> bool:
    """Say whether a delivery's volume fills more of a truck than its weight does."""
    return delivery.shipment.weight > weight_of(problem, delivery.lines)


def load_in_words(problem: Problem, delivery: Delivery, charged: float) -> str:
    """Write a part of a delivery's charged weight as the weight or the volume that it stands for."""
    if not is_charged_by_volume(problem, delivery):
        return f"a weight of {figure(charged, 0)}"
    return f"a volume of {figure(volume_of(problem, delivery.lines) * charged / delivery.shipment.weight, 0)}"


def unit_loads(problem: Problem, delivery: Delivery) -> dict[int, float]:
    """Give the charged weight of one unit on each offer of a delivery."""
    products = {line.offer: problem.products[problem.offers[line.offer].product] for line in delivery.lines}
    if is_charged_by_volume(problem, delivery):
        supplier = problem.suppliers[delivery.supplier]
        return {offer: supplier.bulk_weight(product) for offer, product in products.items()}
    return {offer: product.weight for offer, product in products.items()}


def freight_shares(problem: Problem, delivery: Delivery) -> dict[int, float]:
    """Share a delivery's freight out between its offers, by charged weight."""
    loads = unit_loads(problem, delivery)
    shipment = delivery.shipment
    return {
        line.offer: shipment.cost * (ratio(line.quantity * loads[line.offer], shipment.weight) or 0.0)
        for line in delivery.lines
    }

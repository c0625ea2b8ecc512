"""Which segment buys which product, and the surplus that it keeps."""

from dataclasses import dataclass

import numpy as np

from xlopt.optimize.arrays.demand import Demand
from xlopt.optimize.arrays.market import Market
from xlopt.optimize.solvers.model import Model


@dataclass(frozen=True)
class Choices:
    """These arrays have one entry for each allowed pair, in order of segment."""

    segment: np.ndarray
    product: np.ndarray
    buys: np.ndarray  # the binary columns
    groups: int  # how many segments there are


def add_choices(model: Model, demand: Demand, buying: np.ndarray) -> Choices:
    """Add the choices. A segment buys one product at most, and exactly one if it is marked in `buying`."""
    segment, product = np.nonzero(demand.allowed)
    buys = model.add_columns(len(segment), integer=True)
    served = model.add_columns(len(buying), lower=buying, integer=True)  # in a survey, the best thing to branch on
    model.add_rows(len(buying), (segment, buys, 1), (np.arange(len(buying)), served, -1), lower=0, upper=0)
    # Somebody buys each product that must be carried.
    must = np.flatnonzero(demand.must)
    wanted = demand.must[product]
    model.add_rows(len(must), (np.searchsorted(must, product[wanted]), buys[wanted], 1), lower=1)
    return Choices(segment, product, buys, len(buying))


def add_surplus(model: Model, market: Market, choices: Choices) -> np.ndarray:
    """Add the revenue. Revenue is what the goods are worth to their buyers, less the surplus that they keep."""
    pair = (choices.segment, choices.product)
    count = len(market.sizes)
    everyone = np.arange(count)
    value = market.value[pair]
    unit = market.surplus_unit
    model.add_gain(choices.buys, market.sizes[choices.segment] * value)
    surplus = model.add_columns(count, gain=-market.sizes, upper=market.most_surplus, unit=unit)
    # The price paid lies between the product's floor and the segment's ceiling.
    most, least = value - market.floor[choices.product], value - market.ceiling[pair]
    model.add_rows(count, (everyone, surplus, 1), (choices.segment, choices.buys, -most), upper=0, unit=unit)
    if least.any():
        model.add_rows(count, (everyone, surplus, 1), (choices.segment, choices.buys, -least), lower=0, unit=unit)
    return surplus


def exclude(model: Model, choices: Choices, chosen: np.ndarray) -> None:
    """Rule out one assignment of segments to products."""
    same = chosen[choices.segment] == choices.product
    model.add_rows(1, (0, choices.buys, np.where(same, 1, -1)), upper=(chosen >= 0).sum() - 1)

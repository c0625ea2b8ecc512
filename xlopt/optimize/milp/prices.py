"""A price variable for each product. These rows grow with the pairs, not with the square of the segments."""

import numpy as np

from xlopt.optimize.arrays.market import Market
from xlopt.optimize.milp.choice import Choices
from xlopt.optimize.solvers.model import Model


def add_prices(model: Model, market: Market, choices: Choices, surplus: np.ndarray) -> np.ndarray:
    """Add the prices. Give a column for each pair: the segment's surplus if it buys that product, or else 0."""
    segment = choices.segment
    product = choices.product
    buys = choices.buys
    pairs = np.arange(len(buys))
    everyone = np.arange(len(surplus))
    margin = market.margin
    value = market.value[segment, product]
    floor = market.floor
    unit = market.surplus_unit
    # A product that is not carried takes a price that tempts nobody.
    top = np.maximum(market.value.max(axis=0) + margin, floor)
    span = np.where(top > floor, top - floor, 1.0)
    markup = model.add_columns(len(floor), upper=top - floor, unit=span)
    room = np.maximum(value - floor[product], 0.0)
    kept = model.add_columns(len(pairs), upper=room, unit=unit[segment])
    model.add_rows(len(surplus), (everyone, surplus, 1), (segment, kept, -1), lower=0, upper=0, unit=unit)
    # A buyer pays at least the price.
    lead = (pairs, buys, top[product] - value)
    model.add_rows(
        len(pairs),
        (pairs, kept, 1),
        lead,
        (pairs, markup[product], 1),
        upper=(top - floor)[product],
        unit=span[product],
    )
    model.add_rows(len(pairs), (pairs, kept, 1), (pairs, buys, -room), upper=0, unit=unit[segment])
    # No product offers a segment more than it keeps, less the safety margin unless it buys that product.
    onlooker, shown = np.nonzero((market.value + margin > floor) & market.allowed.any(axis=0) | market.allowed)
    rows = np.arange(len(shown))
    model.add_rows(
        len(rows),
        (rows, surplus[onlooker], 1),
        (rows, markup[shown], 1),
        (rows[market.allowed[onlooker, shown]], buys, margin),
        lower=market.value[onlooker, shown] + margin - floor[shown],
        unit=span[shown],
    )
    return kept

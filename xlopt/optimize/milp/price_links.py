"""Families and gaps. Only the products that are tied get a price variable here."""

import numpy as np

from xlopt.optimize.arrays.market import Market
from xlopt.optimize.milp.choice import Choices
from xlopt.optimize.solvers.model import Model


def add_price_links(model: Model, market: Market, choices: Choices, surplus: np.ndarray) -> None:
    """Add the rows that hold while both products of a tie are bought."""
    if market.links is None:
        return
    sold = np.flatnonzero(market.allowed.any(axis=0))
    products = sold[market.links.among(sold).tied]
    if not len(products):
        return
    floor = market.floor[products]
    top = np.where(market.allowed, market.ceiling, 0.0).max(axis=0)[products]
    unit = np.where(top > 0, top, 1.0)
    price = model.add_columns(len(products), lower=floor, upper=top, unit=unit)
    carried = model.add_columns(len(products), integer=True)

    pairs = np.flatnonzero(np.isin(choices.product, products))
    rows = np.arange(len(pairs))
    segment = choices.segment[pairs]
    own = np.searchsorted(products, choices.product[pairs])
    buys = choices.buys[pairs]
    value = market.value[segment, choices.product[pairs]]
    model.add_rows(len(pairs), (rows, buys, 1), (rows, carried[own], -1), upper=0)
    # A buyer's surplus and the price add up to what the product is worth to it.
    paid = (rows, price[own], 1), (rows, surplus[segment], 1)
    most = top[own] + market.most_surplus[segment]
    model.add_rows(len(pairs), *paid, (rows, buys, most - value), upper=most, unit=unit[own])
    model.add_rows(len(pairs), *paid, (rows, buys, floor[own] - value), lower=floor[own], unit=unit[own])

    times = market.links.among(products).times
    product, other = np.nonzero(np.isfinite(times))
    rows = np.arange(len(product))
    widest = np.maximum(top[product] - times[product, other] * floor[other], 0.0)
    tie = (rows, price[product], 1), (rows, price[other], -times[product, other])
    both = (rows, carried[product], widest), (rows, carried[other], widest)
    model.add_rows(len(product), *tie, *both, upper=2 * widest, unit=unit[product])

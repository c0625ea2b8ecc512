"""Each product split into one for each price ceiling that it could have.

Segments that share a product pay one price, which is at most the lowest of their ceilings. An LP over whole
products misses that, and pools segments to reach a tier at no cost. Over levels it cannot.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.market import Market


class Levels(NamedTuple):
    """This is a market whose products are price levels, with the way back to the real ones."""

    market: Market  # its products are the levels
    lanes: Lanes
    product: np.ndarray  # the real one, for each level
    lane: np.ndarray  # the real one, for each lane


def unsplit(market: Market, lanes: Lanes) -> Levels:
    """Give each product a single level."""
    return Levels(market, lanes, np.arange(len(market.floor)), np.arange(len(lanes)))


def split(market: Market, lanes: Lanes) -> Levels:
    """Split products into levels.

    Only lanes that some segment cannot fill alone are split. The others keep their whole product.
    """
    pooling = lanes.least > market.sizes.min()
    whole = np.flatnonzero(np.bincount(lanes.product[~pooling], minlength=len(market.floor)))
    product, lowest = np.nonzero((market.allowed & (np.bincount(lanes.product, pooling, len(market.floor)) > 0)).T)
    copies = market.among(product)
    level = market.ceiling[lowest, product]
    allowed = copies.allowed & (copies.ceiling >= level)
    at, lane = np.nonzero(product[:, None] == np.where(pooling, lanes.product, -1))
    reachable = (market.sizes @ allowed)[at] + lanes.spare[lane] >= lanes.least[lane] * (1 - 1e-12)
    kept, at = np.unique(at[reachable], return_inverse=True)
    product = np.append(product[kept], whole)
    lane = np.append(lane[reachable], np.flatnonzero(~pooling))
    copies = market.among(product)
    copies.allowed[:, : len(kept)] = allowed[:, kept]
    copies.ceiling[:, : len(kept)] = np.where(allowed, level, -np.inf)[:, kept]
    at = np.append(at, len(kept) + np.searchsorted(whole, lanes.product[~pooling]))
    return Levels(copies, replace(lanes.keeping(lane), product=at), product, lane)

"""Each product split into one for each price ceiling that it could have.

Segments that share a product pay one price, which is at most the lowest of their ceilings. An LP over whole
products misses that, and pools segments to reach a tier at no cost. Over levels it cannot.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.optimize.lanes import Lanes
from xlopt.optimize.market import Market


class Levels(NamedTuple):
    market: Market  # its products are the levels
    lanes: Lanes
    product: np.ndarray  # the real one, for each level
    lane: np.ndarray  # the real one, for each lane


def unsplit(market: Market, lanes: Lanes) -> Levels:
    return Levels(market, lanes, np.arange(len(market.floor)), np.arange(len(lanes)))


def split(market: Market, lanes: Lanes) -> Levels:
    product, lowest = np.nonzero(market.allowed.T)
    copies, level = market.among(product), market.ceiling[lowest, product]
    allowed = copies.allowed & (copies.ceiling >= level)
    at, lane = np.nonzero(product[:, None] == lanes.product)
    reachable = (market.sizes @ allowed)[at] + lanes.spare[lane] >= lanes.least[lane] * (1 - 1e-12)
    at, lane = at[reachable], lane[reachable]
    copies = replace(copies, allowed=allowed, ceiling=np.where(allowed, level, -np.inf))
    return Levels(copies, replace(lanes.keeping(lane), product=at), product, lane)

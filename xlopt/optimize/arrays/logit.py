"""The search's copy of how customers with a spread choose. An infinite price is a product that is not carried."""

from dataclasses import dataclass, replace

import numpy as np

from xlopt.optimize.arrays.ladders import Ladders
from xlopt.optimize.arrays.links import Links
from xlopt.problem.problem import Problem

NEGLIGIBLE = -60  # exponents are held above this. A share of 1e-26 is nobody, and smaller numbers slow a processor.


def weights(surplus: np.ndarray, spread: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Along the last axis, give each option's weight, their sum with the outside option's, and the best surplus.

    The weights are relative to the best option's, so that no spread is small enough to overflow.
    """
    best = surplus.max(axis=-1, initial=0.0, keepdims=True)
    own = np.exp(np.maximum(surplus - best, NEGLIGIBLE * spread) / spread)
    return own, own.sum(axis=-1, keepdims=True) + np.exp(np.maximum(-best, NEGLIGIBLE * spread) / spread), best


def shares(surplus: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """Split each segment between the options along the last axis. The rest buy none of them."""
    own, total, _ = weights(surplus, spread)
    return own / total


def inclusive_value(surplus: np.ndarray, spread: np.ndarray) -> np.ndarray:
    """Give the surplus of one option that would draw as many customers as these and the outside option together."""
    _, total, best = weights(surplus, spread)
    return best + spread * np.log(total)


@dataclass(frozen=True, eq=False)
class LogitMarket:
    """These are customers with a spread, as arrays.

    Rivals are folded into `value`, so buying none of ours is worth 0. Prices are shelf prices.
    """

    sizes: np.ndarray
    spread: np.ndarray  # a column, with a row for each segment
    value: np.ndarray  # minus infinity for a blank
    ladders: Ladders
    must: np.ndarray
    kept: float  # the share of a price that is not VAT
    whole_units: bool
    links: Links | None

    @classmethod
    def of(cls, problem: Problem) -> "LogitMarket":
        worth = np.nan_to_num(problem.reservation_prices, nan=-np.inf)
        rivals = problem.rival_prices
        spread = np.asarray(problem.spreads)[:, None]
        value = worth - inclusive_value(worth[:, list(rivals)] - list(rivals.values()), spread)
        must = np.array([product.carry == "Must" for product in problem.products], dtype=bool)
        ladders = Ladders.of(problem, value, spread)
        return cls(
            problem.sizes,
            spread,
            value,
            ladders,
            must,
            problem.settings.net(1.0),
            problem.whole_units,
            Links.of(problem),
        )

    def blurred(self, spread: float) -> "LogitMarket":
        return replace(self, spread=np.maximum(self.spread, spread))

    def shares(self, products: np.ndarray, prices: np.ndarray) -> np.ndarray:
        """Give shares by segment and product, after any leading axes that `prices` has."""
        return shares(self.value[:, products] - prices[..., None, :], self.spread)

    def demand_along(self, products: np.ndarray, prices: np.ndarray, at: int, tried: np.ndarray) -> np.ndarray:
        """Give a row of demands for each price that is tried for `products[at]`, with the other prices held."""
        surplus = self.value[:, products] - prices
        surplus[:, at] = -np.inf
        others, total, best = weights(surplus, self.spread)
        lead = self.value[:, products[at], None] - tried - best
        own = np.exp(np.clip(lead, NEGLIGIBLE * self.spread, -NEGLIGIBLE * self.spread) / self.spread)
        people = self.sizes[:, None] / (total + own)
        demand = people.T @ others
        demand[:, at] = (people * own).sum(axis=0)
        return demand

    def need(self, demand: np.ndarray) -> np.ndarray:
        return np.maximum(np.ceil(demand - 1e-9), 1.0) if self.whole_units else demand

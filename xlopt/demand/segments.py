"""Forecasts as the segments of a plan. At today's prices the segments buy just what is forecast."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from xlopt.demand.customers.model import LOYAL_APPEAL
from xlopt.demand.history import ratio

_FIGURES = 7  # of a price or a spread, which keeps the units that they give to within 0.01%
_SMALLEST = 100  # customers in a segment, so that scaling it to another span does not round it much
_FEWEST_BUY = 1e-9  # of a segment. A product that is forecast to sell nothing still needs a reservation price.
_LEAST_LOYAL = 0.1  # of a product's elasticity, which is always left to its loyal customers


class Responses(NamedTuple):
    """What sells on a shelf, by product, and how each product's units change with each product's price."""

    units: np.ndarray
    slopes: np.ndarray


@dataclass(frozen=True, eq=False)
class Switchers:
    """Segments that choose among the products of one category. NaN is a blank."""

    sizes: np.ndarray
    spreads: np.ndarray
    reservation_prices: np.ndarray  # by segment and product

    def shares(self, prices: np.ndarray) -> np.ndarray:
        """The share of each segment that buys each product. A price of NaN is a product that is not on the shelf."""
        weights = np.nan_to_num(np.exp(np.minimum((self.reservation_prices - prices) / self.spreads[:, None], 300)))
        return weights / (1 + weights.sum(axis=1, keepdims=True))

    def demand(self, prices: np.ndarray) -> np.ndarray:
        """The units of each product that sell at these prices."""
        return self.sizes @ self.shares(prices)

    def responses(self, prices: np.ndarray) -> Responses:
        shares = self.shares(prices)
        pulled = shares * (self.sizes / self.spreads)[:, None]
        return Responses(units=self.sizes @ shares, slopes=pulled.T @ shares - np.diag(pulled.sum(axis=0)))

    def minding(self, times: float, prices: np.ndarray) -> "Switchers":
        """The segments that buy the same at these prices, and mind a change of them so many times as much."""
        return Switchers(self.sizes, self.spreads / times, prices + (self.reservation_prices - prices) / times)

    def rounded(self) -> "Switchers":
        return replace(self, spreads=rounded(self.spreads), reservation_prices=rounded(self.reservation_prices))


class LoyalCustomers(NamedTuple):
    """For each product, the segment that buys it or nothing."""

    sizes: np.ndarray
    spreads: np.ndarray
    reservation_prices: np.ndarray
    revival: np.ndarray  # what to add to the reservation price, for a stopped product to sell as it once did


def market_sizes(units: np.ndarray) -> np.ndarray:
    """Count the people who might buy so many units. A history hardly shows that, so one in twenty is taken to buy."""
    return np.maximum(np.ceil(units / expit(LOYAL_APPEAL)), _SMALLEST)


def loyal_customers(
    sizes: np.ndarray, units: np.ndarray, units_on_sale: np.ndarray, prices: np.ndarray, elasticity: np.ndarray
) -> LoyalCustomers:
    """Give each product so many customers, who buy these units at this price, and mind it with this elasticity."""
    share, share_on_sale = (np.maximum(own / sizes, _FEWEST_BUY) for own in (units, units_on_sale))
    spreads = rounded(prices * (1 - share_on_sale) / -elasticity)
    revival = spreads * (logit(share_on_sale) - logit(share))
    return LoyalCustomers(sizes, spreads, rounded(prices + spreads * logit(share)), rounded(revival))


def left_to_the_loyal(switchers: Responses, units: np.ndarray, prices: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Give the elasticity of each product's loyal customers with which all its `units` have the `wanted` one."""
    of_the_loyal = ratio(wanted * units - np.diag(switchers.slopes) * prices, units - switchers.units, np.nan)
    return np.clip(np.where(np.isnan(of_the_loyal), wanted, of_the_loyal), wanted / _LEAST_LOYAL, wanted * _LEAST_LOYAL)


def rounded(numbers: np.ndarray) -> np.ndarray:
    """Round to as many figures as a cell needs."""
    found = numbers.copy()
    filled = np.isfinite(numbers)
    found[filled] = [float(f"{number:.{_FIGURES}g}") for number in numbers[filled]]
    return found

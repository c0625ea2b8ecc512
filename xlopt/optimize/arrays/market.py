"""The customers' side of a problem as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlopt.optimize.arrays.clipping import clipped_grid, without_wide_gaps
from xlopt.optimize.arrays.demand import Demand
from xlopt.optimize.arrays.links import Links
from xlopt.optimize.arrays.rounding import TIE, Grid, onto_grid, tidy
from xlopt.problem.problem import Problem
from xlopt.problem.settings import Settings
from xlopt.problem.stakes import least_cost_of, ruinous_cost, salvage_gains, sellable


@dataclass(frozen=True, eq=False)
class Market(Demand):
    """These are customers without a spread, as arrays. Its groups are the segments, and its money is without VAT.

    Rivals are folded into `value`, so buying none of ours is always worth 0.
    """

    value: np.ndarray  # minus infinity where the segment is never tempted
    floor: np.ndarray  # each product's lowest allowed price
    ceiling: np.ndarray  # the highest allowed price at which the segment would buy
    margin: float
    grid: Grid | None
    links: Links | None
    with_vat: "Market | None" = None  # the same at shelf prices, where those include VAT

    @classmethod
    def of(cls, problem: Problem) -> "Market":
        products = problem.products
        margin = problem.settings.safety_margin
        worth = np.nan_to_num(problem.reservation_prices, nan=-np.inf)
        rivals = problem.rival_prices
        outside = outside_surplus(worth[:, list(rivals)], list(rivals.values()))
        value = tidy(worth - outside, outside) if outside.any() else worth

        floor, highest = np.array([problem.price_range(product) for product in products], dtype=float).reshape(-1, 2).T
        highest = np.minimum(highest, value.max(axis=0, initial=0.0) - margin)
        can_sell = sellable(problem) & (highest >= floor - 1e3 * TIE * (floor + margin))
        highest = np.where(can_sell, np.maximum(highest, floor), 0.0)
        tempts = can_sell & (value >= -margin - TIE * highest.max(initial=0.0))
        value = without_wide_gaps(np.where(tempts, value, -np.inf), highest, margin)

        if grid := clipped_grid(problem.settings.price_grid, highest.max(initial=0.0)):
            floor = np.maximum(-onto_grid(-floor, (grid[0], -grid[1])), 0.0)
        ceiling = onto_grid(np.minimum(value - margin, highest), grid)
        allowed = ceiling >= floor - TIE * np.maximum(value, 0.0)
        ceiling = np.where(allowed, np.maximum(ceiling, floor), -np.inf)
        sold = np.asarray(allowed.any(axis=0))
        value = np.where(sold, value, -np.inf)
        floor = np.where(sold, floor, 0.0)

        must = np.array([product.carry == "Must" for product in products], dtype=bool)
        income = float(problem.sizes @ np.where(allowed, value, 0.0).max(axis=1, initial=0.0))
        income += sum(salvage_gains(problem, sold).values())
        forced = sum(max(0.0, least_cost_of(problem, product)[0]) for product in np.flatnonzero(must).tolist())
        ruinous = ruinous_cost(problem, income, forced)
        links = Links.of(problem)
        market = cls(problem.sizes, allowed, must, income + forced, ruinous, value, floor, ceiling, margin, grid, links)
        return market._without_vat(problem.settings) if problem.settings.vat else market

    def _without_vat(self, settings: Settings) -> "Market":
        net = {name: settings.net(getattr(self, name)) for name in ("value", "floor", "ceiling", "margin")}
        grid = self.grid and (settings.net(self.grid[0]), settings.net(self.grid[1]))
        return replace(self, **net, grid=grid, with_vat=self)

    @cached_property
    def most_revenue(self) -> float:
        return float(self.sizes @ np.where(self.allowed, self.ceiling, 0.0).max(axis=1, initial=0.0))

    @cached_property
    def most_surplus(self) -> np.ndarray:
        return np.where(self.allowed, self.value - self.floor, 0.0).max(axis=1, initial=0.0)

    @cached_property
    def surplus_unit(self) -> np.ndarray:
        """This is the size of each segment's surplus, for scaling."""
        rounding = 1e-6 * np.where(self.allowed, self.value, 0.0).max(axis=1, initial=0.0)
        size = np.maximum(self.most_surplus, rounding)
        return np.where(size > 0, size, size.max(initial=0.0) or 1.0)

    def priced_from(self, floor: np.ndarray) -> "Market":
        floor = np.maximum(self.floor, floor)
        return replace(self, floor=floor, allowed=self.allowed & (self.ceiling >= floor))

    def among(self, products: np.ndarray) -> "Market":
        """Give the market for these products alone, renumbered."""
        arrays = ("value", "floor", "ceiling", "allowed", "must")
        links = self.links and self.links.among(products)
        return replace(self, **{name: getattr(self, name)[..., products] for name in arrays}, links=links)

    def of_segments(self, segments: np.ndarray) -> "Market":
        """Give the market for these segments alone, renumbered."""
        return replace(
            self, **{name: getattr(self, name)[segments] for name in ("sizes", "value", "ceiling", "allowed")}
        )


def outside_surplus(worth: np.ndarray, prices: list[float]) -> np.ndarray:
    """Work out what buying from a rival, or not at all, gives.

    The last axis of `worth` is the rivals' products, and is kept.
    """
    return (worth - prices).max(axis=-1, initial=0.0, keepdims=True)

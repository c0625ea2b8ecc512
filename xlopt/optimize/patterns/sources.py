"""The ways to supply one product: a lane, at one of its supplier's deals."""

from dataclasses import dataclass, fields

import numpy as np

from xlopt.optimize.arrays.deals import Deals
from xlopt.optimize.arrays.lanes import Lanes
from xlopt.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class Sources:
    """These are the ways to supply a product. Most supply all of a product's demand, in whole packs.

    A `shared` one stands for one part of an order that is split between offers. A plan that splits is then a mix of
    patterns, each of which supplies the whole demand from one part's lane. So a shared source has no packs and no
    largest order, and pays the fixed cost of a second offer too.
    """

    offer: np.ndarray
    product: np.ndarray
    deal: np.ndarray
    shared: np.ndarray
    overbuy: np.ndarray
    least: np.ndarray
    most: np.ndarray
    step: np.ndarray
    unit_cost: np.ndarray
    base_cost: np.ndarray
    fixed_cost: np.ndarray
    weight: np.ndarray
    salvage: np.ndarray

    @classmethod
    def of(cls, problem: Problem, lanes: Lanes, deals: Deals) -> "Sources":
        second = _second_fixed_cost(lanes)
        lane, deal = np.nonzero(lanes.supplier[:, None] == deals.supplier)
        splits = np.isfinite(second[lane])
        shared = np.arange(len(lane) + splits.sum()) >= len(lane)
        lane = np.append(lane, lane[splits])
        deal = np.append(deal, deal[splits])
        mine = lanes.keeping(lane)
        return cls(
            offer=mine.offer,
            product=mine.product,
            deal=deal,
            shared=shared,
            overbuy=np.isin(mine.product, list(problem.overbuyable)),
            least=mine.least,
            most=np.where(shared, np.maximum(problem.sizes.sum(), mine.least), mine.most),
            step=np.where(shared, 0.0, mine.step),
            unit_cost=mine.unit_cost,
            base_cost=mine.base_cost,
            fixed_cost=mine.fixed_cost + np.where(shared, second[lane], 0.0),
            weight=mine.weight,
            salvage=mine.salvage,
        )

    def keeping(self, sources: np.ndarray) -> "Sources":
        return Sources(*(getattr(self, column.name)[sources] for column in fields(self)))

    @property
    def spare(self) -> np.ndarray:
        """These are the most units by which the smallest order can pass a demand."""
        return np.asarray(self.overbuy * (self.least + self.step))

    def invoice(self, order: np.ndarray) -> np.ndarray:
        return np.asarray(self.base_cost + self.unit_cost * order)

    def order_for(self, demand: np.ndarray) -> np.ndarray:
        """Find the smallest order that meets each demand, or NaN. `demand` has a row for each source."""
        step = self.step[:, None]
        least = self.least[:, None]
        most = self.most[:, None]
        packed = np.where(step > 0, np.ceil(demand / np.where(step > 0, step, 1.0) - 1e-7) * step, demand)
        order = np.maximum(packed, least)
        fits = (demand > 0) & (order <= most * (1 + 1e-9)) & (self.overbuy[:, None] | (order <= demand * (1 + 1e-9)))
        return np.where(fits, order, np.nan)


def _second_fixed_cost(lanes: Lanes) -> np.ndarray:
    """For each lane, find the least fixed cost among its product's other offers. Infinite where there is none."""
    found = np.empty(len(lanes))
    for product in np.unique(lanes.product):
        mine = np.flatnonzero(lanes.product == product)
        other = lanes.offer[mine, None] != lanes.offer[mine]
        found[mine] = np.where(other, lanes.fixed_cost[mine], np.inf).min(axis=1)
    return found

"""A close estimate of what a need costs when each product has one offer, for many needs at once.

Tiers, packs, freight and rebates are as the ledger has them. What an offer cannot supply goes at the cost of the
product's next best offer, and topping up to a better deal is priced by a rule of thumb.
"""

from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.deals import Deals
from xlopt.optimize.arrays.lanes import Lanes
from xlopt.problem.problem import Problem
from xlopt.problem.supply.freight import Tariff


class Bill(NamedTuple):
    """This is what some needs cost.

    `cost` has an entry for each need, and `marginal` one for each product at the first need.
    """

    cost: np.ndarray
    marginal: np.ndarray  # about what one more unit costs


class Lines(NamedTuple):
    """This is what each offer's order comes to."""

    invoice: np.ndarray
    load: np.ndarray
    besides: np.ndarray  # its fixed cost and what another offer has to supply, less salvage
    unit_cost: np.ndarray


class SourcedCost:
    """It costs needs from one offer a product.

    Offers are numbered here as they stand in `offer`. `penalty` is charged for each rule that is broken.
    """

    def __init__(self, problem: Problem, lanes: Lanes, penalty: float) -> None:
        self.offer, first, counts = np.unique(lanes.offer, return_index=True, return_counts=True)
        self.product = lanes.product[first]
        self.supplier = lanes.supplier[first]
        self.landed_cost = np.minimum.reduceat(lanes.landed_cost, first) if len(first) else np.empty(0)
        self._settings = problem.settings
        self._penalty = penalty
        # By offer and tier. An offer with fewer tiers repeats its last.
        tiers = first[:, None] + np.minimum(np.arange(counts.max(initial=1)), counts[:, None] - 1)
        columns = lanes.least, lanes.most, lanes.unit_cost, lanes.base_cost, lanes.landed_cost, lanes.opening_cost
        self._tiers = np.array([column[tiers] for column in columns])
        overbuy = np.isin(self.product, list(problem.overbuyable))
        beyond = [self._next_best(lanes, offer, product) for offer, product in zip(self.offer, self.product)]
        self._weight = np.maximum(lanes.weight, lanes.bulk)[first]  # too much where light and heavy goods share a truck
        terms = lanes.step[first], lanes.fixed_cost[first], self._weight, lanes.salvage[first], overbuy
        self._offers = np.array([*terms, *np.reshape(beyond, (-1, 2)).T])
        self._overbuy = overbuy

        suppliers = problem.suppliers
        self._can_top_up = np.bincount(self.supplier, overbuy, len(suppliers)) > 0
        self._fixed = np.array([supplier.fixed_cost for supplier in suppliers], dtype=float)
        self._paid = np.array([1 - problem.credit_share(supplier) for supplier in suppliers], dtype=float)
        self._tariff = Tariff.of_all(suppliers, problem.settings.part_filled_trucks)
        self._has_trucks = any(supplier.truck_capacity for supplier in suppliers)
        self._dearest_rate = np.where(self._tariff.only_trucks, np.inf, self._tariff.ltl_rate)
        deals = Deals.of(problem)
        self._deals = np.array([deals.min_spend, deals.rebate, deals.ships_free])[:, deals.by_supplier()]
        self._may_ship_free = bool(deals.ships_free.any())
        free_from = [supplier.free_freight_from for supplier in suppliers]
        self._free_from = np.array([np.inf if spend is None else spend for spend in free_from], dtype=float)

    def _next_best(self, lanes: Lanes, offer: int, product: int) -> tuple[float, float]:
        """Give the cost of opening the product's next best offer, and of each unit from it."""
        others = np.flatnonzero((lanes.product == product) & (lanes.offer != offer))
        if not len(others):
            return self._penalty, self._penalty / lanes.most[lanes.offer == offer].max()
        smallest = others[np.lexsort((lanes.landed_cost[others], lanes.least[others]))[0]]
        return lanes.opening_cost[smallest], lanes.landed_cost[smallest]

    def salvage(self, offers: np.ndarray) -> np.ndarray:
        return self._offers[3, offers]

    def lines(self, offers: np.ndarray, need: np.ndarray) -> Lines:
        """Order each need. `need` has a row for each case, and a column for each of these offers."""
        least, most, unit_cost, base_cost, landed_cost, opening_cost = self._tiers[:, offers]
        step, fixed, weight, salvage, overbuy, open_next, from_next = self._offers[:, offers]
        covered = np.minimum(need, most.max(axis=1))
        packed = np.where(step > 0, np.ceil(covered / np.where(step > 0, step, 1.0) - 1e-9) * step, covered)[..., None]
        quantities = np.maximum(packed, least)
        fits = (quantities <= most * (1 + 1e-12)) & ((overbuy > 0)[:, None] | (quantities <= packed))
        tier = np.where(fits, opening_cost + (landed_cost - salvage[:, None]) * quantities, np.inf).argmin(axis=2)
        each = np.arange(len(offers))
        quantity = np.maximum(packed[..., 0], least[each, tier])
        unit = unit_cost[each, tier]
        short = need - covered
        besides = fixed - salvage * (quantity - covered) + (short > 0) * open_next + short * from_next
        return Lines(base_cost[each, tier] + unit * quantity, quantity * weight, besides, unit)

    def accounts(self, suppliers: np.ndarray, spend: np.ndarray, load: np.ndarray) -> np.ndarray:
        """Give the net cost of so much business with each of these suppliers, where extra units can reach a deal."""
        freight = self._freight(suppliers, load)
        saved = self._best_deal(suppliers, spend, freight, self._can_top_up[suppliers])
        return self._fixed[suppliers] + spend * self._paid[suppliers] + freight - saved

    def bill(self, offers: np.ndarray, need: np.ndarray) -> Bill:
        """Give the net cost of each row of needs, which has a column for each of these offers."""
        lines = self.lines(offers, need)
        used, position = np.unique(self.supplier[offers], return_inverse=True)
        by_supplier = (position[:, None] == np.arange(len(used))).astype(float)
        spend = lines.invoice @ by_supplier
        load = lines.load @ by_supplier
        can_top_up = (self._overbuy[offers] @ by_supplier) > 0
        freight = self._freight(used, load)
        saved = self._best_deal(used, spend, freight, can_top_up)
        cost = lines.besides.sum(axis=1) + (self._fixed[used] + spend * self._paid[used] + freight - saved).sum(axis=1)
        cost += self.fine(len(used), spend.sum(axis=1))

        waived = freight[0] * (spend[0] >= self._free_from[used])
        paid = self._paid[used] - np.maximum(saved[0] - waived, 0.0) / np.maximum(spend[0], 1e-300)
        rate = np.minimum((freight[0] - waived) / np.maximum(load[0], 1e-300), self._dearest_rate[used])
        return Bill(cost, lines.unit_cost[0] * paid[position] + self._weight[offers] * rate[position])

    def fine(self, suppliers: np.ndarray | int, spend: np.ndarray) -> np.ndarray | float:
        """Charge at least the penalty for each limit that is passed, and more the further it is."""
        most = self._settings.max_suppliers
        budget = self._settings.budget
        excess = 0.0 if most is None else np.maximum(0.0, suppliers - most)
        if budget is not None:
            excess = excess + (spend > budget * (1 + 1e-10)) * (1 + spend / (budget or 1.0))
        return self._penalty * excess

    def _freight(self, used: np.ndarray, load: np.ndarray) -> np.ndarray:
        if not self._has_trucks:
            return load * self._tariff.ltl_rate[used]
        return self._tariff.among(used).cheapest(load).cost

    def _best_deal(
        self, used: np.ndarray, spend: np.ndarray, freight: np.ndarray, can_top_up: np.ndarray
    ) -> np.ndarray:
        """Work out the most that a rebate and free freight save, less the spend that is wasted in topping up."""
        min_spend, rebate, ships_free = self._deals[:, used]
        short = np.maximum(min_spend * (1 - 1e-10) - spend[..., None], 0.0)
        saved = rebate * (spend[..., None] + short) - short
        if self._may_ship_free:
            saved += ships_free * freight[..., None]
        return np.where((short == 0) | can_top_up[:, None], saved, -self._penalty).max(axis=-1)

"""The rows that hold in every plan, each an upper limit."""

from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.haulage import Haulage
from xlopt.optimize.patterns.branch import Branch
from xlopt.optimize.patterns.space import Patterns, Space


class Charges(NamedTuple):
    """This is what the rows' duals charge a pattern."""

    buyer: np.ndarray  # by segment
    tie: np.ndarray  # by deal and segment
    product: np.ndarray
    invoice: np.ndarray  # by deal, for each unit of money
    weight: np.ndarray  # by deal
    unit: np.ndarray  # by offer


def blocks(*counts: int) -> list[np.ndarray]:
    """Give consecutive positions, so many in each block."""
    return np.split(np.arange(sum(counts)), np.cumsum(counts[:-1]))


class Rows:
    """These are the LP's rows.

    Attributes that name rows hold their positions. Each row is scaled so that its limit is about 1.
    """

    def __init__(self, space: Space) -> None:
        problem = space.problem
        lanes = space.lanes
        self._sources = space.sources
        self._deals = space.deals
        settings = problem.settings
        suppliers = len(problem.suppliers)
        deals = len(space.deals)
        segments, products = space.market.allowed.shape
        self._max_order = np.array([offer.max_order for offer in problem.offers], dtype=float)
        self._limited = np.unique(lanes.offer[np.isfinite(self._max_order[lanes.offer])])
        sizes = (segments, products, suppliers) * 2 + (deals * segments, deals, suppliers, len(self._limited), 3)
        self.count = sum(sizes)
        found = blocks(*sizes)
        # A segment buys once at most, a product has one tag at most, and a supplier one deal. Some have to have one.
        self._once, self._one_tag, self.one_deal, self._buying, self._must, self.engaged = found[:6]
        # A deal that serves a segment is taken, and has its spend. Trucks hold the load. Orders keep their limits.
        ties, self.spend, self.load, self._supply = found[6:10]
        self.ties = ties.reshape(deals, segments)
        self._max_products, self.budget, self.max_suppliers = found[10]
        self._limits = [settings.max_products or 0, bool(settings.budget), settings.max_suppliers or 0]

        self.haulage = Haulage.of(problem, lanes, space.market.ruinous_cost)
        per_weight = np.array([supplier.charges_freight for supplier in problem.suppliers]) / self.haulage.load
        self._per_weight = per_weight[space.deals.supplier] * ~space.deals.ships_free  # by deal
        self.per_spend = 1 / np.where(space.deals.min_spend > 0, space.deals.min_spend, np.inf)
        self.per_budget = 0.0 if settings.budget is None else 1 / (settings.budget or 1.0)
        self._per_product = settings.max_products is not None

    def upper(self, branch: Branch) -> np.ndarray:
        found = np.zeros(self.count)
        found[self._once] = found[self._one_tag] = found[self.one_deal] = found[self._supply] = 1
        found[self._buying] = -1.0 * branch.buying
        found[self._must] = -1.0 * branch.must
        found[self.engaged] = -1.0 * branch.engaged
        found[[self._max_products, self.budget, self.max_suppliers]] = self._limits
        return found

    def first(self, branch: Branch) -> np.ndarray:
        """Say which of them an LP starts with. It gains the others when they are broken."""
        found = self.upper(branch) < 0
        found[self._once] = found[self.load] = found[self.one_deal] = True
        found[self.spend] = branch.open_deals
        return found

    def coefficients(self, patterns: Patterns) -> np.ndarray:
        """Give a line of coefficients for each pattern."""
        source = self._sources.keeping(patterns.source)
        each = np.arange(len(patterns.tag))
        invoice = source.invoice(patterns.order)
        supplier = self._deals.supplier[source.deal]
        found = np.zeros((len(each), self.count))
        found[:, self._once] = patterns.buyers
        found[:, self._buying] = -1.0 * patterns.buyers
        found[each, self._one_tag[source.product]] = 1
        found[each, self._must[source.product]] = -1
        found[each[:, None], self.ties[source.deal]] = patterns.buyers
        found[each, self.spend[source.deal]] = -invoice * self.per_spend[source.deal]
        found[each, self.load[supplier]] = patterns.order * source.weight * self._per_weight[source.deal]
        ordered = (source.offer[:, None] == self._limited) * patterns.order[:, None]
        found[:, self._supply] = ordered / self._max_order[self._limited]
        found[:, self._max_products] = self._per_product
        found[:, self.budget] = invoice * self.per_budget
        return found

    def charges(self, duals: np.ndarray) -> Charges:
        unit = np.zeros(len(self._max_order))
        unit[self._limited] = duals[self._supply] / self._max_order[self._limited]
        return Charges(
            buyer=duals[self._once] - duals[self._buying],
            tie=duals[self.ties],
            product=duals[self._one_tag] - duals[self._must] + duals[self._max_products] * self._per_product,
            invoice=duals[self.budget] * self.per_budget - duals[self.spend] * self.per_spend,
            weight=duals[self.load][self._deals.supplier] * self._per_weight,
            unit=unit,
        )

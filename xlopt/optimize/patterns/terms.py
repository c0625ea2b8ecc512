"""The LP's columns for suppliers' terms."""

import numpy as np

from xlopt.optimize.patterns.branch import Branch
from xlopt.optimize.patterns.rows import Rows, blocks
from xlopt.optimize.patterns.space import Space


class Terms:
    """Columns say whether each deal is taken, what extra units reach it, and each supplier's trucks and LTL.

    A truck may go part-filled whatever the setting, which is a relaxation.
    """

    def __init__(self, space: Space) -> None:
        problem = space.problem
        deals = space.deals
        lanes = space.lanes
        suppliers = problem.suppliers
        count = 2 * len(deals) + 2 * len(problem.suppliers)
        self.rows = rows = Rows(space)
        self.taken, extra, self.trucks, ltl = blocks(len(deals), len(deals), len(suppliers), len(suppliers))
        self.lines = lines = np.zeros((count, rows.count))
        gain = np.zeros(count)
        self._most = np.ones(count)

        gain[self.taken] = [-suppliers[at].fixed_cost for at in deals.supplier]
        lines[self.taken[:, None], rows.ties] = lines[self.taken, rows.engaged[deals.supplier]] = -1
        lines[self.taken, rows.one_deal[deals.supplier]] = 1
        lines[self.taken, rows.spend] = deals.min_spend > 0
        lines[self.taken, rows.max_suppliers] = problem.settings.max_suppliers is not None

        # In shares of the deal's least spend, salvaged at the best rate among the supplier's products.
        salvaged = np.zeros(len(suppliers))
        most_spend = np.zeros(len(suppliers))
        np.maximum.at(salvaged, lanes.supplier, lanes.salvage / np.where(lanes.unit_cost > 0, lanes.unit_cost, np.inf))
        np.add.at(most_spend, lanes.supplier, lanes.base_cost + lanes.unit_cost * lanes.most)
        gain[extra] = np.minimum(salvaged[deals.supplier] - deals.paid, 0.0) * deals.min_spend
        self._most[extra] = np.minimum(most_spend[deals.supplier] * rows.per_spend, 1.0)
        lines[extra, rows.spend] = -1
        lines[extra, rows.budget] = deals.min_spend * rows.per_budget

        haulage = rows.haulage
        gain[self.trucks] = -haulage.truck_rate
        self._most[self.trucks] = haulage.most_trucks
        gain[ltl] = -haulage.most_ltl * haulage.ltl_rate
        self._most[ltl] = haulage.most_ltl > 0
        lines[self.trucks, rows.load] = -1
        lines[ltl, rows.load] = -haulage.most_ltl / haulage.load
        self.gain = gain / space.market.profit_unit

    def bounds(self, branch: Branch) -> tuple[np.ndarray, np.ndarray]:
        least, most = np.zeros(len(self._most)), self._most.copy()
        most[self.taken] = branch.open_deals
        least[self.trucks] = branch.least_trucks
        most[self.trucks] = np.minimum(most[self.trucks], branch.most_trucks)
        return least, most

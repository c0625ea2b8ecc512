"""What it earns to seat one more segment with each of some products, at the highest prices that all choices allow."""

import numpy as np

from xlopt.optimize.arrays.choice import highest_prices
from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.market import Market
from xlopt.optimize.buying.sourced import SourcedCost
from xlopt.problem.plan import NOTHING
from xlopt.problem.problem import Problem

OUT = NOTHING - 1  # the choice of a segment that is left out of account


class Seater:
    """A seater works out the revenue and the cost of each way to seat one more segment.

    `choices` and `offers` have an entry for each segment. Offers are numbered as in `cost`.

    Every result has an entry for each candidate offer, and a last one for buying nothing.
    """

    def __init__(self, problem: Problem, market: Market, lanes: Lanes) -> None:
        self._market = market
        self._penalty = 2 * market.stake
        self.cost = SourcedCost(problem, lanes, self._penalty)
        self.value = np.maximum(market.value, -1e30)  # so that differences are numbers
        self._suppliers = np.arange(len(problem.suppliers))
        self._max_products = np.inf if problem.settings.max_products is None else problem.settings.max_products
        self._slack = 1e-9 * float(market.ceiling.max())

    def revenues(self, segment: int, choices: np.ndarray, candidates: np.ndarray) -> np.ndarray:
        """Work out the revenue with each candidate. It is minus infinity where no prices keep all the choices."""
        market = self._market
        value = self.value
        product = self.cost.product[candidates]
        seated = np.flatnonzero(choices >= 0)
        bought = choices[seated]
        sizes = market.sizes[seated]
        own = value[seated, bought]
        # How far each one's price may lie above each other's: shortest paths, by Floyd and Warshall.
        apart = self._steps(own[:, None] - value[seated][:, bought] - market.margin * (bought[:, None] != bought))
        for through in range(len(seated)):
            np.minimum(apart, apart[:, through, None] + apart[through], out=apart)
        prices = (apart + market.ceiling[seated, bought]).min(axis=1, initial=np.inf)
        idle = value[choices == NOTHING].max(axis=0, initial=-np.inf)
        lowest = np.maximum(idle + market.margin, market.floor) - self._slack

        # How far the candidate's price may lie above each of theirs, and each of theirs above it.
        margin = market.margin * (product[:, None] != bought)
        above = self._steps(value[segment, product, None] - value[segment, bought] - margin)
        below = self._steps(own - value[seated][:, product].T - margin)
        below = (below[:, None, :] + apart).min(axis=2, initial=np.inf)
        price = np.minimum(market.ceiling[segment, product], (above + prices).min(axis=1, initial=np.inf))
        others = np.minimum(prices, price[:, None] + below)
        valid = ((above + below >= -self._slack) & (others >= lowest[bought])).all(axis=1) & (price >= lowest[product])
        tempted = (value[segment, bought] + market.margin > prices + self._slack).any()
        revenues = np.append(others @ sizes + price * market.sizes[segment], prices @ sizes)
        return np.where(np.append(valid, not tempted), revenues, -np.inf)

    def lost_to_ties(self, choices: np.ndarray, revenue: float) -> float:
        """Work out how much less than `revenue` these choices earn, once families and gaps are kept."""
        market = self._market
        bought = choices[choices >= 0]
        if market.links is None or not market.links.among(bought).tied.any():
            return 0.0
        found = highest_prices(market.of_segments(choices != OUT), choices[choices != OUT])
        if found is None:
            return np.inf
        carried, prices = found
        return revenue - float(market.sizes[choices >= 0] @ prices[np.searchsorted(carried, bought)])

    def costs(self, segment: int, choices: np.ndarray, candidates: np.ndarray) -> np.ndarray:
        """Estimate the whole plan's cost with each candidate, penalties included.

        The candidates include the offer of each product that is carried, and no other offer of those.
        """
        market = self._market
        cost = self.cost
        count = len(self._suppliers)
        product = cost.product[candidates]
        supplier = cost.supplier[candidates]
        seated = choices >= 0
        demand = np.bincount(choices[seated], market.sizes[seated], len(market.must))
        carried = demand[product] > 0
        need = demand[product]
        lines = cost.lines(candidates, np.array([need, need + market.sizes[segment]]))
        invoice, load, besides = (line[0] * carried for line in (lines.invoice, lines.load, lines.besides))
        spend, weight, orders = (np.bincount(supplier, line, count) for line in (invoice, load, carried))
        used = orders > 0
        more_spend = lines.invoice[1] - invoice
        more_weight = lines.load[1] - load
        accounts = cost.accounts(
            np.append(self._suppliers, supplier),
            np.append(spend, spend[supplier] + more_spend),
            np.append(weight, weight[supplier] + more_weight),
        )
        before, after = accounts[:count] * used, accounts[count:]
        more = after - before[supplier] + lines.besides[1] - besides
        more += self._penalty * ~carried * (1.0 * (carried.sum() >= self._max_products) - market.must[product])
        now = before.sum() + besides.sum() + self._penalty * (market.must & (demand == 0)).sum()
        fine = cost.fine(used.sum() + np.append(~used[supplier], False), spend.sum() + np.append(more_spend, 0.0))
        return np.asarray(now + np.append(more, 0.0) + fine)

    def _steps(self, lead: np.ndarray) -> np.ndarray:
        """Round a lead in price down to whole steps, since two prices on a grid differ by whole steps."""
        grid = self._market.grid
        return np.floor((lead + self._slack) / grid[0]) * grid[0] if grid else lead

"""The local search to beat: set one price at a time to its best value, shake a few prices, and repeat."""

import time

import numpy as np

from xlopt.problem.problem import Problem


def plain_search(problem: Problem, seconds: float, seed: int = 0) -> float:
    """The best profit found in this time, for a problem with one flat unit cost for each product."""
    value, sizes = problem.reservation_prices, problem.sizes
    cost = np.array([offer.unit_cost for offer in problem.offers])
    random, segments, end = np.random.default_rng(seed), np.arange(len(sizes)), time.perf_counter() + seconds

    def earnings(prices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each segment's surplus, and the margin on what it buys."""
        surplus = value - prices
        choice = surplus.argmax(axis=1)
        best = surplus[segments, choice]
        return np.maximum(best, 0.0), np.where(best >= 0, (prices - cost)[choice], 0.0)

    def descend(prices: np.ndarray) -> float:
        profit, improved = float(earnings(prices)[1] @ sizes), True
        while improved and time.perf_counter() < end:
            before = profit
            for product in random.permutation(len(cost)):
                prices[product] = np.inf
                surplus, margin = earnings(prices)
                switch = value[:, product] - surplus - 1e-9
                order = np.argsort(-switch)
                gain = (switch[order] - cost[product]) * sizes[order].cumsum() - (margin * sizes)[order].cumsum()
                at = gain.argmax()
                prices[product] = switch[order[at]] if gain[at] > 0 else np.inf
                profit = float(margin @ sizes) + max(gain[at], 0.0)
            improved = profit > before * (1 + 1e-7)
        return profit

    best = np.full(len(cost), np.inf)
    best_profit = descend(best)
    while time.perf_counter() < end:
        prices = best.copy()
        for product in random.choice(len(cost), 3, replace=False):
            prices[product] = max(cost[product], value[random.integers(len(sizes)), product])
        profit = descend(prices)
        if profit > best_profit:
            best, best_profit = prices, profit
    return best_profit

"""The search to beat with a spread: gradient ascent on the prices, with add and drop, from several starts."""

import time

import numpy as np
from scipy.optimize import minimize
from scipy.special import softmax

from xlopt.problem.problem import Problem


def plain_ascent(problem: Problem, seconds: float) -> float:
    """The best profit found in this time, in whole cents and whole units, with one flat cost for each product."""
    value, sizes, spread = problem.reservation_prices, problem.sizes, problem.spreads[:, None]
    cost = np.array([offer.unit_cost for offer in problem.offers])
    random, end = np.random.default_rng(0), time.perf_counter() + seconds

    def shares(shelf: list[int], prices: np.ndarray) -> np.ndarray:
        return softmax(np.column_stack([value[:, shelf] - prices, np.zeros(len(sizes))]) / spread, axis=1)[:, :-1]

    def climb(start: dict[int, float]) -> tuple[float, dict[int, float]]:
        shelf = list(start)

        def loss(prices: np.ndarray) -> tuple[float, np.ndarray]:
            share, margin = shares(shelf, prices), prices - cost[shelf]
            earned = share @ margin
            return -sizes @ earned, -sizes @ (share * (1 - (margin - earned[:, None]) / spread))

        prices = minimize(loss, list(start.values()), jac=True, method="L-BFGS-B").x.round(2)
        demand = sizes @ shares(shelf, prices)
        return prices @ demand - cost[shelf] @ np.maximum(np.ceil(demand - 1e-9), 1), dict(zip(shelf, prices))

    def first_price(product: int) -> float:
        return max(cost[product], np.quantile(value[:, product], random.uniform(0.5, 1)) - 1)

    best = 0.0
    while time.perf_counter() < end:
        profit, prices = climb({at: first_price(at) for at in random.choice(len(cost), 3, replace=False).tolist()})
        improved = True
        while improved and time.perf_counter() < end:
            improved = False
            for product in random.permutation(len(cost)).tolist():
                changed = {at: price for at, price in prices.items() if at != product}
                changed |= {} if product in prices else {product: first_price(product)}
                if changed and (found := climb(changed))[0] > profit + 1e-9:
                    (profit, prices), improved = found, True
        best = max(best, profit)
    return best

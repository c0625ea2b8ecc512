"""What each segment gains from each of its options, at given prices."""

from collections.abc import Mapping

import numpy as np

from xlopt.problem.problem import Problem


def surpluses(problem: Problem, prices: Mapping[int, float]) -> np.ndarray:
    """A column for each priced product, in the order given; minus infinity where a segment never buys it."""
    surplus = problem.reservation_prices[:, list(prices)] - np.array(list(prices.values()))
    return np.where(np.isnan(surplus), -np.inf, surplus)


def outside_surplus(problem: Problem) -> np.ndarray:
    """What each segment gains without us: the best of 0 and its surplus on rivals' products."""
    return surpluses(problem, problem.rival_prices).max(axis=1, initial=0.0)


def tie_tolerance(problem: Problem, prices: Mapping[int, float]) -> np.ndarray:
    """For each segment, the difference in surplus that is only rounding.

    Prices are good to about eleven digits. A reservation price far above them all, as for "would pay anything",
    adds only the error in its own last digits.
    """
    on_sale = {**prices, **problem.rival_prices}
    worth = np.nan_to_num(problem.reservation_prices[:, list(on_sale)]).max(axis=1, initial=0.0)
    return 1e-10 * np.minimum(worth, 1e3 * max(prices.values(), default=0.0)) + 1e-15 * worth


def best_options(problem: Problem, prices: Mapping[int, float], margin: float = 0.0) -> np.ndarray:
    """The rule by which customers choose: an option is open to a segment if it leads every other by the margin.

    There is a column for each priced product, in the order given, and a last one for buying none of ours.
    """
    options = np.column_stack([surpluses(problem, prices), outside_surplus(problem)])
    ranked = np.sort(np.column_stack([options, np.full(len(options), -np.inf)]), axis=1)
    first = ranked[:, -1:]
    second = ranked[:, -2:-1]
    best_other = np.where(options == first, second, first)
    return options >= best_other + margin - tie_tolerance(problem, prices)[:, None]

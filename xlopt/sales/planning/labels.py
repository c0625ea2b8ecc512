"""A price is held unless changing it is worth a new label, even if customers mind it more than they seem to."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlopt.problem.problem import Problem, round_down, round_up

_LEAST_GAIN = 0.005  # of the product's own margin
_LEAST_SALES = 2.0  # the gain is at least the price of so many units, which pays for the work in any currency
_LEAST_CHANGE = 0.015  # of the price. Nobody prints a label for less.
_WEEKS_A_QUARTER = 13
_TRIED = 21  # prices within the limits
_ROUNDS = 4  # over a category's products. The last ones move little.


@dataclass(frozen=True, eq=False)
class _Shelf:
    """The products that some customers choose among, at flat costs. Arrays are by those products."""

    problem: Problem
    sizes: np.ndarray
    spreads: np.ndarray
    reservation_prices: np.ndarray
    today: np.ndarray
    costs: np.ndarray  # NaN for a rival's product
    doubt: np.ndarray  # how many times more or less a change of its price may be minded

    def margins(self, prices: np.ndarray, cautious: bool) -> np.ndarray:
        """Give what each product earns, in a row for each of these shelves."""
        change = prices - self.today
        felt = self.today + change * self.doubt ** np.sign(change) if cautious else prices
        appeal = (self.reservation_prices - felt[:, None, :]) / self.spreads[:, None]
        weights = np.nan_to_num(np.exp(np.minimum(appeal, 300)))
        units = self.sizes @ (weights / (1 + weights.sum(axis=2, keepdims=True)))
        return units * np.nan_to_num(self.problem.settings.net(prices) - self.costs)


def with_small_gains_held(problem: Problem, free: Mapping[int, float]) -> Problem:
    """Hold the prices that would gain too little. `free` gives the error of the elasticity of each that may move."""
    is_wanted = np.isfinite(problem.reservation_prices[:, list(free)])
    by_segments = defaultdict(list)
    for at, product in enumerate(free):
        is_alone = is_wanted[:, at].sum() == 1 and problem.products[product].price_family is None
        by_segments[product if is_alone else problem.products[product].category].append(product)
    products = list(problem.products)
    for movable in by_segments.values():
        for at in _not_worth_it(problem, movable, free):
            today = products[at].current_price
            assert today is not None
            products[at] = replace(products[at], min_price=today, max_price=today)
    return replace(problem, products=tuple(products))


def _not_worth_it(problem: Problem, movable: list[int], errors: Mapping[int, float]) -> list[int]:
    on_shelf, shelf = _shelf_of(problem, movable, errors)
    families = defaultdict(list)
    for at in movable:
        families[problem.products[at].price_family or at].append(on_shelf.index(at))
    prices = shelf.today.copy()
    for _ in range(_ROUNDS if len(families) > 1 else 1):
        for family in families.values():
            tried = _prices_to_try(problem, on_shelf[family[0]])
            shelves = np.tile(prices, (len(tried), 1))
            shelves[:, family] = tried[:, None]
            prices = shelves[shelf.margins(shelves, cautious=False).sum(axis=1).argmax()]
    held = []
    for family in families.values():
        shelves = np.array([prices, prices])
        shelves[1, family] = shelf.today[family]
        changed, unchanged = shelf.margins(shelves, cautious=True)
        for_the_work = _LEAST_SALES * shelf.today[family].sum() * _quarters(problem)
        least = max(_LEAST_GAIN * abs(unchanged[family].sum()), for_the_work)
        is_small = abs(prices[family[0]] / shelf.today[family[0]] - 1) < _LEAST_CHANGE
        if is_small or changed.sum() - unchanged.sum() < least:
            held += [on_shelf[at] for at in family]
    return held


def _quarters(problem: Problem) -> float:
    """A label outlasts a short plan, so such a plan bears only its part of it."""
    span = problem.settings.span
    return min((span.weeks or span.length) / _WEEKS_A_QUARTER, 1.0) if span else 1.0


def _shelf_of(problem: Problem, movable: list[int], errors: Mapping[int, float]) -> tuple[list[int], _Shelf]:
    segments = np.flatnonzero(np.isfinite(problem.reservation_prices[:, movable]).any(axis=1))
    rivals = np.flatnonzero(np.isfinite(problem.reservation_prices[segments]).any(axis=0)).tolist()
    products = problem.products
    on_shelf = [at for at in rivals if products[at].current_price and products[at].carry != "Never"]
    return on_shelf, _Shelf(
        problem=problem,
        sizes=problem.sizes[segments],
        spreads=np.asarray(problem.spreads)[segments],
        reservation_prices=problem.reservation_prices[segments[:, None], on_shelf],
        today=np.array([products[at].current_price for at in on_shelf]),
        costs=np.array([least_landed_cost(problem, at) for at in on_shelf]),
        doubt=np.exp([errors.get(at, 0.0) for at in on_shelf]),
    )


def least_landed_cost(problem: Problem, product: int) -> float:
    """Give the least that a unit can cost with its freight, or NaN for a product without an offer."""
    costs = []
    for offer in (problem.offers[at] for at in problem.offers_of[product]):
        supplier = problem.suppliers[offer.supplier]
        freight = problem.products[product].weight * supplier.least_rate
        costs.append(offer.lowest_cost * problem.least_share_paid(supplier) + freight)
    return min(costs, default=np.nan)


def _prices_to_try(problem: Problem, at: int) -> np.ndarray:
    """Today's price comes first, so that it wins a tie."""
    product = problem.products[at]
    lowest, highest = problem.price_range(product)
    step, ending = problem.price_grid or (0.0, 0.0)
    lowest = round_up(lowest - ending, step) + ending
    highest = round_down(highest - ending, step) + ending
    prices = (round_down(price - ending, step) + ending for price in np.linspace(lowest, highest, _TRIED))
    return np.array([product.current_price, *dict.fromkeys(prices)])

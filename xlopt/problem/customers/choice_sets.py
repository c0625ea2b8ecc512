"""A whole shop's customers, split into the sets of products among which they choose.

Each set is worked on alone, so that the work grows with the products and not with their square.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from xlopt.problem.problem import EstimateDoubts, Problem

_FEW_PRODUCTS = 60  # up to here, it is as quick to work on them all at once
_BUNDLE = 50  # products that have customers of their own, in one set


@dataclass(frozen=True, eq=False)
class ChoiceSet:
    """These segments choose only among these products, and no price rule ties one of those to another set.

    Both are given by position in the whole. `alone` has just them, with their offers and price rules.
    """

    products: list[int]
    segments: np.ndarray
    alone: Problem
    is_everything: bool = False

    @property
    def are_unrelated(self) -> bool:
        """Whether its products each have customers of their own, and are together only to save work."""
        return not self.is_everything and bool((np.isfinite(self.alone.reservation_prices).sum(axis=1) <= 1).all())

    def own_prices(self, prices: Mapping[int, float]) -> Mapping[int, float]:
        """Pick this set's prices out of the whole shelf's, by their positions in `alone`."""
        if self.is_everything:
            return prices
        return {at: prices[product] for at, product in enumerate(self.products) if product in prices}

    def in_the_whole(self, prices: Mapping[int, float]) -> dict[int, float]:
        """Give prices of `alone` their positions in the whole."""
        return {self.products[at]: price for at, price in prices.items()}


def is_a_shop(problem: Problem) -> bool:
    """Say whether its customers are worked on set by set."""
    return len(choice_sets(problem)) > 1


def choice_sets(problem: Problem) -> tuple[ChoiceSet, ...]:
    """Split customers with a spread. Few products, and customers without a spread, stay one set."""
    if problem.spreads is None or len(problem.products) <= _FEW_PRODUCTS:
        return (_everything(problem),)
    return _split(problem)


def _everything(problem: Problem) -> ChoiceSet:
    return ChoiceSet(list(range(len(problem.products))), np.arange(len(problem.segments)), problem, True)


@lru_cache(maxsize=8)  # a run has the plan's problem in hand, and a few variations of it
def _split(problem: Problem) -> tuple[ChoiceSet, ...]:
    count = len(problem.products)
    labels = _connected(problem)
    of_products = labels[:count]
    of_segments = labels[count:]
    real = np.intersect1d(of_products, of_segments)
    if len(real) < 2:
        return (_everything(problem),)
    # Products that nobody wants, and segments that want nothing, make no set of their own.
    smallest = real[np.bincount(of_products)[real].argmin()]
    labels[~np.isin(labels, real)] = smallest
    # Products that stand alone are worked on many at a time, since each set has its own overhead.
    alone = real[np.bincount(of_products)[real] == 1]
    bundle = np.arange(labels.max() + 1)
    bundle[alone] = alone[np.arange(len(alone)) // _BUNDLE * _BUNDLE]
    labels[:] = bundle[labels]
    real = np.unique(bundle[real])
    return tuple(
        _choice_set(problem, np.flatnonzero(of_products == label).tolist(), np.flatnonzero(of_segments == label))
        for label in real
    )


def _connected(problem: Problem) -> np.ndarray:
    """Label the products and then the segments. Those that a reservation price or a price rule joins are alike."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    count = len(problem.products)
    segments, products = np.nonzero(np.isfinite(problem.reservation_prices))
    families = defaultdict(list)
    for at, product in enumerate(problem.products):
        if product.price_family is not None:
            families[product.price_family].append(at)
    ties = [(members[0], other) for members in families.values() for other in members[1:]]
    ties += [(gap.product, gap.compared_with) for gap in problem.price_gaps]
    edges = np.vstack([np.column_stack([products, count + segments]), np.array(ties, dtype=int).reshape(-1, 2)])
    size = count + len(problem.segments)
    graph = coo_matrix((np.ones(len(edges)), (edges[:, 0], edges[:, 1])), shape=(size, size))
    return np.asarray(connected_components(graph, directed=False)[1])


def _choice_set(problem: Problem, products: list[int], segments: np.ndarray) -> ChoiceSet:
    own = {product: at for at, product in enumerate(products)}
    offers = (problem.offers[at] for product in products for at in problem.offers_of[product])
    doubts = problem.doubts
    alone = replace(
        problem,
        segments=tuple(problem.segments[at] for at in segments.tolist()),
        sizes=problem.sizes[segments],
        spreads=np.asarray(problem.spreads)[segments],
        products=tuple(problem.products[at] for at in products),
        reservation_prices=problem.reservation_prices[segments[:, None], products],
        offers=tuple(replace(offer, product=own[offer.product]) for offer in offers),
        price_gaps=tuple(
            replace(gap, product=own[gap.product], compared_with=own[gap.compared_with])
            for gap in problem.price_gaps
            if gap.product in own
        ),
        on_order=tuple(
            order._replace(product=own[order.product]) for order in problem.on_order if order.product in own
        ),
        seasons=tuple(
            season if season.product is None else replace(season, product=own[season.product])
            for season in problem.seasons
            if season.product is None or season.product in own
        ),
        held_values=problem.held_values and tuple(problem.held_values[at] for at in products),
        doubts=doubts and EstimateDoubts(*(errors[products] for errors in doubts)),
    )
    return ChoiceSet(products, segments, alone)

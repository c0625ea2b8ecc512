"""Where a search over shelves starts, and the jolts that take it out of a local optimum."""

from collections.abc import Mapping

import numpy as np

from xlopt.optimize.shelves.shelf_search import Shelf, ShelfSearch, best

_BLURS = (0.3, 0.1, 0.03)  # spreads to climb at in turn, as shares of the usual margin
_FEW_BUYERS = 0.1  # of an even share. A product that sells less after such a climb is left off the shelf.
_DEEPEST_REBATE = 0.15  # a shake prices as if costs were up to this much lower, which can reach a tier or a rebate


def from_prices(search: ShelfSearch, prices: Mapping[int, float]) -> Shelf:
    """Make a shelf of these prices, with Musts added at their highest, and each product on its cheapest offer."""
    ladders = search.market.ladders
    musts = {product: ladders.highest[product] for product in np.flatnonzero(search.market.must).tolist()}
    listed = musts | dict(prices)
    listed = {product: price for product, price in listed.items() if len(search.offers_of[product])}
    offers = [min(search.offers_of[product], key=lambda at: search.costs.landed_cost[at]) for product in listed]
    return search.untangled(search.shelf(np.array(offers, dtype=int), np.array(list(listed.values()))))


def usual_margin(search: ShelfSearch) -> float:
    """Work out what a customer would pay over cost for the product that suits us best, on average."""
    market = search.market
    costs = search.costs
    margins = np.minimum(market.value, market.ladders.highest)[:, costs.product] - costs.landed_cost / market.kept
    return float(market.sizes @ margins.max(axis=1, initial=0.0)) / (market.sizes.sum() or 1.0)


def from_annealing(search: ShelfSearch) -> Shelf:
    """Make a shelf by pricing every product for customers with a large spread, then for ever smaller ones."""
    margin = usual_margin(search)
    costs = search.costs
    cheapest = {product: costs.landed_cost[search.offers_of[product]].min() for product in search.products.tolist()}
    shelf = from_prices(search, {product: cost / search.market.kept + margin / 2 for product, cost in cheapest.items()})
    for blur in (*_BLURS, 0.0):
        if not search.clock.over:
            shelf = search.climbed(shelf, blur=blur * margin)
    demand = search.demand(shelf)
    spare = search.droppable(shelf)
    return search.without(shelf, spare[demand[spare] < _FEW_BUYERS * demand.mean()])


def shaken(search: ShelfSearch, shelf: Shelf, random: np.random.Generator) -> Shelf:
    """Add, drop or swap a product, drop a segment's favourites, leave or join a supplier, or aim at a threshold."""
    kind = random.integers(7)
    spare = search.droppable(shelf)
    if kind == 6 and len(spare):
        return _without_favourites(search, shelf, spare, random)
    if kind in (0, 1) and len(spare):
        dropped = random.choice(spare)
        shelf, avoided = search.without(shelf, dropped), search.products_on(shelf)[dropped]
        return search.climbed(_with_one_more(search, shelf, random, avoided) if kind else shelf)
    if kind in (0, 1, 2) or not len(shelf.offers):
        return search.climbed(_with_one_more(search, shelf, random, None))
    suppliers = search.costs.supplier[shelf.offers]
    if kind == 3 and len(others := np.unique(search.costs.supplier)) > 1:
        return search.climbed(_moved(search, shelf, random.choice(others), join=random.random() < 0.5))
    one = random.integers(len(shelf.offers))
    group = suppliers == suppliers[one] if kind == 4 else np.arange(len(suppliers)) == one
    blur = random.choice([0.0, *_BLURS[1:]]) * usual_margin(search)
    return search.climbed(shelf, group * random.uniform(-_DEEPEST_REBATE / 2, _DEEPEST_REBATE), blur)


def _without_favourites(search: ShelfSearch, shelf: Shelf, spare: np.ndarray, random: np.random.Generator) -> Shelf:
    """Drop some of the products that a random segment likes best.

    Substitutes cover for each other, so dropping one at a time never shows what the shelf earns without them all.
    """
    liked = search.market.shares(search.products_on(shelf), shelf.prices)[random.integers(len(search.market.sizes))]
    return search.without(shelf, spare[np.argsort(-liked[spare])[: random.integers(1, len(spare) + 1)]])


def _with_one_more(search: ShelfSearch, shelf: Shelf, random: np.random.Generator, avoided: int | None) -> Shelf:
    gain, price = search.promise(shelf)
    ranked = [product for product in np.argsort(-gain)[: np.isfinite(gain).sum()] if product != avoided]
    if not ranked:
        return shelf
    product = ranked[min(random.geometric(0.2), len(ranked)) - 1]
    # Cheap enough to sell, so that it is not dropped again at once.
    undercut = random.uniform(0, 2) * search.usual_spread
    ways = (
        search.shelf(np.append(shelf.offers, at), np.append(shelf.prices, price[product] - undercut))
        for at in search.offers_of[product]
    )
    return best(ways)


def _moved(search: ShelfSearch, shelf: Shelf, supplier: int, join: bool) -> Shelf:
    """Move all that can be moved to this supplier, or else move or drop all that can be taken from it."""
    costs = search.costs
    offers = shelf.offers.copy()
    kept = np.ones(len(shelf.offers), dtype=bool)
    for at, product in enumerate(search.products_on(shelf)):
        wanted = [offer for offer in search.offers_of[product] if (costs.supplier[offer] == supplier) == join]
        if (costs.supplier[offers[at]] == supplier) != join:
            offers[at] = min(wanted, key=lambda offer: costs.landed_cost[offer], default=offers[at])
            kept[at] = bool(wanted) or join or search.market.must[product]
    return search.shelf(offers[kept], shelf.prices[kept])

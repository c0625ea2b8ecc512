"""An estimate's customers as named segments."""

import math
from typing import NamedTuple

from xlopt.demand.shop_fit import ShopFit
from xlopt.tables.text import label_key

_LONGEST = 100  # characters of a category or a product in a segment's name. That heads a column, and Excel allows 255.


class EstimatedSegment(NamedTuple):
    """One segment, with its reservation price for each product that it may buy."""

    name: str
    size: float
    spread: float
    prices: dict[str, float]


def segments_of(estimate: ShopFit) -> list[EstimatedSegment]:
    """Give the switchers of each category, and then each product's loyal customers, under names that differ."""
    found: dict[str, EstimatedSegment] = {}
    for segment in (*_switchers(estimate), *_loyal(estimate)):
        name = f"{segment.name} ({len(found) + 1})" if label_key(segment.name) in found else segment.name
        found[label_key(name)] = segment._replace(name=name)
    return list(found.values())


def _switchers(estimate: ShopFit) -> list[EstimatedSegment]:
    found = []
    for category, own in estimate.substitutions.items():
        prefix = f"{category[:_LONGEST]}: " if len(estimate.groups) > 1 else ""
        names = [estimate.products[at] for at in own.products]
        rows = zip(
            own.switchers.sizes.tolist(), own.switchers.spreads.tolist(), own.switchers.reservation_prices.tolist()
        )
        for number, (size, spread, worth) in enumerate(rows, start=1):
            prices = {name: price for name, price in zip(names, worth) if not math.isnan(price)}
            found.append(EstimatedSegment(f"{prefix}Switchers {number}", size, spread, prices))
    return found


def _loyal(estimate: ShopFit) -> list[EstimatedSegment]:
    loyal = estimate.loyal
    rows = zip(estimate.products, loyal.sizes.tolist(), loyal.spreads.tolist(), loyal.reservation_prices.tolist())
    return [
        EstimatedSegment(
            f"Loyal to {name[:_LONGEST]}{'…' if len(name) > _LONGEST else ''}", size, spread, {name: price}
        )
        for name, size, spread, price in rows
    ]

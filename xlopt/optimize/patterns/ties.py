"""Ties between prices, which the LP over patterns does not see. Branches enforce them, a price at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlopt.optimize.patterns.branch import Branch
from xlopt.optimize.patterns.lp import Mix


class BrokenTie(NamedTuple):
    """A share of the mix has `product` at `price` or above, and a share has `other` too cheap to stand beside that."""

    product: int
    other: int
    price: float
    share: float
    other_share: float


def broken_ties(branch: Branch, mix: Mix) -> Iterator[BrokenTie]:
    """Yield each tie that the mix breaks, at the price where it does so the most."""
    links, tags = branch.space.market.links, branch.space.tags
    if links is None:
        return
    tag, weights = mix.patterns.tag[mix.weights > 0], mix.weights[mix.weights > 0]
    carried = np.unique(tags.product[tag])
    for product, other in carried[np.argwhere(np.isfinite(links.among(carried).times))].tolist():
        own, theirs = tags.product[tag] == product, tags.product[tag] == other
        prices = tags.low[tag[own]]
        shares = (prices >= prices[:, None]) @ weights[own]
        too_cheap = links.times[product, other] * tags.high[tag[theirs]] < prices[:, None] - tags.slack
        other_shares = too_cheap @ weights[theirs]
        worst = (shares * other_shares).argmax()
        if other_shares[worst] > 0:
            yield BrokenTie(product, other, float(prices[worst]), float(shares[worst]), float(other_shares[worst]))


def priced_below(branch: Branch, product: int, price: float) -> Branch:
    """Keep the plans in which the product has a tag that starts below this price, or none."""
    tags = branch.space.tags
    return branch.listing((tags.product[branch.tag] != product) | (tags.low[branch.tag] < price))


def priced_from(branch: Branch, product: int, price: float) -> Branch:
    """Keep the other plans, in which the products that it is tied to cannot be much cheaper."""
    links, tags = branch.space.market.links, branch.space.tags
    assert links is not None
    listed = tags.product[branch.tag]
    fits = tags.high[branch.tag] >= (price - tags.slack) / links.times[product, listed]
    kept = np.where(listed == product, tags.low[branch.tag] >= price, fits)
    return branch.listing(kept).setting("must", product, True)

"""A shop whose categories share nothing, so that its best profit is the sum of theirs."""

from dataclasses import replace

import numpy as np
from bench.stock_generators import deliveries, free_prices
from scipy.linalg import block_diag


def category(seed, products=16):
    """It has trade terms, customers with a spread, and prices that may move by 10% from today's."""
    free = free_prices(products, 1, seed)
    today = [product.max_price for product in deliveries(products, 1, seed).products]
    on_sale = (
        replace(product, name=f"{seed}-{product.name}", current_price=price, carry="Must")
        for product, price in zip(free.products, today)
    )
    return replace(free, products=tuple(on_sale), seasons=()).with_settings(max_price_change=0.1, solver="highs")


def joined(categories):
    count = len(categories[0].products)
    is_own = block_diag(*(np.ones(own.reservation_prices.shape) for own in categories)) > 0
    return replace(
        categories[0],
        segments=tuple(f"{at}-{name}" for at, own in enumerate(categories) for name in own.segments),
        sizes=np.concatenate([own.sizes for own in categories]),
        spreads=np.concatenate([own.spreads for own in categories]),
        products=tuple(product for own in categories for product in own.products),
        reservation_prices=np.where(is_own, block_diag(*(own.reservation_prices for own in categories)), np.nan),
        offers=tuple(
            replace(offer, product=offer.product + at * count, supplier=at)
            for at, own in enumerate(categories)
            for offer in own.offers
        ),
        suppliers=tuple(replace(own.suppliers[0], name=f"V{at}") for at, own in enumerate(categories)),
    )

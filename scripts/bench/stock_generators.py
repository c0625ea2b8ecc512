"""Seeded problems with stock, for a quarter. Sizes are products × suppliers."""

from dataclasses import replace

import numpy as np

from xlopt.problem.problem import Offer, Problem, Product, Rebate, Season, Supplier, Tier
from xlopt.problem.settings import Settings

_WEEKS = 13
_SEGMENTS = 6  # with a spread


def deliveries(products: int, suppliers: int, seed: int, sizes: np.ndarray | None = None) -> Problem:
    """Make a fixed shelf on trade terms, with a season, stock, lead times, shelf lives and delivery thresholds."""
    random = np.random.default_rng([8, products, suppliers, seed])
    draw = random.uniform
    sizes = np.floor(random.lognormal(7.0, 0.8, products)) if sizes is None else np.ceil(sizes)
    costs = draw(1.5, 10, products)
    prices = np.round(costs * draw(1.35, 1.7, products), 2)
    items = tuple(
        Product(
            name=f"P{at + 1}",
            weight=round(draw(0.3, 1.5), 2),
            min_price=price,
            max_price=price,
            carry="Must",
            stock=float(round(sizes[at] / _WEEKS * draw(1, 6))),
            shelf_life=float(random.choice([42, 70])) if draw() < 0.15 else None,
        )
        for at, price in enumerate(prices.tolist())
    )
    offers = tuple(
        _offer(random, product, supplier, costs[product], sizes[product] / _WEEKS)
        for product in range(products)
        for supplier in sorted({product % suppliers, *random.integers(suppliers, size=int(draw() < 0.45)).tolist()})
    )
    weights = np.array([item.weight for item in items])
    own = [slice(at, None, suppliers) for at in range(suppliers)]
    weeks = np.arange(1, _WEEKS + 1)
    indexes = np.round(1 + 0.8 * np.exp(-(((weeks - random.integers(1, _WEEKS)) / 2.0) ** 2)), 2)
    return Problem(
        segments=tuple(f"S{at + 1}" for at in range(products)),
        sizes=sizes,
        products=items,
        reservation_prices=np.where(np.eye(products, dtype=bool), prices + 1, np.nan),
        offers=offers,
        suppliers=tuple(
            _supplier(random, f"V{at + 1}", sizes[mine] @ costs[mine], sizes[mine] @ weights[mine])
            for at, mine in enumerate(own)
        ),
        settings=Settings(weeks_to_plan=_WEEKS, buffer=0.15, holding_cost=0.25),
        seasons=tuple(Season(week, index) for week, index in zip(weeks.tolist(), indexes.tolist())),
    )


def _offer(random: np.random.Generator, product: int, supplier: int, cost: float, weekly: float) -> Offer:
    unit_cost = round(cost * random.uniform(0.94, 1.06), 2)
    pack = float(random.choice([6, 12, 24]))
    first = pack * np.ceil(weekly * random.uniform(2, 5) / pack)
    return Offer(
        product=product,
        supplier=supplier,
        unit_cost=unit_cost,
        fixed_cost=round(unit_cost * weekly * random.uniform(0.005, 0.02), 2),
        tiers=tuple(Tier(float(first * n), round(unit_cost * (1 - 0.02 * n), 3)) for n in (1, 2)),
        min_order=pack * float(random.choice([1, 2, 5])),
        case_pack=pack,
    )


def _supplier(random: np.random.Generator, name: str, spend: float, weight: float) -> Supplier:
    draw = random.uniform
    capacity = float(round(weight / _WEEKS * draw(1.5, 4)))
    truck_rate = round(spend / weight * capacity * draw(0.03, 0.06), 2)
    threshold = draw()
    return Supplier(
        name=name,
        fixed_cost=round(spend * 0.0015, 2),
        truck_capacity=capacity,
        truck_rate=truck_rate,
        ltl_rate=round(truck_rate / capacity * draw(1.4, 2.3), 4),
        rebates=(Rebate(float(round(spend * draw(0.8, 1.15))), 0.02),),
        min_order_value=float(round(spend * 0.15)) if threshold < 0.4 else 0.0,
        free_freight_from=float(round(spend * draw(0.3, 0.45))) if threshold > 0.6 else None,
        lead_time=float(random.choice([5, 7, 14])),
    )


def free_prices(products: int, suppliers: int, seed: int) -> Problem:
    """Make the same terms for customers with a spread, free prices, and three products with far too much stock."""
    fixed = deliveries(products, suppliers, seed)
    random = np.random.default_rng([9, products, suppliers, seed])
    usual = np.array([product.max_price for product in fixed.products])
    spread = 0.6
    # At the usual prices, each product's share is about its share of the fixed shelf's units.
    appeal = np.log(2 * fixed.sizes / fixed.sizes.sum()) + random.normal(0, 0.7, (_SEGMENTS, products))
    overstocked = random.choice(products, 3, replace=False).tolist()
    items = tuple(
        replace(
            product, min_price=0.0, max_price=np.inf, carry=None, stock=product.stock * (8 if at in overstocked else 1)
        )
        for at, product in enumerate(fixed.products)
    )
    return replace(
        fixed,
        segments=tuple(f"S{at + 1}" for at in range(_SEGMENTS)),
        sizes=np.full(_SEGMENTS, np.floor(1.5 * fixed.sizes.sum() / _SEGMENTS)),
        products=items,
        reservation_prices=np.round(usual + spread * appeal, 2),
        spreads=np.full(_SEGMENTS, spread),
    )

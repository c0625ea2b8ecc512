"""Seeded families of problems. Sizes are products × segments × suppliers."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from xlopt.problem.problem import Offer, PriceGap, Problem, Product, Rebate, Supplier, Tier
from xlopt.problem.settings import Settings

DISCOUNT_SIZES = ((30, 6), (50, 7), (75, 8))
TRUCKLOAD_SIZES = ((30, 6, 3), (50, 7, 4), (75, 8, 5))
DISCOUNT_LEVELS = {"high": (0.8, 0.9), "medium": (0.85, 0.95), "low": (0.9, 1.0)}
FULL_TRUCKS = {"overbuy": True, "part_filled_trucks": False}


def _problem(
    sizes: np.ndarray,
    reservation_prices: np.ndarray,
    offers: list[Offer],
    suppliers: list[Supplier] | None = None,
    weights: np.ndarray | None = None,
) -> Problem:
    segments, products = reservation_prices.shape
    weights = np.zeros(products) if weights is None else weights
    return Problem(
        segments=tuple(f"S{i + 1}" for i in range(segments)),
        sizes=sizes.astype(float),
        products=tuple(Product(f"P{j + 1}", weight) for j, weight in enumerate(weights.tolist())),
        reservation_prices=reservation_prices,
        offers=tuple(offers),
        suppliers=tuple(suppliers or [Supplier("V1")]),
        settings=Settings(compare=False),
    )


def discount(products: int, segments: int, seed: int, level: str = "medium") -> Problem:
    """One supplier, one tier a product, and reservation prices from 10% below cost to 5% above."""
    draw = np.random.default_rng([1, products, segments, seed]).uniform
    sizes = np.floor(draw(100, 1000, segments))
    fixed, cost = draw(30, 100, products), draw(7, 12, products)
    threshold = sizes.min() * draw(0.99, 5, products)
    reservation_prices = cost * draw(0.9, 1.05, (segments, products))
    lower = cost * draw(*DISCOUNT_LEVELS[level], products)
    terms = np.column_stack([cost, fixed, threshold, lower]).tolist()
    return _problem(sizes, reservation_prices, [Offer(j, 0, *t[:2], (Tier(*t[2:]),)) for j, t in enumerate(terms)])


def truckload(products: int, segments: int, suppliers: int, seed: int, tied_to_product: bool = False) -> Problem:
    """Each supplier offers half of the products, with trucks and LTL.

    A reservation price is U(9, 12) × U(0.9, 1.05). The first factor is drawn for each segment and product,
    or with `tied_to_product` once for each product.
    """
    draw = np.random.default_rng([2, products, segments, suppliers, seed]).uniform
    sizes, weights = np.floor(draw(1000, 10000, segments)), draw(0.5, 2.5, products)
    capacity = 5000 * np.ceil(draw(3, 6, suppliers))
    rate = (2 - 0.1 * capacity / 5000) * capacity / 10
    terms = np.column_stack([draw(500, 1000, suppliers), capacity, rate, rate / capacity * draw(1, 2, suppliers)])
    offers = [
        Offer(j, supplier, draw(9, 12), draw(30, 100))
        for j in range(products)
        for supplier in range(suppliers)
        if draw(0, 2) >= 1
    ]
    base = draw(9, 12, products if tied_to_product else (segments, products))
    vendors = [Supplier(f"V{at + 1}", *row) for at, row in enumerate(terms.tolist())]
    return _problem(sizes, base * draw(0.9, 1.05, (segments, products)), offers, vendors, weights)


def survey(products: int, people: int, seed: int, noise: float = 0.0) -> Problem:
    """A column for each respondent, whose tastes weight five features of each product."""
    random = np.random.default_rng([3, products, people, seed])
    features = random.uniform(0, 1, (products, 5))
    prices = random.normal(2.6, 1.5, (people, 5)) @ features.T + random.normal(4.5, 1.5, (people, 1))
    prices += random.normal(0, 1, prices.shape) * noise
    offers = [Offer(j, 0, cost) for j, cost in enumerate((4 + 2 * features.sum(axis=1)).tolist())]
    return _problem(np.ones(people), np.maximum(prices, 0.0), offers)


def bids(products: int, people: int, seed: int) -> Problem:
    """What people bid for snacks: tastes that are mostly their own, many zeros, and round amounts that tie."""
    random = np.random.default_rng([6, products, people, seed])
    appeal, kinds = (
        random.normal(0, 0.25, products),
        random.normal(0, 0.3, (people, 3)) @ random.normal(0, 0.6, (3, products)),
    )
    liking = 1 + appeal + kinds + random.normal(0, 0.6, (people, products))
    step = random.choice([0.01, 0.05, 0.25], (people, 1))
    prices = np.round(np.clip(liking * random.lognormal(0.1, 0.4, (people, 1)), 0, 5) / step) * step
    offers = [Offer(j, 0, cost) for j, cost in enumerate(np.round(0.5 * (1 + appeal), 2).tolist())]
    return _problem(np.ones(people), np.round(prices, 2), offers)


def envy_free(path: Path) -> Problem:
    """A public instance: `consumers items N`, then N lines of `consumer item value`. Nothing costs anything."""
    head, *lines = path.read_text().splitlines()
    consumers, items, count = map(int, head.split())
    prices = np.full((consumers, items), np.nan)
    for line in lines[:count]:
        consumer, item, value = line.split()
        prices[int(consumer), int(item)] = float(value)
    return _problem(np.ones(consumers), prices, [Offer(j, 0, 0.0) for j in range(items)])


def trade(products: int, segments: int, suppliers: int, seed: int) -> Problem:
    """Everyday terms all at once: tiers, packs, minimum orders, trucks, rebates, a price grid and three Musts."""
    random = np.random.default_rng([4, products, segments, suppliers, seed])
    draw, pick = random.uniform, random.choice
    sizes, cost = np.floor(draw(400, 3000, segments)), draw(2, 12, products)
    taste = random.normal(1, 0.07, (segments, 1)) * random.normal(1, 0.085, (segments, products))
    reservation_prices = np.round((cost * draw(1.35, 1.7, products) + 1) * taste, 2)
    offers = []
    for product in range(products):
        for supplier in sorted(pick(suppliers, min(suppliers, 1 + (draw() < 0.3)), replace=False).tolist()):
            unit_cost, pack, first = cost[product] * draw(0.95, 1.05), float(pick([6, 12, 24])), pick([500, 1000, 1500])
            tiers = tuple(Tier(float(first * n), round(unit_cost * (1 - 0.03 * n), 2)) for n in (1, 2))
            terms = {"case_pack": pack, "min_order": pack * float(pick([5, 10, 40]))}
            offers.append(Offer(product, supplier, round(unit_cost, 2), round(draw(30, 120), 2), tiers, **terms))
    vendors = []
    for at in range(suppliers):
        capacity, rate = 1000.0 * random.integers(2, 7), round(draw(450, 900), 2)
        spend = max(1000.0, round(6.5 * sizes.sum() / suppliers * draw(0.65, 1.3), -3))
        freight = capacity, rate, round(rate / capacity * draw(1.3, 2.5), 3)
        rebates = Rebate(spend, 0.02), Rebate(2 * spend, 0.04)
        vendors.append(Supplier(f"V{at + 1}", round(draw(100, 500), 2), *freight, float(pick([30, 45, 60])), rebates))
    problem = _problem(sizes, reservation_prices, offers, vendors, np.round(draw(0.3, 1.5, products), 2))
    musts = pick(products, 3, replace=False)
    carried = tuple(replace(p, carry="Must" if at in musts else None) for at, p in enumerate(problem.products))
    return replace(problem, products=carried).with_settings(price_step=0.1, price_ending=0.09, cost_of_capital=0.08)


def with_thresholds(problem: Problem, seed: int) -> Problem:
    """Give each supplier a Min order value and free freight, around an even share of what all customers cost."""
    draw = np.random.default_rng([7, seed]).uniform
    usual_cost = float(np.median([offer.unit_cost for offer in problem.offers]))
    even_share = usual_cost * problem.sizes.sum() / len(problem.suppliers)
    suppliers = tuple(
        replace(
            supplier,
            min_order_value=round(even_share * draw(0.3, 1.0), -2),
            free_freight_from=round(even_share * draw(1.0, 2.2), -2),
        )
        for supplier in problem.suppliers
    )
    return replace(problem, suppliers=suppliers)


def with_price_rules(problem: Problem, seed: int) -> Problem:
    """Put a third of the products in families of four with like costs, and add 20 gaps and a Min margin of 25%."""
    random = np.random.default_rng([8, seed])
    cost = np.array([min(problem.offers[at].unit_cost for at in offers) for offers in problem.offers_of])
    members = sorted(random.choice(len(cost), len(cost) // 3, replace=False).tolist(), key=lambda at: cost[at])
    family = {at: f"F{rank // 4}" for rank, at in enumerate(members)}
    products = tuple(replace(product, price_family=family.get(at)) for at, product in enumerate(problem.products))
    gaps = []
    for _ in range(20):
        first, second = random.choice(len(cost), 2, replace=False).tolist()
        ratio = float(cost[first] / cost[second])
        gaps.append(PriceGap(first, second, round(0.95 * ratio, 3), round(1.05 * ratio, 3)))
    return replace(problem, products=products, price_gaps=tuple(gaps)).with_settings(min_margin=0.25)


def with_spread(problem: Problem, spread: float) -> Problem:
    return replace(problem, spreads=np.full(len(problem.segments), float(spread)))


def flat(products: int, segments: int, seed: int) -> Problem:
    """Free prices and flat costs, with a spread. A few segments are large ones, and many are respondents."""
    problem, random = survey(products, segments, seed), np.random.default_rng([5, products, segments, seed])
    sizes = np.floor(random.uniform(100, 1000, segments)) if segments <= 20 else problem.sizes
    return replace(problem, sizes=sizes, spreads=random.uniform(0.2, 0.8, segments))


def assortment(instance: dict[str, Any]) -> Problem:
    """A public mixed-logit instance: fixed prices, no costs, and a market of size 1."""
    spread, prices = 0.01, np.array(instance["prices"])
    worth = prices + spread * np.log(np.array(instance["weights"]) / np.array(instance["outside"])[:, None])
    problem = _problem(np.array(instance["shares"]), worth, [Offer(j, 0, 0.0) for j in range(len(prices))])
    fixed = tuple(replace(p, min_price=price, max_price=price) for p, price in zip(problem.products, prices.tolist()))
    return with_spread(replace(problem, products=fixed), spread)

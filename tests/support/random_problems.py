"""Small seeded categories, with the coincidences that break solvers: ties, twins, zeros and exact thresholds."""

import math
import random
from dataclasses import replace
from decimal import Decimal

import numpy as np

from xlopt.problem.problem import Offer, PriceGap, Problem, Product, Rebate, Supplier, Tier
from xlopt.problem.settings import Settings


def core_problem(seed):
    """Discounts, fixed costs and freight."""
    r = random.Random(seed)
    segments, count = r.randint(1, 4), r.randint(1, 3)
    top = 5 if r.random() < 0.08 else 30  # sometimes nothing is worth selling
    prices = np.array(
        [[r.randint(top // 4, top) / 2 if r.random() < 0.9 else np.nan for _ in range(count)] for _ in range(segments)]
    )
    products = [Product(f"P{j}", r.choice([0, 0.5, 1, 1, 2])) for j in range(count)]
    suppliers = [_supplier(r, f"V{at}") for at in range(r.choice([1, 1, 2]))]
    offers = [_offer(r, j, at) for j in range(count) for at in range(len(suppliers)) if r.random() < 0.8]
    if count > 1 and r.random() < 0.2:  # twins
        prices[:, 1], products[1] = prices[:, 0], replace(products[0], name="P1")
        offers = [o for o in offers if o.product != 1] + [replace(o, product=1) for o in offers if o.product == 0]
    settings = Settings(gap=0, compare=False, overbuy=r.random() < 0.35, part_filled_trucks=r.random() < 0.5)
    sizes = np.array([r.choice([0, 1, 2, 2, 3, 3, 4, 5]) for _ in range(segments)], dtype=float)
    names = tuple(f"S{i}" for i in range(segments))
    return Problem(names, sizes, tuple(products), prices, tuple(offers), tuple(suppliers), settings)


def _supplier(r, name):
    supplier = Supplier(name, r.choice([0, 0, 2, 7]))
    if r.random() < 0.6:
        supplier = replace(supplier, truck_capacity=r.choice([2, 3, 4]), truck_rate=r.choice([0, 2, 3, 6]))
    return replace(supplier, ltl_rate=r.choice([None, None, 0.25, 1.5, 4]))


def _offer(r, product, supplier):
    cost, tiers = r.randint(6, 16) / 2, []
    for least in sorted(r.sample(range(2, 11), r.choice([0, 1, 1, 2]))):
        tiers.append(Tier(least, max(2, (tiers[-1].unit_cost if tiers else cost) - r.choice([0, 0.5, 1, 3]))))
    return Offer(product, supplier, cost, r.choice([0, 0, 1, 5]), tuple(tiers))


def ruled_problem(seed):
    """A core category with a random mix of every optional term and rule."""
    problem, r = core_problem(seed + 10**6), random.Random(seed)
    chance = r.choice([0.1, 0.2, 0.35])

    def some(member, **choices):
        return replace(member, **{name: r.choice(among) for name, among in choices.items() if r.random() < chance})

    offers = [
        some(o, discount_type=["Incremental"], min_order=[2, 4, 7], max_order=[3, 7, 9], case_pack=[2, 3, 4])
        for o in problem.offers
    ]
    offers = [replace(o, max_order=math.inf) if o.max_order < o.min_order else o for o in offers]
    products = [
        some(
            p, min_price=[3, 7.25, 9], max_price=[9, 10.5, 12], carry=["Must", "Must", "Never"], salvage_value=[0.5, 1]
        )
        for p in problem.products
    ]
    for j, product in enumerate(products):  # salvage above cost, where every offer runs out
        if all(o.max_order < math.inf for o in offers if o.product == j) and r.random() < 0.3:
            products[j] = replace(product, salvage_value=7)
    rebates = [(Rebate(20, 0.1),), (Rebate(15, 0.05), Rebate(30, 0.25))]
    suppliers = [some(s, rebates=rebates, payment_days=[73]) for s in problem.suppliers]
    prices = problem.reservation_prices
    if r.random() < 1.5 * chance:
        products.append(Product("Rival", competitor_price=r.choice([4, 6.5, 9])))
        prices = np.column_stack([prices, [r.choice([np.nan, 5, 8, 10]) for _ in prices]])
    settings = some(
        replace(problem.settings, cost_of_capital=0.1),
        max_products=[0, 1, 1, 2],
        max_suppliers=[0, 1, 1, 1],
        budget=[0, 12, 25, 40],
        price_step=[0.25, 0.7, 2],
        price_ending=[0.49, 0.99],
        safety_margin=[0.1, 0.5, 1.5],
    )
    return Problem(problem.segments, problem.sizes, tuple(products), prices, tuple(offers), tuple(suppliers), settings)


def trade_problem(seed):
    """Too large to enumerate: suppliers with packs and rebates, orders worth splitting, and some of every rule."""
    r = random.Random(seed)
    segments, count, vendors = r.randint(3, 6), r.randint(3, 6), r.randint(2, 3)
    costs = [r.uniform(3, 8) for _ in range(count)]
    prices = np.array([[round(cost * r.uniform(1.2, 2), r.choice([1, 2])) for cost in costs] for _ in range(segments)])

    def some(member, chance=0.25, **choices):
        return replace(member, **{name: r.choice(among) for name, among in choices.items() if r.random() < chance})

    def offer(product, supplier):
        cost, first = round(costs[product] * r.uniform(0.95, 1.05), 2), r.choice([30, 60, 100])
        plain = Offer(
            product, supplier, cost, r.choice([0, 2, 15]), (Tier(first, cost - 0.3), Tier(2 * first, cost - 0.6))
        )
        packed = some(plain, 0.7, case_pack=[5, 12, 24])
        return some(packed, discount_type=["Incremental"], min_order=[24, 48], max_order=[48, 72])

    def supplier(name):
        spend = r.choice([150, 300, 500])
        terms = Supplier(name, r.choice([0, 20]), rebates=(Rebate(spend, 0.04), Rebate(2 * spend, 0.1)))
        trucks = {"truck_capacity": r.choice([40, 90]), "truck_rate": r.choice([20, 35])} if r.random() < 0.7 else {}
        return some(replace(terms, **trucks), 0.5, ltl_rate=[0.3, 0.8], payment_days=[60])

    products = [Product(f"P{j}", r.choice([0.5, 1])) for j in range(count)]
    products = [some(p, carry=["Must"], salvage_value=[0.5, 1.5], min_price=[6], max_price=[11]) for p in products]
    offers = [offer(j, at) for j in range(count) for at in sorted(r.sample(range(vendors), r.randint(1, 2)))]
    settings = some(Settings(gap=0, compare=False, cost_of_capital=0.1), 0.6, price_step=[0.01, 0.1, 0.25])
    settings = some(settings, 0.15, max_products=[2, 3], max_suppliers=[1, 2], budget=[600, 900], vat=[0.2])
    settings = some(settings, 0.15, safety_margin=[0.2], part_filled_trucks=[False], overbuy=[True])
    sizes = np.array([r.randint(10, 70) for _ in range(segments)]) + r.choice([0, 0, 0, 0.5])
    names, suppliers = tuple(f"S{i}" for i in range(segments)), tuple(supplier(f"V{at}") for at in range(vendors))
    return Problem(names, sizes.astype(float), tuple(products), prices, tuple(offers), suppliers, settings)


def with_thresholds(problem, seed, scale=1):
    """With a Min order value or Free freight from, or both, for most suppliers. 16 spare units reach any of them."""
    r = random.Random(seed)
    suppliers = tuple(
        replace(
            supplier,
            min_order_value=scale * r.choice([0, 0, 12, 20, 30]),
            free_freight_from=r.choice([None, 0, scale * 10, scale * 21, scale * 21, scale * 32]),
        )
        for supplier in problem.suppliers
    )
    return replace(problem, suppliers=suppliers)


def rescaled(problem, factor):
    """The same category in another currency."""

    def times(amount):
        return None if amount is None else float(Decimal(repr(float(amount))) * Decimal(repr(factor)))

    def scale(member, *names, **others):
        return replace(member, **{name: times(getattr(member, name)) for name in names}, **others)

    money = "fixed_cost", "truck_rate", "ltl_rate", "min_order_value", "free_freight_from"
    settings = problem.settings
    if settings.price_ending is not None and settings.price_step is None:
        settings = replace(settings, price_step=1)
    return replace(
        problem,
        reservation_prices=np.vectorize(times)(problem.reservation_prices),
        products=tuple(
            scale(p, "min_price", "max_price", "salvage_value", "competitor_price", "current_price")
            for p in problem.products
        ),
        offers=tuple(
            scale(o, "unit_cost", "fixed_cost", tiers=tuple(Tier(least, times(cost)) for least, cost in o.tiers))
            for o in problem.offers
        ),
        suppliers=tuple(
            scale(s, *money, rebates=tuple(Rebate(times(a), b) for a, b in s.rebates)) for s in problem.suppliers
        ),
        settings=scale(settings, "budget", "price_step", "price_ending", "safety_margin"),
    )


def reordered(problem, seed):
    r = random.Random(seed)
    rows, columns, vendors = (
        r.sample(range(len(x)), len(x)) for x in (problem.segments, problem.products, problem.suppliers)
    )
    offers = [replace(o, product=columns.index(o.product), supplier=vendors.index(o.supplier)) for o in problem.offers]
    return Problem(
        tuple(problem.segments[i] for i in rows),
        problem.sizes[rows],
        tuple(problem.products[j] for j in columns),
        problem.reservation_prices[np.ix_(rows, columns)],
        tuple(r.sample(offers, len(offers))),
        tuple(problem.suppliers[at] for at in vendors),
        problem.settings,
        price_gaps=tuple(
            replace(gap, product=columns.index(gap.product), compared_with=columns.index(gap.compared_with))
            for gap in problem.price_gaps
        ),
    )


STAND_INS = (99_999, 999_999, 9_999_999, 999_999_999, 999_999_999, 999_999_999_999)


def stand_in_problem(seed):
    """A ruled category in which a few numbers, of any column, were typed as "no limit" or "never"."""
    problem, r = ruled_problem(seed + 2 * 10**6), random.Random(seed)
    huge = float(r.choice(STAND_INS))
    for _ in range(r.choice([1, 1, 2, 3])):
        problem = r.choice(_STAND_IN_EDITS)(problem, r, huge)
    if seed % 10 == 5:
        problem = _in_one("suppliers", r.choice(["min_order_value", "free_freight_from"]))(problem, r, huge)
    return problem


def _in_one(group, name):
    def edit(problem, r, huge):
        members = list(getattr(problem, group))
        for at in r.sample(range(len(members)), min(len(members), r.choice([1, 1, 2]))):
            member = members[at]
            if name == "tiers":
                value = (*member.tiers, Tier(huge, min(member.lowest_cost, r.choice([2, 3]))))
            else:
                value = (*member.rebates, Rebate(huge, 0.3)) if name == "rebates" else huge
            more = {"max_order": math.inf} if name == "min_order" else {}
            more |= {"max_price": math.inf} if name == "min_price" else {}
            more |= {"truck_capacity": member.truck_capacity or 3} if name == "truck_rate" else {}
            more |= {"truck_rate": r.choice([2, 6])} if name == "truck_capacity" else {}
            if name != "competitor_price" or member.competitor_price is not None:
                members[at] = replace(member, **{name: value}, **more)
        return replace(problem, **{group: tuple(members)})

    return edit


def _in_settings(name):
    return lambda problem, r, huge: problem.with_settings(**{name: huge})


def _would_pay_anything(problem, r, huge):
    prices, products = problem.reservation_prices.copy(), list(problem.products)
    for _ in range(r.choice([1, 1, 2, 4])):
        segment, product = r.randrange(len(prices)), r.randrange(len(products))
        prices[segment, product] = huge - r.choice([0, 0, 0, 1.5])
        if r.random() < 0.85 and products[product].max_price > 12 > products[product].min_price:
            products[product] = replace(products[product], max_price=r.choice([9, 10.5, 12]))
    return replace(problem, reservation_prices=prices, products=tuple(products))


def _countless_customers(problem, r, huge):
    sizes = problem.sizes.copy()
    sizes[r.randrange(len(sizes))] = huge
    return replace(problem, sizes=sizes)


_FIELDS = {
    "offers": "unit_cost fixed_cost min_order max_order case_pack tiers",
    "products": "weight min_price max_price salvage_value competitor_price current_price",
    "suppliers": "fixed_cost truck_capacity truck_capacity truck_rate ltl_rate rebates",
}
_STAND_IN_EDITS = [
    *(_in_one(group, name) for group, names in _FIELDS.items() for name in names.split()),
    *map(_in_settings, ("budget", "max_products", "max_suppliers", "price_step", "price_ending", "safety_margin")),
    *[_would_pay_anything] * 6,
    _countless_customers,
]


def taxed(problem, seed):
    """With VAT, today's prices and a limit on how far they may move."""
    r = random.Random(seed)
    products = tuple(replace(p, current_price=r.choice([None, 6.99, 9, 11.5])) for p in problem.products)
    settings = {"vat": r.choice([0, 0.055, 0.2]), "max_price_change": r.choice([None, 0, 0.1, 0.25])}
    return replace(problem, products=products).with_settings(**settings)


def with_price_rules(problem, seed):
    """With a family, gaps between our own products and to any rival, and a Min margin."""
    r = random.Random(seed)
    products = tuple(replace(p, price_family=r.choice([None, None, "F"])) for p in problem.products)
    ours = [j for j, product in enumerate(products) if product.competitor_price is None]
    pairs = [(j, k) for j in ours for k in range(len(products)) if j != k]
    ratios = [(0, 0.8), (0, 1), (0.9, 1.1), (1.25, math.inf), (1.1, 1.5), (0.5, 0.75), (1.25, 1.25)]
    gaps = tuple(
        PriceGap(*pair, *r.choice(ratios)) for pair in r.sample(pairs, min(len(pairs), r.choice([0, 1, 1, 2])))
    )
    margin = r.choice([None, None, 0.2, 0.5])
    return replace(problem, products=products, price_gaps=gaps).with_settings(min_margin=margin)


def tied_problem(seed):
    """Cheap goods and segments that each love another, so that several products are carried and the rules bind."""
    r = random.Random(seed)
    problem = (ruled_problem if seed % 3 == 0 else core_problem)(seed + 7000)
    while len(problem.products) < 2 or len(problem.segments) < 2:
        problem = (ruled_problem if seed % 3 == 0 else core_problem)(r.randrange(10**6))
    prices = problem.reservation_prices.copy()
    for segment in range(len(prices)):
        prices[segment, segment % len(problem.products)] = r.randint(20, 36) / 2
    return with_price_rules(replace(problem, reservation_prices=prices), seed)


def spread_problem(seed):
    """Every term and rule, for customers with a spread, on short ladders."""
    problem, r = ruled_problem(seed + 3 * 10**6), random.Random(seed)
    problem = taxed(problem, seed) if r.random() < 0.4 else problem
    problem = with_thresholds(problem, seed) if seed % 4 == 3 else problem
    products = [
        replace(p, min_price=max(p.min_price, 5), max_price=min(p.max_price, 14)) if r.random() < 0.85
        else replace(p, min_price=8.37, max_price=8.37)
        for p in problem.products
    ]  # fmt: skip
    return replace(
        problem,
        products=tuple(products),
        reservation_prices=problem.reservation_prices - r.choice([0, 0, 0, 3]),
        spreads=np.array([r.choice([0.1, 0.4, 0.8, 2.5]) for _ in problem.segments]),
    ).with_settings(safety_margin=0.0, price_step=r.choice([1, 1.5, 2]))

"""Tiny seeded categories with Weeks to plan, which mix every term and have few enough schedules to try them all."""

import math
import random
from dataclasses import replace

import numpy as np

from tests.support.enumeration_with_stock import count_schedules, delivery_weeks, quantities, shelves_with_stock
from xlopt.problem.plan import NOTHING, Arrival, Plan
from xlopt.problem.problem import Offer, OpenOrder, Problem, Product, Rebate, Season, Supplier, Tier
from xlopt.problem.settings import Settings

_MOST_SCHEDULES = {1: 800, 2: 3000}  # by the number of products, so that trying them all takes about 30 ms
_FEWEST_SCHEDULES = 40  # in nine seeds of ten, or long lead times would leave most with little to decide


def _some(r, member, chance, **choices):
    return replace(member, **{name: r.choice(among) for name, among in choices.items() if r.random() < chance})


def stock_problem(seed):
    """One seed in four has a spread, and one in five has fractional sizes."""
    r = random.Random(seed)
    fewest = _FEWEST_SCHEDULES if seed % 10 else 1
    while count_schedules(problem := _drawn(r, seed)) < fewest:
        pass
    return problem


def _drawn(r, seed):
    weeks, count, vendors = r.choice([2, 3, 3]), r.choice([1, 2, 2]), r.choice([1, 1, 2])
    fractional = seed % 5 == 2
    sizes = np.array([r.choice([0, 2, 3, 3, 4, 5, 6]) for _ in range(r.choice([1, 2, 2]))], dtype=float)
    sizes[0] += r.choice([0.5, 1.3]) * fractional
    prices = np.array([[r.randint(14, 40) / 2 if r.random() < 0.92 else np.nan for _ in range(count)] for _ in sizes])
    products = [_product(r, f"P{j}") for j in range(count)]
    sellers = [r.sample(range(vendors), r.choice([1, vendors])) for _ in products]
    offers = [_offer(r, j, at, fractional) for j in range(count) for at in sorted(sellers[j])]
    if r.random() < 0.15:
        products.append(Product("Rival", competitor_price=r.choice([6.5, 9])))
        prices = np.column_stack([prices, [r.choice([np.nan, 8, 10]) for _ in prices]])
    problem = Problem(
        segments=tuple(f"S{i}" for i in range(len(sizes))),
        sizes=sizes,
        products=tuple(products),
        reservation_prices=prices,
        offers=tuple(offers),
        suppliers=tuple(_supplier(r, f"V{at}") for at in range(vendors)),
        settings=_settings(r, weeks),
        on_order=tuple(_open_order(r, count, weeks) for _ in range(r.choice([0, 0, 1, 2]))),
        seasons=tuple(_season(r, count, weeks) for _ in range(r.choice([0, 0, 1, 3]))),
    )
    problem = _with_spread(r, problem) if seed % 4 == 3 else problem
    return _with_dear_salvage(r, _made_quick(r, problem, _MOST_SCHEDULES[count]))


def _product(r, name):
    product = Product(name, r.choice([0, 0.5, 1, 1, 2]), volume=r.choice([0.25, 1, 1.5]), category=r.choice("AB"))
    product = _some(r, product, 0.4, stock=[1, 2, 2.5, 4, 40], forecast_error=[0.1, 0.4])
    product = _some(r, product, 0.3, min_stock=[1, 2], shelf_life=[3, 7, 10, 14, 24], carry=["Must"] * 6 + ["Never"])
    product = _some(r, product, 0.2, buffer=[0, 0.2, 0.5], current_price=[9, 11.5])
    # The lowest Max price is below what any leftovers are worth.
    product = _some(r, product, 0.2, max_price=[1.5, 3, 10.5])
    if product.max_price < 4 and r.random() < 0.7:
        product = replace(product, carry="Must")
    if r.random() < 0.3:  # below every value: the cheapest unit costs 2, less 27% in rebate and credit
        product = replace(product, salvage_value=r.choice([0, 0.5, 1.25]), has_salvage_value=True)
    return product


def _supplier(r, name):
    supplier = Supplier(name, r.choice([0, 0, 2, 7]), lead_time=r.choice([0, 0, 0, 0, 0, 3, 7, 7, 8, 30]))
    supplier = replace(supplier, ltl_rate=r.choice([None, 0.25, 1.5, 4]))
    if r.random() < 0.6:
        supplier = replace(supplier, truck_capacity=r.choice([2, 3, 4]), truck_rate=r.choice([0, 2, 3, 6]))
        supplier = _some(r, supplier, 0.4, truck_volume=[2, 3])
    rebates = [(Rebate(20, 0.1),), (Rebate(12, 0.05), Rebate(28, 0.25))]
    thresholds = {"min_order_value": [10, 16], "free_freight_from": [0, 12, 21, 21]}
    return _some(r, supplier, 0.3, rebates=rebates, payment_days=[73], **thresholds)


def _offer(r, product, supplier, fractional):
    cost, tiers = r.randint(6, 14) / 2, []
    for least in sorted(r.sample(range(2, 7), r.choice([0, 1, 1, 2]))):
        tiers.append(Tier(least, max(2, (tiers[-1].unit_cost if tiers else cost) - r.choice([0, 0.5, 1, 3]))))
    offer = Offer(product, supplier, cost, r.choice([0, 0, 1, 5]), tuple(tiers))
    offer = _some(r, offer, 0.35, discount_type=["Incremental"])
    offer = _some(r, offer, 0.15, min_order=[2, 4], max_order=[1, 3, 5], case_pack=[2, 3])
    offer = replace(offer, max_order=math.inf) if offer.max_order < offer.min_order else offer
    return replace(offer, case_pack=r.choice([0.75, 1, 1.5, 2.5])) if fractional else offer


def _settings(r, weeks):
    settings = Settings(gap=0, compare=False, cost_of_capital=0.1, weeks_to_plan=weeks)
    settings = _some(r, settings, 0.45, part_filled_trucks=[False], holding_cost=[0, 2, 10], shortage_cost=[0, 0.3, 1])
    settings = _some(r, settings, 0.25, order_every=[2, 2, 4], leftover_value=[0, 0.5, 1], vat=[0.055, 0.2])
    settings = _some(r, settings, 0.2, budget=[0, 12, 18, 25], buffer=[0, 0.25], service_level=[0.5, 0.99])
    settings = _some(r, settings, 0.15, max_suppliers=[0, 1, 1, 1], price_step=[0.25, 0.7], overbuy=[True])
    return _some(r, settings, 0.1, max_products=[1], price_ending=[0.99], safety_margin=[0.5], max_price_change=[0.25])


def _open_order(r, count, weeks):
    return OpenOrder(r.randrange(count), r.choice([1, 2, 3.5]), r.randint(1, weeks))


def _season(r, count, weeks):
    season = Season(r.randint(1, weeks), r.choice([0, 0.5, 1.5, 2]))
    return _some(r, season, 0.35, product=range(count), category="AB")


def _with_spread(r, problem):
    """Each ladder has three rungs at most."""
    products = []
    for product in problem.products:
        top = min(product.max_price, r.choice([10, 12, 16]))
        products.append(replace(product, min_price=top if top < 4 else top - 4, max_price=top))
    spreads = np.array([r.choice([0.4, 0.8, 2.5]) for _ in problem.segments])
    problem = replace(problem, products=tuple(products), spreads=spreads)
    return problem.with_settings(safety_margin=0.0, price_step=2)


def _made_quick(r, problem, most):
    """Give the offers with the most quantities a larger pack or a lower Max order, until schedules are few."""
    while count_schedules(problem) > most:
        offers = list(problem.offers)
        at = max(range(len(offers)), key=lambda at: len(quantities(problem, offers[at])))
        offer, possible = offers[at], quantities(problem, offers[at])
        if offer.case_pack is None and math.isinf(offer.max_order) and r.random() < 0.5:
            offers[at] = replace(offer, case_pack=r.choice([2, 3]))
        else:
            offers[at] = replace(offer, max_order=float(possible[-2]))
        problem = replace(problem, offers=tuple(offers))
    return problem


def _with_dear_salvage(r, problem):
    """Sometimes salvage is above the cost, where every offer has a Max order."""
    products = list(problem.products)
    for j in sorted({offer.product for offer in problem.offers}):
        if all(o.max_order < math.inf for o in problem.offers if o.product == j) and r.random() < 0.12:
            products[j] = replace(products[j], salvage_value=7, has_salvage_value=True)
    return replace(problem, products=tuple(products))


def random_plans(problem, seed, count):
    """Valid shelves, with schedules of which some break a rule."""
    r = random.Random(seed)
    shelves = shelves_with_stock(problem)
    for choices, prices in (
        r.choices(shelves, [1 + 3 * len(prices) for _, prices in shelves], k=count) if shelves else ()
    ):
        schedule = {
            Arrival(week, at): float(r.choice(quantities(problem, offer)))
            for at, offer in enumerate(problem.offers)
            for week in delivery_weeks(problem, offer.supplier)
            if offer.product in prices and r.random() < 0.7
        }
        if r.random() < 0.4:
            stray = Arrival(r.randint(1, problem.settings.weeks), r.randrange(len(problem.offers)))
            schedule[stray] = r.choice([1.0, 2.5, 6.0, 120.0])
        chosen = tuple(NOTHING if choice is None else choice for choice in choices)
        yield Plan(prices, chosen, {}).with_schedule(schedule)


def lot_sizing(demands, fixed_cost, holding):
    """The textbook's problem: one product that costs 10 and sells at 1,000, so that all its demand is met."""
    weeks, total = len(demands), sum(demands)
    return Problem(
        segments=("All",),
        sizes=np.array([float(total)]),
        products=(Product("P"),),
        reservation_prices=np.array([[1000.0]]),
        offers=(Offer(0, 0, 10),),
        suppliers=(Supplier("V", fixed_cost),),
        settings=Settings(gap=0, compare=False, weeks_to_plan=weeks, holding_cost=holding / 10 * 365 / 7),
        seasons=tuple(Season(week, units * weeks / total) for week, units in enumerate(demands, start=1)),
    )

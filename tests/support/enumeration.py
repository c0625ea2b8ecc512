"""The optimum by trying everything, written straight from the model's definition in exact fractions.

It uses nothing of the product but the Category's fields.
"""

import itertools
import math
from fractions import Fraction
from functools import cache

from scipy.optimize import linprog

SPARE = 16  # no random category gains from more extra units on one order than this


def exact(number):
    return None if number is None or not math.isfinite(number) else Fraction(repr(float(number)))


def best_profit(problem):
    """None when the rules allow no plan. Sizes must be whole."""
    return max(best_by_choices(problem).values(), default=None)


def best_by_choices(problem):
    """The best profit for each way in which the segments can choose, with None for buying nothing."""
    offered = {offer.product for offer in problem.offers if _smallest_order(offer) <= offer.max_order}
    cheapest = cache(lambda demand: cheapest_supply(problem, dict(demand)))
    best = {}
    for choices, prices in every_shelf(problem, offered):
        demand = {j: sum(int(size) for size, c in zip(problem.sizes, choices) if c == j) for j in sorted(prices)}
        cost = cheapest(tuple(demand.items()))
        if cost is not None:
            profit = sum(prices[j] * demand[j] for j in prices) / (1 + exact(problem.settings.vat)) - cost
            best[choices] = float(profit)
    return best


def every_shelf(problem, offered):
    """Each way in which the segments can choose among these products, with the highest prices that bring it about."""
    products, settings = problem.products, problem.settings
    sellable = [j for j, product in enumerate(products) if j in offered and product.carry != "Never"]
    value = [[exact(price) for price in row] for row in problem.reservation_prices]
    for choices in itertools.product(*([None, *(j for j in sellable if row[j] is not None)] for row in value)):
        carried = set(choices) - {None}
        if any(product.carry == "Must" and j not in carried for j, product in enumerate(products)):
            continue
        if settings.max_products is not None and len(carried) > settings.max_products:
            continue
        prices = _highest_prices(problem, value, choices, carried)
        if prices is not None:
            yield choices, prices


def rivals_of(problem):
    """The prices that are on the shelf whatever we do."""
    rivals = {j: p.competitor_price for j, p in enumerate(problem.products) if p.competitor_price is not None}
    for j, product in enumerate(problem.products):
        unordered = problem.spreads is not None and all(offer.product != j for offer in problem.offers)
        if unordered and product.current_price is not None and product.carry != "Never":
            rivals.setdefault(j, product.current_price)
    return rivals


def price_bounds(problem, j):
    product, settings = problem.products[j], problem.settings
    lows = [exact(product.min_price)]
    highs = [math.inf if math.isinf(product.max_price) else exact(product.max_price)]
    if settings.max_price_change is not None and product.current_price is not None:
        lows.append(exact(product.current_price) * (1 - exact(settings.max_price_change)))
        highs.append(exact(product.current_price) * (1 + exact(settings.max_price_change)))
    costs = [exact(offer.unit_cost) for offer in problem.offers if offer.product == j]
    if settings.min_margin is not None and costs:
        lows.append(min(costs) * (1 + exact(settings.vat)) / (1 - exact(settings.min_margin)))
    rivals = rivals_of(problem) if problem.price_gaps else {}
    for first, second, times in _gap_ties(problem):
        if first == j and second in rivals:
            highs.append(times * exact(rivals[second]))
        if second == j and first in rivals:
            lows.append(exact(rivals[first]) / times)
    return max(lows), min(highs)


def _gap_ties(problem):
    for gap in problem.price_gaps:
        if math.isfinite(gap.max_ratio):
            yield gap.product, gap.compared_with, exact(gap.max_ratio)
        if gap.min_ratio:
            yield gap.compared_with, gap.product, 1 / exact(gap.min_ratio)


def ties_among(problem, carried):
    """Each (first, second, times) for which the first's price is at most so many times the second's."""
    family = [product.price_family for product in problem.products]
    ties = [(j, k, 1) for j, k in itertools.permutations(carried, 2) if family[j] and family[j] == family[k]]
    return ties + [(j, k, times) for j, k, times in _gap_ties(problem) if j in carried and k in carried]


def _smallest_order(offer):
    pack = offer.case_pack or 1
    return math.ceil(max(offer.min_order, pack) / pack) * pack


def _highest_prices(problem, value, choices, carried):
    products, settings = problem.products, problem.settings
    margin, rivals = exact(settings.safety_margin), [exact(p.competitor_price) for p in products]
    outside = [max([0, *(v - r for v, r in zip(row, rivals) if None not in (v, r))]) for row in value]
    step, ending = exact(settings.price_step) or 1, exact(settings.price_ending) or 0
    free = settings.price_step is None and settings.price_ending is None

    def rounded(price):
        return price if free else ending + math.floor((price - ending) / step) * step

    # Each (j, k, times, plus) says that j's price is at most times × k's + plus.
    limits = [(j, k, times, 0) for j, k, times in ties_among(problem, carried)]
    has_ratios = any(times != 1 for _, _, times, _ in limits)
    bounds = {j: price_bounds(problem, j) for j in carried}
    prices = {j: highest for j, (_, highest) in bounds.items()}
    for row, without, j in zip(value, outside, choices):
        if j is not None:
            prices[j] = rounded(min(prices[j], row[j] - without - margin))
            limits += [(j, k, 1, row[j] - row[k] - margin) for k in carried - {j} if row[k] is not None]
    if free and has_ratios:
        prices = _highest_by_lp(prices, limits)
        if prices is None:
            return None
    # Without ratios or a grid, a price that still falls after a round for each product falls for ever.
    for _ in range(len(carried) + 2) if free else itertools.count():
        if any(prices[j] < bounds[j][0] for j in carried):
            return None
        before = dict(prices)
        for j, k, times, plus in limits:
            prices[j] = rounded(min(prices[j], times * prices[k] + plus))
        if prices == before:
            break
    else:
        return None
    for row, without, j in zip(value, outside, choices):
        if j is None and any(row[k] is not None and row[k] - prices[k] + margin > without for k in carried):
            return None
    return prices


def _highest_by_lp(highest, limits):
    """Ratios can pull prices down in ever smaller steps. Where they end is a vertex with a small denominator."""
    products = list(highest)
    rows = [[float((at == j) - times * (at == k)) for at in products] for j, k, times, _ in limits]
    bounds = [(None, float(highest[j])) for j in products]
    found = linprog([-1] * len(products), rows, [float(plus) for *_, plus in limits], bounds=bounds)
    if found.status:
        return None
    return {j: Fraction(price).limit_denominator(10**6) for j, price in zip(products, found.x)}


@cache
def invoice(offer, quantity):
    def unit_cost(reached):
        return exact([offer.unit_cost, *(cost for least, cost in offer.tiers if reached >= least)][-1])

    if offer.discount_type == "Incremental":
        steps = sorted({0, quantity, *(math.ceil(least) for least, _ in offer.tiers if least < quantity)})
        return sum((end - start) * unit_cost(start) for start, end in itertools.pairwise(steps))
    return quantity * unit_cost(quantity)


def freight_on(supplier, weight, part_filled):
    capacity, rate, ltl = exact(supplier.truck_capacity), exact(supplier.truck_rate), exact(supplier.ltl_rate)
    if capacity is None:
        return weight * (ltl or 0)
    needed = math.ceil(weight / capacity)
    if ltl is None:
        return needed * rate
    rests = [(trucks, weight - trucks * capacity) for trucks in range(max(0, needed - 2), needed + 1)]
    return min(n * rate + max(rest, 0) * ltl for n, rest in rests if rest <= capacity and (part_filled or rest >= 0))


def _ways_to_order(problem, product, units):
    offers = [offer for offer in problem.offers if offer.product == product]
    overbuy = problem.settings.overbuy or any(
        offer.min_order or offer.case_pack or problem.suppliers[offer.supplier].min_order_value for offer in offers
    )
    sizes = [
        [
            q
            for q in range(units if len(offers) == 1 else 0, units + SPARE * overbuy + 1)
            if not q or (o.min_order <= q <= o.max_order and q % (o.case_pack or 1) == 0)
        ]
        for o in offers
    ]
    for quantities in itertools.product(*sizes):
        if sum(quantities) == units or (overbuy and sum(quantities) > units):
            yield [(o, q) for o, q in zip(offers, quantities) if q], sum(quantities) - units


def cheapest_supply(problem, demand):
    """Product by product, keeping the cheapest way to reach each state of the suppliers' accounts."""
    settings, suppliers = problem.settings, problem.suppliers
    states = {((False, 0, 0, 0),) * len(suppliers): 0}
    for product, units in demand.items():
        weight, salvage = (exact(problem.products[product].weight), exact(problem.products[product].salvage_value))
        grown = {}
        for orders, extra in _ways_to_order(problem, product, units):
            direct = -salvage * extra
            for offer, quantity in orders:
                credit = exact(settings.cost_of_capital) * exact(suppliers[offer.supplier].payment_days) / 365
                direct += invoice(offer, quantity) * (1 - credit) + exact(offer.fixed_cost)
            for state, cost in states.items():
                state = list(state)
                for offer, quantity in orders:
                    supplier, (_, spend, load, room) = suppliers[offer.supplier], state[offer.supplier]
                    counts = supplier.rebates or supplier.min_order_value or supplier.free_freight_from
                    spend += invoice(offer, quantity) if counts or settings.budget is not None else 0
                    room += quantity * exact(problem.products[product].volume) if supplier.truck_volume else 0
                    state[offer.supplier] = True, spend, load + quantity * weight * supplier.charges_freight, room
                key = tuple(state)
                grown[key] = min(grown.get(key, math.inf), cost + direct)
        states = grown
    totals = []
    for state, cost in states.items():
        if settings.budget is not None and sum(spend for _, spend, *_ in state) > exact(settings.budget):
            continue
        if settings.max_suppliers is not None and sum(used for used, *_ in state) > settings.max_suppliers:
            continue
        if any(used and spend < exact(s.min_order_value) for s, (used, spend, *_) in zip(suppliers, state)):
            continue
        for supplier, (used, spend, load, room) in zip(suppliers, state):
            if used:
                if supplier.truck_volume:
                    load = max(load, room * exact(supplier.truck_capacity) / exact(supplier.truck_volume))
                rebate = max([0, *(exact(share) for least, share in supplier.rebates if spend >= exact(least))])
                free = supplier.free_freight_from is not None and spend >= exact(supplier.free_freight_from)
                freight = 0 if free else freight_on(supplier, load, settings.part_filled_trucks)
                cost += exact(supplier.fixed_cost) + freight - rebate * spend
        totals.append(cost)
    return min(totals, default=None)


def is_quick(problem):
    """Whether there are few enough ways to order for a test to try them all."""
    if problem.sizes.max() > 100 and len(problem.suppliers) > 1:
        return False
    ways = 1
    for product in range(len(problem.products)):
        ways *= sum(1 for _ in _ways_to_order(problem, product, 5)) or 1
    return ways <= 20_000

"""A plan's profit with stock, and the optimum by trying every shelf and every schedule.

It is written straight from the model's definition, and uses nothing of the product but the Category's fields.
"""

import itertools
import math
from fractions import Fraction
from functools import cache
from statistics import NormalDist

from tests.support.enumeration import every_shelf, exact, freight_on, invoice
from tests.support.enumeration_with_spread import demand_at, every_shelf_with_spread


def weeks_of(problem):
    return range(1, int(problem.settings.weeks_to_plan) + 1)


def delivery_weeks(problem, supplier):
    lead = math.ceil(exact(problem.suppliers[supplier].lead_time) / 7)
    placed = [week for week in weeks_of(problem) if (week - 1) % problem.settings.order_every == 0]
    return [week + lead for week in placed if week + lead in weeks_of(problem)]


def _credit(problem, supplier):
    return exact(problem.settings.cost_of_capital) * exact(supplier.payment_days) / 365


class Item:
    """One product that has an offer."""

    def __init__(self, problem, j):
        product, settings = problem.products[j], problem.settings
        offers = [offer for offer in problem.offers if offer.product == j]
        self.product, self.settings, self.weeks = product, settings, weeks_of(problem)
        self.index = [
            math.prod(
                row.index
                for row in problem.seasons
                if row.week == week and row.product in (None, j) and row.category in (None, product.category)
            )
            for week in self.weeks
        ]
        self.due = [sum(o.quantity for o in problem.on_order if (o.product, o.week) == (j, w)) for w in self.weeks]
        self.first_week = 1 + min(math.ceil(exact(problem.suppliers[o.supplier].lead_time) / 7) for o in offers)
        self.value = min(self._least_cost(problem, offer) for offer in offers)
        self.salvage = product.salvage_value if product.has_salvage_value or product.salvage_value else None
        self.worth = settings.leftover_value * self.value if self.salvage is None else self.salvage
        from_error = NormalDist().inv_cdf(settings.service_level) * product.forecast_error
        self.buffer = next(share for share in (product.buffer, settings.buffer, from_error) if share is not None)
        self.life = None if product.shelf_life is None else max(1, product.shelf_life / 7)

    @staticmethod
    def _least_cost(problem, offer):
        supplier = problem.suppliers[offer.supplier]
        rebate = max([0, *(share for _, share in supplier.rebates)])
        cost = [offer.unit_cost, *(cost for _, cost in offer.tiers)][-1]
        return cost * (1 - float(_credit(problem, supplier)) - rebate)

    def written_off(self):
        """What it earns when it is not carried."""
        return ((self.salvage or 0) - self.worth) * (self.product.stock + sum(self.due))

    def weekly(self, total):
        """For each week: its demand, its floor, and the most that could still be sold in time."""
        demand = [total / len(self.weeks) * index for index in self.index]

        def ahead(first, length):
            parts = [min(1, length - later) for later in range(math.ceil(length))]
            return sum(part * demand[min(first + later, len(demand)) - 1] for later, part in enumerate(parts))

        rows = []
        for week in self.weeks:
            floor, sellable = self.product.min_stock + self.buffer * sum(demand[:week]), math.inf
            if self.life is not None:
                floor = min(floor, ahead(week + 1, max(0, self.life - self.settings.order_every)) / 2)
                sellable = ahead(week, self.life)
            rows.append((demand[week - 1], floor, sellable))
        return rows

    def earns(self, price, weekly, arrivals):
        """Revenue, holding, shortage and the change in stock, with these new units in each week."""
        settings = self.settings
        stock = self.product.stock
        all_sold = all_waste = held = all_short = lost_since = 0
        for week, (demand, floor, sellable), due, new in zip(self.weeks, weekly, self.due, arrivals):
            waste = max(0, stock + due + new - sellable)
            available = stock + due + new - waste
            sold = min(available, demand)
            stock = available - sold
            all_sold += sold
            all_waste += waste
            held += stock
            if week >= self.first_week:
                lost_since += demand - sold
                times = min(settings.order_every, len(self.weeks)) if week == len(self.weeks) else 1
                all_short += times * (max(0, floor - stock) + lost_since)
        net_price = price / (1 + settings.vat)
        holding = settings.holding_cost * 7 / 365 * self.value * held
        shortage = self.value * (settings.shortage_cost * all_short + lost_since * (self.product.carry == "Must"))
        at_end = (
            self._leftovers(stock, weekly, net_price) if self.salvage is None else self.salvage * (stock + all_waste)
        )
        at_start = self.worth * (self.product.stock + sum(self.due))
        return net_price * all_sold - holding - shortage + at_end - at_start

    def _leftovers(self, units, weekly, net_price):
        step = 13 * min(weekly[-1][0], sum(row[0] for row in weekly) / len(weekly))
        earned = 0
        for tenths in range(10, 0, -1):
            earned += min(units, step) * min(self.worth * tenths / 10, net_price)
            units -= step
            if units <= 0:
                break
        return earned


def _items(problem):
    return {j: Item(problem, j) for j in sorted({offer.product for offer in problem.offers})}


def _demand(problem, prices, choices):
    if problem.spreads is not None:
        return {j: float(units) for j, units in demand_at(problem, prices).items()}
    return {j: float(sum(size for size, c in zip(problem.sizes, choices) if c == j)) for j in prices}


def _delivery(problem, supplier, lines):
    """The purchases of these offers and quantities, and what else bringing them at one time costs."""
    if not lines:
        return 0, 0
    spend = sum(invoice(offer, quantity) for offer, quantity in lines)
    load = sum(quantity * exact(problem.products[offer.product].weight) for offer, quantity in lines)
    if supplier.truck_volume:
        volume = sum(quantity * exact(problem.products[offer.product].volume) for offer, quantity in lines)
        load = max(load, volume * exact(supplier.truck_capacity) / exact(supplier.truck_volume))
    free = supplier.free_freight_from is not None and spend >= exact(supplier.free_freight_from)
    freight = 0 if free else freight_on(supplier, load, problem.settings.part_filled_trucks)
    return spend, freight + exact(supplier.fixed_cost) + sum(exact(offer.fixed_cost) for offer, _ in lines)


def _net_of_terms(problem, supplier, spend):
    """What all of a supplier's purchases cost after its rebate and payment credit."""
    rebate = max([0, *(exact(share) for least, share in supplier.rebates if spend >= exact(least))])
    return spend * (1 - rebate - _credit(problem, supplier))


def _planned_deliveries(problem, plan):
    lines = {}
    for (week, at), quantity in plan.schedule.items():
        offer = problem.offers[at]
        lines.setdefault((offer.supplier, week), []).append((offer, exact(quantity)))
    return {key: _delivery(problem, problem.suppliers[key[0]], own) for key, own in lines.items()}


def profit_of(problem, plan):
    """Whether the plan is allowed is not asked."""
    demand = _demand(problem, plan.prices, plan.choices)
    profit = 0
    for j, item in _items(problem).items():
        own = [at for at, offer in enumerate(problem.offers) if offer.product == j]
        arrivals = [sum(plan.schedule.get((week, at), 0) for at in own) for week in weeks_of(problem)]
        profit += item.earns(plan.prices[j], item.weekly(demand[j]), arrivals) if j in demand else item.written_off()
    deliveries = _planned_deliveries(problem, plan)
    for at, supplier in enumerate(problem.suppliers):
        spend = sum(spend for (sender, _), (spend, _) in deliveries.items() if sender == at)
        profit -= _net_of_terms(problem, supplier, spend)
    return float(profit - sum(other for _, other in deliveries.values()))


def _step(problem, offer):
    """Where a size is fractional, only an offer with a case pack can be enumerated."""
    whole = all(size == int(size) for size in problem.sizes)
    return exact(offer.case_pack or 1).numerator if whole else exact(offer.case_pack)


def may_be_ordered(problem, plan):
    """Whether the schedule keeps every rule on orders."""
    settings = problem.settings
    for (week, at), quantity in plan.schedule.items():
        offer = problem.offers[at]
        if offer.product not in plan.prices or week not in delivery_weeks(problem, offer.supplier):
            return False
        if not offer.min_order <= quantity <= offer.max_order or exact(quantity) % _step(problem, offer):
            return False
    spends = {key: spend for key, (spend, _) in _planned_deliveries(problem, plan).items()}
    if any(spend < exact(problem.suppliers[at].min_order_value) for (at, _), spend in spends.items()):
        return False
    return _within_limits(settings, sum(spends.values()), len({at for at, _ in spends}))


def _within_limits(settings, spend, used):
    affordable = settings.budget is None or spend <= settings.budget
    return affordable and (settings.max_suppliers is None or used <= settings.max_suppliers)


def quantities(problem, offer):
    """Every order on this offer that could be the best, and 0.

    Without a Max order, a unit costs at least what it earns unsold. So once an order covers all the demand and the
    floor, and reaches every threshold, only filling trucks exactly can make a larger one pay.
    """
    supplier, product = problem.suppliers[offer.supplier], problem.products[offer.product]
    step, most = _step(problem, offer), offer.max_order
    if math.isinf(most):
        item = Item(problem, offer.product)
        weekly = item.weekly(sum(problem.sizes))
        need = sum(demand for demand, _, _ in weekly) + max(floor for _, floor, _ in weekly)
        spend = max([supplier.min_order_value, supplier.free_freight_from or 0, *(s for s, _ in supplier.rebates)])
        cheapest = min([offer.unit_cost, *(cost for _, cost in offer.tiers)])
        most = math.ceil(max([need, spend / cheapest, offer.min_order, *(q for q, _ in offer.tiers)]) / step) * step
        if supplier.truck_capacity and supplier.ltl_rate is not None and not problem.settings.part_filled_trucks:
            by_volume = exact(product.volume) / exact(supplier.truck_volume) if supplier.truck_volume else 0
            of_a_truck = max(exact(product.weight) / exact(supplier.truck_capacity), by_volume)
            most += step * Fraction(step * of_a_truck).denominator
    return [0, *(n * step for n in range(1, math.floor(most / step) + 1) if n * step >= offer.min_order)]


def count_schedules(problem):
    return math.prod(len(quantities(problem, o)) ** len(delivery_weeks(problem, o.supplier)) for o in problem.offers)


def _accounts(problem, at):
    """Every way to buy from one supplier: its purchases, its net cost, and each week's units of each product."""
    supplier = problem.suppliers[at]
    offers = [offer for offer in problem.offers if offer.supplier == at]
    deliveries = []
    for ordered in itertools.product(*(quantities(problem, offer) for offer in offers)):
        lines = [(offer, quantity) for offer, quantity in zip(offers, ordered) if quantity]
        spend, other = _delivery(problem, supplier, lines)
        if not lines or spend >= exact(supplier.min_order_value):
            # Invoices are in eighths or so, which floats add up exactly.
            assert float(spend) == spend
            deliveries.append((float(spend), float(other), {o.product: float(quantity) for o, quantity in lines}))
    net = cache(lambda spend: float(_net_of_terms(problem, supplier, Fraction(spend))))
    weeks = delivery_weeks(problem, at)
    for chosen in itertools.product(deliveries, repeat=len(weeks)):
        spend = sum(spend for spend, _, _ in chosen)
        units = {(j, week): quantity for week, (_, _, lines) in zip(weeks, chosen) for j, quantity in lines.items()}
        yield spend, net(spend) + sum(other for _, other, _ in chosen), units


def _cheapest_schedules(problem, products):
    """The least cost of each pattern of arrivals, which has a row of weeks for each of these products."""
    cheapest, weeks = {}, weeks_of(problem)
    for accounts in itertools.product(*(_accounts(problem, at) for at in range(len(problem.suppliers)))):
        spends, costs, units = zip(*accounts)
        if _within_limits(problem.settings, sum(spends), sum(map(bool, units))):
            pattern = tuple(tuple(sum(own.get((j, week), 0) for own in units) for week in weeks) for j in products)
            cheapest[pattern] = min(cheapest.get(pattern, math.inf), sum(costs))
    return cheapest


def shelves_with_stock(problem):
    """The choices and prices of every shelf that could be the best. A higher price for the same sales never hurts."""
    if problem.spreads is not None:
        return [((), prices) for prices in every_shelf_with_spread(problem)]
    shelves = every_shelf(problem, {offer.product for offer in problem.offers})
    return [(choices, {j: float(price) for j, price in prices.items()}) for choices, prices in shelves]


def best_profit_with_stock(problem):
    """None when the rules allow no shelf."""
    items = _items(problem)
    cheapest = _cheapest_schedules(problem, list(items))
    rows = {j: {pattern[at] for pattern in cheapest} for at, j in enumerate(items)}

    @cache
    def earnings(j, price, demand):
        item = items[j]
        if price is None:
            return {row: -math.inf if any(row) else item.written_off() for row in rows[j]}
        weekly = item.weekly(demand)
        return {row: item.earns(price, weekly, row) for row in rows[j]}

    profits = []
    for choices, prices in shelves_with_stock(problem):
        demand = _demand(problem, prices, choices)
        tables = [earnings(j, prices.get(j), demand.get(j)) for j in items]
        profits.append(max(sum(map(dict.get, tables, pattern)) - cost for pattern, cost in cheapest.items()))
    return max(profits, default=None)

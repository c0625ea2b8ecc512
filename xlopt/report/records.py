"""The plan as lists of records, which the sheets, the JSON and the data frames all show."""

import itertools
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from xlopt.problem.customers.choice_sets import choice_sets
from xlopt.problem.customers.interface import Shares
from xlopt.problem.customers.surplus import surpluses, tie_tolerance
from xlopt.problem.ledger import Statement
from xlopt.problem.plan import NOTHING, Plan
from xlopt.problem.problem import Problem
from xlopt.report.loads import freight_shares, has_truck_volume, volume_of, weight_of
from xlopt.report.stock.outlook import Outlook, outlooks, write_offs
from xlopt.report.words import ratio, tier_reached

Record = dict[str, Any]
BUYS_NOTHING = "Nothing"


class ProductRecord(NamedTuple):
    """The columns of a product's record. Amounts are over the whole plan."""

    product: str
    price: float | None = None
    units: float = 0
    ordered: float = 0
    extra_units: float = 0
    unit_cost: float | None = None
    margin: float | None = None
    tier: str = ""
    revenue: float = 0
    purchases: float = 0
    other_costs: float = 0
    profit: float = 0


class StockColumns(NamedTuple):
    """The columns that a product's record gains in a plan with stock."""

    owned: float
    waste: float = 0
    holding: float = 0
    shortage: float = 0
    stock_change: float = 0


class OrderRecord(NamedTuple):
    """The columns of an offer's record."""

    product: str
    supplier: str
    quantity: float
    cost: float
    unit_cost: float
    tier: str | None
    fixed_cost: float
    weight: float


class ShipmentRecord(NamedTuple):
    """The columns of a supplier's record."""

    supplier: str
    trucks: int
    ltl_weight: float
    cost: float  # of the freight
    weight: float
    truck_fill: float | None
    purchases: float
    fixed_costs: float
    rebate: float
    payment_credit: float
    net_cost: float


class SegmentRecord(NamedTuple):
    """The columns of a segment's record."""

    segment: str
    size: float
    product: str | None
    price: float | None
    reservation_price: float | None
    surplus: float
    buys_instead: str | None
    next_best: str | None
    lead: float | None
    indifferent: bool


def with_codes(problem: Problem, found: list[Record]) -> list[Record]:
    """Give each record its product's code, where the shop has codes."""
    codes = problem.codes
    return [record | {"code": codes.get(record["product"])} for record in found] if codes else found


def whole(quantity: float) -> float:
    """Give a whole number as an int, so that it shows no decimals."""
    return int(quantity) if quantity == int(quantity) else quantity


def orders(problem: Problem, statement: Statement) -> list[Record]:
    """Give a record for each offer that is ordered from, with the totals of all its deliveries."""
    found: list[Record] = []
    times = Counter(line.offer for delivery in statement.supply.deliveries for line in delivery.lines)
    for line in (line for account in statement.accounts for line in account.lines):
        offer = problem.offers[line.offer]
        product = problem.products[offer.product]
        supplier = problem.suppliers[offer.supplier]
        record = OrderRecord(
            product=product.name,
            supplier=supplier.name,
            quantity=whole(line.quantity),
            cost=line.cost,
            unit_cost=line.cost / line.quantity,
            tier=tier_reached(offer, line.tier),
            fixed_cost=offer.fixed_cost * times[line.offer],
            weight=line.quantity * product.weight,
        )
        found.append(record._asdict())
    return found


def shipments(problem: Problem, statement: Statement) -> list[Record]:
    """Give a record for each supplier that is ordered from, with the totals of all its deliveries."""
    found: list[Record] = []
    for account in statement.accounts:
        supplier = problem.suppliers[account.supplier]
        load = account.shipment
        shipment = ShipmentRecord(
            supplier=supplier.name,
            trucks=load.trucks,
            ltl_weight=load.ltl_weight,
            cost=load.cost,
            weight=load.weight,
            truck_fill=ratio(load.weight - load.ltl_weight, load.trucks * (supplier.truck_capacity or 0.0)),
            purchases=account.purchases,
            fixed_costs=account.offer_fixed + account.supplier_fixed,
            rebate=account.rebate,
            payment_credit=account.payment_credit,
            net_cost=account.net_cost,
        )
        found.append(shipment._asdict())
    if has_truck_volume(problem):
        for record, account in zip(found, statement.accounts):
            record["charged_weight"] = record["weight"]
            record |= {"weight": weight_of(problem, account.lines), "volume": volume_of(problem, account.lines)}
    return found


@dataclass
class _Buying:
    """This is what buying one product costs."""

    purchases: float = 0.0
    other_costs: float = 0.0
    tiers: list[str] = field(default_factory=list)


def _buying(problem: Problem, statement: Statement) -> dict[int, _Buying]:
    """Share each delivery's freight out by charged weight, and a supplier's other amounts by purchases."""
    found = defaultdict[int, _Buying](_Buying)
    for account in statement.accounts:
        for delivery in account.deliveries:
            part = ratio(delivery.purchases, account.purchases) or 0.0
            shared = delivery.supplier_fixed - account.rebate * part - account.payment_credit * part
            freight = freight_shares(problem, delivery)
            for line in delivery.lines:
                offer = problem.offers[line.offer]
                by_spend = line.cost / delivery.purchases if delivery.purchases else 1 / len(delivery.lines)
                found[offer.product].purchases += line.cost
                found[offer.product].other_costs += offer.fixed_cost + freight[line.offer] + shared * by_spend
        for line in account.lines:
            offer = problem.offers[line.offer]
            found[offer.product].tiers += filter(None, [tier_reached(offer, line.tier)])
    return found


def carried(problem: Problem, statement: Statement) -> list[Record]:
    """Give a record for each carried product."""
    buying = _buying(problem, statement)
    with_stock = outlooks(problem, statement)
    found: list[Record] = []
    for at, price in sorted(statement.plan.prices.items()):
        product = problem.products[at]
        bought = buying[at]
        sold = statement.demand[at]
        extra = 0.0 if with_stock else statement.extra_units(at)
        ordered = statement.ordered.get(at, 0.0)
        others = bought.other_costs - extra * product.salvage_value
        unit_cost = ratio(bought.purchases, ordered)
        net = problem.settings.net(price)
        own = ProductRecord(
            product=product.name,
            price=price,
            units=whole(sold),
            ordered=whole(ordered),
            extra_units=whole(extra),
            unit_cost=unit_cost,
            margin=None if unit_cost is None else ratio(net - unit_cost, net),
            tier="; ".join(bought.tiers),
            revenue=net * sold,
            purchases=bought.purchases,
            other_costs=others,
            profit=net * sold - bought.purchases - others,
        )
        found.append(own._asdict())
    for record, outlook in zip(found, with_stock.values()):
        record |= _stock_of(outlook)
        record["profit"] += record["stock_change"] - record["holding"] - record["shortage"]
    return found


def _stock_of(outlook: Outlook) -> Record:
    run = outlook.run
    stock = StockColumns(
        owned=whole(float(outlook.facts.owned[0])),
        waste=whole(math.fsum(run.waste)),
        holding=float(run.holding),
        shortage=float(run.shortage),
        stock_change=float(run.stock_change),
    )
    return {"extra_units": whole(float(run.closing[-1])), **stock._asdict()}


def assortment(problem: Problem, statement: Statement) -> list[Record]:
    """Give a record for each carried product, and one without a price for each write-off, so the profits add up."""
    found = carried(problem, statement)
    for product, units, change in write_offs(problem, statement):
        written_off = ProductRecord(product.name, extra_units=whole(units), profit=change)
        found.append(written_off._asdict() | StockColumns(owned=whole(units), stock_change=change)._asdict())
    return found


def customers(problem: Problem, statement: Statement) -> list[Record]:
    """Give a record for each segment.

    `lead` is how far the segment's choice beats its next best option. With a spread, that is its most popular.
    """
    plan = statement.plan
    by_segment: dict[int, Record] = {}
    for choice_set, shares in itertools.zip_longest(choice_sets(problem), statement.shares):
        own = {product: at for at, product in enumerate(choice_set.products)}
        segments = choice_set.segments.tolist()
        choices = tuple(own.get(plan.choices[segment], NOTHING) for segment in segments)
        shelf = Plan(dict(choice_set.own_prices(plan.prices)), choices, {})
        by_segment |= dict(zip(segments, _customers(choice_set.alone, shelf, shares, choice_set.are_unrelated)))
    return [by_segment[segment] for segment in sorted(by_segment)]


def _customers(problem: Problem, plan: Plan, shares: Shares | None, are_unrelated: bool) -> list[Record]:
    rivals = problem.rival_prices
    on_sale = [*plan.prices, NOTHING, *rivals]
    nothing = np.zeros((len(problem.segments), 1))
    gains = np.hstack([surpluses(problem, plan.prices), nothing, surpluses(problem, rivals)])
    names = [BUYS_NOTHING if at == NOTHING else problem.products[at].name for at in on_sale]
    ours = len(plan.prices)
    tolerance = tie_tolerance(problem, plan.prices)
    found: list[Record] = []
    for at, (segment, choice) in enumerate(zip(problem.segments, plan.choices)):
        buys = choice != NOTHING
        options = gains[at].copy()
        taken = on_sale.index(choice) if buys else ours + int(options[ours:].argmax())
        surplus = float(options[taken])
        options[slice(taken, taken + 1) if buys else slice(ours, None)] = -np.inf
        lead = surplus - float(options.max())
        surplus, lead = (0.0 if abs(gain) <= tolerance[at] else gain for gain in (surplus, lead))
        has_a_next_best = math.isfinite(lead)
        choosing = SegmentRecord(
            segment=segment,
            size=whole(float(problem.sizes[at])),
            product=names[taken] if buys else None,
            price=plan.prices[choice] if buys else None,
            reservation_price=float(problem.reservation_prices[at, choice]) if buys else None,
            surplus=surplus,
            buys_instead=names[taken] if taken > ours else None,
            next_best=names[int(options.argmax())] if has_a_next_best else None,
            lead=lead if has_a_next_best else None,
            indifferent=lead == 0,
        )
        found.append(choosing._asdict())
    if shares:
        is_wanted = np.isfinite(problem.reservation_prices[:, list(plan.prices)])
        for record, spread, own, wants in zip(found, shares.spreads.tolist(), shares.ours.tolist(), is_wanted):
            bought = zip(names, own)
            shown = itertools.compress(bought, wants) if are_unrelated else bought
            record |= {"indifferent": False, "spread": spread, "shares": dict(shown)}
    return found

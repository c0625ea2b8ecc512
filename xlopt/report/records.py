"""The plan as lists of records, which the sheets, the JSON and the data frames all show."""

import itertools
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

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

# The keys of each kind of record, so that an empty list still has its columns.
KEYS = {
    "assortment": "product price units ordered extra_units unit_cost margin tier revenue purchases other_costs profit",
    "orders": "product supplier quantity cost unit_cost tier fixed_cost weight",
    "shipments": (
        "supplier trucks ltl_weight cost weight truck_fill purchases fixed_costs rebate payment_credit net_cost"
    ),
    "customers": "segment size product price reservation_price surplus buys_instead next_best lead indifferent",
}


def _records(kind: str, rows: list[tuple[Any, ...]]) -> list[Record]:
    return [dict(zip(KEYS[kind].split(), row, strict=True)) for row in rows]


def with_codes(problem: Problem, found: list[Record]) -> list[Record]:
    """Give each record its product's code, where the shop has codes."""
    codes = problem.codes
    return [record | {"code": codes.get(record["product"])} for record in found] if codes else found


def whole(quantity: float) -> float:
    """Give a whole number as an int, so that it shows no decimals."""
    return int(quantity) if quantity == int(quantity) else quantity


def orders(problem: Problem, statement: Statement) -> list[Record]:
    """Give a record for each offer that is ordered from, with the totals of all its deliveries."""
    rows = []
    times = Counter(line.offer for delivery in statement.supply.deliveries for line in delivery.lines)
    for line in (line for account in statement.accounts for line in account.lines):
        offer = problem.offers[line.offer]
        product = problem.products[offer.product]
        supplier = problem.suppliers[offer.supplier]
        terms = line.cost / line.quantity, tier_reached(offer, line.tier), offer.fixed_cost * times[line.offer]
        rows.append(
            (product.name, supplier.name, whole(line.quantity), line.cost, *terms, line.quantity * product.weight)
        )
    return _records("orders", rows)


def shipments(problem: Problem, statement: Statement) -> list[Record]:
    """Give a record for each supplier that is ordered from, with the totals of all its deliveries."""
    rows = []
    for account in statement.accounts:
        supplier = problem.suppliers[account.supplier]
        load = account.shipment
        fill = ratio(load.weight - load.ltl_weight, load.trucks * (supplier.truck_capacity or 0.0))
        costs = (
            account.purchases,
            account.offer_fixed + account.supplier_fixed,
            account.rebate,
            account.payment_credit,
        )
        rows.append(
            (supplier.name, load.trucks, load.ltl_weight, load.cost, load.weight, fill, *costs, account.net_cost)
        )
    found = _records("shipments", rows)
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
    rows = []
    for at, price in sorted(statement.plan.prices.items()):
        product = problem.products[at]
        bought = buying[at]
        sold = statement.demand[at]
        extra = 0.0 if with_stock else statement.extra_units(at)
        ordered = statement.ordered.get(at, 0.0)
        others = bought.other_costs - extra * product.salvage_value
        unit_cost = ratio(bought.purchases, ordered)
        net = problem.settings.net(price)
        margin = None if unit_cost is None else ratio(net - unit_cost, net)
        money = net * sold, bought.purchases, others, net * sold - bought.purchases - others
        units = whole(sold), whole(ordered), whole(extra)
        rows.append((product.name, price, *units, unit_cost, margin, "; ".join(bought.tiers), *money))
    found = _records("assortment", rows)
    for record, outlook in zip(found, with_stock.values()):
        record |= _stock_of(outlook)
        record["profit"] += record["stock_change"] - record["holding"] - record["shortage"]
    return found


def _stock_of(outlook: Outlook) -> Record:
    run = outlook.run
    return {
        "extra_units": whole(float(run.closing[-1])),
        "owned": whole(float(outlook.facts.owned[0])),
        "waste": whole(math.fsum(run.waste)),
        "holding": float(run.holding),
        "shortage": float(run.shortage),
        "stock_change": float(run.stock_change),
    }


def assortment(problem: Problem, statement: Statement) -> list[Record]:
    """Give a record for each carried product, and one without a price for each write-off, so the profits add up."""
    found = carried(problem, statement)
    zeros = dict.fromkeys(f"{KEYS['assortment']} owned waste holding shortage stock_change".split(), 0)
    for product, units, change in write_offs(problem, statement):
        blank = {"product": product.name, "price": None, "unit_cost": None, "margin": None, "tier": ""}
        amounts = {"owned": whole(units), "extra_units": whole(units), "stock_change": change, "profit": change}
        found.append(zeros | blank | amounts)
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
    rows = []
    for at, (segment, choice) in enumerate(zip(problem.segments, plan.choices)):
        buys = choice != NOTHING
        options = gains[at].copy()
        taken = on_sale.index(choice) if buys else ours + int(options[ours:].argmax())
        surplus = float(options[taken])
        options[slice(taken, taken + 1) if buys else slice(ours, None)] = -np.inf
        lead = surplus - float(options.max())
        surplus, lead = (0.0 if abs(gain) <= tolerance[at] else gain for gain in (surplus, lead))
        paid = (
            (names[taken], plan.prices[choice], float(problem.reservation_prices[at, choice])) if buys else (None,) * 3
        )
        runner_up = (names[int(options.argmax())], lead) if math.isfinite(lead) else (None, None)
        instead = names[taken] if taken > ours else None
        rows.append((segment, whole(float(problem.sizes[at])), *paid, surplus, instead, *runner_up, lead == 0))
    found = _records("customers", rows)
    if shares:
        is_wanted = np.isfinite(problem.reservation_prices[:, list(plan.prices)])
        for record, spread, own, wants in zip(found, shares.spreads.tolist(), shares.ours.tolist(), is_wanted):
            bought = zip(names, own)
            shown = itertools.compress(bought, wants) if are_unrelated else bought
            record |= {"indifferent": False, "spread": spread, "shares": dict(shown)}
    return found

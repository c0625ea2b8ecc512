"""The plan as lists of records, which the sheets, the JSON and the data frames all show."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from xlopt.problem.category import Category
from xlopt.problem.customers.surplus import surpluses, tie_tolerance
from xlopt.problem.ledger import Statement
from xlopt.problem.plan import NOTHING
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


def whole(quantity: float) -> float:
    """Give a whole number as an int, so that it shows no decimals."""
    return int(quantity) if quantity == int(quantity) else quantity


def orders(category: Category, statement: Statement) -> list[Record]:
    """Give a record for each offer that is ordered from."""
    rows = []
    for line in (line for account in statement.accounts for line in account.lines):
        offer = category.offers[line.offer]
        product = category.products[offer.product]
        supplier = category.suppliers[offer.supplier]
        terms = line.cost / line.quantity, tier_reached(offer, line.tier), offer.fixed_cost
        rows.append(
            (product.name, supplier.name, whole(line.quantity), line.cost, *terms, line.quantity * product.weight)
        )
    return _records("orders", rows)


def shipments(category: Category, statement: Statement) -> list[Record]:
    """Give a record for each supplier that is ordered from."""
    rows = []
    for account in statement.accounts:
        supplier = category.suppliers[account.supplier]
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
    return _records("shipments", rows)


def assortment(category: Category, statement: Statement) -> list[Record]:
    """Give a record for each carried product.

    Freight is shared out by weight, and a supplier's other amounts by purchases, so the profits add up.
    """
    purchases = defaultdict[int, float](float)
    other = defaultdict[int, float](float)
    tiers = defaultdict[int, list[str]](list)
    for account in statement.accounts:
        shared = account.supplier_fixed - account.rebate - account.payment_credit
        for line in account.lines:
            offer = category.offers[line.offer]
            weight = line.quantity * category.products[offer.product].weight
            by_spend = line.cost / account.purchases if account.purchases else 1 / len(account.lines)
            freight = account.shipment.cost * (ratio(weight, account.shipment.weight) or 0.0)
            purchases[offer.product] += line.cost
            other[offer.product] += offer.fixed_cost + freight + shared * by_spend
            tiers[offer.product] += filter(None, [tier_reached(offer, line.tier)])
    rows = []
    for at, price in sorted(statement.plan.prices.items()):
        product = category.products[at]
        sold = statement.demand[at]
        extra = statement.extra_units(at)
        ordered = statement.ordered.get(at, 0.0)
        others = other[at] - extra * product.salvage_value
        unit_cost = ratio(purchases[at], ordered)
        net = category.settings.net(price)
        margin = None if unit_cost is None else ratio(net - unit_cost, net)
        money = net * sold, purchases[at], others, net * sold - purchases[at] - others
        units = whole(sold), whole(ordered), whole(extra)
        rows.append((product.name, price, *units, unit_cost, margin, "; ".join(tiers[at]), *money))
    return _records("assortment", rows)


def customers(category: Category, statement: Statement) -> list[Record]:
    """Give a record for each segment.

    `lead` is how far the segment's choice beats its next best option. With a spread, that is its most popular.
    """
    plan = statement.plan
    rivals = category.rival_prices
    on_sale = [*plan.prices, NOTHING, *rivals]
    nothing = np.zeros((len(category.segments), 1))
    gains = np.hstack([surpluses(category, plan.prices), nothing, surpluses(category, rivals)])
    names = [BUYS_NOTHING if at == NOTHING else category.products[at].name for at in on_sale]
    ours = len(plan.prices)
    tolerance = tie_tolerance(category, plan.prices)
    rows = []
    for at, (segment, choice) in enumerate(zip(category.segments, plan.choices)):
        buys = choice != NOTHING
        options = gains[at].copy()
        taken = on_sale.index(choice) if buys else ours + int(options[ours:].argmax())
        surplus = float(options[taken])
        options[slice(taken, taken + 1) if buys else slice(ours, None)] = -np.inf
        lead = surplus - float(options.max())
        surplus, lead = (0.0 if abs(gain) <= tolerance[at] else gain for gain in (surplus, lead))
        paid = (
            (names[taken], plan.prices[choice], float(category.reservation_prices[at, choice])) if buys else (None,) * 3
        )
        runner_up = (names[int(options.argmax())], lead) if math.isfinite(lead) else (None, None)
        instead = names[taken] if taken > ours else None
        rows.append((segment, whole(float(category.sizes[at])), *paid, surplus, instead, *runner_up, lead == 0))
    found = _records("customers", rows)
    if shares := statement.shares:
        for record, spread, own in zip(found, shares.spreads.tolist(), shares.ours.tolist()):
            record |= {"indifferent": False, "spread": spread, "shares": dict(zip(names, own))}
    return found

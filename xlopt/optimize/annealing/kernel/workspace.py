"""One shelf's needs, its suppliers' terms and a schedule, as the arrays of records that compiled code can read.

Weeks count from 0 here. It holds only the carried products and their usable offers, which have positions of their own.
"""

import math
from typing import NamedTuple

import numpy as np

from xlopt.optimize.stock.needs import Needs
from xlopt.problem.problem import Problem, round_down, round_up
from xlopt.problem.supply.stock import leftover_step, most_kept

_INCREMENTS_A_WEEK = 200  # the smallest change to an order that may be any size, in parts of a week's demand


def _record(whole: str, real: str) -> np.dtype:
    return np.dtype([*((name, np.int64) for name in whole.split()), *((name, np.float64) for name in real.split())])


# `earned` is what the product's sales and stock earn under the schedule, and `count` is the number of its lines.
PRODUCT = _record(
    "first_offer end_offer is_salvaged count",
    "opening holding_rate worth net_price leftover_step weekly_demand earned",
)
# `sale` is what a unit earns by being sold and not lost. `sellable` is the most that sells before it spoils.
WEEK = _record("", "demand on_order floor sellable sale shortage_rate")
# `in_problem` is its position among the problem's offers. `increment` is the least change that is tried.
# `smallest` and `largest` bound an order, which is a multiple of `step` unless that is 0.
OFFER = _record("in_problem supplier first_tier end_tier", "step increment smallest largest fixed_cost weight bulk")
# From `start` units up, the invoice is base_cost + unit_cost × quantity.
TIER = _record("", "start unit_cost base_cost")
# `spend` is the purchases of all the weeks, and `rebate_and_credit` is the rebate and payment credit on them.
SUPPLIER = _record(
    "first_week every slots first_rebate end_rebate has_ltl part_filled is_open",
    "fixed_cost capacity truck_rate ltl_rate min_order_value free_freight_from credit spend rebate_and_credit",
)
REBATE = _record("", "min_spend share")
# A line orders `reduction` less than `enough` to last until the next line, and at least `least`.
# `ordered` and `ordered_cost` are the quantity and invoice that its delivery holds, which a draft may differ from.
LINE = _record("week offer is_on", "least reduction enough quantity cost ordered ordered_cost")
# A delivery's `cost` is all but the invoices of its lines.
DELIVERY = _record("lines", "purchases weight bulk cost")
# While it is hot, missing a threshold costs `penalty` for each unit of money short, and the Budget gives by `softness`.
STATE = _record("drafted undo_count", "budget spend penalty softness drafted_earnings")
# An entry keeps a product's lines as they were before a move of several products, which may have to be undone.
UNDO_ENTRY = _record("product count", "")


class Workspace(NamedTuple):
    """The first six describe the problem, and `products` and `suppliers` also hold totals of the schedule."""

    products: np.ndarray
    weeks: np.ndarray  # by product and week
    offers: np.ndarray
    tiers: np.ndarray
    suppliers: np.ndarray
    rebates: np.ndarray
    lines: np.ndarray  # a row for each product, in order of week
    deliveries: np.ndarray  # by supplier and week
    state: np.ndarray  # one record
    draft: np.ndarray  # one product's lines, as a move would leave them
    undo_log: np.ndarray
    undo_lines: np.ndarray  # a row for each entry

    @classmethod
    def empty(cls) -> "Workspace":
        """Make a workspace without anything in it, which has the types that the compiler needs."""
        flat = (np.zeros(0, kind) for kind in (PRODUCT, OFFER, TIER, SUPPLIER, REBATE, LINE, UNDO_ENTRY))
        products, offers, tiers, suppliers, rebates, draft, undo_log = flat
        weeks, lines, deliveries = (np.zeros((0, 0), kind) for kind in (WEEK, LINE, DELIVERY))
        return cls(
            products,
            weeks,
            offers,
            tiers,
            suppliers,
            rebates,
            lines,
            deliveries,
            np.zeros(1, STATE),
            draft,
            undo_log,
            lines,
        )

    @classmethod
    def of(cls, needs: Needs) -> "Workspace":
        """Make the workspace of a shelf, with nothing ordered."""
        problem = needs.problem
        usable = [
            at
            for product in needs.products.tolist()
            for at in problem.offers_of[product]
            if problem.usable(problem.offers[at])
            and problem.arrival_weeks(problem.suppliers[problem.offers[at].supplier])
        ]
        product_of_offer = needs.rows_of(np.array([problem.offers[at].product for at in usable], dtype=int))
        products = _products(needs, product_of_offer)
        offers, tiers = _offers(problem, usable, products["weekly_demand"][product_of_offer])
        suppliers, rebates = _suppliers(problem)
        most_lines = int(np.bincount(product_of_offer, suppliers["slots"][offers["supplier"]]).max(initial=0))
        state = np.zeros(1, STATE)
        state["budget"] = math.inf if problem.settings.budget is None else problem.settings.budget
        return cls(
            products=products,
            weeks=_weeks(needs),
            offers=offers,
            tiers=tiers,
            suppliers=suppliers,
            rebates=rebates,
            lines=np.zeros((len(products), most_lines), LINE),
            deliveries=np.zeros((len(suppliers), needs.facts.weeks), DELIVERY),
            state=state,
            draft=np.zeros(most_lines, LINE),
            undo_log=np.zeros(len(products), UNDO_ENTRY),
            undo_lines=np.zeros((len(products), most_lines), LINE),
        )


def _products(needs: Needs, product_of_offer: np.ndarray) -> np.ndarray:
    facts = needs.facts
    products = np.zeros(len(needs.products), PRODUCT)
    products["first_offer"] = np.searchsorted(product_of_offer, np.arange(len(products)))
    products["end_offer"] = np.searchsorted(product_of_offer, np.arange(len(products)), side="right")
    products["is_salvaged"] = facts.is_salvaged
    products["opening"] = facts.opening
    products["holding_rate"] = facts.holding_rate
    products["worth"] = facts.worth
    products["net_price"] = needs.net_prices
    products["leftover_step"] = leftover_step(facts, needs.demand)
    products["weekly_demand"] = needs.unsupplied.demand.mean(axis=1)
    return products


def _weeks(needs: Needs) -> np.ndarray:
    facts = needs.facts
    weeks = np.zeros(facts.on_order.shape, WEEK)
    weeks["demand"] = needs.unsupplied.demand
    weeks["on_order"] = facts.on_order
    weeks["floor"] = needs.unsupplied.floor
    weeks["sellable"] = most_kept(facts, needs.demand)
    weeks["sale"] = needs.net_prices[:, None] + needs.loss_rate
    weeks["shortage_rate"] = facts.shortage_rate
    return weeks


def _offers(problem: Problem, usable: list[int], weekly_demands: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    records = np.zeros(len(usable), OFFER)
    tiers: list[tuple[float, float, float]] = []
    for record, at, weekly_demand in zip(records, usable, weekly_demands.tolist()):
        offer = problem.offers[at]
        product = problem.products[offer.product]
        step = problem.order_step(offer)
        record["in_problem"] = at
        record["supplier"] = offer.supplier
        record["step"] = step
        record["increment"] = step or weekly_demand / _INCREMENTS_A_WEEK or 1.0
        record["smallest"] = round_up(max(offer.min_order, step), step)
        record["largest"] = round_down(offer.max_order, step)
        record["fixed_cost"] = offer.fixed_cost
        record["weight"] = product.weight
        record["bulk"] = problem.suppliers[offer.supplier].bulk_weight(product)
        record["first_tier"] = len(tiers)
        tiers.append((0.0, offer.unit_cost, 0.0))
        for start, unit_cost in offer.tiers:
            _, cost_below, base_below = tiers[-1]
            tiers.append((start, unit_cost, base_below + (cost_below - unit_cost) * start * offer.incremental))
        record["end_tier"] = len(tiers)
    return records, np.array(tiers, dtype=TIER)


def _suppliers(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    records = np.zeros(len(problem.suppliers), SUPPLIER)
    rebates: list[tuple[float, float]] = []
    for record, supplier in zip(records, problem.suppliers):
        weeks = problem.arrival_weeks(supplier)
        record["first_week"] = weeks.start - 1
        record["every"] = weeks.step
        record["slots"] = len(weeks)
        record["is_open"] = True
        record["fixed_cost"] = supplier.fixed_cost
        record["capacity"] = supplier.truck_capacity or 0.0
        record["truck_rate"] = supplier.truck_rate
        record["has_ltl"] = supplier.ltl_rate is not None
        record["ltl_rate"] = supplier.ltl_rate or 0.0
        record["part_filled"] = problem.settings.part_filled_trucks
        record["min_order_value"] = supplier.min_order_value
        record["free_freight_from"] = math.inf if supplier.free_freight_from is None else supplier.free_freight_from
        record["credit"] = problem.credit_share(supplier)
        record["first_rebate"] = len(rebates)
        rebates += [(tier.min_spend, tier.rebate) for tier in supplier.rebates]
        record["end_rebate"] = len(rebates)
    return records, np.array(rebates, dtype=REBATE)

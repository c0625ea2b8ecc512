"""One shelf's needs, its suppliers' terms and a schedule, as the arrays of records that compiled code can read.

Weeks count from 0 here. An item is a carried product, and a source is one of its usable offers.
"""

import math
from typing import NamedTuple

import numpy as np

from xlopt.optimize.stock.needs import Needs
from xlopt.problem.problem import Problem, round_down, round_up
from xlopt.problem.supply.stock import leftover_step, most_kept

_GRAINS_A_WEEK = 200  # the smallest change to an order that may be any size, in parts of a week's demand


def _record(whole: str, real: str) -> np.dtype:
    return np.dtype([*((name, np.int64) for name in whole.split()), *((name, np.float64) for name in real.split())])


# `earned` is what the item's sales and stock earn under the schedule, and `count` is the number of its lines.
ITEM = _record(
    "first_source end_source is_salvaged count",
    "opening holding_rate worth net_price leftover_step weekly_demand earned",
)
# `sale` is what a unit earns by being sold and not lost. `kept` is the most that sells before it spoils.
WEEK = _record("", "demand on_order floor kept sale shortage_rate")
# `smallest` and `largest` bound an order, which is a multiple of `step` unless that is 0.
SOURCE = _record("offer seller first_tier end_tier", "step grain smallest largest fixed_cost weight bulk")
# From `start` units up, the invoice is base_cost + unit_cost × quantity.
TIER = _record("", "start unit_cost base_cost")
# `spend` is the purchases of all the weeks, and `given_back` is the rebate and payment credit on them.
SELLER = _record(
    "first_week every slots first_rebate end_rebate has_ltl part_filled is_open",
    "fixed_cost capacity truck_rate ltl_rate min_order_value free_freight_from credit spend given_back",
)
REBATE = _record("", "min_spend share")
# A line orders `cut` less than `enough` to last until the next line, and at least `least`.
# `booked` and `booked_cost` are the quantity and invoice that its delivery holds, which a draft may differ from.
LINE = _record("week source is_on", "least cut enough quantity cost booked booked_cost")
# A load is one delivery. Its `cost` is all but the invoices.
LOAD = _record("lines", "purchases weight bulk cost")
# While it is hot, missing a threshold costs `pull` for each unit of money short, and the Budget gives by `softness`.
STATE = _record("drafted noted", "budget spend pull softness drafted_earnings")
# This notes an item's lines before a move of several items, which may have to be taken back.
NOTE = _record("item count", "")


class Tables(NamedTuple):
    """The first six describe the problem, and `items` and `sellers` also hold totals of the schedule."""

    items: np.ndarray
    weeks: np.ndarray  # by item and week
    sources: np.ndarray
    tiers: np.ndarray
    sellers: np.ndarray
    rebates: np.ndarray
    lines: np.ndarray  # a row for each item, in order of week
    loads: np.ndarray  # by seller and week
    state: np.ndarray  # one record
    draft: np.ndarray  # one item's lines, as a move would leave them
    notes: np.ndarray
    noted_lines: np.ndarray  # a row for each note

    @classmethod
    def empty(cls) -> "Tables":
        """Make tables without anything in them, which have the types that the compiler needs."""
        flat = (np.zeros(0, kind) for kind in (ITEM, SOURCE, TIER, SELLER, REBATE, LINE, NOTE))
        items, sources, tiers, sellers, rebates, draft, notes = flat
        weeks, lines, loads = (np.zeros((0, 0), kind) for kind in (WEEK, LINE, LOAD))
        return cls(
            items, weeks, sources, tiers, sellers, rebates, lines, loads, np.zeros(1, STATE), draft, notes, lines
        )

    @classmethod
    def of(cls, needs: Needs) -> "Tables":
        """Make the tables of a shelf, with nothing ordered."""
        problem = needs.problem
        offers = [
            at
            for product in needs.products.tolist()
            for at in problem.offers_of[product]
            if problem.usable(problem.offers[at])
            and problem.arrival_weeks(problem.suppliers[problem.offers[at].supplier])
        ]
        owners = needs.rows_of(np.array([problem.offers[at].product for at in offers], dtype=int))
        items = _items(needs, owners)
        sources, tiers = _sources(problem, offers, items["weekly_demand"][owners])
        sellers, rebates = _sellers(problem)
        most_lines = int(np.bincount(owners, sellers["slots"][sources["seller"]]).max(initial=0))
        state = np.zeros(1, STATE)
        state["budget"] = math.inf if problem.settings.budget is None else problem.settings.budget
        return cls(
            items=items,
            weeks=_weeks(needs),
            sources=sources,
            tiers=tiers,
            sellers=sellers,
            rebates=rebates,
            lines=np.zeros((len(items), most_lines), LINE),
            loads=np.zeros((len(sellers), needs.facts.weeks), LOAD),
            state=state,
            draft=np.zeros(most_lines, LINE),
            notes=np.zeros(len(items), NOTE),
            noted_lines=np.zeros((len(items), most_lines), LINE),
        )


def _items(needs: Needs, owners: np.ndarray) -> np.ndarray:
    facts = needs.facts
    items = np.zeros(len(needs.products), ITEM)
    items["first_source"] = np.searchsorted(owners, np.arange(len(items)))
    items["end_source"] = np.searchsorted(owners, np.arange(len(items)), side="right")
    items["is_salvaged"] = facts.is_salvaged
    items["opening"] = facts.opening
    items["holding_rate"] = facts.holding_rate
    items["worth"] = facts.worth
    items["net_price"] = needs.net_prices
    items["leftover_step"] = leftover_step(facts, needs.demand)
    items["weekly_demand"] = needs.unsupplied.demand.mean(axis=1)
    return items


def _weeks(needs: Needs) -> np.ndarray:
    facts = needs.facts
    weeks = np.zeros(facts.on_order.shape, WEEK)
    weeks["demand"] = needs.unsupplied.demand
    weeks["on_order"] = facts.on_order
    weeks["floor"] = needs.unsupplied.floor
    weeks["kept"] = most_kept(facts, needs.demand)
    weeks["sale"] = needs.net_prices[:, None] + needs.loss_rate
    weeks["shortage_rate"] = facts.shortage_rate
    return weeks


def _sources(problem: Problem, offers: list[int], weekly_demands: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    sources = np.zeros(len(offers), SOURCE)
    tiers: list[tuple[float, float, float]] = []
    for source, at, weekly_demand in zip(sources, offers, weekly_demands.tolist()):
        offer = problem.offers[at]
        product = problem.products[offer.product]
        step = problem.order_step(offer)
        source["offer"] = at
        source["seller"] = offer.supplier
        source["step"] = step
        source["grain"] = step or weekly_demand / _GRAINS_A_WEEK or 1.0
        source["smallest"] = round_up(max(offer.min_order, step), step)
        source["largest"] = round_down(offer.max_order, step)
        source["fixed_cost"] = offer.fixed_cost
        source["weight"] = product.weight
        source["bulk"] = problem.suppliers[offer.supplier].bulk_weight(product)
        source["first_tier"] = len(tiers)
        tiers.append((0.0, offer.unit_cost, 0.0))
        for start, unit_cost in offer.tiers:
            _, cost_below, base_below = tiers[-1]
            tiers.append((start, unit_cost, base_below + (cost_below - unit_cost) * start * offer.incremental))
        source["end_tier"] = len(tiers)
    return sources, np.array(tiers, dtype=TIER)


def _sellers(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    sellers = np.zeros(len(problem.suppliers), SELLER)
    rebates: list[tuple[float, float]] = []
    for seller, supplier in zip(sellers, problem.suppliers):
        weeks = problem.arrival_weeks(supplier)
        seller["first_week"] = weeks.start - 1
        seller["every"] = weeks.step
        seller["slots"] = len(weeks)
        seller["is_open"] = True
        seller["fixed_cost"] = supplier.fixed_cost
        seller["capacity"] = supplier.truck_capacity or 0.0
        seller["truck_rate"] = supplier.truck_rate
        seller["has_ltl"] = supplier.ltl_rate is not None
        seller["ltl_rate"] = supplier.ltl_rate or 0.0
        seller["part_filled"] = problem.settings.part_filled_trucks
        seller["min_order_value"] = supplier.min_order_value
        seller["free_freight_from"] = math.inf if supplier.free_freight_from is None else supplier.free_freight_from
        seller["credit"] = problem.credit_share(supplier)
        seller["first_rebate"] = len(rebates)
        rebates += [(tier.min_spend, tier.rebate) for tier in supplier.rebates]
        seller["end_rebate"] = len(rebates)
    return sellers, np.array(rebates, dtype=REBATE)

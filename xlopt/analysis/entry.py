"""For the nearest unused offers, the unit cost at which they would enter the plan.

An offer's tiers fall in proportion with its unit cost. Solve at a cost so low that it enters, find by the
ledger the cost at which that plan only breaks even with the real one, solve there, and repeat until no plan
does better. Then solve just either side, to confirm it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlopt.analysis.solving import Allowance
from xlopt.analysis.thresholds import with_offer
from xlopt.problem.audit import breaches
from xlopt.problem.customers.surplus import outside_surplus, surpluses
from xlopt.problem.ledger import Statement, price_plan
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem, Tier

_TRIED = 8
_ROUNDS = 12
_GAP = 1e-7  # a looser one would hide the small gains on either side of the entry cost
EITHER_SIDE = 0.001  # as a share of the unit cost


@dataclass(frozen=True)
class Entry:
    """The cost at which an unused offer enters the plan.

    `unit_cost` is None when no cost would bring the offer in. Unconfirmed, the true figure may be another.
    """

    offer: int
    unit_cost: float | None
    quantity: float  # what would then be ordered
    confirmed: bool
    against: float  # the profit that it has to beat


def at_unit_cost(problem: Problem, position: int, unit_cost: float) -> Problem:
    offer = problem.offers[position]
    tiers = tuple(Tier(least, cost * unit_cost / offer.unit_cost) for least, cost in offer.tiers)
    return with_offer(problem, position, replace(offer, unit_cost=unit_cost, tiers=tiers))


def entry_costs(problem: Problem, statement: Statement, allowance: Allowance) -> list[Entry]:
    """Find the entry cost of the nearest unused offers, the nearest first.

    Offers for which time ran out are left out.
    """
    problem = problem.with_settings(gap=min(_GAP, problem.settings.gap))
    base = allowance.share(0.2).solve(problem, statement.plan)
    nearest = _nearest(problem, statement)
    best = base.statement or statement
    found = []
    for done, position in enumerate(nearest):
        if entry := _entry(problem, position, best, allowance.share(2 / (len(nearest) - done + 1))):
            found.append(replace(entry, confirmed=entry.confirmed and base.status == "optimal"))
    return sorted(found, key=lambda entry: -(entry.unit_cost or 0.0) / problem.offers[entry.offer].unit_cost)


def _nearest(problem: Problem, statement: Statement) -> list[int]:
    """Rank unused offers by the cut at which some segment would earn as much on the offer as it does now."""
    plan = statement.plan
    offers = problem.offers
    net = problem.settings.net
    kept = np.column_stack([surpluses(problem, plan.prices), outside_surplus(problem)]).max(axis=1)
    cost = {offers[line.offer].product: line.cost / line.quantity for a in statement.accounts for line in a.lines}
    earned = np.array([net(plan.prices[j]) - cost.get(j, 0.0) if j in plan.prices else 0.0 for j in plan.choices])
    affordable = np.nan_to_num(net(problem.reservation_prices - kept[:, None]) - earned[:, None], nan=-np.inf).max(
        axis=0, initial=-np.inf
    )
    unused = [
        at
        for at, offer in enumerate(offers)
        if at not in plan.orders and offer.unit_cost and problem.usable(offer)
        if problem.products[offer.product].carry != "Never" and np.isfinite(affordable[offer.product])
    ]
    return sorted(
        unused, key=lambda at: (offers[at].lowest_cost - affordable[offers[at].product]) / offers[at].unit_cost
    )[:_TRIED]


def _entry(problem: Problem, position: int, base: Statement, allowance: Allowance) -> Entry | None:
    listed = problem.offers[position].unit_cost
    noise = 1e-9 * base.breakdown["revenue"]

    statuses = set()

    def gains(plan: Plan, cost: float) -> bool:
        cheaper = at_unit_cost(problem, position, cost)
        statement = price_plan(cheaper, plan)
        return position in plan.orders and statement.profit > base.profit + noise and not breaches(cheaper, statement)

    def solve(cost: float) -> tuple[Plan | None, bool]:
        """A plan that gains by the offer at this cost, and whether the search finished."""
        solution = allowance.share(0.5).solve(at_unit_cost(problem, position, cost), base.plan)
        plan = solution.statement.plan if solution.statement else None
        statuses.add(solution.status)
        return plan if plan and gains(plan, cost) else None, solution.status in ("optimal", "best_found")

    def endless(cost: float) -> bool:
        cheaper = at_unit_cost(problem, position, cost)
        return cheaper.pays_without_end(cheaper.offers[position])

    lowest = _last(endless, 0.0, listed) + EITHER_SIDE * listed if endless(0.0) else 0.0
    for cost in (max(0.8 * listed, lowest), lowest):
        plan, finished = solve(cost)
        if plan:
            break
    else:
        return (
            Entry(position, None, 0.0, not lowest and "best_found" not in statuses, base.profit) if finished else None
        )
    for _ in range(_ROUNDS):
        entering = plan
        cost = _last(partial(gains, entering), cost, listed)
        plan, finished = solve(min(cost + 1e-6 * listed, listed))
        if not plan or cost > listed * (1 - 1e-6):
            break
    below, above = (solve(max(cost - EITHER_SIDE * listed, lowest)), solve(min(cost + EITHER_SIDE * listed, listed)))
    confirmed = bool(below[0]) and above == (None, True) and "best_found" not in statuses
    return Entry(position, float(f"{cost:.7g}"), entering.orders[position], confirmed, base.profit)


def _last(holds: Callable[[float], bool], low: float, high: float) -> float:
    """Find the highest value at which something that holds at `low` still does."""
    for _ in range(32):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low

"""Why sales are lost. Each cause is found by running the weeks again with other orders."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem, round_down, round_up
from xlopt.problem.rounding import reaches
from xlopt.problem.supply.accounts import rebate_share
from xlopt.problem.supply.delivery import deliveries_of, delivery_breaches
from xlopt.report.stock.outlook import Outlook
from xlopt.report.stock.weeks import start_of, stretches
from xlopt.report.words import counted, figure
from xlopt.tables.text import listed

_WORTH_HAVING = 1e-3  # of the revenue at stake. A smaller gain is too close to call.
_BUDGET = "the Budget has no room for more"
_MAX_SUPPLIERS = "Max suppliers leaves out a supplier that could deliver"
_TOO_DEAR = "another delivery, or a larger one, would cost more than it earns"
_MISSED = "the search ended before it found the order for them, which would pay"


class _Trial(NamedTuple):
    """This is one more order, or a larger one, and what it adds to the plan's."""

    week: int
    units: float
    cost: float
    fits_budget: bool
    fits_suppliers: bool


class LostSaleCauses:
    """This finds the causes of one plan's lost sales."""

    def __init__(self, problem: Problem, statement: Statement) -> None:
        self._problem = problem
        self._deliveries = {(delivery.week, delivery.supplier): delivery for delivery in statement.supply.deliveries}
        self._spend = {account.supplier: account.purchases for account in statement.accounts}

    def by_cause(self, outlook: Outlook) -> dict[str, np.ndarray]:
        """Split a product's lost units in each week between their causes."""
        settings = self._problem.settings
        lost = outlook.run.lost
        first_week = int(outlook.facts.first_week[0])
        too_early = lost * (np.arange(1, settings.weeks + 1) < first_week)
        plenty, allowed = np.minimum(outlook.with_orders(self._largest_orders(outlook)).lost, lost)
        life = figure(outlook.product.shelf_life or 0.0, 0)
        every = counted(int(settings.order_every), "week")
        found: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(settings.weeks))
        found[self._lead_time(first_week)] = too_early
        spoils = f"its shelf life of {life} days does not last until the next delivery, with Order every at {every}"
        found[spoils] = plenty - too_early
        found["Max order allows no more"] = allowed - plenty
        avoidable = lost - allowed
        for weeks in stretches(outlook.weeks_with(avoidable)):
            part = slice(weeks.start - 1, weeks.stop - 1)
            found[self._why_not_ordered(outlook, weeks, avoidable[part])][part] += avoidable[part]
        return {cause: units for cause, units in found.items() if outlook.weeks_with(units)}

    def _lead_time(self, first_week: int) -> str:
        settings = self._problem.settings
        if first_week > settings.weeks:
            return "the lead time lets no order arrive within the plan"
        return f"the lead time lets no order arrive before {start_of(settings, first_week)}"

    def _largest_orders(self, outlook: Outlook) -> np.ndarray:
        """Order in every week that allows it: in one row all the demand, and in another what Max order allows."""
        problem = self._problem
        orders = np.zeros((2, problem.settings.weeks))
        for offer in (problem.offers[at] for at in problem.offers_of[outlook.position]):
            weeks = np.array(problem.arrival_weeks(problem.suppliers[offer.supplier]), dtype=int) - 1
            most = round_down(offer.max_order, problem.order_step(offer)) if problem.usable(offer) else 0.0
            orders[0, weeks] += outlook.demand
            orders[1, weeks] += min(most, outlook.demand)
        return orders

    def _why_not_ordered(self, outlook: Outlook, weeks: range, lost: np.ndarray) -> str:
        offers = self._problem.offers_of[outlook.position]
        trials = [trial for offer in offers for trial in self._trials(offer, weeks, lost)]
        orders = np.tile(outlook.ordered, (len(trials) + 1, 1))
        for row, trial in enumerate(trials, start=1):
            orders[row, trial.week - 1] += trial.units
        runs = outlook.with_orders(orders)
        earned = runs.earnings(np.array(outlook.net_price))
        missed = runs.lost[:, weeks.start - 1 : weeks.stop - 1].sum(axis=1)
        least = _WORTH_HAVING * outlook.net_price * lost.sum()
        helping = {row: trial for row, trial in enumerate(trials, start=1) if missed[row] < missed[0] - outlook.trace}
        paying = [trial for row, trial in helping.items() if earned[row] - earned[0] - trial.cost > least]
        if any(trial.fits_budget and trial.fits_suppliers for trial in paying):
            return _MISSED
        if paying:
            return _BUDGET if any(trial.fits_suppliers for trial in paying) else _MAX_SUPPLIERS
        if helping and not any(trial.fits_budget for trial in helping.values()):
            return _BUDGET
        return self._too_dear(outlook, weeks)

    def _too_dear(self, outlook: Outlook, weeks: range) -> str:
        problem = self._problem
        sellers = [problem.suppliers[problem.offers[at].supplier] for at in problem.offers_of[outlook.position]]
        late = [supplier.name for supplier in sellers if 1 + supplier.lead_weeks > weeks[-1]]
        if late:
            slow = f"the lead time of {listed(late, most=3)} is too long"
            return f"{slow}, and a delivery from another supplier would cost more than it earns"
        return _TOO_DEAR

    def _trials(self, position: int, weeks: range, lost: np.ndarray) -> Iterator[_Trial]:
        """Try the last week that is in time, the next one, and the last delivery that comes anyway."""
        problem = self._problem
        offer = problem.offers[position]
        possible = problem.arrival_weeks(problem.suppliers[offer.supplier])
        in_time = [week for week in possible if week <= weeks[0]]
        coming = [week for week in in_time if (week, offer.supplier) in self._deliveries]
        during = [week for week in possible if week in weeks[1:]]
        for week in sorted({*in_time[-1:], *coming[-1:], *during[:1]}):
            yield from self._trials_in(week, position, lost)

    def _trials_in(self, week: int, position: int, lost: np.ndarray) -> Iterator[_Trial]:
        problem = self._problem
        offer = problem.offers[position]
        supplier = problem.suppliers[offer.supplier]
        before = self._deliveries.get((week, offer.supplier))
        orders = {line.offer: line.quantity for line in before.lines} if before else {}
        held = orders.get(position, 0.0)
        step = problem.order_step(offer)
        wanted = [held + float(lost[0]), held + float(lost.sum()), *(tier.min_quantity for tier in offer.tiers)]
        if not before and supplier.min_order_value:
            costs = [offer.unit_cost, *(tier.unit_cost for tier in offer.tiers)]
            wanted += [supplier.min_order_value / cost for cost in costs if cost]
        most = round_down(offer.max_order, step)
        spend = self._spend.get(offer.supplier, 0.0)
        settings = problem.settings
        suppliers = len({*self._spend, offer.supplier})
        for units in sorted({min(round_up(max(units, offer.min_order), step), most) for units in wanted}):
            if units <= held:
                continue
            (after,) = deliveries_of(problem, orders | {position: units})
            if any(delivery_breaches(problem, after)):
                continue
            bought = after.purchases - (before.purchases if before else 0.0)
            rebate = (spend + bought) * rebate_share(supplier, spend + bought) - spend * rebate_share(supplier, spend)
            cost = after.cost - (before.cost if before else 0.0) - rebate - bought * problem.credit_share(supplier)
            yield _Trial(
                week=week,
                units=units - held,
                cost=cost,
                fits_budget=_within(settings.budget, math.fsum(self._spend.values()) + bought),
                fits_suppliers=_within(settings.max_suppliers, suppliers),
            )


def _within(limit: float | None, amount: float) -> bool:
    return limit is None or reaches(limit, amount)

"""Why an order is the size that it is: how long it lasts, and which terms it only just meets."""

import math
from collections.abc import Iterator

import numpy as np

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.problem.rounding import reaches
from xlopt.problem.supply.delivery import Delivery, OrderLine, order_cost, tiers_reached
from xlopt.report.loads import unit_loads
from xlopt.report.stock.outlook import Outlook, outlooks
from xlopt.report.stock.weeks import start_of
from xlopt.report.words import figure, money, percent, units_in_words

_NUDGE = 1e-4  # of an order that may be any size. A term that so small a change crosses is one that it sits on.
_FULL = 0.95  # of a truck. With more room than this it is not called full, even if no further case fits.


class Reasons:
    """This explains the order lines of one plan."""

    def __init__(self, problem: Problem, statement: Statement) -> None:
        self._problem = problem
        self._outlooks = outlooks(problem, statement)
        self._spend = {account.supplier: account.purchases for account in statement.accounts}
        self._loads = {(d.week, d.supplier): unit_loads(problem, d) for d in statement.supply.deliveries}

    def sentence(self, delivery: Delivery, line: OrderLine) -> str:
        """Give all the reasons for one line."""
        outlook = self._outlooks[self._problem.offers[line.offer].product]
        found = [
            self._lasts(outlook, delivery.week),
            *self._bridges(outlook, delivery.week, self._step(line)),
            *self.raised_by(delivery, line),
            *self._capped_by(outlook, delivery, line),
        ]
        text = "; ".join(found)
        return f"{text[0].upper()}{text[1:]}."

    def _step(self, line: OrderLine) -> float:
        return self._problem.order_step(self._problem.offers[line.offer]) or _NUDGE * line.quantity

    def _lasts(self, outlook: Outlook, week: int) -> str:
        """Count on the stock, the open orders and what has arrived by then, but on no later order."""
        settings = self._problem.settings
        run = outlook.with_orders(outlook.ordered * (np.arange(settings.weeks) < week))
        short = next((at for at in outlook.weeks_with(run.lost) if at >= week), None)
        if short == week:
            met = math.floor(100 * run.sold[week - 1] / run.demand[week - 1])
            return f"meets {met}% of the demand in the week that it arrives"
        if short:
            return (
                f"lasts until {start_of(settings, short)}"
                if settings.plan_starts
                else f"lasts through week {short - 1}"
            )
        beyond = outlook.cover(float(run.closing[-1]), settings.weeks)
        if beyond is None or beyond < 1:
            return "lasts to the end of the plan"
        return f"lasts to the end of the plan, and about {beyond:,.0f} more week{'s' if round(beyond) > 1 else ''}"

    def _bridges(self, outlook: Outlook, week: int, step: float) -> Iterator[str]:
        settings = self._problem.settings
        following = next((at for at in outlook.weeks_with(outlook.ordered) if at > week), None)
        until = following - 1 if following else settings.weeks
        floor = outlook.run.floor[week - 1 : until]
        above = outlook.run.closing[week - 1 : until] - floor
        tightest = int(above.argmin())
        if floor[tightest] > outlook.trace and abs(above[tightest]) < step:
            yield f"keeps a floor of about {units_in_words(float(floor[tightest]))}"
        if following:
            yield f"the next delivery is forecast for {start_of(settings, following)}"

    def raised_by(self, delivery: Delivery, line: OrderLine) -> Iterator[str]:
        """Name each term that an order one case or unit smaller would miss, and a truck that this one fills."""
        offer = self._problem.offers[line.offer]
        supplier = self._problem.suppliers[delivery.supplier]
        step = self._step(line)
        fewer = max(line.quantity - step, 0.0)
        if tiers_reached(offer, fewer) < line.tier:
            yield f"reaches the tier at {figure(offer.tiers[line.tier - 1].min_quantity, 0)}"
        if not reaches(fewer, offer.min_order):
            yield f"meets the Min order of {figure(offer.min_order, 0)}"
        elif offer.case_pack and math.isclose(line.quantity, offer.case_pack):
            yield "is a single case"
        saved = line.cost - order_cost(offer, fewer)
        if _just_reaches(delivery.purchases, saved, supplier.min_order_value):
            yield f"brings the delivery to its Min order value of {money(supplier.min_order_value)}"
        if _just_reaches(delivery.purchases, saved, supplier.free_freight_from or 0.0):
            yield f"brings the delivery to free freight at {money(supplier.free_freight_from or 0.0)}"
        for tier in supplier.rebates:
            if _just_reaches(self._spend[delivery.supplier], saved, tier.min_spend):
                yield f"helps all the weeks' orders to reach the {percent(tier.rebate)} rebate"
        load = delivery.shipment
        room = load.trucks * (supplier.truck_capacity or 0.0)
        more = step * self._loads[delivery.week, delivery.supplier][line.offer]
        if room and not load.ltl_weight and load.weight >= _FULL * room and load.weight + more > room and more:
            yield "fills the truck" if load.trucks == 1 else f"fills {load.trucks:,} trucks"

    def _capped_by(self, outlook: Outlook, delivery: Delivery, line: OrderLine) -> Iterator[str]:
        offer = self._problem.offers[line.offer]
        more = line.quantity + self._step(line)
        if not reaches(offer.max_order, more):
            yield f"is all that the Max order of {figure(offer.max_order, 0)} allows"
        at = delivery.week - 1
        available = outlook.run.sold[at] + outlook.run.closing[at]
        if available + self._step(line) > outlook.sells_in_time[at]:
            yield "more would not sell within its shelf life"
        budget = self._problem.settings.budget
        spent = math.fsum(self._spend.values())
        if budget is not None and not reaches(budget, spent + order_cost(offer, more) - line.cost):
            yield "the Budget has no room for more"


def _just_reaches(amount: float, saved: float, threshold: float) -> bool:
    return bool(threshold) and reaches(amount, threshold) and not reaches(amount - saved, threshold)

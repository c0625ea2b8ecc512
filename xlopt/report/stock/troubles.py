"""Lost sales, waste and large leftovers, each with its product, its weeks and its cause."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.problem.supply.stock import LEFTOVER_WEEKS, leftover_step
from xlopt.report.stock.lost_sales import LostSaleCauses
from xlopt.report.stock.outlook import Outlook, outlooks
from xlopt.report.stock.reasons import Reasons
from xlopt.report.stock.weeks import weeks_in_words
from xlopt.report.words import figure, units_in_words
from xlopt.tables.text import listed

TROUBLES = {"lost": "Lost sales", "waste": "Waste", "leftovers": f"Leftovers beyond {LEFTOVER_WEEKS} weeks of sales"}
_WORTH_TELLING = 0.01  # of a product's demand


class Trouble(NamedTuple):
    """So many units of a product are lost, wasted or left over. `kind` is a key of TROUBLES."""

    kind: str
    product: str
    units: float
    share: float | None  # of its demand, if it has any
    weeks: tuple[int, ...]
    cause: str
    stake: float  # the units at their selling price


def find_troubles(problem: Problem, statement: Statement) -> list[Trouble]:
    """List each kind of trouble that touches more than 1% of a product's demand, with an entry for each cause."""
    if not problem.settings.weeks:
        return []
    lost_sales = LostSaleCauses(problem, statement)
    excess = _Excess(problem, statement)
    found = []
    for outlook in outlooks(problem, statement).values():
        kinds = (
            ("lost", outlook.run.lost, lost_sales.by_cause),
            ("waste", outlook.run.waste, excess.waste_by_cause),
            ("leftovers", _leftovers(outlook, outlook.run.closing), excess.leftovers_by_cause),
        )
        for kind, weekly, by_cause in kinds:
            is_meant = kind == "lost" and outlook.product.is_run_down
            if weekly.sum() > _WORTH_TELLING * outlook.demand + outlook.trace and not is_meant:
                found += [_trouble(kind, outlook, units, cause) for cause, units in by_cause(outlook).items()]
    return found


def _trouble(kind: str, outlook: Outlook, weekly: np.ndarray, cause: str) -> Trouble:
    units = math.fsum(weekly)
    share = units / outlook.demand if outlook.demand else None
    weeks = tuple(outlook.weeks_with(weekly))
    return Trouble(kind, outlook.product.name, units, share, weeks, cause, units * outlook.net_price)


def _leftovers(outlook: Outlook, closing: np.ndarray) -> np.ndarray:
    """Give the units beyond 13 weeks of sales, as an entry for the last week."""
    usual = leftover_step(outlook.facts, np.array([outlook.unseasoned_demand]))[0]
    return np.append(np.zeros(len(closing) - 1), max(closing[-1] - usual, 0.0))


class _Excess:
    """This splits waste and leftovers between what is owned already and the plan's own orders."""

    def __init__(self, problem: Problem, statement: Statement) -> None:
        self._problem = problem
        self._reasons = Reasons(problem, statement)
        self._lines = defaultdict(list)
        for delivery in statement.supply.deliveries:
            for line in delivery.lines:
                self._lines[problem.offers[line.offer].product].append((delivery, line))

    def waste_by_cause(self, outlook: Outlook) -> dict[str, np.ndarray]:
        owned = np.minimum(outlook.with_orders(0 * outlook.ordered).waste, outlook.run.waste)
        bought = outlook.run.waste - owned
        too_much = f"more than sells within its shelf life of {figure(outlook.product.shelf_life or 0.0, 0)} days"
        terms = self._terms(outlook, outlook.weeks_with(bought))
        found = {f"{_owned(outlook)} {too_much}": owned, f"the plan orders {too_much}{terms}": bought}
        return {cause: units for cause, units in found.items() if outlook.weeks_with(units)}

    def leftovers_by_cause(self, outlook: Outlook) -> dict[str, np.ndarray]:
        owned = _leftovers(outlook, outlook.with_orders(0 * outlook.ordered).closing)
        bought = _leftovers(outlook, outlook.run.closing) - owned
        terms = self._terms(outlook, outlook.weeks_with(outlook.ordered))
        if not terms and _leftovers(outlook, outlook.run.floor).any():
            terms = ", to keep the floor that Min stock and Buffer set"
        found = {f"{_owned(outlook)} more than sells": owned, f"the plan orders more than sells{terms}": bought}
        return {cause: units for cause, units in found.items() if outlook.weeks_with(units)}

    def _terms(self, outlook: Outlook, weeks: list[int]) -> str:
        """Name the terms that set the size of the orders which arrive in these weeks."""
        lines = [(delivery, line) for delivery, line in self._lines[outlook.position] if delivery.week in weeks]
        terms = dict.fromkeys(term for delivery, line in lines for term in self._reasons.raised_by(delivery, line))
        if terms:
            return f", in an order that {listed(terms, 'or' if lines[1:] else 'and')}"
        in_cases = any(self._problem.offers[line.offer].case_pack for _, line in lines)
        return ", in whole cases" if in_cases else ""


def _owned(outlook: Outlook) -> str:
    return "what you hold and have on order is" if outlook.facts.on_order.any() else "the stock that you hold is"


def main_troubles(found: list[Trouble]) -> list[Trouble]:
    """Leave out each cause that touches under 1% of a product's demand, unless it is the largest of its kind."""
    largest = {(each.kind, each.product): each for each in sorted(found, key=lambda each: each.units)}
    return [
        each
        for each in found
        if each.share is None or each.share > _WORTH_TELLING or each is largest[each.kind, each.product]
    ]


def trouble_groups(found: list[Trouble]) -> list[list[Trouble]]:
    """Group the troubles that have the same weeks and cause, with the most money at stake first."""
    alike = defaultdict(list)
    for trouble in sorted(found, key=lambda trouble: -trouble.stake):
        alike[trouble.kind, trouble.weeks, trouble.cause].append(trouble)
    return sorted(alike.values(), key=lambda group: -math.fsum(trouble.stake for trouble in group))


def trouble_sentence(problem: Problem, group: list[Trouble], most_named: int) -> str:
    """Say what a group's trouble is, in which weeks, for which products, and why."""
    first = group[0]
    weeks = weeks_in_words(problem.settings, first.weeks)
    when = f", after week {first.weeks[0]}" if first.kind == "leftovers" else f" in {weeks}"
    products = listed((f"{trouble.product} ({_amount(trouble)})" for trouble in group), most=most_named)
    return f"{TROUBLES[first.kind]}{when}: {products}. Cause: {first.cause}."


def _amount(trouble: Trouble) -> str:
    units = units_in_words(trouble.units)
    if trouble.share is None or trouble.kind == "leftovers":
        return units
    share = f"{trouble.share:,.0%}" if trouble.share >= _WORTH_TELLING else "under 1%"
    return f"{units}, {share} of its demand"

"""The analyses' side of each way to supply demand, chosen in one place."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from xlopt.analysis.supply.held_schedule import HeldSchedule
from xlopt.analysis.supply.resupply import Resupply
from xlopt.analysis.supply.selling import Selling
from xlopt.problem.halves import supplying_of
from xlopt.problem.ledger import Statement
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.supply.schedule import Schedule
from xlopt.problem.supply.single_order import SingleOrder
from xlopt.problem.without_stock import as_unlimited_order


class SupplyKind(NamedTuple):
    """This is what differs between a single order and a schedule."""

    selling: Callable[[Problem, Statement], Selling]
    adapted: Callable[[Plan], Plan]  # a plan that may have been made for the other kind, as one of this kind
    deciding_validity: Callable[[Problem], Problem]  # a problem that allows the same shelves, with no idle rule
    has_entry_costs: bool


_KINDS: dict[type, SupplyKind] = {
    SingleOrder: SupplyKind(
        selling=Resupply,
        adapted=lambda plan: replace(plan, schedule={}),
        deciding_validity=lambda problem: problem,
        has_entry_costs=True,
    ),
    Schedule: SupplyKind(
        selling=HeldSchedule,
        adapted=lambda plan: plan.with_schedule(plan.schedule),
        deciding_validity=as_unlimited_order,
        has_entry_costs=False,
    ),
}


def supply_kind(problem: Problem) -> SupplyKind:
    """Give the kind of the problem's own supply."""
    return _KINDS[type(supplying_of(problem))]

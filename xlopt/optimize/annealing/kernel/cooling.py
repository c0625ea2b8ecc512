"""One run of annealing, over the lines of a group of products."""

import math
from random import random, seed
from typing import NamedTuple

import numpy as np

from xlopt.optimize.annealing.kernel.compiling import compiled, entry_point, inlined
from xlopt.optimize.annealing.kernel.costs import delivery_cost, rebate_and_credit, shortfall
from xlopt.optimize.annealing.kernel.delivery_moves import change_delivery
from xlopt.optimize.annealing.kernel.drafts import accept_draft, gain_of_draft, set_quantity, start_draft, undo
from xlopt.optimize.annealing.kernel.line_moves import any_of, change_draft
from xlopt.optimize.annealing.kernel.workspace import Workspace

_STAGES = 24  # temperatures in a run. The last is cold, and has the true thresholds.
_TRUE_PENALTY = 1e15  # so steep that a threshold is simply met or missed
_LAST_PENALTY = 1e4  # in the cold stage. It is finite, so that a move can still come closer to a threshold.
_END_PENALTY = 2.0  # before the last stage. Nobody would pay more than this for a unit of spend.
_SOFTNESS = 20  # of the Budget, in temperatures
_DELIVERY_MOVES = 0.3  # for each round of moves over the products. They then take about half the time.
_HOPELESS = 12  # temperatures. A larger loss is accepted once in 160,000 times, which is not worth the exponential.
_SECOND_CHANGE = 0.35  # the chance of one, since a line that is dropped or lifted often wants another to follow


class Run(NamedTuple):
    """A run makes so many moves, and cools from `hot` to `cold`, which are amounts of money."""

    moves: int
    hot: float
    cold: float
    penalty: float  # for each unit of money by which a threshold is missed, at the start
    seed: int


@entry_point
def anneal(workspace: Workspace, group: np.ndarray, run: Run) -> float:
    """Make a run, and give the schedule's profit less a constant, or minus infinity if it breaks a rule."""
    seed(run.seed)
    _recount(workspace)
    _set_terms(workspace, run.penalty, _SOFTNESS * run.hot)
    for product in group:
        _load_starting_orders(workspace, product)
    for stage in range(_STAGES if run.moves else 0):
        progress = stage / (_STAGES - 2)
        temperature = run.hot * (run.cold / run.hot) ** progress
        if progress <= 1:
            _set_terms(workspace, run.penalty * (_END_PENALTY / run.penalty) ** progress, _SOFTNESS * temperature)
        else:
            temperature = 0.0
            _set_terms(workspace, _LAST_PENALTY, run.cold / _LAST_PENALTY**2)
        for _ in range(run.moves // _STAGES):
            _move(workspace, group, temperature)
    _recount(workspace)
    _set_terms(workspace, _TRUE_PENALTY, 1.0)
    return _score(workspace)


@compiled
def _load_starting_orders(workspace: Workspace, product: int) -> None:
    """Load a product's starting orders. A line whose `reduction` is infinite keeps exactly its quantity."""
    start_draft(workspace, product)
    gain_of_draft(workspace, product)
    for at in range(workspace.state[0].drafted):
        line = workspace.draft[at]
        if line.reduction == math.inf:
            set_quantity(workspace, line, line.quantity)
    accept_draft(workspace, product)


@inlined
def _move(workspace: Workspace, group: np.ndarray, temperature: float) -> None:
    product = group[any_of(0, len(group))]
    if random() * len(group) < _DELIVERY_MOVES:
        offer = any_of(workspace.products[product].first_offer, workspace.products[product].end_offer)
        if not _accepts(change_delivery(workspace, group, workspace.offers[offer].supplier), temperature):
            undo(workspace)
        workspace.state[0].undo_count = 0
        return
    start_draft(workspace, product)
    change_draft(workspace, product)
    while random() < _SECOND_CHANGE:
        change_draft(workspace, product)
    if _accepts(gain_of_draft(workspace, product), temperature):
        accept_draft(workspace, product)


@inlined
def _accepts(gain: float, temperature: float) -> bool:
    return gain >= 0 or (gain > -_HOPELESS * temperature and random() < math.exp(gain / temperature))


@compiled
def _recount(workspace: Workspace) -> None:
    """Add the deliveries up afresh from the lines, so that no rounding builds up."""
    for supplier in range(len(workspace.suppliers)):
        workspace.suppliers[supplier].spend = 0.0
        for week in range(workspace.deliveries.shape[1]):
            delivery = workspace.deliveries[supplier, week]
            delivery.lines = 0
            delivery.purchases = delivery.weight = delivery.bulk = 0.0
    workspace.state[0].spend = 0.0
    for product in range(len(workspace.products)):
        for at in range(workspace.products[product].count):
            line = workspace.lines[product, at]
            offer = workspace.offers[line.offer]
            delivery = workspace.deliveries[offer.supplier, line.week]
            delivery.lines += line.ordered > 0
            delivery.purchases += line.ordered_cost
            delivery.weight += line.ordered * offer.weight
            delivery.bulk += line.ordered * offer.bulk
            workspace.suppliers[offer.supplier].spend += line.ordered_cost
            workspace.state[0].spend += line.ordered_cost


@compiled
def _set_terms(workspace: Workspace, penalty: float, softness: float) -> None:
    workspace.state[0].penalty = penalty
    workspace.state[0].softness = softness
    for position in range(len(workspace.suppliers)):
        supplier = workspace.suppliers[position]
        supplier.rebate_and_credit = rebate_and_credit(workspace, supplier, supplier.spend, penalty)
        for week in range(workspace.deliveries.shape[1]):
            delivery = workspace.deliveries[position, week]
            delivery.cost = delivery_cost(
                supplier, delivery.lines, delivery.purchases, max(delivery.weight, delivery.bulk), penalty
            )


@compiled
def _score(workspace: Workspace) -> float:
    state = workspace.state[0]
    if shortfall(state.budget, state.spend):
        return -math.inf
    score = -state.spend
    for product in range(len(workspace.products)):
        score += workspace.products[product].earned
        for at in range(workspace.products[product].count):
            score -= workspace.offers[workspace.lines[product, at].offer].fixed_cost
    for position in range(len(workspace.suppliers)):
        supplier = workspace.suppliers[position]
        score += supplier.rebate_and_credit
        for week in range(workspace.deliveries.shape[1]):
            delivery = workspace.deliveries[position, week]
            if delivery.lines and shortfall(delivery.purchases, supplier.min_order_value):
                return -math.inf
            score -= delivery.cost
    return score

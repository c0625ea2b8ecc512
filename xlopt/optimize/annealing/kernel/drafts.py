"""A draft is one product's lines as a move would leave them. Here it is sized, priced and accepted."""

import math

import numpy as np

from xlopt.optimize.annealing.kernel.compiling import compiled, inlined
from xlopt.optimize.annealing.kernel.costs import delivery_cost, invoice, overspending, rebate_and_credit
from xlopt.optimize.annealing.kernel.workspace import Workspace

_DUST = 1e-9  # of a step. So little more is rounding, and takes no further one.
_LEFTOVER_STEPS = 10  # each earns a tenth less of the worth


@inlined
def start_draft(workspace: Workspace, product: int) -> None:
    """Make the draft a copy of a product's lines."""
    count = workspace.products[product].count
    for at in range(count):
        workspace.draft[at] = workspace.lines[product, at]
    workspace.state[0].drafted = count


@inlined
def add_line(workspace: Workspace, week: int, offer: int, least: float) -> int:
    """Give the draft a line in this week from this offer, and say where in the draft it is."""
    draft = workspace.draft
    state = workspace.state[0]
    at = 0
    while at < state.drafted and (draft[at].week < week or (draft[at].week == week and draft[at].offer < offer)):
        at += 1
    line = draft[at]
    if at == state.drafted or line.week != week or line.offer != offer:
        for later in range(state.drafted, at, -1):
            draft[later] = draft[later - 1]
        state.drafted += 1
        line.week = week
        line.offer = offer
        line.enough = line.quantity = line.ordered = line.ordered_cost = 0.0
    line.is_on = True
    line.least = in_steps(workspace.offers[offer], least)
    line.reduction = 0.0
    return at


@inlined
def in_steps(offer: np.record, quantity: float) -> float:
    """Round a quantity up to whole steps."""
    return np.ceil(quantity / offer.step - _DUST) * offer.step if offer.step else quantity


@inlined
def set_quantity(workspace: Workspace, line: np.record, quantity: float) -> None:
    """Set a line so that it orders this quantity, as long as the lines around it stay as they are."""
    offer = workspace.offers[line.offer]
    quantity = in_steps(offer, quantity)
    enough = in_steps(offer, line.enough)
    line.least = quantity if quantity > enough else 0.0
    line.reduction = max(enough - quantity, 0.0)


@inlined
def _enough(workspace: Workspace, product: int, at: int, stock: float) -> float:
    """Count the units that keep the stock above its floor until the next line, and that would not spoil."""
    draft = workspace.draft
    first = draft[at].week
    until = workspace.weeks.shape[1]
    for later in range(at + 1, workspace.state[0].drafted):
        if draft[later].is_on and draft[later].week > first:
            until = draft[later].week
            break
    used = workspace.weeks[product, first].on_order  # which the stock has in it already
    needed = 0.0
    for week in range(first, until):
        facts = workspace.weeks[product, week]
        used += facts.demand - facts.on_order
        needed = max(needed, used + facts.floor)
    return min(needed, workspace.weeks[product, first].sellable) - stock


@inlined
def _size_line(workspace: Workspace, product: int, at: int, stock: float) -> float:
    line = workspace.draft[at]
    offer = workspace.offers[line.offer]
    line.quantity = 0.0
    if line.is_on and workspace.suppliers[offer.supplier].is_open:
        line.enough = _enough(workspace, product, at, stock)
        if line.enough > _DUST * offer.increment or line.least > 0:
            wanted = max(in_steps(offer, line.enough) - line.reduction, line.least)
            line.quantity = min(max(wanted, offer.smallest), offer.largest)
    return line.quantity


@inlined
def _leftovers(product: np.record, stock: float) -> float:
    if product.is_salvaged:
        return product.worth * stock
    earned = 0.0
    for step in range(_LEFTOVER_STEPS):
        earned += min(stock, product.leftover_step) * min(
            product.worth * (1 - step / _LEFTOVER_STEPS), product.net_price
        )
        stock -= product.leftover_step
        if stock <= 0:
            break
    return earned


@inlined
def _run_weeks(workspace: Workspace, product: int) -> float:
    """Size the draft's lines, and give what the product's sales and stock then earn, but for a constant."""
    facts = workspace.products[product]
    waste_price = facts.worth * facts.is_salvaged
    drafted = workspace.state[0].drafted
    stock = facts.opening
    earned = 0.0
    at = 0
    for week in range(workspace.weeks.shape[1]):
        now = workspace.weeks[product, week]
        stock += now.on_order
        while at < drafted and workspace.draft[at].week == week:
            stock += _size_line(workspace, product, at, stock)
            at += 1
        available = min(stock, now.sellable)
        sold = min(available, now.demand)
        earned += now.sale * sold + waste_price * (stock - available)
        stock = available - sold
        earned -= facts.holding_rate * stock + now.shortage_rate * max(now.floor - stock, 0.0)
    return earned + _leftovers(facts, stock)


@inlined
def _cost_with(workspace: Workspace, line: np.record) -> float:
    """Work out what a line's delivery would cost, with the line as it is drafted."""
    offer = workspace.offers[line.offer]
    delivery = workspace.deliveries[offer.supplier, line.week]
    more = line.quantity - line.ordered
    lines = delivery.lines + (line.quantity > 0) - (line.ordered > 0)
    weight = max(delivery.weight + more * offer.weight, delivery.bulk + more * offer.bulk)
    purchases = delivery.purchases + line.cost - line.ordered_cost
    return delivery_cost(workspace.suppliers[offer.supplier], lines, purchases, weight, workspace.state[0].penalty)


@compiled
def gain_of_draft(workspace: Workspace, product: int) -> float:
    """Size the draft, and work out how much more it earns than the product's present lines."""
    state = workspace.state[0]
    facts = workspace.products[product]
    state.drafted_earnings = _run_weeks(workspace, product)
    gain = state.drafted_earnings - facts.earned
    all_spent = 0.0
    for position in range(facts.first_offer, facts.end_offer):
        offer = workspace.offers[position]
        spent = 0.0
        for at in range(state.drafted):
            line = workspace.draft[at]
            if line.offer == position and line.quantity != line.ordered:
                line.cost = invoice(workspace, offer, line.quantity) if line.quantity else 0.0
                spent += line.cost - line.ordered_cost
                gain -= offer.fixed_cost * (int(line.quantity > 0) - int(line.ordered > 0))
                gain -= _cost_with(workspace, line) - workspace.deliveries[offer.supplier, line.week].cost
        if spent:
            supplier = workspace.suppliers[offer.supplier]
            gain += (
                rebate_and_credit(workspace, supplier, supplier.spend + spent, state.penalty)
                - supplier.rebate_and_credit
                - spent
            )
            all_spent += spent
    if state.budget < math.inf:
        gain -= overspending(state, state.spend + all_spent) - overspending(state, state.spend)
    return gain


@compiled
def accept_draft(workspace: Workspace, product: int) -> None:
    """Make a draft that has been priced the product's lines."""
    state = workspace.state[0]
    count = 0
    for at in range(state.drafted):
        line = workspace.draft[at]
        if line.quantity != line.ordered:
            _accept_line(workspace, line)
        if line.quantity > 0:
            workspace.lines[product, count] = line
            count += 1
    workspace.products[product].count = count
    workspace.products[product].earned = state.drafted_earnings


@inlined
def _accept_line(workspace: Workspace, line: np.record) -> None:
    state = workspace.state[0]
    offer = workspace.offers[line.offer]
    supplier = workspace.suppliers[offer.supplier]
    delivery = workspace.deliveries[offer.supplier, line.week]
    more = line.quantity - line.ordered
    spent = line.cost - line.ordered_cost
    delivery.cost = _cost_with(workspace, line)
    delivery.lines += int(line.quantity > 0) - int(line.ordered > 0)
    delivery.purchases += spent
    delivery.weight += more * offer.weight
    delivery.bulk += more * offer.bulk
    supplier.spend += spent
    supplier.rebate_and_credit = rebate_and_credit(workspace, supplier, supplier.spend, state.penalty)
    state.spend += spent
    line.ordered = line.quantity
    line.ordered_cost = line.cost


@compiled
def accept_provisionally(workspace: Workspace, product: int) -> None:
    """Accept a draft that has been priced, and log the lines that it replaces, so that it can be undone."""
    state = workspace.state[0]
    entry = workspace.undo_log[state.undo_count]
    entry.product = product
    entry.count = workspace.products[product].count
    for at in range(entry.count):
        workspace.undo_lines[state.undo_count, at] = workspace.lines[product, at]
    state.undo_count += 1
    accept_draft(workspace, product)


@compiled
def undo(workspace: Workspace) -> None:
    """Put back all the lines in the undo log."""
    state = workspace.state[0]
    while state.undo_count:
        state.undo_count -= 1
        entry = workspace.undo_log[state.undo_count]
        start_draft(workspace, entry.product)
        for at in range(state.drafted):
            workspace.draft[at].is_on = False
        for at in range(entry.count):
            before = workspace.undo_lines[state.undo_count, at]
            workspace.draft[add_line(workspace, before.week, before.offer, before.least)].reduction = before.reduction
        gain_of_draft(workspace, entry.product)
        accept_draft(workspace, entry.product)

"""A draft is one item's lines as a move would leave them. Here it is sized, priced and booked."""

import math

import numpy as np

from xlopt.optimize.annealing.kernel.compiling import compiled, inlined
from xlopt.optimize.annealing.kernel.costs import delivery_cost, given_back, invoice, overspending
from xlopt.optimize.annealing.kernel.tables import Tables

_DUST = 1e-9  # of a step. So little more is rounding, and takes no further one.
_LEFTOVER_STEPS = 10  # each earns a tenth less of the worth


@inlined
def start_draft(tables: Tables, item: int) -> None:
    """Make the draft a copy of an item's lines."""
    count = tables.items[item].count
    for at in range(count):
        tables.draft[at] = tables.lines[item, at]
    tables.state[0].drafted = count


@inlined
def switch_on(tables: Tables, week: int, source: int, least: float) -> int:
    """Give the draft a line in this week from this source, and say where in the draft it is."""
    draft = tables.draft
    state = tables.state[0]
    at = 0
    while at < state.drafted and (draft[at].week < week or (draft[at].week == week and draft[at].source < source)):
        at += 1
    line = draft[at]
    if at == state.drafted or line.week != week or line.source != source:
        for later in range(state.drafted, at, -1):
            draft[later] = draft[later - 1]
        state.drafted += 1
        line.week = week
        line.source = source
        line.enough = line.quantity = line.booked = line.booked_cost = 0.0
    line.is_on = True
    line.least = in_steps(tables.sources[source], least)
    line.cut = 0.0
    return at


@inlined
def in_steps(source: np.record, quantity: float) -> float:
    """Round a quantity up to whole steps."""
    return np.ceil(quantity / source.step - _DUST) * source.step if source.step else quantity


@inlined
def aim(tables: Tables, line: np.record, quantity: float) -> None:
    """Set a line so that it orders this quantity, as long as the lines around it stay as they are."""
    source = tables.sources[line.source]
    quantity = in_steps(source, quantity)
    enough = in_steps(source, line.enough)
    line.least = quantity if quantity > enough else 0.0
    line.cut = max(enough - quantity, 0.0)


@inlined
def _enough(tables: Tables, item: int, at: int, stock: float) -> float:
    """Count the units that keep the stock above its floor until the next line, and that would not spoil."""
    draft = tables.draft
    first = draft[at].week
    until = tables.weeks.shape[1]
    for later in range(at + 1, tables.state[0].drafted):
        if draft[later].is_on and draft[later].week > first:
            until = draft[later].week
            break
    used = tables.weeks[item, first].on_order  # which the stock has in it already
    needed = 0.0
    for week in range(first, until):
        facts = tables.weeks[item, week]
        used += facts.demand - facts.on_order
        needed = max(needed, used + facts.floor)
    return min(needed, tables.weeks[item, first].kept) - stock


@inlined
def _size_line(tables: Tables, item: int, at: int, stock: float) -> float:
    line = tables.draft[at]
    source = tables.sources[line.source]
    line.quantity = 0.0
    if line.is_on and tables.sellers[source.seller].is_open:
        line.enough = _enough(tables, item, at, stock)
        if line.enough > _DUST * source.grain or line.least > 0:
            wanted = max(in_steps(source, line.enough) - line.cut, line.least)
            line.quantity = min(max(wanted, source.smallest), source.largest)
    return line.quantity


@inlined
def _leftovers(item: np.record, stock: float) -> float:
    if item.is_salvaged:
        return item.worth * stock
    earned = 0.0
    for step in range(_LEFTOVER_STEPS):
        earned += min(stock, item.leftover_step) * min(item.worth * (1 - step / _LEFTOVER_STEPS), item.net_price)
        stock -= item.leftover_step
        if stock <= 0:
            break
    return earned


@inlined
def _run_weeks(tables: Tables, item: int) -> float:
    """Size the draft's lines, and give what the item's sales and stock then earn, but for a constant."""
    facts = tables.items[item]
    waste_price = facts.worth * facts.is_salvaged
    drafted = tables.state[0].drafted
    stock = facts.opening
    earned = 0.0
    at = 0
    for week in range(tables.weeks.shape[1]):
        now = tables.weeks[item, week]
        stock += now.on_order
        while at < drafted and tables.draft[at].week == week:
            stock += _size_line(tables, item, at, stock)
            at += 1
        available = min(stock, now.kept)
        sold = min(available, now.demand)
        earned += now.sale * sold + waste_price * (stock - available)
        stock = available - sold
        earned -= facts.holding_rate * stock + now.shortage_rate * max(now.floor - stock, 0.0)
    return earned + _leftovers(facts, stock)


@inlined
def _cost_with(tables: Tables, line: np.record) -> float:
    """Work out what a line's delivery would cost, with the line as it is drafted."""
    source = tables.sources[line.source]
    load = tables.loads[source.seller, line.week]
    more = line.quantity - line.booked
    lines = load.lines + (line.quantity > 0) - (line.booked > 0)
    weight = max(load.weight + more * source.weight, load.bulk + more * source.bulk)
    purchases = load.purchases + line.cost - line.booked_cost
    return delivery_cost(tables.sellers[source.seller], lines, purchases, weight, tables.state[0].pull)


@compiled
def gain_of_draft(tables: Tables, item: int) -> float:
    """Size the draft, and work out how much more it earns than the item's booked lines."""
    state = tables.state[0]
    facts = tables.items[item]
    state.drafted_earnings = _run_weeks(tables, item)
    gain = state.drafted_earnings - facts.earned
    all_spent = 0.0
    for position in range(facts.first_source, facts.end_source):
        source = tables.sources[position]
        spent = 0.0
        for at in range(state.drafted):
            line = tables.draft[at]
            if line.source == position and line.quantity != line.booked:
                line.cost = invoice(tables, source, line.quantity) if line.quantity else 0.0
                spent += line.cost - line.booked_cost
                gain -= source.fixed_cost * (int(line.quantity > 0) - int(line.booked > 0))
                gain -= _cost_with(tables, line) - tables.loads[source.seller, line.week].cost
        if spent:
            seller = tables.sellers[source.seller]
            gain += given_back(tables, seller, seller.spend + spent, state.pull) - seller.given_back - spent
            all_spent += spent
    if state.budget < math.inf:
        gain -= overspending(state, state.spend + all_spent) - overspending(state, state.spend)
    return gain


@compiled
def book_draft(tables: Tables, item: int) -> None:
    """Make a draft that has been priced the item's lines."""
    state = tables.state[0]
    count = 0
    for at in range(state.drafted):
        line = tables.draft[at]
        if line.quantity != line.booked:
            _book_line(tables, line)
        if line.quantity > 0:
            tables.lines[item, count] = line
            count += 1
    tables.items[item].count = count
    tables.items[item].earned = state.drafted_earnings


@inlined
def _book_line(tables: Tables, line: np.record) -> None:
    state = tables.state[0]
    source = tables.sources[line.source]
    seller = tables.sellers[source.seller]
    load = tables.loads[source.seller, line.week]
    more = line.quantity - line.booked
    spent = line.cost - line.booked_cost
    load.cost = _cost_with(tables, line)
    load.lines += int(line.quantity > 0) - int(line.booked > 0)
    load.purchases += spent
    load.weight += more * source.weight
    load.bulk += more * source.bulk
    seller.spend += spent
    seller.given_back = given_back(tables, seller, seller.spend, state.pull)
    state.spend += spent
    line.booked = line.quantity
    line.booked_cost = line.cost


@compiled
def book_for_now(tables: Tables, item: int) -> None:
    """Book a draft that has been priced, and note the lines that it replaces."""
    state = tables.state[0]
    note = tables.notes[state.noted]
    note.item = item
    note.count = tables.items[item].count
    for at in range(note.count):
        tables.noted_lines[state.noted, at] = tables.lines[item, at]
    state.noted += 1
    book_draft(tables, item)


@compiled
def take_back(tables: Tables) -> None:
    """Put back all the lines that have been noted."""
    state = tables.state[0]
    while state.noted:
        state.noted -= 1
        note = tables.notes[state.noted]
        start_draft(tables, note.item)
        for at in range(state.drafted):
            tables.draft[at].is_on = False
        for at in range(note.count):
            before = tables.noted_lines[state.noted, at]
            tables.draft[switch_on(tables, before.week, before.source, before.least)].cut = before.cut
        gain_of_draft(tables, note.item)
        book_draft(tables, note.item)

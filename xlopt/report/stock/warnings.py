"""What the Summary warns of in a plan with stock."""

import math
from collections.abc import Iterator

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.problem.supply.stock_facts import DAYS_A_WEEK, stock_facts
from xlopt.report.stock.outlook import write_offs
from xlopt.report.stock.troubles import TROUBLES, Trouble, main_troubles, trouble_groups, trouble_sentence
from xlopt.report.words import counted, money, units_in_words
from xlopt.tables.text import listed

# So that the Summary can still be taken in. The Stock cover sheet has them all.
_MOST_SENTENCES = 12
_MOST_NAMED = 8


def stock_warnings(problem: Problem, statement: Statement, troubles: list[Trouble]) -> list[str]:
    """Warn of lead times that the plan is too short for, of write-offs, and of the largest troubles."""
    if not problem.settings.weeks:
        return []
    groups = trouble_groups(main_troubles(troubles))
    found = [*out_of_reach(problem), *_written_off(problem, statement)]
    told = sorted(groups[:_MOST_SENTENCES], key=lambda group: list(TROUBLES).index(group[0].kind))
    found += [trouble_sentence(problem, group, _MOST_NAMED) for group in told]
    if groups[_MOST_SENTENCES:] or any(group[_MOST_NAMED:] for group in groups):
        products = counted(len({trouble.product for group in groups for trouble in group}), "product")
        found.append(f"These are the largest cases. The Stock cover sheet lists them all, for {products}.")
    return [*found, *without_a_floor(problem, statement)]


def out_of_reach(problem: Problem) -> Iterator[str]:
    """Warn of products that no order can reach in time.

    The plan may raise a price or drop a product until no sale is lost, so lost sales alone would not show this.
    """
    weeks = problem.settings.weeks
    first_weeks = stock_facts(problem).first_week.tolist()
    late = {
        product.name: first_week
        for product, offers, first_week in zip(problem.products, problem.offers_of, first_weeks)
        if offers and product.carry != "Never" and not product.is_run_down and first_week > weeks
    }
    if late:
        which = "" if min(first_weeks) > weeks else f" for {listed(late, most=_MOST_NAMED)}"
        yield (
            f"No order{which} can arrive within the plan's {counted(weeks, 'week')}, "
            "so the plan orders none. It may raise prices to make your stock last, or drop what has run out. "
            "You may still need to order now. "
            f"Raise Weeks to plan well past week {max(late.values())}, when an order placed now would arrive."
        )


def without_a_floor(problem: Problem, statement: Statement) -> Iterator[str]:
    """Warn of products whose shelf life leaves no room for the spare stock that was asked for."""
    facts = stock_facts(problem)
    days_between_orders = DAYS_A_WEEK * problem.settings.order_every
    bare = [
        product.name
        for at, product in enumerate(problem.products)
        if at in statement.plan.prices and (facts.buffer[at] or facts.min_stock[at])
        if product.shelf_life is not None and product.shelf_life <= days_between_orders
    ]
    if bare:
        yield (
            f"No spare stock is planned for {listed(bare, most=_MOST_NAMED)}, whatever Buffer and Min stock say, "
            "since the shelf life is no longer than Order every. Any sales above the forecast would be lost."
        )


def _written_off(problem: Problem, statement: Statement) -> Iterator[str]:
    dropped = sorted(write_offs(problem, statement), key=lambda each: each.stock_change)
    if dropped:
        products = listed((f"{each.product.name} ({units_in_words(each.units)})" for each in dropped), most=_MOST_NAMED)
        loss = -math.fsum(each.stock_change for each in dropped)
        outcome = f"The profit bears a write-off of {money(loss)}" if loss else "It is counted at its Salvage value"
        yield f"Not carried, though in stock or on order: {products}. {outcome}."

"""The terms that a workbook may once have held as the buyer's own columns, and what they do to the plan."""

from xlopt.problem.ledger import Statement
from xlopt.problem.price_rules import families
from xlopt.problem.problem import Problem
from xlopt.problem.rounding import reaches
from xlopt.report.words import counted, figure, money, percent
from xlopt.tables.text import listed

_MOST_NAMED = 4  # suppliers, so that a sentence stays short


def terms_in_force(problem: Problem, statement: Statement) -> list[str]:
    """List these terms, and warn of each supplier whose extra units may be there to reach one."""
    suppliers = problem.suppliers
    terms = {
        "Min order value": [f"{s.name} {money(s.min_order_value)}" for s in suppliers if s.min_order_value],
        "Free freight from": [
            f"{s.name} {money(s.free_freight_from)}" for s in suppliers if s.free_freight_from is not None
        ],
        "Truck volume": [f"{s.name} {figure(s.truck_volume, 0)}" for s in suppliers if s.truck_volume],
        "Convert at": [f"{s.name} {figure(s.convert_at, 0)}" for s in suppliers if s.convert_at],
        "Price family": list(families(problem)),
        "PriceGaps": [counted(len(problem.price_gaps), "row")] if problem.price_gaps else [],
        "Min margin": [] if problem.settings.min_margin is None else [percent(problem.settings.min_margin)],
    }
    if problem.settings.weeks:
        terms |= _stock_terms(problem)
    named = [f"{term} ({listed(amounts, most=_MOST_NAMED)})" for term, amounts in terms.items() if amounts]
    if not named:
        return []
    # With stock, extra units are sold in later weeks, and those that are not have a warning of their own.
    topped_up = [] if problem.settings.weeks else _topped_up(problem, statement)
    return [f"Terms in force: {'; '.join(named)}.", *topped_up]


def _stock_terms(problem: Problem) -> dict[str, list[str]]:
    settings = problem.settings
    products = problem.products
    with_error = sum(bool(p.forecast_error) and p.buffer is None and settings.buffer is None for p in products)
    buffers = [percent(settings.buffer)] if settings.buffer else []
    buffers += [f"set for {some}" for some in _products(sum(product.buffer is not None for product in products))]
    return {
        "Lead time": [f"{s.name} {figure(s.lead_time, 0)} days" for s in problem.suppliers if s.lead_time],
        "Order every": [counted(int(settings.order_every), "week")],
        "Stock": _products(sum(bool(product.stock) for product in products)),
        "OnOrder": _products(len({order.product for order in problem.on_order})),
        "Seasons": [counted(len({s.week for s in problem.seasons}), "week")] if problem.seasons else [],
        "Min stock": _products(sum(bool(product.min_stock) for product in products)),
        "Buffer": buffers,
        "Service level": [f"{percent(settings.service_level)}, for {some}" for some in _products(with_error)],
        "Shelf life": _products(sum(product.shelf_life is not None for product in products)),
        "Holding cost": [f"{percent(settings.holding_cost)} a year"],
        "Shortage cost": [f"{percent(settings.shortage_cost)} a week"],
        "Leftover value": [percent(settings.leftover_value)],
    }


def _products(count: int) -> list[str]:
    return [counted(count, "product")] if count else []


def _topped_up(problem: Problem, statement: Statement) -> list[str]:
    found = []
    need = statement.supply.requirement.need
    for delivery in statement.supply.deliveries:
        supplier = problem.suppliers[delivery.supplier]
        unsold = 0.0
        for line in delivery.lines:
            product = problem.offers[line.offer].product
            extra = min(line.quantity, max(0.0, statement.ordered[product] - need[product]))
            unsold += extra * line.cost / line.quantity
        goals = {"its Min order value": supplier.min_order_value, "free freight": supplier.free_freight_from or 0.0}
        reached = [
            goal
            for goal, spend in goals.items()
            if reaches(delivery.purchases, spend) and not reaches(delivery.purchases - unsold, spend) and spend
        ]
        if reached:
            found.append(
                f"The order from {supplier.name} reaches {' and '.join(reached)} only with goods "
                f"for {money(unsold)} that the plan does not sell."
            )
    return found

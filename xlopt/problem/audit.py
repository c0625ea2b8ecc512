"""Whether a plan keeps to the model and to every rule."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from xlopt.problem.category import Category
from xlopt.problem.customers.surplus import best_options
from xlopt.problem.ledger import Statement
from xlopt.problem.plan import NOTHING, Plan
from xlopt.problem.supply.single_order import Supply, reaches


def breaches(category: Category, statement: Statement) -> list[str]:
    """Everything that is wrong with the plan, in words. A plan is valid when there is nothing."""
    plan = statement.plan
    if set(plan.prices) != set(statement.demand):
        return ["the priced products are not the ones that segments buy"]
    choices = _choices(category, plan) if category.spreads is None else ()
    return [*choices, *_shelf(category, plan.prices), *supply_breaches(category, statement.supply)]


def supply_breaches(category: Category, supply: Supply) -> list[str]:
    """What is wrong with the orders, whoever the customers are."""
    return [*_cover(category, supply), *_orders(category, supply.orders), *_limits(category, supply)]


def _is_multiple(amount: float, step: float, start: float = 0.0) -> bool:
    rest = math.remainder(amount - start, step)
    return abs(rest) <= 1e-7 * min(step, amount) + 1e-12 * amount + 1e-15 * start


def _choices(category: Category, plan: Plan) -> Iterator[str]:
    allowed = best_options(category, plan.prices, category.settings.safety_margin)
    column = {product: at for at, product in enumerate([*plan.prices, NOTHING])}
    for name, options, choice in zip(category.segments, allowed, plan.choices):
        if not options[column[choice]]:
            yield f"{name} would not make the choice that the plan gives it"


def _shelf(category: Category, prices: Mapping[int, float]) -> Iterator[str]:
    grid = category.price_grid
    most = category.settings.max_products
    for position, product in enumerate(category.products):
        if position not in prices:
            if product.carry == "Must":
                yield f"{product.name} must be carried"
            continue
        price = prices[position]
        unwanted = np.isnan(category.reservation_prices[:, position]).all()
        if product.carry == "Never" or not category.offers_of[position] or unwanted:
            yield f"{product.name} cannot be carried"
        lowest, highest = category.price_range(product)
        if not (reaches(price, product.min_price) and reaches(product.max_price, price)):
            yield f"the price of {product.name} is out of bounds"
        elif not (reaches(price, lowest) and reaches(highest, price)):
            yield f"the price of {product.name} moves by more than Max price change"
        exempt = category.spreads is not None and product.min_price == product.max_price
        if grid and not exempt and not _is_multiple(price, *grid):
            off = "off the price step or ending" if category.settings.price_grid else "not in whole cents"
            yield f"the price of {product.name} is {off}"
    if most is not None and len(prices) > most:
        yield "Max products is exceeded"


def _cover(category: Category, supply: Supply) -> Iterator[str]:
    for position in sorted(supply.need.keys() | supply.ordered.keys()):
        name = category.products[position].name
        ordered = supply.ordered.get(position, 0.0)
        if position not in supply.need:
            if ordered:
                yield f"{name} is ordered but not carried"
        elif not reaches(ordered, supply.need[position]):
            yield f"the demand for {name} is not met"
        elif not reaches(supply.need[position], ordered) and position not in category.overbuyable:
            yield f"{name} is overbought"


def _orders(category: Category, orders: Mapping[int, float]) -> Iterator[str]:
    for position, quantity in orders.items():
        offer = category.offers[position]
        order = f"the order for {category.products[offer.product].name}"
        if quantity <= 0 or not (reaches(quantity, offer.min_order) and reaches(offer.max_order, quantity)):
            yield f"{order} is out of bounds"
        if offer.case_pack and not _is_multiple(quantity, offer.case_pack):
            yield f"{order} is not in whole cases"
        if category.whole_units and quantity != round(quantity):
            yield f"{order} is not in whole units"


def _limits(category: Category, supply: Supply) -> Iterator[str]:
    settings = category.settings
    for name, limit, used in (
        ("Max suppliers", settings.max_suppliers, len(supply.accounts)),
        ("Budget", settings.budget, math.fsum(account.purchases for account in supply.accounts)),
    ):
        if limit is not None and not reaches(limit, used):
            yield f"{name} is exceeded"

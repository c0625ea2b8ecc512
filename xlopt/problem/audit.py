"""Whether a plan keeps to the model and to every rule."""

from collections.abc import Iterator, Mapping

from xlopt.problem.halves import customers_of, supplying_of
from xlopt.problem.ledger import Statement
from xlopt.problem.price_rules import broken_links, gap_in_words
from xlopt.problem.problem import Problem
from xlopt.problem.rounding import is_multiple, reaches

_PAST = {
    "Min price": "is out of bounds",
    "Max price": "is out of bounds",
    "Max price change": "moves by more than Max price change",
    "Min margin": "is below its Min margin",
}


def breaches(problem: Problem, statement: Statement) -> list[str]:
    """List everything that is wrong with the plan, in words. A plan is valid when there is nothing."""
    plan = statement.plan
    if set(plan.prices) != set(statement.demand):
        return ["the priced products are not the ones that segments buy"]
    return [
        *customers_of(problem).breaches(plan),
        *_shelf_breaches(problem, plan.prices),
        *supplying_of(problem).breaches(statement.supply),
    ]


def _shelf_breaches(problem: Problem, prices: Mapping[int, float]) -> Iterator[str]:
    for position, product in enumerate(problem.products):
        if position in prices:
            yield from _product_breaches(problem, position, prices[position])
        elif product.carry == "Must":
            yield f"{product.name} must be carried"
    yield from broken_links(problem, prices)
    max_products = problem.settings.max_products
    if max_products is not None and len(prices) > max_products:
        yield "Max products is exceeded"


def _product_breaches(problem: Problem, position: int, price: float) -> Iterator[str]:
    product = problem.products[position]
    if product.carry == "Never" or not problem.offers_of[position] or not problem.is_wanted[position]:
        yield f"{product.name} cannot be carried"
    for limit in problem.price_limits(product):
        if not (reaches(price, limit.lowest) and reaches(limit.highest, price)):
            yield gap_in_words(problem, limit.gap) if limit.gap else f"the price of {product.name} {_PAST[limit.rule]}"
    grid = problem.price_grid
    if grid and not is_multiple(price, *grid) and not customers_of(problem).is_free_of_the_grid(product):
        off = "off the price step or ending" if problem.settings.price_grid else "not in whole cents"
        yield f"the price of {product.name} is {off}"

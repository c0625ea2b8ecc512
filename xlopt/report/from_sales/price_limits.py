"""The prices that a plan from sales holds at a limit."""

from xlopt.problem.problem import Problem
from xlopt.tables.text import listed


def prices_at_a_limit(problem: Problem, prices: dict[int, float]) -> list[str]:
    """Name the products whose price is at an end of its range."""
    step = (problem.price_grid or (0.01, 0.0))[0] * (1 - 1e-6)
    at_limit: dict[tuple[str, str], list[str]] = {("upper", "higher"): [], ("lower", "lower"): []}
    for at, price in prices.items():
        product = problem.products[at]
        lowest, highest = problem.price_range(product)
        if highest - lowest >= step and min(highest - price, price - lowest) < step:
            is_upper = highest - price < price - lowest
            # A cut that the verdict warns against is not worth a test.
            if is_upper or price != product.current_price:
                at_limit[("upper", "higher") if is_upper else ("lower", "lower")].append(product.name)
    return [
        f"At the {end} limit of its price: {listed(names)}. A {way} price may earn more, but the history cannot say. "
        "It is worth a test, in a few stores or for a few weeks."
        for (end, way), names in at_limit.items()
        if names
    ]

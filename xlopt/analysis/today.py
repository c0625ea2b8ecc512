"""Today's assortment and prices, under the same model and bought at best."""

from dataclasses import dataclass

from xlopt.analysis.comparisons import Variation
from xlopt.analysis.shelf import solve_shelf
from xlopt.analysis.solving import Allowance
from xlopt.problem.audit import breaches
from xlopt.problem.category import Category


@dataclass(frozen=True)
class Today:
    prices: dict[int, float]
    outcome: Variation
    broken_rules: list[str]  # rules that bind the plan, and that today's shelf does not keep


def current_prices(category: Category) -> dict[int, float]:
    return {
        at: product.current_price
        for at, product in enumerate(category.products)
        if product.current_price is not None and category.offers_of[at]
    }


def evaluate_today(category: Category, allowance: Allowance) -> Today:
    prices = current_prices(category)
    solution = solve_shelf(category, prices, allowance)
    if solution.status == "infeasible":
        solution = solve_shelf(category.with_settings(budget=None, max_suppliers=None), prices, allowance)
    broken = breaches(category.with_settings(safety_margin=0.0), solution.statement) if solution.statement else []
    return Today(prices, Variation.of("today", category, solution), broken)

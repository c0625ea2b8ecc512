"""A plan's expected profit, on draws that xlopt itself never uses."""

from statistics import mean

from xlopt.analysis.stress import Simulator
from xlopt.problem.category import Category
from xlopt.problem.ledger import Statement

_SEED = 99


def expected_profit(category: Category, statement: Statement, cut: float = 0.0) -> float:
    """With every price lower by the share `cut`."""
    simulator = Simulator(category, statement)
    prices = {product: price * (1 - cut) for product, price in statement.plan.prices.items()}
    return mean(float(simulator.profits(simulator.draw(_SEED, batch), prices).mean()) for batch in range(20))

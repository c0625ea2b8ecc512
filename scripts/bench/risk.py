"""A plan's expected profit, on draws that xlopt itself never uses."""

from statistics import mean

from xlopt.analysis.stress import Simulator
from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem

_SEED = 99


def expected_profit(problem: Problem, statement: Statement, cut: float = 0.0) -> float:
    """With every price lower by the share `cut`."""
    simulator = Simulator(problem, statement)
    prices = {product: price * (1 - cut) for product, price in statement.plan.prices.items()}
    return mean(float(simulator.profits(simulator.draw(_SEED, batch), prices).mean()) for batch in range(20))

"""What a plan with stock earns when demand is other than planned, and every delivery still comes as planned."""

import math

import numpy as np

from xlopt.analysis.supply.selling import Takings
from xlopt.optimize.stock.shelf_value import units_arriving
from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.problem.supply.stock import run_stock
from xlopt.problem.supply.stock_facts import stock_facts


class HeldSchedule:
    """It runs each case's demand through the plan's schedule. Shortage is left out, since it is not cash."""

    def __init__(self, problem: Problem, statement: Statement) -> None:
        facts = stock_facts(problem)
        shelf = list(statement.plan.prices)
        ordered = units_arriving(problem, statement.plan)
        self._settings = problem.settings
        self._facts = facts.of_products(shelf)
        self._ordered = ordered[shelf]
        written_off = math.fsum(np.delete(facts.write_off, shelf))
        self._in_every_case = written_off - math.fsum(account.net_cost for account in statement.accounts)
        self.promised = statement.profit + statement.breakdown["shortage"]

    def sell(self, demands: np.ndarray, prices: np.ndarray) -> Takings:
        net_prices = self._settings.net(prices)
        stock = run_stock(self._facts, demands, net_prices, self._ordered)
        profits = (stock.earnings(net_prices) + stock.shortage).sum(axis=-1) + self._in_every_case
        asked = stock.demand.sum(axis=(1, 2))
        met = np.divide(stock.sold.sum(axis=(1, 2)), asked, out=np.ones(len(asked)), where=asked > 0)
        return Takings(profits, met)

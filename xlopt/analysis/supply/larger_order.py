"""What one larger order adds to a plan. A schedule has thousands of lines, so only what changes is priced again."""

import numpy as np

from xlopt.problem.ledger import Statement
from xlopt.problem.plan import Arrival
from xlopt.problem.problem import Problem
from xlopt.problem.supply.accounts import Account, accounts_of
from xlopt.problem.supply.delivery import Delivery, deliveries_of
from xlopt.problem.supply.stock import run_stock
from xlopt.problem.supply.stock_facts import stock_facts


def account_with_more(problem: Problem, account: Account, delivery: Delivery, offer: int, units: float) -> Account:
    """Draw a supplier's account up again, with so many more units on one line of one delivery."""
    orders = {line.offer: line.quantity + units * (line.offer == offer) for line in delivery.lines}
    others = [other for other in account.deliveries if other is not delivery]
    (larger,) = accounts_of(problem, [*deliveries_of(problem, orders), *others])
    return larger


def earned_by_more(problem: Problem, statement: Statement, arrival: Arrival, units: float) -> float:
    """Give what so many more units in one week earn, before they are paid for."""
    product = problem.offers[arrival.offer].product
    schedule = statement.plan.schedule
    weeks = range(1, problem.settings.weeks + 1)
    planned = [sum(schedule.get(Arrival(week, at), 0.0) for at in problem.offers_of[product]) for week in weeks]
    ordered = np.array([[planned], [planned]])
    ordered[1, 0, arrival.week - 1] += units
    asked = statement.supply.requirement
    net_price = np.array([asked.net_prices[product]])
    run = run_stock(stock_facts(problem).of_products([product]), np.array([asked.demand[product]]), net_price, ordered)
    before, after = run.earnings(net_price)[:, 0].tolist()
    return after - before

"""The one place that says which customers and which supply a problem has, and hands the first's demand on."""

from xlopt.problem.customers.interface import Customers, Response
from xlopt.problem.customers.spread import SpreadSegments
from xlopt.problem.customers.whole_segments import WholeSegments
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.requirement import Requirement
from xlopt.problem.supply.interface import Supplying
from xlopt.problem.supply.schedule import Schedule
from xlopt.problem.supply.single_order import SingleOrder


def customers_of(problem: Problem) -> Customers:
    """Choose the customer model."""
    return WholeSegments(problem) if problem.spreads is None else SpreadSegments(problem)


def supplying_of(problem: Problem) -> Supplying:
    """Choose the way in which demand is supplied."""
    return Schedule(problem) if problem.settings.weeks else SingleOrder(problem)


def requirement_of(problem: Problem, plan: Plan, response: Response | None = None) -> Requirement:
    """Work out what a plan's shelf asks of supply. `response` saves asking the customers again."""
    customers = customers_of(problem)
    demand = (response or customers.respond(plan)).demand
    return Requirement(
        demand=demand,
        need={product: customers.need(units) for product, units in demand.items()},
        net_prices={product: problem.settings.net(plan.prices[product]) for product in demand},
        is_expectation=customers.demand_is_expectation,
    )

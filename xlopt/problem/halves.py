"""The one place that says which customers and which supply a category has, and hands the first's demand on."""

from xlopt.problem.category import Category
from xlopt.problem.customers.interface import Customers, Response
from xlopt.problem.customers.spread import SpreadSegments
from xlopt.problem.customers.whole_segments import WholeSegments
from xlopt.problem.plan import Plan
from xlopt.problem.requirement import Requirement
from xlopt.problem.supply.interface import Supplying
from xlopt.problem.supply.schedule import Schedule
from xlopt.problem.supply.single_order import SingleOrder


def customers_of(category: Category) -> Customers:
    """Choose the customer model."""
    return WholeSegments(category) if category.spreads is None else SpreadSegments(category)


def supplying_of(category: Category) -> Supplying:
    """Choose the way in which demand is supplied."""
    return Schedule(category) if category.settings.weeks else SingleOrder(category)


def requirement_of(category: Category, plan: Plan, response: Response | None = None) -> Requirement:
    """Work out what a plan's shelf asks of supply. `response` saves asking the customers again."""
    customers = customers_of(category)
    demand = (response or customers.respond(plan)).demand
    return Requirement(
        demand=demand,
        need={product: customers.need(units) for product, units in demand.items()},
        net_prices={product: category.settings.net(plan.prices[product]) for product in demand},
        is_expectation=customers.demand_is_expectation,
    )

"""Today's assortment and prices, under the same model and bought at best."""

from contextlib import closing
from dataclasses import dataclass, replace

from xlopt.analysis.comparisons import Variation
from xlopt.analysis.shelf import solve_shelf
from xlopt.analysis.solving import Allowance
from xlopt.optimize.solvers.choose import open_highs
from xlopt.optimize.stock.buyer import ScheduleBuyer
from xlopt.problem.audit import breaches
from xlopt.problem.customers.choice_sets import is_a_shop
from xlopt.problem.halves import supplying_of
from xlopt.problem.ledger import price_plan
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem

_EFFORT = 0.04  # one round for each supplier


@dataclass(frozen=True)
class Today:
    """This is what today's prices earn, and which rules they break."""

    prices: dict[int, float]
    outcome: Variation
    broken_rules: list[str]  # rules that bind the plan, and that today's shelf does not keep


def current_prices(problem: Problem) -> dict[int, float]:
    """Give today's price for each product that has one and an offer, unless it is run down and has run out."""
    return {
        at: product.current_price
        for at, product in enumerate(problem.products)
        if product.current_price is not None and problem.offers_of[at]
        if not (product.is_run_down and product.carry == "Never")
    }


def with_schedule_of(today: Today, plan: Plan) -> Today:
    """Give today's shelf the plan's deliveries, if that earns more than the schedule which was found for it."""
    found = today.outcome.statement
    if found is None or not plan.schedule:
        return today
    problem = today.outcome.problem
    kept = {at: units for at, units in plan.schedule.items() if problem.offers[at.offer].product in found.plan.prices}
    borrowed = price_plan(problem, found.plan.with_schedule(kept))
    if borrowed.profit <= found.profit or supplying_of(problem).breaches(borrowed.supply):
        return today
    return replace(today, outcome=replace(today.outcome, statement=borrowed))


def rescheduled_from(today: Today, plan: Plan, allowance: Allowance) -> Today:
    """Schedule today's shelf of a shop again, from the plan's deliveries, so that the two are bought equally well."""
    found = today.outcome.statement
    problem = today.outcome.problem
    if found is None or not plan.schedule or not is_a_shop(problem) or found.plan.prices == plan.prices:
        return today
    start = found.plan.with_schedule(plan.schedule)
    with closing(open_highs(allowance.cores)) as solver:
        bought = ScheduleBuyer(problem).without_proof(start, solver, allowance.clock, _EFFORT)
    return with_schedule_of(today, bought.plan or plan)


def evaluate_today(problem: Problem, allowance: Allowance) -> Today:
    """Price today's shelf, bought at best. Limits on buying that it cannot keep are set aside."""
    prices = current_prices(problem)
    wanted = {at: price for at, price in prices.items() if problem.is_wanted[at]}
    outcome = solve_shelf("today", problem, wanted, allowance)
    if outcome.status == "infeasible":
        unlimited = solve_shelf("today", problem.with_settings(budget=None, max_suppliers=None), wanted, allowance)
        outcome = replace(unlimited, problem=problem)
    broken = breaches(problem.with_settings(safety_margin=0.0), outcome.statement) if outcome.statement else []
    return Today(prices, outcome, broken)

"""The best orders for a known demand, by the buying half of the MILP."""

import math
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.optimize.arrays.demand import Demand
from xlopt.optimize.arrays.presolve import lanes_for
from xlopt.optimize.buying.greedy import buy_greedily
from xlopt.optimize.milp.formulation import Form, Formulation, formulate_buying
from xlopt.optimize.solvers.base import Request, Solver
from xlopt.optimize.solvers.choose import open_highs
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.plan import NOTHING
from xlopt.problem.problem import Problem
from xlopt.problem.requirement import Requirement
from xlopt.problem.stakes import LOSS_ALLOWED, salvage_gains
from xlopt.problem.supply.interface import Supply
from xlopt.problem.supply.single_order import SingleOrder

ROUGH = Request(gap=1e-3, nodes=300)  # good orders, at a cost that does not hold up a search


class Shoppers(NamedTuple):
    """Groups of customers. One that has several options takes whichever suits the retailer."""

    sizes: np.ndarray
    options: np.ndarray  # a row for each group, with a column for each product and a last one for taking none
    prices: np.ndarray  # without VAT

    @classmethod
    def wanting(cls, problem: Problem, demand: Mapping[int, float], prices: Mapping[int, float]) -> "Shoppers":
        count = len(problem.products)
        options = np.array(list(demand), dtype=int)[:, None] == np.arange(count + 1)
        return cls(np.array(list(demand.values())), options, net_prices(problem, prices))


def net_prices(problem: Problem, prices: Mapping[int, float]) -> np.ndarray:
    """Give every product's price without VAT, which is 0 for one that is not carried."""
    return problem.settings.net(np.array([prices.get(at, 0.0) for at in range(len(problem.products))]))


class Served(NamedTuple):
    """This is the best supply found for some shoppers.

    Without a supply, no valid orders were found. `bound` holds for the profit of all valid ones.
    """

    supply: Supply | None = None
    choices: tuple[int, ...] = ()
    profit: float = -math.inf
    bound: float = math.inf
    finished: bool = False


def cannot_be_bought(problem: Problem, demand: Mapping[int, float]) -> bool:
    """Say whether it is proven that the rules allow no orders for this demand. Any valid orders settle it."""
    by_rule_of_thumb = _supply(problem, dict(demand), buy_greedily(problem, demand, range(len(problem.offers))) or {})
    if not SingleOrder(problem).breaches(by_rule_of_thumb):
        return False
    clock = Clock(math.inf)
    with closing(open_highs(None)) as solver:
        served = serve(problem, Shoppers.wanting(problem, demand, {}), solver, clock, ROUGH)
    clock.raise_if_stopped()
    return served.supply is None and served.finished


def serve(problem: Problem, shoppers: Shoppers, solver: Solver, clock: Clock, request: Request) -> Served:
    """Find the most profitable way to supply the shoppers. The request's cutoff is in money.

    It is relax-and-fix: fractional quantities are far quicker, so they pick the lanes and trucks, and are then made
    whole. The full search follows only if that leaves something to gain.
    """
    buying = ~shoppers.options[:, -1]
    choices = np.where(buying, shoppers.options.argmax(axis=1), NOTHING)
    need = _need(shoppers, choices)
    greedy = _supply(problem, need, buy_greedily(problem, need, range(len(problem.offers))) or {})
    best = _audited(problem, shoppers, choices, greedy)
    demand = _demand(problem, shoppers, greedy, best.profit)
    simpler, lanes = lanes_for(problem, demand)
    forms = Form(full_trucks=True), Form(full_trucks=True, whole_units=True)
    relaxed, strict = (formulate_buying(simpler, demand, lanes, buying, shoppers.prices, form) for form in forms)
    matrix = strict.model.matrix()
    unit = demand.profit_unit
    bound = math.inf

    def completed(source: Formulation, values: np.ndarray, fixed: np.ndarray) -> Served:
        """With these columns held, and the rest solved for again."""
        rest = Request(request.gap, nodes=ROUGH.nodes, exact=not lanes.step.all())
        solved = solver.solve(matrix.holding(fixed, values), rest, clock).values
        source, values = (source, values) if solved is None else (strict, solved)
        choices = source.chosen(values)
        orders = source.ordered(values)
        return _audited(problem, shoppers, choices, _supply(problem, _need(shoppers, choices), orders))

    for source, exact in () if clock.over else ((relaxed, False), (strict, False), (strict, True)):
        model = matrix if source is strict else source.model.matrix()
        outcome = solver.solve(
            model, replace(request, cutoff=max(request.cutoff, best.profit) / unit, exact=exact), clock
        )
        bound = min(bound, outcome.bound * unit)
        settled = outcome.values is None
        for fixed in (np.flatnonzero(model.integer), strict.orders.used):  # the same trucks, or else the same lanes
            if outcome.values is not None and not settled:
                best = max(best, completed(source, outcome.values, fixed), key=lambda served: served.profit)
                settled = (
                    best.profit >= min(bound - 2 * request.gap * abs(bound), outcome.objective * unit) - demand.noise
                )
        best = best._replace(bound=bound, finished=settled and outcome.finished)
        if settled or clock.over or (request.nodes and best.supply):
            break
    return best


def _need(shoppers: Shoppers, choices: np.ndarray) -> dict[int, float]:
    return {at: math.fsum(shoppers.sizes[choices == at]) for at in np.unique(choices[choices != NOTHING]).tolist()}


def _supply(problem: Problem, need: dict[int, float], orders: dict[int, float]) -> Supply:
    return SingleOrder(problem).with_orders(Requirement.of_units(need), orders)


def _audited(problem: Problem, shoppers: Shoppers, choices: np.ndarray, supply: Supply) -> Served:
    if SingleOrder(problem).breaches(supply):
        return Served()
    revenue = math.fsum(shoppers.prices[product] * units for product, units in supply.sold.items())
    return Served(supply, tuple(choices.tolist()), revenue - supply.net_cost)


def _demand(problem: Problem, shoppers: Shoppers, greedy: Supply, known_profit: float) -> Demand:
    allowed = shoppers.options[:, :-1]
    income = float(shoppers.sizes @ (allowed * shoppers.prices).max(axis=1, initial=0.0))
    income += sum(salvage_gains(problem, np.asarray(allowed.any(axis=0))).values())
    stake = income + math.fsum(account.purchases + account.offer_fixed for account in greedy.accounts)
    ruinous = (
        2 * (income - known_profit)
        if greedy.orders and known_profit > -math.inf
        else LOSS_ALLOWED * (stake + abs(greedy.net_cost))
    )
    return Demand(
        shoppers.sizes, allowed, np.zeros(allowed.shape[1], dtype=bool), stake, max(ruinous, stake) or math.inf
    )

"""Spread = auto: the spread whose plans earn the most from respondents who had no part in making them."""

from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from xlopt.analysis.solving import Allowance
from xlopt.analysis.supply.kinds import supply_kind
from xlopt.optimize.arrays.choice import choose, demand_by_product
from xlopt.optimize.arrays.market import outside_surplus
from xlopt.optimize.search import search_within
from xlopt.optimize.solution import Options
from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem

FOLDS = 5
_SEED = 0
# As shares of how far respondents differ on a product. On real bids the best lies from 0.1 to 0.3, so those come first.
_TRIED = (0.2, 0.1, 0.35, 0.05, 0.6, 0.02)
_TIE = 1e-9  # this share of the margin is added to a surplus, so that ties go the retailer's way


@dataclass(frozen=True)
class Validation:
    """`curve` is the validated profit at each spread that was tried, in rising order of spread."""

    curve: dict[float, float]
    cut_short: bool

    @property
    def spread(self) -> float:
        return max(self.curve, key=lambda spread: self.curve[spread])

    @property
    def profit(self) -> float:
        return self.curve[self.spread]


def is_to_be_chosen(problem: Problem) -> bool:
    """Say whether Spread is auto, and has not been given a value yet."""
    return problem.settings.spread == "auto" and problem.spreads is None


def with_one_spread(problem: Problem, spread: float) -> Problem:
    """Give every segment this spread."""
    return replace(problem, spreads=np.full(len(problem.segments), spread)).with_settings(spread=spread)


def spreads_to_try(problem: Problem) -> list[float]:
    """List spreads that suit how far these respondents differ, the likeliest first."""
    prices = np.ma.masked_invalid(problem.reservation_prices)
    differences = prices.std(axis=0).compressed()
    usual = float(np.median(differences)) if len(differences) else 0.0
    usual = usual or 0.1 * float(np.abs(prices.compressed()).max(initial=0.0)) or 1.0  # if all answered alike
    return [float(f"{share * usual:.2g}") for share in _TRIED]


def validate(problem: Problem, allowance: Allowance) -> Validation | None:
    """Cross-validate the spreads, or give None if no fold has a plan.

    At least one spread is tried, however short the time.
    """
    order = np.random.default_rng(_SEED).permutation(len(problem.segments))
    folds = [np.isin(np.arange(len(order)), fold) for fold in np.array_split(order, FOLDS)]
    spreads = spreads_to_try(problem)
    curve = dict[float, float]()
    cut_short = False
    for done, spread in enumerate(spreads):
        if curve and allowance.over:
            cut_short = True
            break
        mine = allowance.share(1 / (len(spreads) - done))
        earned = []
        for at, left_out in enumerate(folds):
            planned_on = with_one_spread(_scaled_up(problem, ~left_out), spread)
            clock = mine.clock.share(1 / (FOLDS - at))
            solution = search_within(planned_on, clock, Options(allowance.cores, effort=0.0))
            cut_short |= solution.status in ("time_limit", "interrupted")
            if solution.statement and problem.sizes[left_out].any():
                earned.append(_earned_from(_scaled_up(problem, left_out), planned_on, solution.statement))
        if earned:
            curve[spread] = fmean(earned)
    return Validation(dict(sorted(curve.items())), cut_short) if curve else None


def _scaled_up(problem: Problem, among: np.ndarray) -> Problem:
    sizes = problem.sizes[among] * problem.sizes.sum() / (problem.sizes[among].sum() or 1.0)
    segments = tuple(name for name, kept in zip(problem.segments, among) if kept)
    return replace(problem, segments=segments, sizes=sizes, reservation_prices=problem.reservation_prices[among])


def _earned_from(others: Problem, planned_on: Problem, statement: Statement) -> float:
    """Work out what the shelf earns from these others, who each choose as one."""
    shelf = list(statement.plan.prices)
    rivals = others.rival_prices
    prices = np.array([*statement.plan.prices.values()])
    worth = np.nan_to_num(others.reservation_prices, nan=-np.inf)
    costs = [min(others.offers[at].unit_cost for at in others.offers_of[product]) for product in shelf]
    surplus = worth[:, shelf] - outside_surplus(worth[:, list(rivals)], list(rivals.values())) - prices
    choices = choose(surplus + _TIE * (others.settings.net(prices) - costs))
    demand = demand_by_product(choices[None], others.sizes, len(shelf))
    selling = supply_kind(planned_on).selling(planned_on.without_spread(), statement)
    return float(selling.sell(demand, prices).profits[0])

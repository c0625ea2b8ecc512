"""The families of rows put together, and a solution read back."""

from dataclasses import dataclass

import numpy as np

from xlopt.optimize.arrays.demand import Demand
from xlopt.optimize.arrays.lanes import Lanes
from xlopt.optimize.arrays.market import Market
from xlopt.optimize.milp.choice import Choices, add_choices, add_surplus
from xlopt.optimize.milp.deliveries import add_deliveries
from xlopt.optimize.milp.envy import add_envy, add_price_steps
from xlopt.optimize.milp.limits import add_buying_limits, add_product_limit
from xlopt.optimize.milp.orders import Orders, add_orders
from xlopt.optimize.milp.price_links import add_price_links
from xlopt.optimize.milp.prices import add_prices
from xlopt.optimize.milp.rebates import add_rebates
from xlopt.optimize.milp.shares import add_shares
from xlopt.optimize.solvers.model import Model
from xlopt.problem.plan import NOTHING
from xlopt.problem.problem import Problem

_SPARE_ROWS = 20  # for no-good cuts
_ENVY_ENTRIES = 1_000_000  # past this many pairs × segments, the rows for each two segments are too heavy


@dataclass(frozen=True)
class Form:
    """These are ways to write the same problem."""

    envy: bool = True  # rows for each two segments, instead of price variables
    shares: bool = True  # a tighter bound, for more rows
    # False relaxes these:
    full_trucks: bool = False
    whole_units: bool = False


@dataclass(frozen=True)
class Formulation:
    """This is a MILP, with the columns that a plan is read back from."""

    model: Model
    choices: Choices
    orders: Orders
    surplus: np.ndarray | None = None
    pair_surplus: np.ndarray | None = None

    def chosen(self, values: np.ndarray) -> np.ndarray:
        taken = values[self.choices.buys] > 0.5
        chosen = np.full(self.choices.groups, NOTHING)
        chosen[self.choices.segment[taken]] = self.choices.product[taken]
        return chosen

    def ordered(self, values: np.ndarray) -> dict[int, float]:
        """Read units by offer, freed of the solver's rounding."""
        return self.orders.placed(self.model, values)


def formulate(problem: Problem, market: Market, lanes: Lanes, buying: np.ndarray, form: Form) -> Formulation:
    """Write the plans that use only the allowed pairs and these lanes, and in which the `buying` segments buy."""
    model = Model(market.profit_unit)
    choices = add_choices(model, market, buying)
    surplus = add_surplus(model, market, choices)
    if form.envy:
        add_envy(model, market, choices, surplus)
    pair_surplus = add_prices(model, market, choices, surplus) if market.margin or not form.envy else None
    add_price_steps(model, market, choices, surplus)
    add_price_links(model, market, choices, surplus)
    orders = _add_buying(model, problem, market, lanes, choices, form)
    add_product_limit(model, problem.settings, choices)
    return Formulation(model, choices, orders, surplus, pair_surplus)


def envy_rows_fit(market: Market) -> bool:
    """Say whether the market is small enough for the form with rows for each two segments."""
    return int(market.allowed.sum()) * len(market.sizes) <= _ENVY_ENTRIES


def fits(problem: Problem, market: Market, lanes: Lanes, limit: int) -> bool:
    """Say whether the whole model, in its smallest form, has at most this many variables and rows."""
    pairs = int(market.allowed.sum())
    segments = len(market.sizes)
    if pairs + 2 * len(lanes) + segments > limit:
        return False
    if (
        not market.links
        and 5 * pairs + 4 * len(lanes) + 2 * segments * (segments + 2) + 3 * len(market.floor) < limit / 2
    ):
        return True  # so far below it that there is no need to build it
    forms = [Form(envy=envy, shares=False) for envy in (True, False) if not envy or segments < limit / 10]
    sizes = (formulate(problem, market, lanes, np.zeros(segments, dtype=bool), form).model.size for form in forms)
    return any(size <= limit - _SPARE_ROWS for size in sizes)


def formulate_buying(
    problem: Problem, demand: Demand, lanes: Lanes, buying: np.ndarray, prices: np.ndarray, form: Form
) -> Formulation:
    """Write the ways to supply a demand at prices that are already settled."""
    model = Model(demand.profit_unit)
    choices = add_choices(model, demand, buying)
    model.add_gain(choices.buys, demand.sizes[choices.segment] * prices[choices.product])
    return Formulation(model, choices, _add_buying(model, problem, demand, lanes, choices, form))


def _add_buying(model: Model, problem: Problem, demand: Demand, lanes: Lanes, choices: Choices, form: Form) -> Orders:
    orders = add_orders(model, problem, demand, lanes.serving(demand), choices, form.whole_units)
    if form.shares:
        add_shares(model, demand, choices, orders)
    add_deliveries(model, problem, orders, form.full_trucks, demand.ruinous_cost)
    add_rebates(model, problem, orders)
    add_buying_limits(model, problem.settings, orders)
    return orders

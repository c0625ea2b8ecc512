"""Every bound against enumeration, for every column of the schema. A new column fails here until it has a case."""

import itertools
import math
import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.support.enumeration import best_by_choices, is_quick
from tests.support.patterns import best_above, tree_applies
from tests.support.random_problems import core_problem
from xlopt.optimize.arrays.presolve import presolved
from xlopt.optimize.arrays.subproblem import Subproblem
from xlopt.optimize.bounds.cutting_planes import cutting_plane_bounds
from xlopt.optimize.bounds.lp_screen import solve_relaxation
from xlopt.optimize.bounds.probing import probe
from xlopt.optimize.milp.formulation import Form, formulate
from xlopt.optimize.solvers.base import Request
from xlopt.optimize.solvers.choose import open_highs
from xlopt.optimize.solvers.clock import Clock
from xlopt.problem.problem import PriceGap, Product, Rebate, Tier
from xlopt.workbook.schema import SETTING_COLUMNS, TABLES

SEEDS, TREE_SEEDS, USUAL_SEEDS = range(18), 10, 5


def each(group, **choices):
    def edit(problem, r):
        members = getattr(problem, group)
        drawn = [replace(member, **{name: r.choice(among) for name, among in choices.items()}) for member in members]
        return replace(problem, **{group: tuple(drawn)})

    return edit


def setting(**choices):
    return lambda problem, r: problem.with_settings(**{name: r.choice(among) for name, among in choices.items()})


def both(*edits):
    def edit(problem, r):
        for one in edits:
            problem = one(problem, r)
        return problem

    return edit


def rival(problem, r):
    prices = np.column_stack([problem.reservation_prices, [r.choice([5, 8, 10]) for _ in problem.segments]])
    return replace(problem, products=(*problem.products, Product("R", competitor_price=6)), reservation_prices=prices)


def gaps(**ratio):
    def edit(problem, r):
        pairs = list(itertools.permutations(range(len(problem.products)), 2))
        return replace(problem, price_gaps=tuple(PriceGap(*pair, **ratio) for pair in r.sample(pairs, len(pairs) // 2)))

    return edit


TIERS = each("offers", tiers=[(Tier(3, 2.5),), (Tier(2, 3), Tier(6, 2))])
TRUCKS = each("suppliers", truck_capacity=[2, 3], truck_rate=[1, 5], ltl_rate=[None, 2])
VOLUMES = both(TRUCKS, each("suppliers", truck_volume=[2, 4]), each("products", volume=[0.25, 1, 3]))
REBATES = each("suppliers", rebates=[(Rebate(12, 0.2),), (Rebate(8, 0.1), Rebate(25, 0.3))])
CREDIT = both(each("suppliers", payment_days=[73, 365]), setting(cost_of_capital=[0.25]))
NEAR_TODAY = both(each("products", current_price=[None, 7, 11.5]), setting(max_price_change=[0, 0.15]))
OVERBUY = setting(overbuy=[True])

# For each column, a random way to fill it in.
TERMS = {
    "Segments.Size": lambda problem, r: replace(problem, sizes=problem.sizes[::-1] + 1),
    "Offers.Unit cost": each("offers", unit_cost=[1, 9], tiers=[()]),
    "Offers.Fixed cost": each("offers", fixed_cost=[3, 12]),
    "Offers.Discount type": both(TIERS, each("offers", discount_type=["Incremental"])),
    "Offers.Min order": each("offers", min_order=[3, 8]),
    "Offers.Max order": each("offers", max_order=[2, 5]),
    "Offers.Case pack": each("offers", case_pack=[2, 5]),
    "Discounts.Min quantity": TIERS,
    "Discounts.Unit cost": TIERS,
    "Products.Weight": both(TRUCKS, each("products", weight=[0.5, 3])),
    "Products.Volume": VOLUMES,
    "Suppliers.Truck volume": both(VOLUMES, setting(part_filled_trucks=[False], overbuy=[False, True])),
    "Products.Min price": each("products", min_price=[9, 14]),
    "Products.Max price": each("products", max_price=[5, 9]),
    "Products.Carry": each("products", carry=["Must", "Must", "Never", None]),
    "Products.Salvage value": both(OVERBUY, each("offers", max_order=[9]), each("products", salvage_value=[2, 7])),
    "Products.Competitor price": rival,
    "Products.Current price": NEAR_TODAY,
    "Products.Price family": each("products", price_family=["F"]),
    "PriceGaps.Min ratio": gaps(min_ratio=1.25),
    "PriceGaps.Max ratio": gaps(max_ratio=0.8),
    "Min margin": setting(min_margin=[0.4, 0.6]),
    "Suppliers.Fixed cost": each("suppliers", fixed_cost=[4, 15]),
    "Suppliers.Truck capacity": TRUCKS,
    "Suppliers.Truck rate": TRUCKS,
    "Suppliers.LTL rate": each("suppliers", ltl_rate=[0.1, 3]),
    "Suppliers.Payment days": CREDIT,
    "Suppliers.Min order value": each("suppliers", min_order_value=[12, 28]),
    "Suppliers.Free freight from": both(TRUCKS, each("suppliers", free_freight_from=[10, 25])),
    "Rebates.Min spend": both(REBATES, OVERBUY),
    "Rebates.Rebate": REBATES,
    "Overbuy": both(TIERS, OVERBUY),
    "Part-filled trucks": both(TRUCKS, setting(part_filled_trucks=[False])),
    "Max products": setting(max_products=[0, 1]),
    "Max suppliers": setting(max_suppliers=[0, 1]),
    "Budget": setting(budget=[10, 25]),
    "Price step": setting(price_step=[0.7, 2]),
    "Price ending": setting(price_ending=[0.49, 0.99]),
    "Max price change": NEAR_TODAY,
    "VAT": both(setting(vat=[0.07, 0.2]), setting(price_step=[None, 0.25])),
    "Safety margin": setting(safety_margin=[0.3, 1.5]),
    "Cost of capital": CREDIT,
}
# These change no plan's profit, and make no plan valid or invalid.
NO_BEARING = {
    *("Offers.Supplier code", "Suppliers.Currency"),
    *("Compare", "Price uncertainty", "Search safety margins", "Negotiation"),
    *("Periods to plan", "Sizes cover", "Use safer plan", "Purchase orders", "Time limit", "Gap", "Solver"),
}
# The reader turns these into the units and money of the columns above.
AS_QUOTED = {"Offers.Case cost", "Discounts.Case cost", "Suppliers.Convert at"}
# These choose the other customer model. Its bounds meet enumeration, with every term, in methods/test_with_spread.py.
WITH_SPREAD = {"Segments.Spread", "Spread"}


def test_every_column_has_a_case():
    """The columns of stock have another search, whose bounds meet enumeration in tests/optimize/stock/."""
    ranges = [table for table in TABLES.values() if table.name not in ("Scenarios", "Settings") and not table.for_stock]
    columns = {f"{table.name}.{column.name}": column for table in ranges for column in table.columns} | SETTING_COLUMNS
    terms = {name for name, column in columns.items() if column.kind != "label" and not column.for_stock}
    assert terms == set(TERMS) | NO_BEARING | AS_QUOTED | WITH_SPREAD | {"Weeks to plan"}


@cache
def plain_optimum(seed):
    return max(best_by_choices(core_problem(seed)).values())


@pytest.mark.parametrize("column", TERMS)
def test_no_plan_beats_a_bound(column, request):
    moved = False
    for seed in SEEDS:
        if moved and seed >= USUAL_SEEDS and not request.config.option.thorough:
            break
        problem = TERMS[column](core_problem(seed), random.Random(seed))
        if is_quick(problem) and is_quick(core_problem(seed)):
            plans = best_by_choices(problem)
            moved |= max(plans.values(), default=None) != plain_optimum(seed)
            if plans:
                check_bounds(problem, plans)
            if plans and seed < TREE_SEEDS and tree_applies(problem):
                assert best_above(problem, max(plans.values()) - 0.01) == pytest.approx(max(plans.values()))
    assert moved, "this way to fill the column in never changes the optimum, so it tests nothing"


def check_bounds(given, plans):
    best, solver, clock = max(plans.values()), open_highs(1), Clock.lasting(60)
    problem, market, lanes = presolved(given)
    whole = Subproblem.whole(market, lanes)
    for form in (Form(), Form(envy=False, shares=False)):
        formulation = formulate(problem, market, lanes, whole.buying, form)
        assert solver.solve(formulation.model.matrix(), Request(), clock).bound * market.profit_unit >= best - 1e-6
    assert min(cutting_plane_bounds(formulation, market, solver, clock), default=math.inf) >= best - 1e-6
    if not len(lanes):
        return
    for costs in (probe(market, lanes), solve_relaxation(problem, market, lanes, solver, clock).costs):
        # Presolve may drop all but one of the best plans. One of them must be in every part that claims to hold it.
        part = costs.within(market, lanes, costs.bound - best + 1e-6)
        held = [
            all(
                not must if j is None else allowed[j]
                for j, allowed, must in zip(choices, part.market.allowed, part.buying)
            )
            for choices, profit in plans.items()
            if profit >= best - 1e-9
        ]
        narrow = formulate(problem, part.market, part.lanes, part.buying, Form()).model.matrix()
        assert costs.bound >= best - 1e-6 and any(held)
        assert solver.solve(narrow, Request(), clock).bound * market.profit_unit >= best - 1e-6

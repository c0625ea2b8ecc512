"""The ledger and its audit, on figures that can be checked by hand."""

from dataclasses import replace

import numpy as np
import pytest

from xlopt.problem.audit import breaches
from xlopt.problem.ledger import price_plan
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Offer, Problem, Product, Rebate, Supplier, Tier
from xlopt.problem.settings import Settings
from xlopt.problem.supply.delivery import order_cost
from xlopt.problem.supply.freight import ship

OFFER = Offer(0, 0, 10, 30, (Tier(100, 9), Tier(200, 8)))
SHOP = Problem(
    ("A", "B"),
    np.array([90.0, 50.0]),
    (Product("P", weight=2, salvage_value=3), Product("Q")),
    np.array([[15, 12], [11, np.nan]]),
    (OFFER, Offer(1, 0, 5)),
    (Supplier("V", 20, 150, 100, 1.0, 73, (Rebate(500, 0.02), Rebate(900, 0.05), Rebate(901, 0.1))),),
    Settings(overbuy=True, cost_of_capital=0.1),
)
PLAN = Plan({0: 15.0}, (0, -1), {0: 100.0})


@pytest.mark.parametrize(
    ("kind", "quantity", "cost"),
    [
        ("All units", 99, 990),
        ("All units", 100, 900),
        ("All units", 250, 2000),
        ("Incremental", 100, 1000),
        ("Incremental", 250, 2300),
    ],
)
def test_order_cost(kind, quantity, cost):
    assert order_cost(replace(OFFER, discount_type=kind), quantity) == cost


@pytest.mark.parametrize(
    ("terms", "weight", "part_filled", "expected"),
    [
        ((None, 0, None), 50, True, (0, 0, 0)),
        ((None, 0, 2), 50, True, (0, 50, 100)),
        ((100, 70, None), 101, False, (2, 0, 140)),
        ((100, 70, 1), 130, True, (1, 30, 100)),
        ((100, 70, 1), 180, True, (2, 0, 140)),
        ((100, 70, 1), 180, False, (1, 80, 150)),
        ((100, 70, 0.1), 300, True, (2, 100, 150)),
        ((0.3, 70, None), 0.1 + 0.2, True, (1, 0, 70)),
    ],
)
def test_freight(terms, weight, part_filled, expected):
    shipment = ship(Supplier("V", 0, *terms), weight, part_filled)
    assert (shipment.trucks, shipment.ltl_weight, shipment.cost) == expected


def test_every_line_of_the_breakdown():
    statement = price_plan(SHOP, PLAN)
    costs = {"purchases": 900, "offer_fixed": 30, "supplier_fixed": 20, "freight": 150}
    assert statement.breakdown == pytest.approx(
        {"revenue": 1350, **costs, "rebates": 45, "payment_credit": 18, "salvage": 30}
    )
    assert statement.profit == pytest.approx(343) and not breaches(SHOP, statement)


def with_product(at, **rule):
    return replace(SHOP, products=tuple(replace(p, **rule) if j == at else p for j, p in enumerate(SHOP.products)))


@pytest.mark.parametrize(
    ("problem", "plan", "breach"),
    [
        (SHOP, replace(PLAN, prices={0: 15.01}), "A would not make the choice"),
        (SHOP, replace(PLAN, prices={0: 10.0}), "B would not make the choice"),
        (SHOP, replace(PLAN, prices={0: 15.0, 1: 20.0}), "not the ones that segments buy"),
        (SHOP, replace(PLAN, orders={0: 89.0}), "is not met"),
        (SHOP, replace(PLAN, orders={0: 100.5}), "whole units"),
        (SHOP, replace(PLAN, orders={0: 100.0, 1: 1.0}), "ordered but not carried"),
        (SHOP.with_settings(overbuy=False), PLAN, "overbought"),
        (SHOP.with_settings(safety_margin=0.1), PLAN, "A would not make the choice"),
        (SHOP.with_settings(price_ending=0.99), PLAN, "step or ending"),
        (SHOP.with_settings(budget=899), PLAN, "Budget"),
        (SHOP.with_settings(max_products=0), PLAN, "Max products"),
        (SHOP.with_settings(max_suppliers=0), PLAN, "Max suppliers"),
        (with_product(0, max_price=14), PLAN, "out of bounds"),
        (with_product(0, carry="Never"), PLAN, "cannot be carried"),
        (with_product(1, carry="Must"), PLAN, "must be carried"),
        (with_product(1, competitor_price=11), PLAN, "A would not make the choice"),
        (replace(SHOP, offers=(replace(OFFER, case_pack=12),)), PLAN, "whole cases"),
        (replace(SHOP, offers=(replace(OFFER, min_order=101),)), PLAN, "out of bounds"),
    ],
)
def test_the_audit_finds_each_breach(problem, plan, breach):
    (found,) = breaches(problem, price_plan(problem, plan))
    assert breach in found

"""What a plan earns. Plain arithmetic that shares no code with the MILP; every figure shown comes from it."""

import math
from collections import defaultdict
from dataclasses import dataclass

from xlopt.problem.category import Category
from xlopt.problem.plan import NOTHING, Plan
from xlopt.problem.purchasing import Account, settle

COSTS = ("purchases", "offer_fixed", "supplier_fixed", "freight")


@dataclass(frozen=True)
class Statement:
    """`demand` and `ordered` are units by product. The lines of `breakdown` are all positive amounts."""

    plan: Plan
    demand: dict[int, float]
    ordered: dict[int, float]
    accounts: tuple[Account, ...]
    breakdown: dict[str, float]

    @property
    def profit(self) -> float:
        return math.fsum(-amount if line in COSTS else amount for line, amount in self.breakdown.items())

    def extra_units(self, product: int) -> float:
        return _spare(self.ordered.get(product, 0.0), self.demand.get(product, 0.0))


def _spare(ordered: float, demand: float) -> float:
    return 0.0 if math.isclose(ordered, demand, rel_tol=1e-10) else max(0.0, ordered - demand)


def demand_of(category: Category, choices: tuple[int, ...]) -> dict[int, float]:
    sizes = defaultdict(list)
    for size, choice in zip(category.sizes.tolist(), choices):
        if choice != NOTHING:
            sizes[choice].append(size)
    return {product: math.fsum(sizes[product]) for product in sorted(sizes)}


def price_plan(category: Category, plan: Plan) -> Statement:
    """The plan's statement. Whether the plan is allowed is the audit's question."""
    demand = demand_of(category, plan.choices)
    accounts = settle(category, plan.orders)
    ordered: dict[int, float] = defaultdict(float)
    for offer, quantity in plan.orders.items():
        ordered[category.offers[offer].product] += quantity
    breakdown = {
        "revenue": math.fsum(plan.prices[product] * units for product, units in demand.items()),
        "purchases": math.fsum(account.purchases for account in accounts),
        "offer_fixed": math.fsum(account.offer_fixed for account in accounts),
        "supplier_fixed": math.fsum(account.supplier_fixed for account in accounts),
        "freight": math.fsum(account.shipment.cost for account in accounts),
        "rebates": math.fsum(account.rebate for account in accounts),
        "payment_credit": math.fsum(account.payment_credit for account in accounts),
        "salvage": math.fsum(
            category.products[product].salvage_value * _spare(units, demand.get(product, 0.0))
            for product, units in ordered.items()
        ),
    }
    return Statement(plan, demand, dict(ordered), accounts, breakdown)

"""What a plan earns. Plain arithmetic without a solver. The search and the report both price plans with it."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

from xlopt.problem.category import Category
from xlopt.problem.customers.spread import demand_and_favourites, need_for
from xlopt.problem.plan import NOTHING, Plan
from xlopt.problem.supply.single_order import Account, Supply, price_supply, spare

COSTS = ("purchases", "offer_fixed", "supplier_fixed", "freight")


@dataclass(frozen=True)
class Statement:
    """`demand` is units by product. The lines of `breakdown` are all positive amounts."""

    plan: Plan
    demand: dict[int, float]
    supply: Supply
    breakdown: dict[str, float]

    @property
    def ordered(self) -> dict[int, float]:
        return self.supply.ordered

    @property
    def accounts(self) -> tuple[Account, ...]:
        return self.supply.accounts

    @property
    def profit(self) -> float:
        return math.fsum(-amount if line in COSTS else amount for line, amount in self.breakdown.items())

    def extra_units(self, product: int) -> float:
        return spare(self.ordered.get(product, 0.0), self.demand.get(product, 0.0))


def demand_of(category: Category, choices: tuple[int, ...]) -> dict[int, float]:
    sizes = defaultdict(list)
    for size, choice in zip(category.sizes.tolist(), choices):
        if choice != NOTHING:
            sizes[choice].append(size)
    return {product: math.fsum(sizes[product]) for product in sorted(sizes)}


def price_plan(category: Category, plan: Plan) -> Statement:
    """The plan's statement. Whether the plan is allowed is the audit's question."""
    if category.spreads is None:
        need = demand = demand_of(category, plan.choices)
    else:
        demand, favourites = demand_and_favourites(category, plan.prices)
        plan = replace(plan, choices=favourites)
        need = {at: need_for(category, units) for at, units in demand.items()}
    supply = price_supply(category, need, plan.orders)
    rounded_up = math.fsum(category.products[at].salvage_value * spare(need[at], demand[at]) for at in demand)
    accounts = supply.accounts
    breakdown = {
        "revenue": category.settings.net(math.fsum(plan.prices[at] * units for at, units in demand.items())),
        "purchases": math.fsum(account.purchases for account in accounts),
        "offer_fixed": math.fsum(account.offer_fixed for account in accounts),
        "supplier_fixed": math.fsum(account.supplier_fixed for account in accounts),
        "freight": math.fsum(account.shipment.cost for account in accounts),
        "rebates": math.fsum(account.rebate for account in accounts),
        "payment_credit": math.fsum(account.payment_credit for account in accounts),
        "salvage": supply.salvage + rounded_up,
    }
    return Statement(plan, demand, supply, breakdown)

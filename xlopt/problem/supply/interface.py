"""What the rest of xlopt asks of supply, whether that is one order or a schedule of deliveries."""

import math
from dataclasses import dataclass
from typing import Protocol

from xlopt.problem.plan import Plan
from xlopt.problem.requirement import Requirement
from xlopt.problem.supply.accounts import Account
from xlopt.problem.supply.delivery import Delivery


@dataclass(frozen=True)
class Supply:
    """How a requirement is met, and at what cost. `orders` are units by offer, and `ordered` and `sold` by product."""

    requirement: Requirement
    orders: dict[int, float]
    ordered: dict[int, float]
    sold: dict[int, float]
    accounts: tuple[Account, ...]
    salvage: float  # earned on the units that are not sold

    @property
    def deliveries(self) -> tuple[Delivery, ...]:
        return tuple(delivery for account in self.accounts for delivery in account.deliveries)

    @property
    def revenue(self) -> float:
        return math.fsum(self.requirement.net_prices[product] * units for product, units in self.sold.items())

    @property
    def net_cost(self) -> float:
        return math.fsum(account.net_cost for account in self.accounts) - self.salvage

    @property
    def breakdown(self) -> dict[str, float]:
        """These are the lines of the profit below the revenue, each as a positive amount."""
        deliveries = self.deliveries
        return {
            "purchases": math.fsum(delivery.purchases for delivery in deliveries),
            "offer_fixed": math.fsum(delivery.offer_fixed for delivery in deliveries),
            "supplier_fixed": math.fsum(delivery.supplier_fixed for delivery in deliveries),
            "freight": math.fsum(delivery.shipment.cost for delivery in deliveries),
            "rebates": math.fsum(account.rebate for account in self.accounts),
            "payment_credit": math.fsum(account.payment_credit for account in self.accounts),
            "salvage": self.salvage,
        }


class Supplying(Protocol):
    """One way in which a problem's demand is supplied."""

    def supply(self, requirement: Requirement, plan: Plan) -> Supply:
        """Price a plan's orders against what its shelf requires."""

    def breaches(self, supply: Supply) -> list[str]:
        """Name everything that is wrong with the orders."""

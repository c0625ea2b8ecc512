"""All the business with each supplier, over however many deliveries, and the terms and limits that apply to that."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from xlopt.problem.problem import Problem, Supplier
from xlopt.problem.rounding import reaches
from xlopt.problem.supply.delivery import Delivery, OrderLine, deliveries_of
from xlopt.problem.supply.freight import Shipment


@dataclass(frozen=True)
class Account:
    """One supplier's deliveries, and what it gives back on them. Its properties add the deliveries up."""

    supplier: int
    deliveries: tuple[Delivery, ...]
    purchases: float
    rebate: float
    payment_credit: float

    @cached_property
    def lines(self) -> tuple[OrderLine, ...]:
        """There is one for each offer, with the highest tier that any of its orders reaches."""
        by_offer = defaultdict(list)
        for delivery in self.deliveries:
            for line in delivery.lines:
                by_offer[line.offer].append(line)
        return tuple(
            OrderLine(
                offer=offer,
                quantity=math.fsum(line.quantity for line in lines),
                cost=math.fsum(line.cost for line in lines),
                tier=max(line.tier for line in lines),
            )
            for offer, lines in sorted(by_offer.items())
        )

    @cached_property
    def shipment(self) -> Shipment:
        shipments = [delivery.shipment for delivery in self.deliveries]
        return Shipment(
            weight=math.fsum(shipment.weight for shipment in shipments),
            trucks=sum(shipment.trucks for shipment in shipments),
            ltl_weight=math.fsum(shipment.ltl_weight for shipment in shipments),
            cost=math.fsum(shipment.cost for shipment in shipments),
        )

    @property
    def offer_fixed(self) -> float:
        return math.fsum(delivery.offer_fixed for delivery in self.deliveries)

    @property
    def supplier_fixed(self) -> float:
        return math.fsum(delivery.supplier_fixed for delivery in self.deliveries)

    @property
    def net_cost(self) -> float:
        return math.fsum(delivery.cost for delivery in self.deliveries) - self.rebate - self.payment_credit


def rebate_share(supplier: Supplier, purchases: float) -> float:
    """Find the share that the best rebate tier reached gives back."""
    return max((tier.rebate for tier in supplier.rebates if reaches(purchases, tier.min_spend)), default=0.0)


def accounts_of(problem: Problem, deliveries: Iterable[Delivery]) -> tuple[Account, ...]:
    """Draw up an account for each supplier that delivers."""
    by_supplier = defaultdict(list)
    for delivery in deliveries:
        by_supplier[delivery.supplier].append(delivery)
    accounts = []
    for position, own in sorted(by_supplier.items()):
        supplier = problem.suppliers[position]
        purchases = math.fsum(delivery.purchases for delivery in own)
        rebate = purchases * rebate_share(supplier, purchases)
        accounts.append(Account(position, tuple(own), purchases, rebate, purchases * problem.credit_share(supplier)))
    return tuple(accounts)


def settle(problem: Problem, orders: Mapping[int, float]) -> tuple[Account, ...]:
    """Draw up the accounts for orders that are all placed at once."""
    return accounts_of(problem, deliveries_of(problem, orders))


def limit_breaches(problem: Problem, accounts: tuple[Account, ...]) -> Iterator[str]:
    """Name each limit in Settings that all the accounts together pass."""
    settings = problem.settings
    if settings.max_suppliers is not None and not reaches(settings.max_suppliers, len(accounts)):
        yield "Max suppliers is exceeded"
    purchases = math.fsum(account.purchases for account in accounts)
    if settings.budget is not None and not reaches(settings.budget, purchases):
        yield "Budget is exceeded"

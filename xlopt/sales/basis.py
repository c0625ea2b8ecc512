"""What a plan from sales rests on."""

from typing import TYPE_CHECKING, NamedTuple

from xlopt.demand.facts import ProductFacts

if TYPE_CHECKING:
    from xlopt.demand.shop_fit import ShopFit


class Basis(NamedTuple):
    """What a report says of the sales history behind a plan. There is no `fit` where an earlier run made it."""

    verdict: str
    several_stores: bool
    fit: "ShopFit | None" = None
    facts: tuple[ProductFacts, ...] = ()  # none where a workbook was estimated without a record of them

"""Plans that can be ruled out before any search."""

import numpy as np

from xlopt.optimize.lanes import Lanes
from xlopt.optimize.market import TIE, Market
from xlopt.problem.category import Category


def losses_never_pay(category: Category) -> bool:
    """Whether some optimal plan makes money on every product that it carries.

    Drop a product that loses money. Its buyers leave, or move to products whose price covers their
    average cost, and so their marginal cost. That fails wherever more demand can cost more per unit or
    be impossible (packs, order limits, trucks, a budget), wherever one product pays for another
    (trucks, rebates), and under rules that the move could break (Must, a safety margin).
    """
    settings = category.settings
    return not (
        settings.budget is not None
        or settings.safety_margin
        or any(product.carry == "Must" for product in category.products)
        or any(supplier.truck_capacity or supplier.rebates for supplier in category.suppliers)
        or any(offer.case_pack or offer.min_order or offer.max_order < np.inf for offer in category.offers)
    )


def reduced(category: Category) -> tuple[Market, Lanes]:
    market = Market.of(category)
    lanes = Lanes.of(category, market.sizes @ market.allowed)
    if losses_never_pay(category):
        cheapest = lanes.cheapest(len(market.floor)) * (1 - TIE)
        market = market.keeping(np.isfinite(cheapest)).priced_from(np.nan_to_num(cheapest, posinf=0.0))
    return market, lanes.serving(market)

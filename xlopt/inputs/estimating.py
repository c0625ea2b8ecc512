"""The estimate of a shop's demand, for the time and the prices that its terms ask about."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from xlopt.inputs.shop import Shop
from xlopt.workbook.read.rows import Tables
from xlopt.workbook.read.sizes import setting_row

if TYPE_CHECKING:
    from xlopt.demand.customers.estimate import Fitter
    from xlopt.demand.shop_fit import ShopFit


def estimate_demand(
    shop: Shop, tell: Callable[[str], None], fitter: "Fitter | None" = None, earlier: "ShopFit | None" = None
) -> "ShopFit | None":
    """Estimate the demand of a shop that has a history. What an `earlier` estimate of it fitted is not fitted again."""
    if shop.history is None:
        return None
    from xlopt.demand.estimating import forecast_shop, with_customers  # these load SciPy
    from xlopt.sales.by_weeks import time_ahead

    sales = shop.history.sales
    tables = shop.workbook.rows()
    ahead = time_ahead(sales.periods, tables)
    tell("Forecasting each product")
    fit = replace(earlier, ahead=ahead) if earlier else forecast_shop(sales, shop.categories, ahead)
    return with_customers(fit, _held_by_the_buyer(sales.products, tables), tell, fitter)


def _held_by_the_buyer(products: list[str], tables: Tables) -> set[str]:
    """Name the products whose price the buyer's own cells leave no room to move."""
    if setting_row(tables, "Max price change").values.get("Value") == 0:
        return set(products)
    typed = (row.typed for row in tables["Products"])
    return {own["Product"] for own in typed if "Min price" in own and own["Min price"] == own.get("Max price")}

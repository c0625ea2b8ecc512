"""Estimate a whole history: first each product's forecast, and then customers, where a price may move."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from xlopt.demand.ahead import Ahead
from xlopt.demand.customers.estimate import Fitter, in_turn, rows_to_fit, steady_sellers
from xlopt.demand.elasticity import evidence_of_switching
from xlopt.demand.forecast import forecast_of
from xlopt.demand.history import Sales
from xlopt.demand.shop_fit import Group, ShopFit, categories_in
from xlopt.demand.substitution import CategoryModel, may_be_proven

# Standard errors of the evidence that customers switch, within a category that the shop gave and without one.
_LIKELY = 2.0
_BEYOND_DOUBT = 3.5
_ONE_CATEGORY = 40  # products. A history of more, without a Category, is a shop and not one kind of product.


def forecast_shop(sales: Sales, groups: Sequence[Group], ahead: Ahead) -> ShopFit:
    """Forecast each product. No product takes another's place in this estimate."""
    return ShopFit(sales, tuple(groups), forecast_of(sales, categories_in(tuple(groups))), ahead)


def with_customers(
    shop: ShopFit, held: Collection[str], tell: Callable[[str], None], fitter: Fitter | None = None
) -> ShopFit:
    """Fit the customers of each category in which a price may move. The buyer has `held` those of some products."""
    shop = replace(shop, substituting=frozenset())
    is_clear = shop.forecast.effects.is_clear & may_be_proven(shop.forecast)
    may_move = [(shop.doubts[at] is None or is_clear[at]) and name not in held for at, name in enumerate(shop.products)]
    groups = [group for group in groups_to_model(shop, _ONE_CATEGORY) if any(may_move[at] for at in group.products)]
    switching = [group for group in groups if _shows_switching(shop, group)]
    # A small history is fitted in a moment, and its model gives the Fit sheet a test that knows the prices.
    shop = with_models(shop, groups if len(shop.products) <= _ONE_CATEGORY else switching, tell, fitter)
    models = {group.category: shop.models.get(group.category) for group in switching}
    return replace(
        shop, substituting=frozenset(name for name, own in models.items() if own and own.fit.beats_the_average)
    )


def groups_to_model(shop: ShopFit, most_without_a_category: int) -> list[Group]:
    """List the groups whose products may be alternatives to each other."""
    return [group for group in shop.groups if group.category or len(shop.products) <= most_without_a_category]


def with_models(
    shop: ShopFit, groups: Sequence[Group], tell: Callable[[str], None], fitter: Fitter | None = None
) -> ShopFit:
    """Fit a model of customers to each of these groups that has none yet. `tell` hears how far the work has come."""
    done = {*shop.models, *shop.failures}
    steady = {name: steady_sellers(shop.forecast, products) for name, products in groups if name not in done}
    names = [name for name, products in steady.items() if products]
    if not names:
        return shop
    tell("Estimating how customers answer to prices")
    jobs = [rows_to_fit(shop.forecast, steady[name]) for name in names]
    results = {}
    for found in (fitter if fitter and jobs[1:] else in_turn)(jobs):
        results[names[found.position]] = found
        tell(f"Estimating how customers answer to prices, {len(results):,} of {len(names):,} categories done")
    models = {name: CategoryModel(steady[name], fit) for name in names if (fit := results[name].fit)}
    failures = {name: results[name].failure for name in names if name not in models}
    return replace(shop, models={**shop.models, **models}, failures={**shop.failures, **failures})


def _shows_switching(shop: ShopFit, group: Group) -> bool:
    """A history without any Category counts as one only where its sales leave no doubt that it is."""
    forecast = shop.forecast
    products = steady_sellers(forecast, group.products)
    if (~forecast.has_stopped[products]).sum() < 2 or (not group.category and len(shop.groups) > 1):
        return False
    evidence = evidence_of_switching(forecast.in_season, forecast.prices, forecast.effects, products)
    return evidence > (_LIKELY if group.category else _BEYOND_DOUBT)

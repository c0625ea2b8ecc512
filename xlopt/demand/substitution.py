"""Where a category's customers go when a price changes, as the plan is to count it.

The model of customers gives the pattern. What sells at today's prices comes from each product's own forecast. How much
a price is minded comes from its lasting changes, since the model also learns from deals, on which shoppers stock up.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlopt.demand.customers.estimate import CustomersFit
from xlopt.demand.customers.folding import fold, units_today
from xlopt.demand.elasticity import FEWEST_PERIODS
from xlopt.demand.forecast import Forecast
from xlopt.demand.history import ratio
from xlopt.demand.segments import Responses, Switchers, left_to_the_loyal


class CategoryModel(NamedTuple):
    """A model of the customers of these products, which are given by their position in the whole history."""

    products: list[int]
    fit: CustomersFit

    def floats(self, forecast: Forecast) -> bool:
        """Say whether most of the products have another price in most periods, so that none of them is a deal's."""
        return bool(forecast.prices.floats[self.products].mean() > 0.5)

    def proven_products(self, forecast: Forecast) -> list[int]:
        """List the products that the model forecast well from their prices, in periods that it had not seen.

        That is better evidence than a product's own sales, which seem too steep or too erratic where many switch.
        """
        test = self.fit.backtest
        assert test is not None
        is_better = test.errors(test.forecast) < test.errors(test.average)
        return np.array(self.products)[is_better & may_be_proven(forecast)[self.products]].tolist()


def may_be_proven(forecast: Forecast) -> np.ndarray:
    """Say for each product whether its regular prices have told enough for a model of customers to judge them."""
    effects = forecast.effects
    is_only_too_steep = effects.is_clear & [doubt == "forecast no better than the average" for doubt in effects.doubts]
    has_enough = forecast.totals.is_listed.sum(axis=0) >= FEWEST_PERIODS
    return (is_only_too_steep | (forecast.prices.floats & forecast.prices.moved & has_enough)) & ~forecast.has_stopped


class LostSales(NamedTuple):
    """Where a product's sales go when its price rises."""

    to_others: float
    most_to: int | None


@dataclass(frozen=True, eq=False)
class Substitution:
    """A category's switchers, and what they leave to each product's loyal customers. Arrays are by its products."""

    products: list[int]
    switchers: Switchers
    loyal_units: np.ndarray
    loyal_sizes: np.ndarray
    loyal_elasticity: np.ndarray
    responses: Responses  # of both together, at today's prices

    def lost_sales(self, product: int) -> LostSales | None:
        """Say where a product's sales go when its price rises, or give None if no switcher buys it."""
        if product not in self.products:
            return None
        at = self.products.index(product)
        slopes = self.responses.slopes[at]
        if not slopes[at]:
            return None
        gained = np.maximum(slopes, 0.0)
        return LostSales(float(gained.sum() / -slopes[at]), self.products[gained.argmax()] if gained.any() else None)


def level_at_todays_prices(category: CategoryModel, forecast: Forecast, days: np.ndarray) -> np.ndarray:
    """Give the level with which these days sell what the model says. No past period had today's floating prices."""
    products = category.products
    in_season = category.fit.model.season.indexes(days, len(products)).mean(axis=0)
    units = units_today(category.fit, forecast.prices.today[products], ~forecast.has_stopped[products]).total
    return units * in_season / forecast.indexes(days)[:, products].mean(axis=0)


def substitution_in(category: CategoryModel, forecast: Forecast, units: np.ndarray) -> Substitution:
    """Fold the model into switchers for a plan in which its products sell so many units."""
    products = category.products
    prices = forecast.prices.today[products]
    on_sale = ~forecast.has_stopped[products]
    switchers = fold(category.fit, prices, on_sale, units)
    today = units_today(category.fit, prices, on_sale)
    loyal_elasticity = today.loyal_elasticity
    if not category.floats(forecast):
        lasting = forecast.effects.elasticity[products]
        modelled = _with_the_loyal(switchers.responses(prices), units, prices, loyal_elasticity)
        switchers = switchers.minding(float(lasting @ units / (np.diag(modelled.slopes) @ prices)), prices)
        loyal_elasticity = left_to_the_loyal(switchers.responses(prices), units, prices, lasting)
    switchers = switchers.rounded()
    of_switchers = switchers.responses(prices)
    loyal_units = np.maximum(units - of_switchers.units, 0.0)
    responses = _with_the_loyal(of_switchers, units, prices, loyal_elasticity)
    loyal_sizes = np.maximum(np.ceil(loyal_units / today.loyal_share), 1.0)
    return Substitution(products, switchers, loyal_units, loyal_sizes, loyal_elasticity, responses)


def _with_the_loyal(switchers: Responses, units: np.ndarray, prices: np.ndarray, elasticity: np.ndarray) -> Responses:
    loyal_units = np.maximum(units - switchers.units, 0.0)
    return Responses(units, switchers.slopes + np.diag(ratio(loyal_units * elasticity, prices)))

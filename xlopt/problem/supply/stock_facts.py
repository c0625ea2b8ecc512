"""What the stock model needs to know of each product, as arrays. None of it depends on the plan."""

from collections import defaultdict
from dataclasses import dataclass, fields
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from xlopt.problem.problem import Problem, Product

DAYS_A_WEEK = 7


@dataclass(frozen=True, eq=False)
class StockFacts:
    """Each array has a row for each product. Some have a column for each week, from week 1.

    A share is of the product's demand over all the weeks, before seasons.
    """

    weekly_share: np.ndarray
    life_share: np.ndarray  # what sells within its shelf life, from each week on
    floor_share: np.ndarray  # the most that the floor may be, where it has a shelf life
    perishable: np.ndarray
    opening: np.ndarray
    on_order: np.ndarray  # by the week in which it arrives
    first_week: np.ndarray  # in which an order could arrive. It may lie after the last.
    min_stock: np.ndarray
    buffer: np.ndarray
    value: np.ndarray
    worth: np.ndarray
    is_salvaged: np.ndarray  # whether it has a Salvage value, which is then its worth
    holding_rate: np.ndarray  # for each unit of a week's closing stock
    shortage_rate: np.ndarray  # by week, for each unit short
    lost_rate: np.ndarray  # by week, what a Must pays besides for each unit lost

    def of_products(self, products: list[int] | np.ndarray) -> "StockFacts":
        """Keep the rows of these products, in this order."""
        rows = np.asarray(products, dtype=int)
        return StockFacts(*(getattr(self, column.name)[rows] for column in fields(self)))

    @property
    def weeks(self) -> int:
        return self.weekly_share.shape[1]

    @property
    def owned(self) -> np.ndarray:
        """These are the units that are paid for already: the stock, and what arrives from OnOrder."""
        return self.opening + self.on_order.sum(axis=1)

    @property
    def write_off(self) -> np.ndarray:
        """This is the change in stock of a product that is not carried, which is never above 0."""
        return -np.where(self.is_salvaged, 0.0, self.worth) * self.owned


@lru_cache(maxsize=4)  # a search prices thousands of plans of one problem, and an analysis has a few in hand
def stock_facts(problem: Problem) -> StockFacts:
    """Work the facts out for a problem that has Weeks to plan."""
    settings = problem.settings
    products = problem.products
    weeks = settings.weeks
    is_offered = np.array([bool(offers) for offers in problem.offers_of], dtype=bool)
    weekly_share = season_indexes(problem) / weeks
    life = np.array([max(1.0, (product.shelf_life or 0.0) / DAYS_A_WEEK) for product in products], dtype=float)
    on_order = np.zeros((len(products), weeks))
    for order in problem.on_order:
        on_order[order.product, order.week - 1] += order.quantity

    value = np.array(problem.unit_values, dtype=float)
    is_salvaged = np.array([product.has_salvage_value or product.salvage_value > 0 for product in products], dtype=bool)
    salvage = np.array([product.salvage_value for product in products], dtype=float)
    first_week = np.array([_first_week(problem, at) for at in range(len(products))], dtype=int)
    is_kept_up = np.array([not product.is_run_down for product in products], dtype=bool)
    counted = (np.arange(1, weeks + 1) >= first_week[:, None]) & is_kept_up[:, None]
    times_short = np.append(np.ones(weeks - 1), min(settings.order_every, weeks))
    must = np.array([product.carry == "Must" for product in products], dtype=bool)
    return StockFacts(
        weekly_share=weekly_share,
        life_share=_share_ahead(weekly_share, 0, life),
        floor_share=_share_ahead(weekly_share, 1, np.maximum(life - settings.order_every, 0.0)) / 2,
        perishable=np.array([product.shelf_life is not None for product in products], dtype=bool),
        opening=np.array([product.stock for product in products], dtype=float) * is_offered,
        on_order=on_order * is_offered[:, None],
        first_week=first_week,
        min_stock=np.array([product.min_stock for product in products], dtype=float) * is_kept_up,
        buffer=np.array([_buffer(problem, product) for product in products], dtype=float) * is_kept_up,
        value=value,
        worth=np.where(is_salvaged, salvage, settings.leftover_value * value),
        is_salvaged=is_salvaged,
        holding_rate=settings.holding_cost * DAYS_A_WEEK / 365 * value,
        shortage_rate=settings.shortage_cost * value[:, None] * counted * times_short,
        lost_rate=(must * value)[:, None] * counted,
    )


def season_indexes(problem: Problem) -> np.ndarray:
    """Multiply the Seasons rows together, into a row for each product and a column for each week."""
    indexes = np.ones((len(problem.products), problem.settings.weeks))
    labels = [product.category for product in problem.products]
    members = defaultdict(list)
    for at, label in enumerate(labels):
        members[label].append(at)
    for season in problem.seasons:
        if season.product is None:
            indexes[slice(None) if season.category is None else members[season.category], season.week - 1] *= (
                season.index
            )
        elif season.category in (None, labels[season.product]):
            indexes[season.product, season.week - 1] *= season.index
    return indexes


def _share_ahead(weekly_share: np.ndarray, start: int, length: np.ndarray) -> np.ndarray:
    """Add up `length` weeks, from `start` weeks after each week. Those after the last are like the last."""
    weeks = weekly_share.shape[1]
    begins = np.arange(weeks) + start
    ends = begins[None, :, None] + length[:, None, None]
    every = np.arange(weeks)
    within = np.clip(ends - every, 0.0, 1.0) * (every >= begins[:, None])
    beyond = np.maximum(ends[..., 0] - np.maximum(begins, weeks), 0.0)
    return (within * weekly_share[:, None, :]).sum(axis=2) + beyond * weekly_share[:, -1:]


def _first_week(problem: Problem, product: int) -> int:
    suppliers = (problem.suppliers[problem.offers[at].supplier] for at in problem.offers_of[product])
    return 1 + min((supplier.lead_weeks for supplier in suppliers), default=problem.settings.weeks)


def _buffer(problem: Problem, product: Product) -> float:
    settings = problem.settings
    for given in (product.buffer, settings.buffer):
        if given is not None:
            return given
    return NormalDist().inv_cdf(settings.service_level) * product.forecast_error

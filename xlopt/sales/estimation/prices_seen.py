"""What a history shows of each product's regular price."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from xlopt.sales.history import Sales, ratio

CHEAPEST_IN_CENTS = 0.1  # below this price, a whole cent is too coarse a step
_MOVED = 0.01  # of the price. Less than this within each store is rounding.
_IN_STEP = 0.95  # a correlation, above which two products' prices cannot be told apart


class PricesSeen(NamedTuple):
    """The regular prices in a history. Each field has an entry for each product."""

    lowest: np.ndarray
    highest: np.ndarray
    latest: np.ndarray
    on_sale: np.ndarray  # in the last period
    moved: np.ndarray
    in_step_with: list[int | None]


def prices_seen(sales: Sales) -> PricesSeen:
    """Sum up each product's regular prices, from tidied rows."""
    count = len(sales.products)
    # A product that was always on promotion has no other price.
    rows = sales.rows(sales.regular | (sales.by_product(sales.regular) == 0)[sales.product])
    frame = pd.DataFrame({"product": rows.product, "period": rows.period, "price": rows.price, "units": rows.units})
    by_product = frame.groupby("product")
    in_a_store = frame.groupby(rows.pair)["price"]
    moves = in_a_store.transform("max") > (1 + _MOVED) * in_a_store.transform("min")
    last = frame[frame["period"] == by_product["period"].transform("max")].sort_values("price")
    weight = (last["units"] + 1e-9).groupby(last["product"])
    latest = last[weight.cumsum() >= weight.transform("sum") / 2].groupby("product")["price"].first()
    return PricesSeen(
        lowest=_on_a_shelf(by_product["price"].min().to_numpy()),
        highest=_on_a_shelf(by_product["price"].max().to_numpy()),
        latest=_on_a_shelf(latest.to_numpy()),
        on_sale=np.bincount(sales.product[sales.period == sales.period.max()], minlength=count) > 0,
        moved=rows.by_product(moves.to_numpy()) > 0,
        in_step_with=_in_step(sales),
    )


def _on_a_shelf(prices: np.ndarray) -> np.ndarray:
    """A price from revenue is an average. It becomes whole cents, unless the product costs only a few."""
    return np.where(prices >= CHEAPEST_IN_CENTS, prices.round(2), [float(f"{price:.3g}") for price in prices])


def _in_step(sales: Sales) -> list[int | None]:
    rows = sales.by_period_and_product(np.ones(len(sales)))
    prices = ratio(sales.by_period_and_product(np.log(sales.price)), rows, np.nan)
    changes = np.nan_to_num(prices - np.nanmean(prices, axis=0))
    lengths = np.linalg.norm(changes, axis=0)
    changes = ratio(changes, lengths * (lengths > _MOVED))
    alike = changes.T @ changes - np.eye(len(lengths))
    return [int(row.argmax()) if row.max() > _IN_STEP else None for row in alike]

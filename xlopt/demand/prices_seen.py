"""What a history shows of each product's regular price."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from xlopt.demand.deals import on_a_deal
from xlopt.demand.facts import CHEAPEST_IN_CENTS
from xlopt.demand.history import Sales, ratio
from xlopt.demand.timeline import timeline_of
from xlopt.problem.span import DAYS_IN

_MOVED = 0.01  # of the price. Less than this within each store is rounding.
_IN_STEP = 0.95  # a correlation, above which two products' prices cannot be told apart
_NEARLY_ALWAYS = 0.9  # of the periods. One of a family may have had a deal of its own.
_MISSING_DAYS = 14  # off the shelf for less than this, it is likelier to be out of stock than gone
_UNSOLD_DAYS = 28  # with rows of 0 units for this long, it may be gone
_SURELY = 10.0  # units that it would have sold in that time. To sell none of them by chance is out of the question.


class PricesSeen(NamedTuple):
    """The regular prices in a history. Each field has an entry for each product."""

    lowest: np.ndarray  # in its last year on sale
    highest: np.ndarray
    latest: np.ndarray
    on_sale: np.ndarray
    on_a_deal_now: np.ndarray
    moved: np.ndarray
    in_step_with: list[int | None]
    regular: np.ndarray  # not by product: whether each row counts, and was on no deal


def prices_seen(sales: Sales) -> PricesSeen:
    """Sum up each product's regular prices, from tidied rows."""
    deal = on_a_deal(sales)
    # A product that was always on promotion has no other price.
    rows = sales.rows(~deal | (sales.by_product(~deal) == 0)[sales.product])
    frame = pd.DataFrame(
        {"product": rows.product, "period": rows.period, "price": rows.shelf_price, "units": rows.units}
    )
    by_product = frame.groupby("product")
    in_a_store = frame.groupby(rows.pair)["price"]
    moves = in_a_store.transform("max") > (1 + _MOVED) * in_a_store.transform("min")
    last = frame[frame["period"] == by_product["period"].transform("max")].sort_values("price")
    weight = (last["units"] + 1e-9).groupby(last["product"])
    latest = last[weight.cumsum() >= weight.transform("sum") / 2].groupby("product")["price"].first()
    line = timeline_of(sales.periods)
    age = line.middles[by_product["period"].transform("max")] - line.middles[rows.period]
    last_year = frame[age < DAYS_IN["year"]].groupby("product")["price"]
    now = sales.period == sales.period.max()
    is_cut = deal & (sales.shelf_price < (1 - _MOVED) * latest.to_numpy()[sales.product])
    return PricesSeen(
        lowest=_on_a_shelf(last_year.min().to_numpy()),
        highest=_on_a_shelf(last_year.max().to_numpy()),
        latest=_on_a_shelf(latest.to_numpy()),
        on_sale=_on_sale(sales),
        on_a_deal_now=sales.by_product(now & is_cut) > sales.by_product(now) / 2,
        moved=rows.by_product(moves.to_numpy()) > 0,
        in_step_with=_in_step(sales),
        regular=sales.counted & ~deal,
    )


def _on_sale(sales: Sales) -> np.ndarray:
    """A product is gone if it has no recent row, or if it has lately sold nothing where it surely would have."""
    line = timeline_of(sales.periods)
    age = line.middles[-1] - line.middles[sales.period]
    last_sale = np.full(len(sales.products), np.inf)
    np.minimum.at(last_sale, sales.product[sales.units > 0], age[sales.units > 0])
    since = age < last_sale[sales.product]
    has_told = since & sales.counted
    usual = ratio(sales.by_product(sales.units), sales.by_product(~since))
    has_stopped = (last_sale >= _UNSOLD_DAYS) & (usual * sales.by_product(has_told) >= _SURELY)
    return (sales.by_product(age < _MISSING_DAYS) > 0) & ~has_stopped


def priced_alike(sales: Sales, seen: PricesSeen) -> list[list[int]]:
    """Group the products on sale whose prices have moved, and have nearly always been the same."""
    prices = ratio(
        sales.by_period_and_product(sales.shelf_price), sales.by_period_and_product(np.ones(len(sales))), np.nan
    )
    groups: list[list[int]] = []
    for at in np.flatnonzero(seen.on_sale & seen.moved).tolist():
        for group in (group for group in groups if seen.latest[group[0]] == seen.latest[at]):
            apart = np.abs(prices[:, at] / prices[:, group[0]] - 1)
            if (apart[np.isfinite(apart)] < _MOVED).mean() >= _NEARLY_ALWAYS:
                group.append(at)
                break
        else:
            groups.append([at])
    return [group for group in groups if len(group) > 1]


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

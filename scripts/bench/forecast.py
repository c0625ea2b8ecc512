"""The lines for the forecast of a whole shop: each product's next quarter, beside repeating the last."""

from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np
import pandas as pd

import xlopt
from bench.invented_shop import InventedShop
from bench.measure import Row

CHAIN = Path(__file__).parents[3] / "shared" / "shops" / "vn2"
_QUARTER = 13
_SLOW = 13  # units in a quarter
_LARGE = 100


class Quarter(NamedTuple):
    """How the totals of one quarter were forecast."""

    against_repeating: float  # the error, over that of repeating the last quarter
    within_band: float
    slow_within_band: float
    jumps: float  # the share of large forecasts that had doubled or halved a week later


def chain_sales() -> pd.DataFrame:
    """Give the VN2 chain's shelves, each as a product. They have no prices."""
    sales, in_stock = (
        pd.read_csv(CHAIN / f"{name}.csv").melt(["Store", "Product"], var_name="Period", value_name=column)
        for name, column in (("sales", "Units"), ("in-stock", "In stock"))
    )
    rows = sales.merge(in_stock)
    shelves = "Store " + rows.pop("Store").astype(str) + ", product " + rows["Product"].astype(str)
    return rows.assign(Product=shelves, Period=pd.to_datetime(rows["Period"]), Price=2.0)


def invented_sales(products: int) -> pd.DataFrame:
    """Give the invented shop's till, with our headers on the columns that the truth is added up from."""
    till = InventedShop(products, products // 25, 3).till()
    return till.rename(columns={"Week starting": "Period", "Item": "Product", "Qty": "Units"})


def _forecast(history: pd.DataFrame) -> pd.DataFrame:
    """Plan for one product, which gives the forecast of them all."""
    offers = [{"Product": history.groupby("Product")["Units"].sum().idxmax(), "Unit cost": 1}]
    settings = {"Weeks to plan": _QUARTER, "Max price change": 0, "Compare": False, "Solver": "highs"}
    instance = xlopt.Instance.from_frames(sales_history=history, offers=offers, settings=settings)
    rows = pd.DataFrame(xlopt.solve(instance, time_limit=1).to_dict()["forecast"]).set_index("product")
    return rows.assign(units=rows["units"].map(sum))


def quarter(history: pd.DataFrame, first: int) -> Quarter:
    """Forecast the 13 weeks from the one at this position, from those before it."""
    week = history["Period"].rank(method="dense") - 1 - first
    forecast = _forecast(history[week < 0])
    sold, before = (
        history[week.between(start, start + _QUARTER - 1)].groupby("Product")["Units"].sum().reindex(forecast.index)
        for start in (0, -_QUARTER)
    )
    sold, before = sold.fillna(0), before.fillna(0)
    is_within = sold.between(forecast["low"], forecast["high"])
    times = (_forecast(history[week < 1])["units"] / forecast["units"])[forecast.index[forecast["units"] > _LARGE]]
    return Quarter(
        against_repeating=(sold - forecast["units"]).abs().sum() / (sold - before).abs().sum(),
        within_band=is_within.mean(),
        slow_within_band=is_within[before < _SLOW].mean(),
        jumps=(~times.between(0.5, 2)).mean(),
    )


def whole_shop_forecasts() -> Iterator[Row]:
    shops = {"The VN2 chain": chain_sales()} if CHAIN.exists() else {}
    shops["An invented shop of 1,000 products"] = invented_sales(1000)
    for name, history in shops.items():
        firsts = range(history["Period"].nunique() - _QUARTER, 2 * _QUARTER, -_QUARTER)
        found = Quarter(*np.transpose([quarter(history, first) for first in firsts]))
        work = f"{name}, {len(firsts)} quarters"
        errors = f"{fmean(found.against_repeating):.2f} × on average, and at most {max(found.against_repeating):.2f} ×"
        yield Row(f"{work}: error of 13-week totals, against repeating the last quarter", errors)
        within = f"{fmean(found.within_band):.0%}, and {fmean(found.slow_within_band):.0%} of slow sellers"
        yield Row(f"{work}: totals within their 5th to 95th percentile", within)
        yield Row(f"{work}: forecasts over 100 units that double or halve in a week", f"{fmean(found.jumps):.1%}")

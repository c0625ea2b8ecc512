"""The lines for seasons: how far off a quarter's totals are, and what a year of buying earns."""

from collections.abc import Iterator
from statistics import NormalDist, fmean
from typing import NamedTuple

import numpy as np
import pandas as pd

import xlopt
from bench.measure import Row
from bench.year_of_buying import year_of_buying

_QUARTER = 13
_ORIGINS = 4
_YEAR = 52
_BAND = NormalDist().inv_cdf(0.95)
_HISTORIES = 3


def seasonal_history(seed: int, products: int = 14, weeks: int = 160) -> pd.DataFrame:
    """Invent weekly sales with a summer wave, a December peak, drifting levels, and prices that change now and then."""
    random = np.random.default_rng([10, seed])
    dates = pd.date_range("2023-01-02", periods=weeks, freq="7D")
    day = dates.day_of_year.to_numpy()[:, None]
    wave = random.uniform(0.1, 0.5) * np.cos(2 * np.pi * (day - 200) / 365) * random.uniform(0.7, 1.3, products)
    peak = random.uniform(0.2, 0.7) * np.exp(-(((day - 352) / 7) ** 2))
    drift = random.normal(0, 0.02, (weeks, products)).cumsum(axis=0) + random.normal(0, 0.015, (weeks, 1)).cumsum(
        axis=0
    )
    change = pd.DataFrame(random.uniform(0.88, 1.12, (weeks, products))).where(random.random((weeks, products)) < 1 / 8)
    times = change.ffill().fillna(1.0).to_numpy()
    usual = random.lognormal(4.3, 0.8, products) * times ** random.uniform(-3, -1.5, products)
    units = random.poisson(usual * np.exp(wave + peak + drift + random.normal(0, 0.12, (weeks, products))))
    index = pd.MultiIndex.from_product([dates, [f"P{at + 1}" for at in range(products)]], names=["Period", "Product"])
    prices = (times * random.uniform(2, 12, products)).round(2)
    return pd.DataFrame({"Units": units.ravel(), "Price": prices.ravel()}, index).reset_index()


class Quarters(NamedTuple):
    """How the totals of several quarters were forecast."""

    order_error: float
    of_the_average: float  # the order error of the last 13 weeks' average
    coverage: float  # the share of totals between their 5th and 95th percentile


def quarters(history: pd.DataFrame, origins: int = _ORIGINS, step: int = _QUARTER) -> Quarters:
    """Forecast each product's next 13 weeks, given their prices, from origins with more than a year behind them."""
    weeks = np.sort(history["Period"].unique())
    errors, averages, covered = [], [], []
    for first in range(len(weeks) - _QUARTER, _YEAR, -step)[:origins]:
        past = history[history["Period"] < weeks[first]]
        next_ones = history[history["Period"].isin(weeks[first : first + _QUARTER])]
        next_ones = next_ones[next_ones["Product"].isin(past["Product"][past["Units"] > 0])]
        estimate = xlopt.estimate(past, weeks=_QUARTER)
        sold = next_ones.groupby("Product")["Units"].sum()
        forecast = estimate.forecast(next_ones.drop(columns="Units")).groupby(next_ones["Product"]).sum()
        before = past[past["Period"] >= weeks[first - _QUARTER]].groupby("Product")["Units"].sum()
        deviation = forecast * estimate.products.set_index("Product")["Forecast error"].reindex(sold.index)
        errors.append((sold - forecast).abs().sum() / sold.sum())
        averages.append((sold - before.reindex(sold.index).fillna(0)).abs().sum() / sold.sum())
        covered += ((sold - forecast).abs() <= _BAND * deviation).tolist()
    return Quarters(fmean(errors), fmean(averages), fmean(covered))


def seasons() -> Iterator[Row]:
    histories = [seasonal_history(seed) for seed in range(_HISTORIES)]
    found = [quarters(history) for history in histories]
    name = "Invented seasonal sales"
    yield Row(f"{name}: order error over 13 weeks", ", ".join(f"{own.order_error:.1%}" for own in found))
    yield Row(f"{name}: that of the last 13 weeks' average", ", ".join(f"{own.of_the_average:.1%}" for own in found))
    yield Row(f"{name}: totals within their 5th to 95th percentile", ", ".join(f"{own.coverage:.0%}" for own in found))
    years = [year_of_buying(history, seed) for seed, history in enumerate(histories)]
    gains = [f"{ours.profit / rule.profit - 1:+.1%}" for ours, rule in years]
    yield Row("A year of buying: profit against the reorder rule", ", ".join(gains))
    yield Row("A year of buying: demand met", ", ".join(f"{ours.demand_met:.1%}" for ours, _ in years))

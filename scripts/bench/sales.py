"""The lines for a sales history."""

import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import numpy as np
import pandas as pd

import xlopt
from bench import generators, regression
from bench.measure import Row, alone, log
from xlopt.cli import main
from xlopt.optimize.search import search
from xlopt.problem.customers.spread import shares_of
from xlopt.problem.problem import Problem

SALES = Path(__file__).parents[3] / "shared" / "sales"
_MONTHS_HALF_LIFE = 6  # the regression's 26 weeks
_MARKETS = 12


def forecast_errors(sales: pd.DataFrame, half_life: float) -> tuple[float, float]:
    """Ours and the regression's. It gets a row for each period, store and product, as our model does."""
    keys, sales = ["Period", "Store", "Product"], sales.assign(Store=sales.get("Store", 0))
    how = dict.fromkeys(sales.columns.difference(keys), "mean") | {"Units": "sum"}
    train, test = regression.split(sales.groupby(keys, as_index=False).agg(how))
    ours = xlopt.estimate(train).forecast(test.drop(columns="Units"))
    return regression.error(test, ours), regression.error(test, regression.forecast(train, test, half_life))


def forecasts() -> Iterator[Row]:
    for path in sorted(SALES.glob("*.csv")):
        ours, theirs = forecast_errors(pd.read_csv(path), _MONTHS_HALF_LIFE)
        yield Row(f"Forecast error, {path.stem}", f"{ours:.1%}")
        yield Row(f"Forecast error, {path.stem}: against the regression's", f"{ours / theirs:.2f} ×")


def market(seed: int, products: int = 12, of_bids: bool = False) -> Problem:
    """100 different people, whose tastes are more or less alike and sharp. Prices may move 20% from today's."""
    noise = (1.0, 3.0)[seed % 2]
    people = generators.bids(products, 100, seed) if of_bids else generators.survey(products, 100, seed, noise)
    random = np.random.default_rng(seed)
    costs = np.array([offer.unit_cost for offer in people.offers])
    today = np.maximum(1.2 * costs, np.quantile(people.reservation_prices, 0.7, axis=0))
    today = (today * random.uniform(0.9, 1.1, products)).round(2)
    shelf = tuple(replace(product, current_price=price) for product, price in zip(people.products, today.tolist()))
    people = replace(people, sizes=np.full(100, 30.0), products=shelf).with_settings(max_price_change=0.2)
    return generators.with_spread(people, float(today.mean()) * (0.01, 0.03, 0.06)[seed % 3])


def history(people: Problem, weeks: int, stores: int = 1, seed: int = 0) -> pd.DataFrame:
    """Each week's prices are drawn within 20% of today's, and the last week's are today's."""
    random, today = np.random.default_rng([5, seed]), np.array([product.current_price for product in people.products])
    prices = (today * random.uniform(0.8, 1.2, (weeks, len(today)))).round(2)
    prices[-1] = today
    demand = np.array([people.sizes @ shares_of(people, dict(enumerate(row)))[:, : len(today)] for row in prices])
    levels = np.r_[1.0, random.uniform(0.3, 1.5, stores - 1)]
    names = [range(1, weeks + 1), range(stores), [product.name for product in people.products]]
    columns = {
        "Units": random.poisson(demand[:, None] * levels[:, None]).ravel(),
        "Price": np.repeat(prices, stores, axis=0).ravel(),
    }
    return pd.DataFrame(columns, pd.MultiIndex.from_product(names, names=["Period", "Store", "Product"])).reset_index()


def _earned(people: Problem, prices: dict[str, float]) -> float:
    shelf = {at: prices[product.name] for at, product in enumerate(people.products) if product.name in prices}
    margins = [price - people.offers[at].unit_cost for at, price in shelf.items()]
    return float(people.sizes @ shares_of(people, shelf)[:, : len(shelf)] @ margins)


def loop(seed: int, of_bids: bool = False) -> tuple[float, float]:
    """The share of the best gain over today that the plan wins, and by how much its promise was off."""
    people = market(seed, of_bids=of_bids)
    offers = [{"Product": p.name, "Unit cost": offer.unit_cost} for p, offer in zip(people.products, people.offers)]
    settings = {"Max price change": 0.2, "Compare": False, "Solver": "highs"}
    instance = xlopt.Instance.from_frames(
        sales_history=history(people, 104, seed=seed), offers=offers, settings=settings
    )
    plan, today = xlopt.solve(instance), _earned(people, {p.name: p.current_price for p in people.products})
    earned, best = _earned(people, plan.prices), search(people.with_settings(solver="highs"), 20).profit
    log(f"closed loop {seed}: today {today:.0f}, promised {plan.profit:.0f}, earned {earned:.0f}, best {best:.0f}")
    return (earned - today) / (best - today), plan.profit / earned - 1


def closed_loop() -> Iterator[Row]:
    for kind, of_bids in (("tastes", False), ("bids", True)):
        won, off = zip(*(loop(seed, of_bids) for seed in range(_MARKETS)))
        work = f"Closed loop, {_MARKETS} markets of {kind}"
        ends = f"from {min(won):.0%} to {max(won):.0%}"
        yield Row(f"{work}: share of the best gain", f"{fmean(won):.0%} on average, {ends}")
        yield Row(f"{work}: error of the promised profit", f"At most {max(map(abs, off)):.0%}")


def _seconds_to_estimate(path: Path) -> float:
    began = time.perf_counter()
    assert main(["estimate", str(path)]) == 0
    return time.perf_counter() - began


def long_histories() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for stores in (25, 250):
            path, sales = Path(folder) / f"{stores}.csv", history(market(1, products=40), 100, stores)
            sales.to_csv(path, index=False)
            seconds, peak = alone(_seconds_to_estimate, path)
            work = f"`xlopt estimate` of {len(sales):,} rows from CSV"
            yield Row(f"{work}: time", f"{seconds:.0f} s")
            yield Row(f"{work}: peak memory", f"{peak:.0f} MB")


def _till_export(count: int) -> pd.DataFrame:
    """Two years of a till's lines for 40 products in 3 stores, with deals, refunds, and money as text."""
    weekly, random = history(market(1, products=40), 104, 3), np.random.default_rng(9)
    lines = weekly.sample(count, replace=True, weights="Units", random_state=9).sort_values("Period")
    week = pd.factorize(lines["Period"])[0]
    days = pd.Timestamp("2024-12-16") + pd.to_timedelta(7 * week + random.integers(0, 7, count), "D")
    units = random.choice([-1, 1, 2, 3], count, p=[0.01, 0.79, 0.15, 0.05])
    gross = (units * lines["Price"].to_numpy()).round(2)
    discounts = (-0.1 * gross * (random.random(count) < 0.05)).round(2)
    money = {"Gross Sales": gross, "Discounts": discounts, "Net Sales": gross + discounts, "Tax": 0.08 * gross}
    columns = {"Date": days, "Transaction ID": np.arange(count) // 3, "Item": lines["Product"].to_numpy(), "Qty": units}
    columns |= {name: [f"${amount:.2f}" for amount in amounts.tolist()] for name, amounts in money.items()}
    columns |= {"Event Type": np.where(units < 0, "Refund", "Payment"), "Location": lines["Store"].to_numpy()}
    return pd.DataFrame(columns)


def till_lines() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for count in (1_000_000, 5_000_000):
            path = Path(folder) / f"{count}.csv"
            _till_export(count).to_csv(path, index=False)
            seconds, peak = alone(_seconds_to_estimate, path)
            work = f"`xlopt estimate` of {count:,} till lines"
            yield Row(f"{work}: time", f"{seconds:.0f} s")
            yield Row(f"{work}: peak memory", f"{peak:.0f} MB")

"""Small invented sales histories."""

import numpy as np
import pandas as pd

import xlopt

PRICES = {"Café crème": 4.0, "Filter": 3.0, "Mocha": 6.0}
COSTS = [{"Product": name, "Unit cost": price / 2} for name, price in PRICES.items()]


def sales(weeks=40, stores=("North", "South"), elasticity=-2.0, fixed=(), seed=0):
    """Each product sells 1,000 a week in each store at its usual price, which is also its last."""
    random, rows = np.random.default_rng(seed), []
    for week, date in enumerate(pd.date_range("2025-01-06", periods=weeks, freq="7D")):
        for name, usual in PRICES.items():
            times = 1.0 if name in fixed or week == weeks - 1 else random.choice([0.8, 0.9, 1.0, 1.1, 1.2])
            for store in stores:
                rows.append([date, store, name, int(random.poisson(1000 * times**elasticity)), round(usual * times, 2)])
    return pd.DataFrame(rows, columns=["Period", "Store", "Product", "Units", "Price"])


def summer(dates, height=0.5):
    """A season that averages 1, with its peak in the middle of July."""
    return 1 + height * np.cos(2 * np.pi * (pd.DatetimeIndex(dates).day_of_year.to_numpy() - 196) / 365)


def seasonal(weeks=110, **options):
    history = sales(weeks, stores=("North",), **options)
    return history.assign(Units=(history["Units"] * summer(history["Period"] + pd.Timedelta(days=3))).round())


def solved(history, products=None, offers=COSTS, **settings):
    """Settings are named with _ for a space. The analyses are off, unless Compare is given."""
    settings = {"Compare": False} | {name.replace("_", " "): value for name, value in settings.items()}
    frames = {"sales_history": history, "offers": offers, "products": products, "settings": settings}
    return xlopt.solve(xlopt.Instance.from_frames(frames)).to_dict()


def by_product(result, key):
    return {record["product"]: record[key] for record in result["fit"]["products"]}

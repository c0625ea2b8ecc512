"""A small shop's till, in which one product does whatever a test gives it."""

import numpy as np
import pandas as pd

from tests.support.sales import solved

MONDAY = pd.Timestamp("2025-01-06")


def till(units, price=2.49, name="Tea", **columns):
    """It sells these units week by week, beside three steady products. A week without a sale has no row."""
    weeks = pd.date_range(MONDAY, periods=len(units), freq="7D")
    random = np.random.default_rng(0)
    steady = [
        pd.DataFrame({"Period": weeks, "Product": own, "Units": random.poisson(60, len(weeks)), "Price": 1.99})
        for own in ("Bread", "Milk", "Eggs")
    ]
    own = pd.DataFrame({"Period": weeks, "Product": name, "Units": units, "Price": price, **columns})
    is_listed = (own["Units"] > 0) | ("In stock" in columns)
    return pd.concat([*steady, own[is_listed]], ignore_index=True)


def planned(history, products=None, cost=1.0, **settings):
    offers = [{"Product": name, "Unit cost": cost if name == "Tea" else 1.0} for name in history["Product"].unique()]
    return solved(history, products, offers, **({"Weeks_to_plan": 13} | settings))


def forecast(result, name="Tea"):
    (row,) = (row for row in result["forecast"] if row["product"] == name)
    return row | {"total": sum(row["units"])}


def ordered(result, name="Tea"):
    return sum(order["quantity"] for order in result["orders"] if order["product"] == name)


def told(result):
    return " ".join(note["message"] for note in result["notes"])

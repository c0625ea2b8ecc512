"""Eight Mondays in an invented shop, which sends every order and feeds it back as the manual says."""

import datetime

import numpy as np
import pandas as pd
import pytest
from bench.invented_shop import FIRST_MONDAY, InventedShop

ON_ORDER = "orders/on-order.csv"
HISTORY = 30  # weeks
FLAGS = ["--json", "--jobs", 1, "--time-limit", 1.5, "--set", "Compare=No", "--set", "Weeks to plan=7"]


class Shop:
    """It keeps its own books of what it holds and awaits, from the suppliers' files alone."""

    def __init__(self, folder, command):
        self.folder, self.command = folder, command
        self.world = InventedShop(12, 2, 3, seed=1, usual_week=30, comes_or_goes=0)
        self.world.lead_days = np.array([7, 14, 21])
        self.week, self.till = HISTORY, self.world.till(HISTORY)
        self.stock, self.prices = np.ceil(4 * self.world.weekly), self.world.usual_price.copy()
        self.awaited = []  # product, quantity, date
        (folder / "terms.xlsx").write_bytes(self.world.terms(Max_price_change=0.02))

    @property
    def monday(self):
        return (FIRST_MONDAY + datetime.timedelta(weeks=self.week)).isoformat()

    def plan(self, on_order, orders="orders"):
        """Returns the lines of the suppliers' files."""
        self.till.to_csv(self.folder / "till.csv", index=False)
        self.world.stock_export(self.stock).to_csv(self.folder / "stock.csv", index=False)
        files = {"SalesHistory": "till.csv", "Stock": "stock.csv"} | ({"OnOrder": on_order} if on_order else {})
        given = [word for name, file in files.items() for word in ("--with", f"{name}={self.folder / file}")]
        ran = self.command("solve", self.folder / "terms.xlsx", *given, "--orders", self.folder / orders, *FLAGS)
        assert ran.status == 0, ran.out
        sent = [row for path in (self.folder / orders).glob("Supplier*.csv") for row in rows(path)]
        assert {row["Order date"] for row in sent} <= {self.monday}
        return [(row["Product"], row["Quantity"], row["Delivery date"]) for row in sent]

    def trade(self):
        """Returns the units that were asked for, and those that were sold."""
        for change in rows(self.folder / "orders" / "price-changes.csv"):
            self.prices[self.world.names.index(change["Product"])] = change["New price"]
        for product, quantity, due in self.awaited:
            self.stock[self.world.names.index(product)] += quantity * (due == self.monday)
        self.awaited = [line for line in self.awaited if line[2] > self.monday]
        asked = self.world.demand(self.week, self.prices)
        sold = np.minimum(asked, self.stock).astype(int)
        self.stock -= sold
        self.till = pd.concat([self.till, self.world.till_rows(self.week, self.prices, sold)])
        self.week += 1
        return asked.sum(), sold.sum()


def rows(path):
    return pd.read_csv(path).to_dict("records")


def units(lines):
    return sum(quantity for _, quantity, _ in lines)


@pytest.fixture
def shop(tmp_path, xlopt_command):
    return Shop(tmp_path, xlopt_command)


def test_eight_weeks_order_nothing_twice(shop, tmp_path):
    traded = []
    for week in range(8):
        shop.awaited += shop.plan(ON_ORDER if week else None)
        listed = [(row["Product"], row["Quantity"], row["Due"]) for row in rows(tmp_path / ON_ORDER)]
        assert sorted(listed) == sorted(shop.awaited)
        # It plans seven weeks, so whatever it holds and awaits beyond those, and a buffer, was ordered in vain.
        assert shop.stock.sum() + units(shop.awaited) < 9 * shop.world.weekly.sum()
        traded.append(shop.trade())
    asked, sold = np.sum(traded, axis=0)
    assert sold > 0.95 * asked


def test_what_was_just_ordered_is_ordered_again_only_if_it_is_not_fed_back(shop):
    shop.stock = np.ceil(shop.world.weekly)
    first = shop.plan(None)
    assert units(first) > 2 * shop.world.weekly.sum()
    assert units(shop.plan(ON_ORDER, "again")) < 0.05 * units(first)

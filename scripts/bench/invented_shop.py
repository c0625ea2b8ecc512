"""An invented shop: its customers, its suppliers' terms, and the exports of a Monday morning.

As in a real one, half of its products sell about two a week or less. Some are new, some stop, some sell in lumps, and
now and then one customer buys in bulk at a lower price.
"""

import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from xlopt.forms.layout import Template, build

WEEKS_OF_SALES = 104
FIRST_MONDAY = datetime.date(2024, 12, 23)
_SUPPLIERS_OF_A_CATEGORY = 3
_PRICE_CHANGE = 0.02  # the chance in a week that a regular price moves
_DEAL = 0.03  # and that a product is 20% off
_BULK = 0.002  # and that somebody orders 30 to 100 times its usual week, at 15% off
_TO_OTHERS = 0.5  # of the sales that a price loses, the share that stays in its category


def _ending_in_9(prices: np.ndarray) -> np.ndarray:
    return np.round(np.round(prices + 0.01, 1) - 0.01, 2)


class InventedShop:
    """Each category has a season of its own, and each supplier serves several categories.

    The median product sells a `usual_week`. The share `comes_or_goes` is launched during the history, and as many stop.
    """

    def __init__(
        self,
        products: int,
        categories: int,
        suppliers: int,
        seed: int = 0,
        usual_week: float = 2.0,
        comes_or_goes: float = 0.12,
    ) -> None:
        self._random = random = np.random.default_rng([27, products, seed])
        self.category = np.arange(products) % categories
        self.names = [f"Aisle {own + 1} item {at // categories + 1}" for at, own in enumerate(self.category)]
        self.codes = [f"{50_001 + at:06d}" for at in range(products)]
        prices = random.uniform(1.5, 9, categories)[self.category] * random.lognormal(0, 0.25, products)
        self.usual_price = _ending_in_9(prices)
        self.weekly = random.lognormal(np.log(usual_week), 1.5, products)
        self._scatter = random.choice([0.05, 0.3, 1.5], products, p=[0.5, 0.3, 0.2])  # the squared share of a week
        self._drift = np.exp(random.normal(0, 0.025, (2 * WEEKS_OF_SALES, products)).cumsum(axis=0))
        dates = random.integers(8, WEEKS_OF_SALES, (2, products))
        does = random.random((2, products)) < comes_or_goes
        self._launch = np.where(does[0], dates[0], 0)
        self._end = np.where(does[1] & ~does[0], dates[1], np.inf)
        self._elasticity = random.uniform(1.6, 3.2, categories)[self.category]
        self._peak = random.uniform(0, 52, categories)[self.category]
        self._height = random.uniform(0, 0.4, categories)[self.category]
        self._cost = self.usual_price * random.uniform(0.55, 0.7, products)
        self._weight = np.round(random.uniform(0.3, 1.5, products), 2)
        self.suppliers = [f"Supplier {at + 1}" for at in range(suppliers)]
        serving = (
            np.arange(categories)[:, None] + random.integers(suppliers, size=(categories, _SUPPLIERS_OF_A_CATEGORY))
        ) % suppliers
        serving[:, 0] = np.arange(categories) % suppliers
        self._sellers = serving[self.category[:, None], random.integers(_SUPPLIERS_OF_A_CATEGORY, size=(products, 2))]
        self.lead_days = random.choice([0, 7, 7, 14], suppliers)

    def demand(self, week: int, prices: np.ndarray) -> np.ndarray:
        """Draw the units that customers ask for in a week, counted from the first of the history."""
        own = self.weekly * (prices / self.usual_price) ** -self._elasticity
        kept = np.bincount(self.category, self.weekly) / np.bincount(self.category, own)
        season = 1 + self._height * np.cos(2 * np.pi * (week - self._peak) / 52.18)
        is_on_sale = (self._launch <= week) & (week < self._end)
        rate = own * kept[self.category] ** _TO_OTHERS * season * self._drift[week] * is_on_sale
        return self._random.poisson(rate * self._random.gamma(1 / self._scatter, self._scatter))

    def till_rows(
        self, week: int, prices: np.ndarray, units: np.ndarray, off: np.ndarray | float = 0.0
    ) -> pd.DataFrame:
        """Give a week as the till exports it, without a row for what did not sell."""
        columns = {
            "Week starting": FIRST_MONDAY + datetime.timedelta(weeks=week),
            "SKU": self.codes,
            "Item": self.names,
            "Department": [f"Aisle {own + 1}" for own in self.category],
            "Qty": units,
            "Gross sales": np.round(units * prices, 2),
            "Discounts": -np.round(units * prices * off, 2),
            "Net sales": np.round(units * prices, 2) - np.round(units * prices * off, 2),
        }
        return pd.DataFrame(columns)[units > 0]

    def till(self, weeks: int = WEEKS_OF_SALES) -> pd.DataFrame:
        """Give the history. Its last month is at the usual prices."""
        random = self._random
        times = np.ones(len(self.names))
        found = []
        for week in range(weeks):
            times = np.where(random.random(len(times)) < _PRICE_CHANGE, random.uniform(0.88, 1.12, len(times)), times)
            prices = self.usual_price if week >= weeks - 4 else _ending_in_9(self.usual_price * times)
            off = np.where(random.random(len(times)) < _DEAL, 0.2, 0.0)
            units = self.demand(week, prices * (1 - off))
            bulk = np.ceil(self.weekly * random.uniform(30, 100, len(times))).astype(int)
            bulk *= (random.random(len(times)) < _BULK) & (units > 0)
            found += [self.till_rows(week, prices, units, off), self.till_rows(week, (0.85 * prices).round(2), bulk)]
        return pd.concat(found, ignore_index=True)

    def stock_export(self, units: np.ndarray) -> pd.DataFrame:
        """Give stock by code, in two locations."""
        in_front = np.floor(units / 3)
        parts = (("Shop floor", in_front), ("Back room", units - in_front))
        return pd.concat(
            pd.DataFrame({"SKU": self.codes, "Location": name, "On hand": own.astype(int)}) for name, own in parts
        )

    def opening_stock(self) -> np.ndarray:
        return np.ceil(self.weekly * self._random.uniform(1.5, 5, len(self.names)))

    def terms(self, **settings: object) -> bytes:
        """Give the workbook of the suppliers' terms, on trade terms."""
        random = np.random.default_rng([28, len(self.names)])
        offers: list[list[object]] = [["Product", "Supplier", "Unit cost", "Fixed cost", "Case pack", "Supplier code"]]
        discounts: list[list[object]] = [["Product", "Supplier", "Min quantity", "Unit cost"]]
        for at, name in enumerate(self.names):
            for seller in dict.fromkeys(self._sellers[at, : 1 + (random.random() < 0.45)].tolist()):
                cost = round(self._cost[at] * random.uniform(0.95, 1.05), 2)
                pack = int(random.choice([6, 12, 24] if self.weekly[at] > 2 else [1, 3, 6]))
                offers.append([name, self.suppliers[seller], cost, 0.5, pack, f"V{seller + 1}-{at + 1}"])
                tier = pack * int(np.ceil(self.weekly[at] * random.uniform(2, 5) / pack))
                discounts.append([name, self.suppliers[seller], tier, round(cost * 0.98, 3)])
        header = ["Supplier", "Lead time", "Fixed cost", "Truck capacity", "Truck rate", "LTL rate", "Min order value"]
        suppliers: list[list[object]] = [list(header)]
        rebates: list[list[object]] = [["Supplier", "Min spend", "Rebate"]]
        for at, name in enumerate(self.suppliers):
            own = self.weekly * (self._sellers[:, 0] == at)
            spend = max(float(own @ self._cost), 100.0)
            weight = max(float(own @ self._weight), 20.0)
            capacity = round(weight * random.uniform(1.5, 4))
            truck = round(spend / weight * capacity * random.uniform(0.03, 0.06), 2)
            terms = round(spend * 0.01, 2), capacity, truck, round(2 * truck / capacity, 3), round(spend * 0.3)
            suppliers.append([name, int(self.lead_days[at]), *terms])
            rebates.append([name, round(spend * 13 * random.uniform(0.5, 0.9)), 0.02])
        tables = {
            "Offers": offers,
            "Discounts": discounts,
            "Products": [["Product", "Weight"], *map(list, zip(self.names, self._weight.tolist()))],
            "Suppliers": suppliers,
            "Rebates": rebates,
        }
        given = {"Weeks to plan": 13, "Solver": "highs"} | {
            name.replace("_", " "): value for name, value in settings.items()
        }
        return build(Template("Terms", "The terms of an invented shop.", tables, given))

    def write_monday(self, folder: Path, weeks: int = WEEKS_OF_SALES, **settings: object) -> list[str]:
        """Write the workbook and the three exports, and give the arguments of the command that plans from them."""
        (folder / "terms.xlsx").write_bytes(self.terms(**settings))
        self.till(weeks).to_csv(folder / "till.csv", index=False)
        self.stock_export(self.opening_stock()).to_csv(folder / "stock.csv", index=False)
        coming = np.flatnonzero(self._random.random(len(self.names)) < 0.1)
        due = FIRST_MONDAY + datetime.timedelta(weeks=weeks + 1)
        ordered = {
            "SKU": np.array(self.codes)[coming],
            "Qty ordered": 12 * np.ceil(self.weekly[coming] / 6).astype(int),
        }
        pd.DataFrame(ordered | {"Qty received": 0, "Expected": due}).to_csv(folder / "open.csv", index=False)
        files = {"SalesHistory": "till.csv", "Stock": "stock.csv", "OnOrder": "open.csv"}
        given = [word for name, file in files.items() for word in ("--with", f"{name}={folder / file}")]
        return ["solve", str(folder / "terms.xlsx"), *given, "--orders", str(folder / "orders")]

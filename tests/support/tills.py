"""One invented history as a till's lines, from which the layouts of real exports are made."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from xlopt.sales.read.files import raw_of_file
from xlopt.sales.read.reading import read_sales
from xlopt.tables.findings import Findings

LIST_PRICES = {("Filter", "Small"): 3.5, ("Filter", "Large"): 6.0, ("Mocha", "Small"): 8.0, ("Mocha", "Large"): 14.5}
WEEKS = pd.date_range("2026-01-05", periods=16, freq="7D")


@cache
def _lines():
    random, rows = np.random.default_rng(0), []
    cuts = random.choice([1, 1, 0.9, 0.8], (len(WEEKS) // 2, len(LIST_PRICES))).repeat(2, axis=0)
    for date, cut in zip(WEEKS, cuts):
        for store in ("North", "South", "North", "South"):
            order = 1001 + len(rows) // len(LIST_PRICES)
            for at, ((item, size), full) in enumerate(LIST_PRICES.items()):
                units, price = int(random.integers(1, 9)), round(full * cut[at], 2)
                rows.append([date, order, store, f"K-{at + 1}", item, size, f"{item} {size}", units, full, price])
    names = ["date", "order", "store", "code", "item", "size", "name", "units", "full", "price"]
    frame = pd.DataFrame(rows, columns=names)
    frame["paid"] = (frame["units"] * frame["price"]).round(2)
    frame["gross"] = (frame["units"] * frame["full"]).round(2)
    frame["off"] = (frame["gross"] - frame["paid"]).round(2)
    frame["net"] = (frame["paid"] / 1.2).round(2)
    frame["vat"] = (frame["paid"] - frame["net"]).round(2)
    frame["order_total"] = frame.groupby("order")["paid"].transform("sum").round(2)
    return frame


def lines():
    return _lines().copy()


def export(columns, frame=None):
    """`columns` is as in "Date=date, Qty=units": each header, and the column of the lines that it holds."""
    frame = lines() if frame is None else frame
    pairs = [column.rsplit("=", 1) for column in columns.split(", ")]
    return pd.DataFrame({header: frame[ours] for header, ours in pairs})


def with_extra(every=5, **changes):
    """The lines, and after some of them a changed copy."""
    frame = lines()
    return pd.concat([frame, frame[::every].assign(**changes)]).sort_index(kind="stable").reset_index(drop=True)


def read(data, **choices):
    findings = Findings()
    data = data.to_csv(index=False) if isinstance(data, pd.DataFrame) else data
    raw = raw_of_file(Path("s.csv"), data.encode() if isinstance(data, str) else data, findings, choices)
    return read_sales(raw, findings, choices), " ".join(note.message for note in findings.notes)


def assert_right(sales, stores=None):
    """Each product has the lines' units and prices in each week."""
    wanted = _lines().groupby(["date", "name"]).agg(units=("units", "sum"), price=("price", "first")).unstack()
    assert sales.products == sorted(set(_lines()["name"]))
    assert sales.by_period_and_product(sales.units).tolist() == wanted["units"].to_numpy().tolist()
    assert np.abs(sales.price - wanted["price"].to_numpy()[sales.period, sales.product]).max() < 0.006
    assert stores is None or sales.stores == stores

"""Each line's price and each product's cost, from the columns of money that were chosen."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from xlopt.demand.history import ratio
from xlopt.sales.read.amounts import loose_amounts
from xlopt.sales.read.raw import Raw
from xlopt.sales.tills.money import MoneyColumn, Paid
from xlopt.tables.findings import Findings

_LATEST = 5  # lines, whose median is a product's cost


class Quantities(NamedTuple):
    """Each line's units, which are negative for a return."""

    units: np.ndarray
    before_returns: np.ndarray  # where another column counts the returns

    def price(self, column: MoneyColumn, values: np.ndarray) -> np.ndarray:
        """Turn a column's values into prices for one unit. Those of the other sign than most are negative."""
        units = np.abs(self.before_returns if column.is_before_returns else self.units)
        sold = values[self.units > 0]
        values = -values if (sold < 0).sum() > (sold > 0).sum() else values
        return values if column.is_per_unit else ratio(values, units, np.nan)


def _as_written(paid: Paid, amounts: dict[int, np.ndarray], quantities: Quantities) -> np.ndarray:
    price = quantities.price(paid.column, amounts[paid.column.at])
    if paid.second:
        price = np.where(np.isnan(price), quantities.price(paid.second, amounts[paid.second.at]), price)
    return price


def prices_paid(raw: Raw, paid: Paid, amounts: dict[int, np.ndarray], quantities: Quantities) -> np.ndarray:
    """Work out each line's price. It is negative where the amount is, and NaN where there is none."""
    price = _as_written(paid, amounts, quantities)
    size = np.abs(price)
    if paid.discount:
        size = np.maximum(size - paid.discount.on_all(raw, quantities.before_returns).off(size), 0.0)
    if paid.taxed.tax:
        size = size + paid.taxed.sign * paid.taxed.tax.on_all(raw, quantities.units).amounts
    return np.copysign(size, price)


def times_before_discounts(raw: Raw, paid: Paid, amounts: dict[int, np.ndarray], quantities: Quantities) -> np.ndarray:
    """Give each line's price before its discounts, as a multiple of what was paid. So it has the same tax."""
    before = after = np.abs(_as_written(paid, amounts, quantities))
    if paid.discount:
        after = before - paid.discount.on_all(raw, quantities.before_returns).off(before)
    for discount in paid.already_off:
        before = discount.on_all(raw, quantities.before_returns).before(before)
    return ratio(before, after, 1.0)


def in_words(raw: Raw, paid: Paid) -> str:
    """Say how a price was worked out."""
    found = f'"{paid.column.header}"'
    if not paid.column.is_per_unit:
        found += ", which is the line's total, ÷ its units"
    if paid.discount:
        found += f', less "{raw.headers[paid.discount.at]}"'
    if paid.taxed.tax:
        found += f', {"plus" if paid.taxed.sign > 0 else "less"} "{raw.headers[paid.taxed.tax.at]}"'
    return found


def note_tax(raw: Raw, paid: Paid, findings: Findings) -> None:
    """Say whether the prices were taken with tax or without, where the file has both."""
    taxed = paid.taxed
    if taxed.vat is None:
        return
    message = f"The prices are {in_words(raw, paid)}. They look like the shelf's, and are "
    message += f"with tax, so VAT is {taxed.vat:.1%}." if taxed.vat else "without tax, so VAT is 0."
    if taxed.has_several_rates:
        message += " That is the mean of several rates. For exact margins, plan the products of each rate apart."
    findings.note(raw.place(raw.header_row, paid.column.at), message)


def latest_costs(
    raw: Raw, column: MoneyColumn, quantities: Quantities, product: np.ndarray, period: np.ndarray
) -> dict[int, float]:
    """Give each product that has one its latest cost for a unit."""
    cost = np.abs(quantities.price(column, loose_amounts(raw.column(column.at))))
    lines = pd.DataFrame({"product": product, "period": period, "cost": cost})[(cost > 0) & (quantities.units > 0)]
    latest = lines.sort_values("period", kind="stable").groupby("product").tail(_LATEST)
    return {
        at: float(f"{cost:.4g}") if cost < 10 else round(cost, 2)
        for at, cost in latest.groupby("product")["cost"].median().items()
    }

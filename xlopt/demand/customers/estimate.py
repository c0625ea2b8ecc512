"""The model of one category's customers: the rows that it is fitted to, its test, and the job of fitting it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlopt.demand.backtest import Backtest
from xlopt.demand.customers.backtest import backtest
from xlopt.demand.customers.fitting import fit
from xlopt.demand.customers.model import DemandModel
from xlopt.demand.forecast import Forecast
from xlopt.demand.history import Sales

_BETTER = 0.97  # of the average's error. Chance alone often gives a little less than 1.
_SELLS_OFTEN = 0.5  # of its periods on sale. A slower seller's weeks do not show where its customers go.
_FEWEST_SELLING = 4  # periods
_MOST_TOGETHER = 100  # products in one fit, whose work grows with their square. The best sellers are taken.


@dataclass(frozen=True, eq=False)
class CustomersFit:
    """A model of customers, with the rows that it was fitted to and its test on their last fifth."""

    sales: Sales
    model: DemandModel
    backtest: Backtest | None

    @property
    def beats_the_average(self) -> bool:
        """Whether knowing the prices let it forecast the last periods clearly better than the recent average did."""
        test = self.backtest
        return test is not None and test.error(test.forecast) < _BETTER * test.error(test.average)


class Fitted(NamedTuple):
    """What became of the job at this position: a fit, or else why there is none."""

    position: int
    fit: CustomersFit | None
    failure: str = ""


Fitter = Callable[[Sequence[Sales]], Iterator[Fitted]]  # it gives them as they end, in any order


def steady_sellers(forecast: Forecast, products: list[int]) -> list[int]:
    """Pick those of a category's products that sell often enough to show how customers choose among them."""
    sells = forecast.units_sold[:, products] > 0
    periods_on_sale = len(sells) - sells.argmax(axis=0) - sells[::-1].argmax(axis=0)
    is_steady = sells.sum(axis=0) >= np.maximum(_SELLS_OFTEN * periods_on_sale, _FEWEST_SELLING)
    # A posted price that floats may itself be why a product often sells nothing.
    is_steady |= forecast.prices.floats[products] & (forecast.prices.is_seen[:, products].mean(axis=0) >= _SELLS_OFTEN)
    steady = np.array(products)[is_steady]
    largest = np.argsort(-forecast.units_sold[:, steady].sum(axis=0), kind="stable")[:_MOST_TOGETHER]
    return sorted(steady[largest].tolist())


def rows_to_fit(forecast: Forecast, products: list[int]) -> Sales:
    """Give the shelves of these products, each row with a price. What was out of stock or gone is not on them."""
    rows = forecast.shelves.rows(np.isin(forecast.shelves.product, products))
    last_sale = np.zeros(len(rows.products), dtype=int)
    np.maximum.at(last_sale, rows.product, rows.period * (rows.units > 0))
    is_gone = forecast.has_stopped[rows.product] & (rows.period > last_sale[rows.product])
    is_out = (rows.in_stock == 0) & (rows.units == 0)
    # What is out of stock now keeps its last row, so that it stays on today's shelf.
    rows = rows.rows(~is_gone & ~(is_out & (rows.period < len(rows.periods.labels) - 1)))
    regular = forecast.prices.regular[rows.period, rows.product]
    return replace(
        rows,
        products=[rows.products[at] for at in products],
        product=np.searchsorted(products, rows.product),
        price=np.where(np.isnan(rows.price), regular, rows.price),
        counted=rows.counted & ~(rows.in_stock < 1),
        export=None,
    )


def fit_customers(sales: Sales) -> CustomersFit:
    """Fit the model to these rows, and test it."""
    return CustomersFit(sales, fit(sales), backtest(sales))


def fitted(position: int, sales: Sales) -> Fitted:
    """Fit one category. An error is returned and never raised, so that it harms no other."""
    try:
        found = fit_customers(sales)
    except Exception as error:
        return Fitted(position, None, f"its estimate failed with {type(error).__name__}")
    if not all(np.isfinite(numbers).all() for numbers in (*found.model.tastes, found.model.level)):
        return Fitted(position, None, "its sales gave no usable estimate")
    return Fitted(position, found)


def in_turn(jobs: Sequence[Sales]) -> Iterator[Fitted]:
    """Fit the categories one after another, in this process."""
    return (fitted(position, job) for position, job in enumerate(jobs))

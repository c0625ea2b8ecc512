"""The Python API for a sales history."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from xlopt.batch.fitting import SideBySide
from xlopt.demand.ahead import Ahead
from xlopt.demand.at_given_prices import units_on_shelves, with_every_model
from xlopt.demand.shop_fit import ShopFit
from xlopt.errors import InputError
from xlopt.pipeline.estimating import Estimated, estimate_from
from xlopt.report.fit_words import fit_as_text
from xlopt.sales.as_rows import estimated_tables
from xlopt.sales.read.grids import from_frame
from xlopt.sales.read.lines import read_shelves
from xlopt.tables.findings import Findings
from xlopt.tables.source import CellValue
from xlopt.tables.text import Labels, is_number
from xlopt.workbook.read.sold import OtherNames
from xlopt.workbook.schema import MOST_WEEKS


class Estimate:
    """The customers that a sales history points to. `estimate` makes one."""

    def __init__(self, _found: Estimated) -> None:
        self._estimate = _found.fit
        tables = estimated_tables(self._estimate)
        frames = {name: _frame(tables[name]) for name in ("Segments", "ReservationPrices", "Products", "Seasons")}
        self.segments: pd.DataFrame = frames["Segments"]
        self.reservation_prices: pd.DataFrame = frames["ReservationPrices"]
        prices = ["Product", "Current price", "Min price", "Max price"]
        for_weeks = [name for name in ("Forecast error", "Category") if name in frames["Products"]]
        self.products: pd.DataFrame = frames["Products"][prices + (for_weeks if _found.fit.ahead.weeks else [])]
        self.seasons: pd.DataFrame = frames["Seasons"]
        self.notes: list[str] = [str(note) for note in _found.notes]

    def summary(self) -> str:
        """The extent of the history, the span of the sizes and the verdict, as text."""
        return fit_as_text(self._estimate)

    def forecast(self, rows: Any) -> "pd.Series[float]":
        """The units to expect for each row, in its season. The rows of one period and store make up a shelf."""
        frame = pd.DataFrame(rows)
        history = self._estimate.sales
        if frame.empty:
            return pd.Series(index=frame.index, dtype=float, name="Units")
        lines, other_names = read_shelves(from_frame(frame), Findings())
        known = Labels(history.promotions)
        lines = replace(lines, promotions=[known.find(name) or name for name in lines.promotions])
        by_any_name = OtherNames(history.other_names)
        names = [next(filter(None, map(by_any_name.find, [name, *other_names[name]])), name) for name in lines.products]
        everywhere = lines.stores == [""] != history.stores
        stores = None if everywhere else _positions(lines.stores, history.stores)
        units = units_on_shelves(self._with_every_model, lines, _positions(names, history.products), stores)
        return pd.Series(units, frame.index, name="Units")

    @cached_property
    def _with_every_model(self) -> ShopFit:
        return with_every_model(self._estimate)


def _frame(rows: list[list[CellValue]]) -> pd.DataFrame:
    return pd.DataFrame(rows[1:], columns=rows[0])


def _positions(names: list[str], among: list[str]) -> list[int]:
    known = Labels(among)
    position = {name: at for at, name in enumerate(among)}
    return [-1 if (found := known.find(name)) is None else position[found] for name in names]


def estimate(
    frame: Any, *, periods: float = 1, weeks: int | None = None, columns: Mapping[str, str] | None = None
) -> Estimate:
    """Estimate the customers from a frame with the columns of SalesHistory.

    The sizes cover `periods` of its periods, in their season. With `weeks` they cover so many usual weeks instead,
    and the season is in `seasons`. `columns` overrule a guess, as in {"Units": "Net items sold"}.
    """
    if not is_number(periods) or not 0 < periods < math.inf:
        raise InputError(f"periods is {periods!r}, and must be a number above 0.")
    if weeks is not None and not (is_number(weeks) and weeks in range(1, MOST_WEEKS + 1)):
        raise InputError(f"weeks is {weeks!r}, and must be a whole number from 1 to {MOST_WEEKS}.")
    if weeks and periods != 1:
        raise InputError("Give periods or weeks, but not both.")
    ahead = Ahead(periods, int(weeks or 0))
    return Estimate(estimate_from(from_frame(frame), ahead, Findings(), lambda stage: None, columns, SideBySide()))

"""The values of the Settings range."""

import datetime
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from xlopt.problem.span import Span

_Money = TypeVar("_Money", float, np.ndarray)


@dataclass(frozen=True)
class Settings:
    """Each field is the setting of that name, with its default."""

    solver: str = "auto"
    time_limit: float = 60.0
    gap: float = 1e-4
    overbuy: bool = False
    part_filled_trucks: bool = True
    compare: bool = True
    cost_of_capital: float = 0.0
    max_products: float | None = None
    max_suppliers: float | None = None
    budget: float | None = None
    price_step: float | None = None
    price_ending: float | None = None
    max_price_change: float | None = None
    min_margin: float | None = None
    vat: float = 0.0
    safety_margin: float = 0.0
    spread: float | str | None = None  # an amount, or "auto"
    periods_to_plan: float | None = None  # the problem's sizes are already scaled to it
    sizes_cover: Span | None = None  # what the sizes counted before they were scaled
    price_uncertainty: float = 0.01
    search_safety_margins: bool = False
    use_safer_plan: bool = False
    negotiation: bool = False
    purchase_orders: bool = True
    weeks_to_plan: float | None = None  # it turns the stock model on, and the settings below count only then
    plan_starts: datetime.date | None = None
    order_every: float = 1.0  # whole weeks
    holding_cost: float = 0.2
    shortage_cost: float = 0.03
    leftover_value: float = 0.97
    service_level: float = 0.9
    buffer: float | None = None

    @property
    def weeks(self) -> int:
        """This is the number of weeks in the plan, or 0 for a single order."""
        return int(self.weeks_to_plan or 0)

    def date_of(self, week: int) -> datetime.date | None:
        """Give the day on which a week of the plan starts, if weeks have dates."""
        return self.plan_starts + datetime.timedelta(weeks=week - 1) if self.plan_starts else None

    def net(self, amount: _Money) -> _Money:
        """Give what the retailer keeps of a shelf price."""
        return amount / (1 + self.vat)

    @property
    def span(self) -> Span | None:
        """The time that the plan covers, or None where the input does not say."""
        if self.weeks:
            return Span(self.weeks, "week")
        if self.sizes_cover is None or self.periods_to_plan is None:
            return self.sizes_cover
        return Span(self.periods_to_plan, self.sizes_cover.unit)

    @property
    def price_grid(self) -> tuple[float, float] | None:
        """These are the step and the ending that prices keep to, or None when they are free."""
        if self.price_step is None and self.price_ending is None:
            return None
        return self.price_step or 1.0, self.price_ending or 0.0

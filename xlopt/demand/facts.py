"""What a plan needs to know of an estimate, besides its segments. An estimated workbook keeps these."""

import datetime
from dataclasses import dataclass

CHEAPEST_IN_CENTS = 0.1  # below this price, a whole cent is too coarse a step


@dataclass(frozen=True)
class ProductFacts:
    """What the history says of one product. Saved workbooks hold these names, so they never change."""

    product: str
    price_today: float  # the regular price, or the last one
    lowest: float  # regular price, in its last year on sale
    highest: float
    on_sale: bool
    in_doubt: bool  # whether the history cannot say what a change of its price would do
    may_be_cut: bool
    may_be_dropped: bool
    forecast_error: float
    shared_error: float  # the part of that which its whole category shares
    elasticity_error: float  # the standard deviation of its logarithm
    category: str = ""
    code: str = ""  # in the till
    # An estimate of release 5e505e8 or earlier has none of these, and keeps the defaults that it had:
    has_own_forecast: bool = False
    price_family: str = ""  # of the products that have always shared its price
    revival: float = 0.0  # what to add to its reservation price, for a stopped product to sell as it once did
    dispersion: float = 0.0  # the variance of its units over their mean, apart from the doubt about its level
    level_error: float = 0.0  # the standard deviation of its level, as a share


@dataclass(frozen=True)
class SeasonRow:
    """An estimated row of Seasons. Without a product or a category, it is for all of them."""

    week: datetime.date | int
    product: str | None
    index: float
    category: str | None = None

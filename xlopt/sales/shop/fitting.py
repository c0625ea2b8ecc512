"""Fit a shop's categories, each on its own. One that cannot be fitted harms no other."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from xlopt.demand.ahead import Ahead
from xlopt.demand.customers.estimate import SalesFit, estimate
from xlopt.demand.history import Sales
from xlopt.sales.shop.average import recent_average
from xlopt.sales.shop.categories import Group, sales_of
from xlopt.sales.shop.shop_fit import CategoryFit, ShopFit

_TOO_SHORT = "it has too few periods of sales"


class FitJob(NamedTuple):
    """One category's rows, and the time to estimate for. It can be sent to another computer."""

    sales: Sales
    ahead: Ahead


class Fitted(NamedTuple):
    """What became of the job at this position: a fit, or else why there is none."""

    position: int
    fit: SalesFit | None
    failure: str = ""


Fitter = Callable[[Sequence[FitJob]], Iterator[Fitted]]  # it gives them as they end, in any order


def fitted(position: int, job: FitJob) -> Fitted:
    """Fit one category, and work out all that a plan needs of it. An error is returned, and never raised."""
    try:
        fit = estimate(job.sales, job.ahead, lambda stage: None)
        if fit.backtest is None:
            return Fitted(position, None, _TOO_SHORT)
        figures = [*fit.segments.sizes, *fit.segments.spreads, *(facts.forecast_error for facts in fit.facts)]
        if not np.isfinite(figures).all():
            return Fitted(position, None, "its sales gave no usable estimate")
    except Exception as error:
        return Fitted(position, None, f"its estimate failed with {type(error).__name__}")
    return Fitted(position, fit)


def in_turn(jobs: Sequence[FitJob]) -> Iterator[Fitted]:
    """Fit the categories one after another, in this process."""
    return (fitted(position, job) for position, job in enumerate(jobs))


def fit_shop(
    sales: Sales, groups: list[Group], ahead: Ahead, tell: Callable[[str], None], fitter: Fitter | None = None
) -> ShopFit:
    """Estimate each group of products. `tell` hears how far the work has come."""
    parts = sales_of(sales, groups)
    if len(groups) == 1:
        return ShopFit(sales, (CategoryFit(groups[0], estimate(parts[0], ahead, tell)),))
    fits = {}
    tell(f"Estimating demand in {len(groups):,} categories")
    for found in (fitter or in_turn)([FitJob(part, ahead) for part in parts]):
        fits[found.position] = found.fit or recent_average(parts[found.position], ahead, found.failure)
        tell(f"Estimating demand, {len(fits):,} of {len(groups):,} categories done")
    return ShopFit(sales, tuple(CategoryFit(group, fits[at]) for at, group in enumerate(groups)))

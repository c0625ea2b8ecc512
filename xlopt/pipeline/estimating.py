"""The stages of a run that only estimates: read a sales history, and fit it."""

from collections.abc import Callable
from typing import NamedTuple

from xlopt.demand.ahead import Ahead
from xlopt.demand.customers.estimate import Fitter
from xlopt.demand.estimating import forecast_shop, with_customers
from xlopt.demand.shop_fit import ShopFit
from xlopt.errors import Fault
from xlopt.sales.by_weeks import note_unknown_length
from xlopt.sales.categories import grouped
from xlopt.sales.notes import note_what_was_found
from xlopt.sales.read.raw import Raw
from xlopt.sales.read.reading import read_sales
from xlopt.sales.tills.columns import Choices
from xlopt.tables.findings import Findings, Place


class Estimated(NamedTuple):
    """A fitted history, and what had to be decided on the way."""

    fit: ShopFit
    notes: tuple[Fault, ...]


def estimate_from(
    raw: Raw,
    ahead: Ahead,
    findings: Findings,
    tell: Callable[[str], None],
    columns: Choices | None = None,
    fitter: Fitter | None = None,
) -> Estimated:
    """Estimate the customers of the time ahead from a history's cells. Raises InputError."""
    sales = read_sales(raw, findings, columns)
    if ahead.weeks:
        note_unknown_length(sales.periods, Place(raw.name), findings)
    groups = grouped(sales, {}, Place(raw.name), findings)
    findings.raise_faults()
    tell("Forecasting each product")
    fit = with_customers(forecast_shop(sales, groups, ahead), (), tell, fitter)
    note_what_was_found(fit, raw.name, findings)
    findings.note_unused()
    return Estimated(fit, tuple(findings.notes))

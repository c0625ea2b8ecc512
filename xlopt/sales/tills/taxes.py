"""Whether the shelf's prices are those with tax or those without, and what VAT they then include."""

from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from xlopt.demand.history import ratio
from xlopt.sales.tills.behaviour import looks_like_shelf_prices, share
from xlopt.sales.tills.deductions import Deduction
from xlopt.tables.words import has

_LOWEST, _HIGHEST = 0.02, 0.28  # rates of tax, anywhere
_ROUND = 0.005  # a rate of VAT is a multiple of this
_NEAR = 0.0006  # what rounding a tax to the cent leaves of a rate, over many lines
_MOST_RATES = 3  # in one shop, besides none
_CLEARLY = 0.2  # by which one set of prices must look more like a shelf's than the other


class _HasPrices(Protocol):
    @property
    def header(self) -> str: ...

    @property
    def prices(self) -> np.ndarray: ...


_Column = TypeVar("_Column", bound=_HasPrices)


class Taxed(NamedTuple):
    """What a price column needs to become the shelf's, and the VAT that it then includes, where the file shows it."""

    vat: float | None = None
    tax: Deduction | None = None
    sign: int = 0  # with which that tax is added
    has_several_rates: bool = False


def _rates(higher: np.ndarray, lower: np.ndarray) -> np.ndarray:
    both = (higher > 0) & (lower > 0)
    return higher[both] / lower[both] - 1


def is_a_tax_apart(higher: _HasPrices, lower: _HasPrices) -> bool:
    """Say whether one column is the other at a few steady rates of tax."""
    rates = _rates(higher.prices, lower.prices)
    is_taxed = (rates >= _LOWEST) & (rates <= _HIGHEST)
    if not is_taxed.any() or (is_taxed | (np.abs(rates) < _ROUND)).mean() < 0.95:
        return False
    if not has(higher.header, "tax", "with_tax") and not has(lower.header, "tax") and is_taxed.mean() < 0.95:
        return False  # it is likelier a discount
    _, counts = np.unique((rates[is_taxed] * 100).round(), return_counts=True)
    return bool(np.sort(counts)[-_MOST_RATES:].sum() >= 0.9 * counts.sum())


def _including(gross: np.ndarray, net: np.ndarray) -> Taxed:
    rates = _rates(gross, net)
    usual = float(np.median(rates))
    if share(np.abs(rates - usual) < 0.01, np.isfinite(rates)) >= 0.95:
        nearest = round(usual / _ROUND) * _ROUND
        return Taxed(round(nearest if abs(nearest - usual) < 2 * _NEAR else usual, 4))
    both = (gross > 0) & (net > 0)
    return Taxed(round(float(gross[both].sum() / net[both].sum() - 1), 3), has_several_rates=True)


def _is_round(gross: np.ndarray, net: np.ndarray) -> bool:
    rates = _rates(gross, net)
    rate = float(np.median(rates[rates > _LOWEST])) if (rates > _LOWEST).any() else 0.0
    return 0 < rate <= _HIGHEST and abs(rate / _ROUND - round(rate / _ROUND)) * _ROUND < _NEAR


def with_or_without_tax(column: _Column, others: list[_Column], taxes: list[Deduction]) -> tuple[_Column, Taxed]:
    """Choose between a column and its twin with or without tax, by which looks like shelf prices."""
    for other in others:
        gross, net = (other, column) if is_a_tax_apart(other, column) else (column, other)
        is_said = has(gross.header, "tax", "with_tax") or has(net.header, "tax", "without_tax") or bool(taxes)
        if is_a_tax_apart(gross, net) and (is_said or _is_round(gross.prices, net.prices)):
            lead = looks_like_shelf_prices(gross.prices) - looks_like_shelf_prices(net.prices)
            takes_gross = lead > 0 if abs(lead) > _CLEARLY else column is gross or has(gross.header, "with_tax")
            return (gross, _including(gross.prices, net.prices)) if takes_gross else (net, Taxed(0.0))
    tax = next((tax for tax in taxes if _LOWEST < np.nanmax(ratio(tax.amounts, column.prices), initial=0.0) < 1), None)
    if tax is None:
        return column, Taxed()
    prices = column.prices
    is_said = has(column.header, "with_tax") and not has(column.header, "before")
    may_be_added = _is_round(prices + tax.amounts, prices)
    if is_said or (_is_round(prices, prices - tax.amounts) and not may_be_added):
        if looks_like_shelf_prices(prices - tax.amounts) > looks_like_shelf_prices(prices) + _CLEARLY:
            return column, Taxed(0.0, tax, -1)
        return column, _including(prices, prices - tax.amounts)
    if looks_like_shelf_prices(prices + tax.amounts) > looks_like_shelf_prices(prices) + _CLEARLY:
        return column, _including(prices + tax.amounts, prices)._replace(tax=tax, sign=1)
    return column, Taxed(0.0)

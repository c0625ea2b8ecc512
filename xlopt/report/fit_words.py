"""What an estimate says, in sentences and as JSON."""

import math
import textwrap
from typing import TYPE_CHECKING, Any

from xlopt.demand.regular_prices import in_step
from xlopt.problem.span import Span
from xlopt.report.from_sales.how_read import how_read, how_read_as_json
from xlopt.report.from_sales.verdict import basis_of, verdict_on
from xlopt.report.span_words import span_in_words, span_sentence
from xlopt.report.words import counted
from xlopt.sales.basis import Basis
from xlopt.sales.kept_fit import ALL_STORES, VERDICT

if TYPE_CHECKING:
    from xlopt.demand.backtest import Backtest
    from xlopt.demand.shop_fit import ShopFit


def sizes_sentences(estimate: "ShopFit") -> list[str]:
    """What the estimated sizes cover, in words that stay true when their workbook is planned for another span."""
    stores = [ALL_STORES] if len(estimate.sales.stores) > 1 else []
    has_a_season = bool(estimate.forecast.season)
    in_season = " right after the history, in their season" if has_a_season and not estimate.ahead.weeks else ""
    return [f"The sizes cover {span_in_words(estimate.span)}{in_season}, without promotions.", *stores]


def category_records(estimate: "ShopFit") -> list[dict[str, Any]]:
    """What the estimate says of each category, under the keys of the JSON."""
    found = []
    for group in estimate.groups:
        test = estimate.test_by_period(group.products)
        record = {
            "category": group.category or None,
            "products": len(group.products),
            "fitted": group.category not in estimate.failures,
            **_errors(test),
            "substitution": group.category in estimate.substituting,
            "verdict": verdict_on(estimate, group),
        }
        found.append(record)
    return found


def _errors(test: "Backtest | None") -> dict[str, float | None]:
    return {
        "error": test.error(test.forecast) if test else None,
        "average_error": test.error(test.average) if test else None,
    }


def product_records(estimate: "ShopFit") -> list[dict[str, Any]]:
    """What the estimate says of each product, under the keys of the JSON."""
    prices = estimate.forecast.prices
    names = estimate.products
    has_moved = prices.moved
    found = []
    for group in estimate.groups:
        test = estimate.test_by_period(group.products)
        untested = [math.nan] * len(group.products)
        errors = test.errors(test.forecast).tolist() if test else untested
        average_errors = test.errors(test.average).tolist() if test else untested
        substitution = estimate.substitutions.get(group.category)
        twins = in_step(prices, substitution.products) if substitution else {}
        for at, error, average_error in zip(group.products, errors, average_errors):
            facts = estimate.facts[at]
            lost = substitution.lost_sales(at) if substitution and has_moved[at] else None
            record = {
                "product": facts.product,
                "code": facts.code or None,
                "current_price": facts.price_today if facts.on_sale else None,
                "lowest_price": facts.lowest,
                "highest_price": facts.highest,
                "elasticity": _number(estimate.elasticities[at]) if has_moved[at] else None,
                "error": _number(error),
                "average_error": _number(average_error),
                "lost_to_others": lost.to_others if lost else 0.0 if has_moved[at] and facts.on_sale else None,
                "lost_mostly_to": names[lost.most_to] if lost and lost.most_to is not None else None,
                "moves_with": names[twins[at]] if at in twins else None,
                "doubt": estimate.doubts[at],
                "forecast_error": facts.forecast_error,
                "category": group.category or None,
            }
            found.append(record)
    return found


def forecast_records(estimate: "ShopFit") -> list[dict[str, Any]]:
    """Each product's forecast at today's price, under the keys of the JSON."""
    low, high = estimate.band
    return [
        {
            "product": facts.product,
            "code": facts.code or facts.product,
            "price_today": facts.price_today,
            "units": units,
            "low": float(low[at]),
            "high": float(high[at]),
        }
        for at, (facts, units) in enumerate(zip(estimate.facts, estimate.units_ahead.T.tolist()))
    ]


def _number(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def fit_as_json(basis: Basis, span: Span | None) -> dict[str, object]:
    """The JSON's `fit`, for a plan that covers this span."""
    found: dict[str, object] = {"verdict": basis.verdict, "span": span_sentence(span, basis) if span else ""}
    if estimate := basis.fit:
        test = estimate.test_by_period(list(range(len(estimate.products))))
        found |= {
            **_errors(test),
            "periods": [total._asdict() for total in test.totals] if test else [],
            "totals": [errors._asdict() for errors in estimate.totals_errors],
            "one_offs": [line._asdict() for line in estimate.export.one_offs],
            "products": product_records(estimate),
            "categories": category_records(estimate),
            "read": how_read_as_json(estimate.export),
        }
    return found


def fit_as_text(estimate: "ShopFit") -> str:
    """What `xlopt estimate` prints of an estimate."""
    basis = basis_of(estimate)
    sentences = (
        *how_read(estimate.export),
        extent(estimate),
        span_sentence(estimate.span, basis),
        VERDICT + basis.verdict,
    )
    return "\n".join(textwrap.fill(text, 100) for text in sentences)


def extent(estimate: "ShopFit") -> str:
    """The sentence that says how much history the estimate rests on."""
    sales = estimate.sales
    labels = sales.periods.labels
    stores = f" in {len(sales.stores):,} stores" if len(sales.stores) > 1 else ""
    length = f"{counted(len(labels), sales.periods.unit)}, from {labels[0]} to {labels[-1]}"
    categories = f" of {len(estimate.groups):,} categories" if len(estimate.groups) > 1 else ""
    return f"Estimated from the sales of {counted(len(sales.products), 'product')}{categories}{stores} over {length}."

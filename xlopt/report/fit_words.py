"""What an estimate says, in sentences and as JSON."""

import math
import textwrap
from typing import TYPE_CHECKING, Any

from xlopt.problem.span import Span
from xlopt.report.from_sales.how_read import how_read, how_read_as_json
from xlopt.report.from_sales.verdict import basis_of, verdict_on
from xlopt.report.span_words import span_in_words, span_sentence
from xlopt.report.words import counted
from xlopt.sales.basis import Basis
from xlopt.sales.kept_fit import ALL_STORES, VERDICT

if TYPE_CHECKING:
    from xlopt.demand.customers.estimate import SalesFit
    from xlopt.sales.shop.shop_fit import ShopFit


def sizes_sentences(estimate: "ShopFit") -> list[str]:
    """What the estimated sizes cover, in words that stay true when their workbook is planned for another span."""
    stores = [ALL_STORES] if len(estimate.sales.stores) > 1 else []
    has_a_season = any(fit.model.season for fit in estimate.fits)
    in_season = " right after the history, in their season" * (has_a_season and not estimate.ahead.weeks)
    return [f"The sizes cover {span_in_words(estimate.span)}{in_season}, without promotions.", *stores]


def category_records(estimate: "ShopFit") -> list[dict[str, Any]]:
    """What the estimate says of each category, under the keys of the JSON."""
    return [
        {
            "category": group.name or None,
            "products": len(fit.products),
            "fitted": not fit.failure,
            "error": fit.backtest.error(fit.backtest.forecast) if fit.backtest else None,
            "average_error": fit.backtest.error(fit.backtest.average) if fit.backtest else None,
            "verdict": verdict_on(fit),
        }
        for group, fit in estimate.categories
    ]


def product_records(estimate: "ShopFit") -> list[dict[str, Any]]:
    """What the estimate says of each product, under the keys of the JSON."""
    return [
        record | {"category": group.category or None}
        for group, fit in estimate.categories
        for record in _product_records(fit)
    ]


def _product_records(estimate: "SalesFit") -> list[dict[str, Any]]:
    seen = estimate.seen
    test = estimate.backtest
    names = estimate.sales.products
    found = []
    untested = [math.nan] * len(names)
    errors = test.errors(test.forecast).tolist() if test else untested
    average_errors = test.errors(test.average).tolist() if test else untested
    elasticities = estimate.elasticities
    has_moved = seen.moved & (not estimate.failure)
    for at, name in enumerate(names):
        lost = estimate.lost_sales(at)
        twin = seen.in_step_with[at]
        record = {
            "product": name,
            "current_price": float(seen.latest[at]) if seen.on_sale[at] else None,
            "lowest_price": float(seen.lowest[at]),
            "highest_price": float(seen.highest[at]),
            "elasticity": _number(elasticities[at]) if has_moved[at] else None,
            "error": _number(errors[at]),
            "average_error": _number(average_errors[at]),
            "lost_to_others": lost.to_others if lost and has_moved[at] else None,
            "lost_mostly_to": names[lost.most_to] if lost and lost.most_to is not None and has_moved[at] else None,
            "moves_with": None if twin is None else names[twin],
            "doubt": estimate.doubts[at],
            "forecast_error": estimate.facts[at].forecast_error,
        }
        found.append(record)
    return found


def _number(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def fit_as_json(basis: Basis, span: Span | None) -> dict[str, object]:
    """The JSON's `fit`, for a plan that covers this span."""
    found: dict[str, object] = {"verdict": basis.verdict, "span": span_sentence(span, basis) if span else ""}
    if estimate := basis.fit:
        test = estimate.backtest
        totals = test.totals if test else []
        found |= {
            "error": test.error(test.forecast) if test else None,
            "average_error": test.error(test.average) if test else None,
            "periods": [total._asdict() for total in totals],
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
    stores = f" in {len(sales.stores):,} stores" * (len(sales.stores) > 1)
    length = f"{counted(len(labels), sales.periods.unit)}, from {labels[0]} to {labels[-1]}"
    categories = f" of {len(estimate.categories):,} categories" * (not estimate.only)
    return f"Estimated from the sales of {counted(len(sales.products), 'product')}{categories}{stores} over {length}."

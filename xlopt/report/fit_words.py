"""What an estimate says, in sentences and as JSON."""

import math
import textwrap
from collections import Counter
from typing import TYPE_CHECKING, Any

from xlopt.problem.category import Category
from xlopt.problem.span import Span
from xlopt.report.span_words import span_in_words, span_sentence
from xlopt.report.words import counted
from xlopt.sales.basis import Basis
from xlopt.sales.kept_fit import ALL_STORES, VERDICT
from xlopt.workbook.read.cells.text import listed

if TYPE_CHECKING:
    from xlopt.sales.estimation.estimate import SalesFit

_CANNOT_TELL = "this data cannot tell what a price change would do."
_KEPT = "kept at today's price, unless you give it a Min price and Max price of your own"
_IMPLAUSIBLE = -2.5  # a whole category's elasticity. People hardly eat 25% more when all prices fall by 10%.


def basis_of(estimate: "SalesFit") -> Basis:
    """What a plan from this estimate rests on."""
    return Basis(_verdict(estimate), len(estimate.sales.stores) > 1, estimate)


def sizes_sentences(estimate: "SalesFit") -> list[str]:
    """What the estimated sizes cover, in words that stay true when their workbook is planned for another span."""
    stores = [ALL_STORES] if len(estimate.sales.stores) > 1 else []
    return [f"The sizes cover {span_in_words(estimate.span)}, without promotions.", *stores]


def _verdict(estimate: "SalesFit") -> str:
    test = estimate.backtest
    doubts = estimate.doubts
    if test is None:
        length = counted(len(estimate.sales.periods.labels), estimate.sales.periods.unit)
        return f"{_CANNOT_TELL} It has too few periods to test: {length}. Each product is {_KEPT}."
    errors = f"off by {test.error(test.forecast):.0%}, against {test.error(test.average):.0%} for the recent average"
    if not estimate.seen.moved.any():
        return f"{_CANNOT_TELL} Regular prices never moved. Each product is {_KEPT}."
    if all(doubts):
        why = (
            "No product's price can be judged"
            if estimate.beats_the_average
            else "That is a forecast no better than the average"
        )
        return f"{_CANNOT_TELL} The forecast was {errors}. {why}, so each product is {_KEPT}."
    found = f"the history supports price changes, within the range seen, for {doubts.count(None)} of "
    found += f"{counted(len(doubts), 'product')}. The forecast was {errors}."
    if reasons := Counter(doubt for doubt in doubts if doubt):
        why = "; ".join(f"{doubt} ({count})" for doubt, count in reasons.items())
        found += f" Any other is {_KEPT}. The cause: {why}."
    if (elasticity := estimate.category_elasticity) < _IMPLAUSIBLE:
        found += f" Distrust price cuts: the whole category's elasticity is {elasticity:.1f}, which is implausible."
        found += " Shoppers who stock up on a deal look like new customers."
    return found


def prices_at_the_edge(category: Category, prices: dict[int, float]) -> list[str]:
    """A sentence on the products whose price is at an end of its range, if there are any."""
    step = (category.price_grid or (0.01, 0.0))[0] * (1 - 1e-6)
    at_edge = []
    for at, price in prices.items():
        product = category.products[at]
        if product.min_price < product.max_price and min(price - product.min_price, product.max_price - price) < step:
            at_edge.append(product.name)
    advice = (
        "Unless you set it, that is the edge of what the history has seen, so try a price beyond it in a few stores."
    )
    return [f"At the edge of its price range: {listed(at_edge)}. {advice}"] if at_edge else []


def product_records(estimate: "SalesFit") -> list[dict[str, Any]]:
    """What the estimate says of each product, under the keys of the JSON."""
    seen = estimate.seen
    test = estimate.backtest
    names = estimate.sales.products
    found = []
    untested = [math.nan] * len(names)
    errors = test.errors(test.forecast).tolist() if test else untested
    average_errors = test.errors(test.average).tolist() if test else untested
    elasticities = estimate.elasticities
    for at, name in enumerate(names):
        lost = estimate.lost_sales(at)
        twin = seen.in_step_with[at]
        record = {
            "product": name,
            "current_price": float(seen.latest[at]) if seen.on_sale[at] else None,
            "lowest_price": float(seen.lowest[at]),
            "highest_price": float(seen.highest[at]),
            "elasticity": _number(elasticities[at]) if seen.moved[at] else None,
            "error": _number(errors[at]),
            "average_error": _number(average_errors[at]),
            "lost_to_others": lost.to_others if lost and seen.moved[at] else None,
            "lost_mostly_to": names[lost.most_to] if lost and lost.most_to is not None and seen.moved[at] else None,
            "moves_with": None if twin is None else names[twin],
            "doubt": estimate.doubts[at],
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
        }
    return found


def fit_as_text(estimate: "SalesFit") -> str:
    """What `xlopt estimate` prints of an estimate."""
    basis = basis_of(estimate)
    sentences = extent(estimate), span_sentence(estimate.span, basis), VERDICT + basis.verdict
    return "\n".join(textwrap.fill(text, 100) for text in sentences)


def extent(estimate: "SalesFit") -> str:
    """The sentence that says how much history the estimate rests on."""
    sales = estimate.sales
    labels = sales.periods.labels
    stores = f" in {len(sales.stores):,} stores" * (len(sales.stores) > 1)
    length = f"{counted(len(labels), sales.periods.unit)}, from {labels[0]} to {labels[-1]}"
    return f"Estimated from the sales of {counted(len(sales.products), 'product')}{stores} over {length}."

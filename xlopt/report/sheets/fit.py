"""The Fit sheet: how well the estimate forecasts, and what it says of each product."""

import datetime
import math
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from xlopt.demand.export import Export
from xlopt.demand.timeline import timeline_of
from xlopt.report.fit_words import category_records, extent, product_records, sizes_sentences
from xlopt.report.from_sales.how_read import how_read
from xlopt.report.from_sales.verdict import basis_of
from xlopt.report.sheets.page import SHARE, TEXT, WHOLE, ChartPlace, Heading, Page, exact_format
from xlopt.report.span_words import span_sentence
from xlopt.report.words import counted
from xlopt.sales.kept_fit import VERDICT
from xlopt.workbook.sheet import Sheet, Value

if TYPE_CHECKING:
    from xlopt.demand.customers.backtest import Backtest
    from xlopt.demand.history import Periods
    from xlopt.sales.shop.shop_fit import ShopFit

_CHARTED = 60  # periods, the latest, which shows the same time last year
_FEWEST_AHEAD = 4  # periods in the chart, so that the forecast shows as a line
_MOST_AHEAD = 52
_BAND = NormalDist().inv_cdf(0.95)
_TERMS = (
    "An elasticity of -2 means that a price 1% higher sells 2% fewer units. Of those lost sales, the share shown goes "
    "to your other products, and the rest leaves the category.",
    "The forecast error is how far off the product's total over the plan may be: within that share about 2 times in 3. "
    "With stock, it sets the buffer. Prices are regular ones, without deals.",
)
_ERROR = "The error is the units missed, product by product and {0} by {0}, as a share of all the units sold."


def fit_sheet(estimate: "ShopFit") -> Sheet:
    """The Fit sheet among the results of a plan."""
    return _sheet(estimate, [span_sentence(estimate.span, basis_of(estimate))])


def kept_fit_sheet(estimate: "ShopFit") -> Sheet:
    """The Fit sheet that stays in the workbook of `xlopt estimate`, whatever span is then planned."""
    return _sheet(estimate, sizes_sentences(estimate))


def _sheet(estimate: "ShopFit", coverage: list[str]) -> Sheet:
    page = Page("Fit", "How far the sales history can be trusted", extent(estimate))
    page.heading("What to do")
    page.text(VERDICT + basis_of(estimate).verdict, *coverage)
    room = page.room_below(large=True)
    if not estimate.only:
        page.heading("Each category")
        _categories(page, estimate)
    page.heading("Each product")
    _products(page, estimate)
    page.text(*_TERMS, muted=True)
    _how_read(page, estimate.export)
    if estimate.backtest:
        _backtest(page, estimate.backtest, estimate.sales.periods.unit)
    _past_and_ahead(page, estimate, room)
    return page.finish()


def _categories(page: Page, estimate: "ShopFit") -> None:
    headings = {
        "category": Heading("Category"),
        "products": Heading("Products", WHOLE),
        "error": Heading("Error", "0%"),
        "average_error": Heading("That of the average", "0%"),
    }
    records = category_records(estimate)
    page.table(list(headings.values()), [[record[key] for key in headings] for record in records])
    page.gap()
    page.text(*(f"{record['category']}: {record['verdict']}" for record in records))


def _products(page: Page, estimate: "ShopFit") -> None:
    records = product_records(estimate)
    prices = exact_format(record[key] for record in records for key in ("lowest_price", "highest_price"))
    for record in records:
        twin = f" Its price moves with that of {record['moves_with']}." * bool(record["moves_with"])
        record["doubt"] = (f"No: {record['doubt']}." if record["doubt"] else "Yes.") + twin
    headings = {
        "product": Heading("Product"),
        "current_price": Heading("Price today", prices),
        "lowest_price": Heading("Lowest in the last year", prices),
        "highest_price": Heading("Highest in the last year", prices),
        "elasticity": Heading("Elasticity", "0.0"),
        "lost_to_others": Heading("Lost sales that stay with you", "0%"),
        "lost_mostly_to": Heading("Most go to", TEXT),
        "forecast_error": Heading("Forecast error", "0%"),
        "doubt": Heading("Supports a price change?", TEXT),
    }
    if not estimate.only:
        headings = {"product": headings["product"], "category": Heading("Category")} | headings
    page.table(list(headings.values()), [[record[key] for key in headings] for record in records], filtered=True)


def _how_read(page: Page, export: Export) -> None:
    page.heading("How the sales were read")
    page.text(*how_read(export)[1:], f"A unit's price is {export.price_from}.")
    page.table([Heading("Our column"), Heading("Yours")], list(export.columns.items()))


def _backtest(page: Page, test: "Backtest", unit: str) -> None:
    page.heading("A test of the forecast")
    hidden = f"The last {counted(len(test.periods), unit)} were hidden, and then forecast from their prices."
    page.text(f"{hidden} {_ERROR.format(unit)}")
    errors = [("This forecast", test.error(test.forecast)), ("The recent average", test.error(test.average))]
    page.table([Heading("Forecast"), Heading("Error", SHARE)], errors)


def _past_and_ahead(page: Page, estimate: "ShopFit", room: ChartPlace) -> None:
    from xlopt.demand.customers.forecasting import periods_ahead  # it loads SciPy

    sales = estimate.sales
    unit = sales.periods.unit
    tested = {total.period: total.forecast for total in estimate.backtest.totals} if estimate.backtest else {}
    sold = sales.by_period_and_product(sales.units * sales.counted).sum(axis=1).tolist()
    past = zip(sales.periods.labels, sold)
    rows: list[list[Value]] = [[label, units or None, tested.get(label) or None, None, None] for label, units in past]
    rows = rows[-_CHARTED:]
    count = min(max(math.ceil(estimate.periods_to_plan), _FEWEST_AHEAD), _MOST_AHEAD)
    each = [periods_ahead(fit, count) for fit in estimate.fits]
    ahead = np.sum(each, axis=0)
    # Categories are taken to err together, as they do when the weather or the footfall is to blame.
    error = np.average([fit.errors.of_a_period for fit in estimate.fits], weights=np.sum(each, axis=1) + 1e-9)
    band = math.exp(_BAND * error)
    for label, units in zip(_labels_ahead(sales.periods, count), ahead.tolist()):
        rows.append([label, None, units, units / band, units * band])
    page.heading("The figures of the chart")
    page.text(
        f"Ahead, the forecast is at today's regular prices. Nine {unit}s in ten should lie between Low and High. "
        "Before that, it is the test's."
    )
    titles = "Sold", "Forecast", "Low", "High"
    table = page.table([Heading(unit.capitalize()), *(Heading(title, WHOLE) for title in titles)], rows)
    page.line_chart(f"Units of all products, sold and forecast, by {unit}", table, room)


def _labels_ahead(periods: "Periods", count: int) -> list[str]:
    line = timeline_of(periods)
    if not periods.has_years:
        return [f"{ahead} ahead" for ahead in range(1, count + 1)]
    if periods.unit == "month":
        return [f"{datetime.date.fromordinal(int(day)):%Y-%m}" for day in line.ahead(count, line.length)]
    step = datetime.timedelta(days=round(line.length))
    return [(periods.dates[-1] + step * ahead).isoformat() for ahead in range(1, count + 1)]

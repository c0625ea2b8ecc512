"""The Fit sheet: how well the estimate forecasts, and what it says of each product."""

import datetime
import math
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from xlopt.demand.export import Export
from xlopt.demand.timeline import timeline_of
from xlopt.report.fit_words import extent, product_records, sizes_sentences
from xlopt.report.from_sales.how_read import how_read
from xlopt.report.from_sales.verdict import basis_of, verdict_on
from xlopt.report.sheets.page import TEXT, WHOLE, ChartPlace, Heading, Page, exact_format
from xlopt.report.span_words import span_sentence
from xlopt.report.words import counted
from xlopt.sales.kept_fit import VERDICT
from xlopt.workbook.sheet import Sheet, Value

if TYPE_CHECKING:
    from xlopt.demand.history import Periods
    from xlopt.demand.shop_fit import ShopFit

_CHARTED = 60  # periods, the latest, which shows the same time last year
_FEWEST_AHEAD = 4  # periods in the chart, so that the forecast shows as a line
_MOST_AHEAD = 52
_BAND = NormalDist().inv_cdf(0.95)
_ELASTICITY = "An elasticity of -2 means that a price 1% higher sells 2% fewer units."
_SWITCHING = "Of those lost sales, the share shown goes to your other products, and the rest leaves the category."
_FORECAST = (
    "The forecast is the units over the whole span, at today's price. Nine totals in ten should lie between Low and "
    "High. With stock, the forecast error sets the buffer. Prices are regular ones, without deals."
)
_ERROR = (
    "The error is the units missed, product by product, as a share of all the units sold. The bias is how much too "
    "high or too low the sum was. Fast sellers had sold 10 a week or more, and slow ones under 1."
)
_SPEEDS = {"all": "All products", "fast": "Fast sellers", "medium": "Medium sellers", "slow": "Slow sellers"}
_BIAS = "+0%;-0%;0%"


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
    _test_of_totals(page, estimate)
    if len(estimate.groups) > 1:
        page.heading("Each category")
        _categories(page, estimate)
    page.heading("Each product")
    _products(page, estimate)
    page.text(f"{_ELASTICITY} {_SWITCHING}" if estimate.substituting else _ELASTICITY, _FORECAST, muted=True)
    _how_read(page, estimate.export)
    _past_and_ahead(page, estimate, room)
    return page.finish()


def _test_of_totals(page: Page, estimate: "ShopFit") -> None:
    if estimate.totals_test is None:
        return
    page.heading("A test of the forecast")
    hidden = counted(len(estimate.totals_test.periods), estimate.sales.periods.unit)
    page.text(
        f"The last {hidden} were hidden, and each product's total was forecast from the sales before them. "
        "It is held against all that really sold, beside simply repeating the quarter before."
    )
    headings = [
        Heading("Products"),
        Heading("How many", WHOLE),
        Heading("Units sold", WHOLE),
        Heading("Error of this forecast", "0%"),
        Heading("Its bias", _BIAS),
        Heading("Error of repeating", "0%"),
        Heading("Its bias", _BIAS),
    ]
    page.table(headings, [[_SPEEDS[errors.sellers], *errors[1:]] for errors in estimate.totals_errors])
    page.text(_ERROR, muted=True)


def _categories(page: Page, estimate: "ShopFit") -> None:
    headings = [
        Heading("Category"),
        Heading("Products", WHOLE),
        Heading("Prices that may change", WHOLE),
        Heading("Customers switch within it", TEXT),
    ]
    rows: list[list[Value]] = []
    advice = []
    for group in estimate.groups:
        name = group.category or "(none)"
        supported = sum(estimate.doubts[at] is None for at in group.products)
        switch = "Yes" if group.category in estimate.substituting else "Not shown"
        rows.append([name, len(group.products), supported, switch])
        if estimate.sells_mostly_on_promotion(group) or (supported and estimate.distrusts_cuts(group)):
            advice.append(f"{name}: {verdict_on(estimate, group)}")
    page.table(headings, rows)
    page.text(*advice)


def _products(page: Page, estimate: "ShopFit") -> None:
    records = product_records(estimate)
    prices = exact_format(record[key] for record in records for key in ("lowest_price", "highest_price"))
    position = {name: at for at, name in enumerate(estimate.products)}
    totals = estimate.units_ahead.sum(axis=0)
    low, high = estimate.band
    for record in records:
        at = position[record["product"]]
        record |= {"units": float(totals[at]), "low": float(low[at]), "high": float(high[at])}
        twin = f" Its price moves with that of {record['moves_with']}." if record["moves_with"] else ""
        record["doubt"] = (f"No: {record['doubt']}." if record["doubt"] else "Yes.") + twin
    headings = {
        "product": Heading("Product"),
        "code": Heading("Code", TEXT),
        "category": Heading("Category", TEXT),
        "units": Heading("Forecast", WHOLE),
        "low": Heading("Low", WHOLE),
        "high": Heading("High", WHOLE),
        "forecast_error": Heading("Forecast error", "0%"),
        "current_price": Heading("Price today", prices),
        "lowest_price": Heading("Lowest in the last year", prices),
        "highest_price": Heading("Highest in the last year", prices),
        "elasticity": Heading("Elasticity", "0.0"),
        "lost_to_others": Heading("Lost sales that stay with you", "0%"),
        "lost_mostly_to": Heading("Most go to", TEXT),
        "doubt": Heading("Supports a price change?", TEXT),
    }
    for key in ("code", "category", "lost_to_others", "lost_mostly_to"):
        if not any(record[key] for record in records):
            del headings[key]
    page.table(list(headings.values()), [[record[key] for key in headings] for record in records], filtered=True)


def _how_read(page: Page, export: Export) -> None:
    page.heading("How the sales were read")
    page.text(*how_read(export)[1:], f"A unit's price is {export.price_from}.")
    page.table([Heading("Our column"), Heading("Yours")], list(export.columns.items()))
    if export.one_offs:
        page.heading("Bulk orders and slips")
        page.text("Each of these lines is far larger than its product's others, so it is forecast as a usual line.")
        rows = [(line.product, line.row, line.units) for line in export.one_offs]
        page.table([Heading("Product"), Heading("Row", "0"), Heading("Units", WHOLE)], rows)


def _past_and_ahead(page: Page, estimate: "ShopFit", room: ChartPlace) -> None:
    sales = estimate.sales
    unit = sales.periods.unit
    test = estimate.totals_test
    tested = {total.period: total.forecast for total in test.totals} if test else {}
    sold = np.bincount(sales.period, (sales.units + sales.one_off) * sales.counted, len(sales.periods.labels))
    past = zip(sales.periods.labels, sold.tolist())
    rows: list[list[Value]] = [[label, units or None, tested.get(label) or None, None, None] for label, units in past]
    rows = rows[-_CHARTED:]
    count = min(max(math.ceil(estimate.periods_to_plan), _FEWEST_AHEAD), _MOST_AHEAD)
    line = estimate.timeline
    ahead = estimate.forecast.indexes(line.ahead(count, line.length)) @ estimate.level
    band = math.exp(_BAND * estimate.forecast.error_of_a_period)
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

"""The Fit sheet: how well the estimate forecasts, and what it says of each product."""

from typing import TYPE_CHECKING

from xlopt.report.fit_words import basis_of, extent, product_records, sizes_sentences
from xlopt.report.sheets.page import SHARE, TEXT, WHOLE, Heading, Page, exact_format
from xlopt.report.span_words import span_sentence
from xlopt.report.words import counted
from xlopt.sales.kept_fit import VERDICT
from xlopt.workbook.sheet import Sheet

if TYPE_CHECKING:
    from xlopt.sales.estimation.backtest import Backtest
    from xlopt.sales.estimation.estimate import SalesFit

_CHARTED = 60  # periods, the latest. More columns cannot be told apart.
_TERMS = (
    "An elasticity of -2 means that a price 1% higher sells 2% fewer units. Of those lost sales, the share shown goes "
    "to your other products, and the rest leaves the category.",
    "An error is the units by which a forecast missed, product by product and period by period, as a share of all "
    "units sold.",
)


def fit_sheet(estimate: "SalesFit") -> Sheet:
    """The Fit sheet among the results of a plan."""
    return _sheet(estimate, [span_sentence(estimate.span, basis_of(estimate))])


def kept_fit_sheet(estimate: "SalesFit") -> Sheet:
    """The Fit sheet that stays in the workbook of `xlopt estimate`, whatever span is then planned."""
    return _sheet(estimate, sizes_sentences(estimate))


def _sheet(estimate: "SalesFit", coverage: list[str]) -> Sheet:
    page = Page("Fit", "How far the sales history can be trusted", extent(estimate))
    page.heading("Each product")
    _products(page, estimate)
    page.text(*_TERMS, muted=True)
    if estimate.backtest:
        _backtest(page, estimate.backtest, estimate.sales.periods.unit)
    page.heading("What this means")
    page.text(*coverage, VERDICT + basis_of(estimate).verdict)
    return page.finish()


def _products(page: Page, estimate: "SalesFit") -> None:
    records = product_records(estimate)
    prices = exact_format(record[key] for record in records for key in ("lowest_price", "highest_price"))
    for record in records:
        twin = f" Its price moves with that of {record['moves_with']}." * bool(record["moves_with"])
        record["doubt"] = (f"No: {record['doubt']}." if record["doubt"] else "Yes.") + twin
    headings = {
        "product": Heading("Product"),
        "current_price": Heading("Price today", prices),
        "lowest_price": Heading("Lowest seen", prices),
        "highest_price": Heading("Highest seen", prices),
        "elasticity": Heading("Elasticity", "0.0"),
        "lost_to_others": Heading("Lost sales that stay with you", "0%"),
        "lost_mostly_to": Heading("Most go to", TEXT),
        "error": Heading("Error", "0%"),
        "average_error": Heading("Error of the recent average", "0%"),
        "doubt": Heading("Supports a price change?", TEXT),
    }
    page.table(list(headings.values()), [[record[key] for key in headings] for record in records])


def _backtest(page: Page, test: "Backtest", unit: str) -> None:
    page.heading("A test of the forecast")
    page.text(f"The model was fitted without the last {counted(len(test.periods), unit)}, and then given their prices.")
    errors = [("This model", test.error(test.forecast)), ("Same as the recent average", test.error(test.average))]
    page.table([Heading("Forecast"), Heading("Error", SHARE)], errors)
    totals = test.totals[-_CHARTED:]
    table = page.table([Heading(unit.capitalize()), Heading("Sold", WHOLE), Heading("Forecast", WHOLE)], totals)
    page.chart("Units sold and forecast", table, beside=True, column=table.right + 2)

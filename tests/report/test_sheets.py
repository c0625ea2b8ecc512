"""The result sheets add up, and say what they should."""

import pytest

from tests.support import books
from tests.support.random_problems import ruled_problem
from xlopt.analysis.decision import RulesConflict, decide
from xlopt.forms.templates import built_file
from xlopt.pipeline.stages import work_out
from xlopt.report.as_text import as_text
from xlopt.report.sheets.page import exact_format
from xlopt.report.sheets.results import result_sheets
from xlopt.workbook.file.render import render
from xlopt.workbook.placement import place


def table(sheet, first_header):
    start = next(at for at, row in enumerate(sheet.rows) if row[:1] == [first_header] and len(row) > 1)
    end = next((at for at in range(start, len(sheet.rows)) if not sheet.rows[at]), len(sheet.rows))
    return [dict(zip(sheet.rows[start], row)) for row in sheet.rows[start + 1 : end]]


def sheets_of(decision):
    return {sheet.name: sheet for sheet in result_sheets(decision, [])}


def decisions():
    for seed in range(30):
        try:
            yield decide(
                ruled_problem(seed).with_settings(compare=True, negotiation=seed < 10, search_safety_margins=seed > 24),
                {},
            )
        except RulesConflict:
            continue


def test_the_figures_add_up_on_every_sheet():
    for decision in decisions():
        sheets, profit, lines = sheets_of(decision), decision.statement.profit, decision.statement.breakdown
        *parts, total = table(sheets["Summary"], "From revenue to profit")
        assert sum(row["Amount"] for row in parts) == pytest.approx(profit) == total["Amount"]
        assortment, orders, shipments = (
            table(sheets[n], h)[-1]
            for n, h in (("Assortment", "Product"), ("Orders", "Supplier"), ("Shipments", "Supplier"))
        )
        assert assortment["Profit"] == pytest.approx(profit)
        assert orders["Cost"] == pytest.approx(assortment["Purchases"]) == shipments["Purchases"]
        assert lines["revenue"] + lines["salvage"] - shipments["Net cost"] == pytest.approx(profit)
        assert render(place(list(sheets.values()), [], [])[0]).startswith(b"PK") and as_text(decision).startswith(
            "Profit"
        )


def test_customers_are_flagged_exactly_where_they_are_indifferent():
    tables = {
        "Segments": [["Segment", "Size"], ["Keen", 10], ["Torn", 10], ["Never", 1]],
        "ReservationPrices": [["Product", "Keen", "Torn", "Never"], ["P", 10.3, 10.1, 2]],
        "Offers": [["Product", "Unit cost"], ["P", 5]],
    }

    def shown(margin):
        sheet = sheets_of(work_out(books.read(tables, **{"Safety margin": margin})))["Customers"]
        return [(row["Buys"], round(row["Surplus"], 9), row["Flag"]) for row in table(sheet, "Segment")[:-1]]

    assert shown(0) == [("P", 0.2, ""), ("P", 0, "Indifferent"), ("Nothing", 0, "")]
    assert shown(0.1) == [("P", 0.3, ""), ("P", 0.1, ""), ("Nothing", 0, "")]


def test_a_purchase_order_shows_nothing_of_other_suppliers_or_of_prices():
    decision = work_out(books.read(built_file("combined.xlsx").read_bytes()))
    orders = {name[3:]: sheet for name, sheet in sheets_of(decision).items() if name.startswith("PO ")}
    accounts = {decision.problem.suppliers[account.supplier].name: account for account in decision.statement.accounts}
    assert orders.keys() == accounts.keys() and len(orders) > 1
    for supplier, sheet in orders.items():
        cells = [value for row in sheet.rows for value in row]
        assert table(sheet, "Product")[-1]["Amount"] == pytest.approx(accounts[supplier].purchases)
        assert not set(decision.statement.plan.prices.values()) & set(cells)
        assert not [word for word in {*orders, "argin", "rofit"} - {supplier} if word in str(cells)]


@pytest.mark.parametrize(
    ("prices", "expected"),
    [([13.5, 9], "#,##0.00"), ([1.234], "#,##0.000"), ([0.00042], "#,##0.00000"), ([1e6 / 3], "#,##0.00")],
)
def test_prices_are_shown_with_the_decimals_that_they_need(prices, expected):
    assert exact_format(prices) == expected

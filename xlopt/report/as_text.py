"""A decision in a few lines, for a terminal."""

import textwrap
from collections.abc import Sequence

from xlopt.analysis.outcome import Decision
from xlopt.report import records
from xlopt.report.findings import findings, headline, how_solved
from xlopt.report.from_sales.how_read import how_read
from xlopt.report.sheets.delivery_calendar import delivery_record
from xlopt.report.shop.groupings import has_many_products
from xlopt.report.stock.tables import lines_to_order_now
from xlopt.report.stock.to_place import order_now_sentence, to_order_now
from xlopt.report.stock.troubles import find_troubles
from xlopt.report.stock.warnings import out_of_reach, stock_warnings
from xlopt.report.stock.weeks import start_cell
from xlopt.report.supply_words import supply_words
from xlopt.report.words import (
    LINES,
    figure,
    lines_in_use,
    money,
    sells_fractions_of_whole_units,
    signed,
    status_word,
)

_MOST_ROWS = 25


def aligned(rows: Sequence[Sequence[str]], text_columns: int = 1) -> list[str]:
    """Align rows, with text on the left and then figures set to the right."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return [
        "  ".join(
            cell.ljust(width) if at < text_columns else cell.rjust(width)
            for at, (cell, width) in enumerate(zip(row, widths))
        ).rstrip()
        for row in rows
    ]


def _table(header: Sequence[str], rows: list[list[str]], text_columns: int = 1) -> list[str]:
    more = [f"and {len(rows) - _MOST_ROWS} more"] if len(rows) > _MOST_ROWS else []
    return ["", *aligned([header, *rows[:_MOST_ROWS]], text_columns), *more] if rows else []


def _order_now(decision: Decision) -> list[str]:
    problem = decision.problem
    if has_many_products(problem):
        deliveries = (delivery_record(problem, placing.sent) for placing in to_order_now(problem, decision.statement))
        totals = [[r["supplier"], r["arrives"], f"{r['lines']:,}", money(r["goods"])] for r in deliveries]
        table = _table(["Order now from", "Arrives", "Lines", "Goods"], totals, text_columns=2)
        return [order_now_sentence(problem, decision.statement), *table]
    rows = [
        [
            r["supplier"],
            r["product"],
            start_cell(problem.settings, r["week"]),
            figure(r["quantity"], 0),
            money(r["cost"]),
        ]
        for r in lines_to_order_now(problem, decision.statement)
    ]
    table = _table(["Order now from", "Product", "Arrives", "Quantity", "Cost"], rows, text_columns=3)
    return [order_now_sentence(problem, decision.statement), *table]


def as_text(decision: Decision) -> str:
    """Describe a decision in the lines that the command prints."""
    problem = decision.problem
    statement = decision.statement
    revenue = statement.breakdown["revenue"]
    prices = statement.plan.prices
    ours = sum(product.competitor_price is None for product in problem.products)
    share = f", {statement.profit / revenue:.1%} of revenue" if revenue else ""
    cents = 2 if revenue >= 10 else 12  # unless the whole problem is counted in less
    amounts = {line: round(signed(line, statement.breakdown[line]), cents) for line in lines_in_use(problem)}
    breakdown = [[LINES[line], money(amount)] for line, amount in amounts.items()]
    places = 1 if sells_fractions_of_whole_units(problem) else 12
    carried = [
        [r["product"], figure(r["price"]), figure(round(r["units"], places), 0), money(r["profit"])]
        for r in records.carried(problem, statement)
    ]
    orders = [
        [r["supplier"], r["product"], figure(r["quantity"], 0), money(r["cost"])]
        for r in records.orders(problem, statement)
    ]
    scenarios = [
        [v.name, status_word(v.status, v.gap), "" if v.profit is None else money(v.profit)] for v in decision.scenarios
    ]
    proof = [headline(decision), *how_solved(decision)]
    if has_many_products(problem):  # its sheets have the products, and their troubles
        carried = orders = []
        told = [*out_of_reach(problem), *findings(decision)]
    else:
        told = [*stock_warnings(problem, statement, find_troubles(problem, statement)), *findings(decision)]
    if decision.from_sales and decision.from_sales.fit:
        told += how_read(decision.from_sales.fit.export)
    with_stock = bool(problem.settings.weeks)
    ordered = supply_words(problem).order_from_heading
    lines = [
        f"Profit {money(statement.profit)}{share}, from {len(prices)} of {ours} products.",
        *(_order_now(decision) if with_stock else proof),
        "",
        *aligned([*breakdown, ["Profit", money(statement.profit)]]),
        *_table(["Carry", "Price", "Units", "Profit"], carried),
        *_table([ordered, "Product", "Quantity", "Cost"], orders, text_columns=2),
        *_table(
            ["Scenario", "Status", "Highest profit" if decision.safer_plan else "Profit"], scenarios, text_columns=2
        ),
        "",
        *(textwrap.fill(sentence, 100, subsequent_indent="  ") for sentence in told),
        *(["", *proof] if with_stock else []),
    ]
    return "\n".join(lines).rstrip()

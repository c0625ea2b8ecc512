"""The Summary shows the plan."""

from dataclasses import replace

import pytest
from bench import generators

from tests.report.test_sheets import sheets_of, table
from tests.support import books
from tests.support.books import shop, with_column
from xlopt.analysis.decision import decide
from xlopt.pipeline.stages import work_out


def test_it_lists_prices_changes_and_units_and_no_line_that_is_zero():
    products = with_column(shop()["Products"], "Current price", 10, None, 9)
    summary = sheets_of(work_out(books.read(shop(Products=products))))["Summary"]
    assert [list(row.values()) for row in table(summary, "Carry")] == [
        ["Espresso", 11.25, 0.125, 1500],
        ["Filter", 9.75, "New", 450],
        ["Decaf", None, "Drop", None],
    ]
    assert "Rebates" not in [row["From revenue to profit"] for row in table(summary, "From revenue to profit")]


def test_only_the_leading_products_are_listed_when_there_are_many():
    decision = decide(generators.discount(200, 40, 1).with_settings(solver="highs", gap=0.05), {})
    rows, count = table(sheets_of(decision)["Summary"], "Carry"), len(decision.statement.plan.prices)
    assert len(rows) == 13 and rows[-1]["Carry"].startswith(f"and {count - 12} more")
    assert sum(row["Units"] for row in rows) == sum(decision.statement.demand.values())


@pytest.mark.parametrize("fixed_cost", [40, 30_000])
def test_each_bar_of_the_waterfall_spans_its_line(fixed_cost):
    problem = books.read(shop(Products=with_column(shop()["Products"], "Carry", None, "Must"))).problem
    offers = tuple(replace(offer, fixed_cost=fixed_cost) for offer in problem.offers)
    summary = sheets_of(decide(replace(problem, offers=offers), {}))["Summary"]
    data, level = summary.charts[0].data, 0.0
    for line, (name, *parts) in zip(table(summary, "From revenue to profit"), summary.rows[data.top :], strict=True):
        start, level = (0.0, level) if name == "Profit" else (level, level + line["Amount"])
        base, *bars = (part or 0.0 for part in parts)
        ends = base + sum(bar for bar in bars if bar < 0), base + sum(bar for bar in bars if bar > 0)
        assert ends == pytest.approx(sorted((start, level))) and name == line["From revenue to profit"]
    assert (level < 0) == (fixed_cost > 40)


def test_a_sentence_is_one_cell_that_wraps():
    summary = sheets_of(work_out(books.read(shop())))["Summary"]
    row = next(
        at for at, cells in enumerate(summary.rows, start=1) if cells and str(cells[0]).startswith("Stress test")
    )
    assert summary.rows[row - 1][0].endswith("out of 10.") and any(cells.top == row for cells in summary.paragraphs)

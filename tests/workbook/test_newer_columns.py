"""A workbook without Weeks to plan may be older than a column, and so opens whatever it keeps under that header."""

import datetime

import pytest

from tests.support.books import problems, read, with_column
from tests.support.stock_input import stocked
from xlopt.workbook.schema import SPREAD, TABLES

NEWER = [
    (table.name, column.name)
    for table in TABLES.values()
    for column in table.columns
    if column.late and column is not SPREAD
]
THRESHOLDS = ["Min order value", "Free freight from"]
CELLS = [[30, 0], [1e12], ["ask", 5], ["#N/A", 5], ["=1+1"], [True], [datetime.date(2026, 1, 1)], ["$5", "5 €"], ["5%"]]


def released(**ranges):
    return stocked({"Weeks to plan": None}, **ranges)


@pytest.mark.parametrize(("table", "header"), NEWER)
@pytest.mark.sampled(6)
def test_it_opens_whatever_the_cells_hold(table, header):
    for cells in CELLS:
        assert read(released(**{table: {header: cells}})).problem, cells


@pytest.mark.parametrize(("table", "header"), NEWER)
@pytest.mark.sampled(6)
def test_it_opens_whatever_the_header_adds(table, header):
    for units in ([" (cases)"], [" (kg)"], [" (%)"], [" (days)"], ["", ""], [" (€)", " ($)"], [" (m3)", " (pallets)"]):
        tables = released()
        for unit in units:
            tables[table] = with_column(tables[table], header + unit, 5)
        assert read(tables).problem, units


@pytest.mark.parametrize("header", THRESHOLDS)
@pytest.mark.parametrize("odd", ["#N/A", "$500"])
def test_a_threshold_that_cannot_be_used_gets_a_note_and_the_others_count(header, odd):
    ranges = {"Suppliers": {header: [odd, 400]}}
    old, new = released(**ranges), stocked(**ranges)
    for tables in (old, new):
        tables["Offers"][1][tables["Offers"][0].index("Unit cost")] = "8 €"
    reading = read(old)
    first, second = (getattr(found, TABLES["Suppliers"][header].field) for found in reading.problem.suppliers)
    assert not first and second == 400
    assert [note.cell for note in reading.notes if "To make it count" in note.message] == ["F2"]
    assert problems(new)

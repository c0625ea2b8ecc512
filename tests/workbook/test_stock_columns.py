"""The columns and settings of a plan by weeks, as a buyer types them."""

import datetime

import pytest

from tests.support.books import facts, problems, read, shop
from tests.support.stock_input import START, on_order, seasons, stocked
from tests.support.untidy import changed, notes_of

NO_WEEKS = {"Weeks to plan": None}


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("On hand", 40, "stock", 40),
        ("In stock", "40 pcs", "stock", 40),
        ("SOH", 40, "stock", 40),
        ("Qty on hand", 40, "stock", 40),
        ("Safety stock", 12, "min_stock", 12),
        ("Shelf life (days)", 30, "shelf_life", 30),
        ("Shelf life (months)", 10, "shelf_life", 304),
        ("Shelf life", "1 year", "shelf_life", 365.25),
        ("Buffer %", 20, "buffer", 0.2),
        ("Forecast error", "15%", "forecast_error", 0.15),
        ("Product group", "Beans", "category", "Beans"),
    ],
)
def test_a_products_column(header, cell, field, value):
    assert getattr(read(stocked(Products={header: [cell]})).problem.products[0], field) == value


@pytest.mark.parametrize(
    ("header", "cell", "days"),
    [
        ("Lead time (days)", 10, 10),
        ("Lead time (weeks)", 3, 21),
        ("Lead time (weeks)", "10 days", 10),
        ("Lead time (working days)", 10, 14),
        ("Lead time", "2 weeks", 14),
        ("Lead time", "2w", 14),
        ("Lead time", "48 hrs", 2),
        ("Lead time", "1 month", 30.4),
        ("Lead time", (2, '0" weeks"'), 14),
        ("Delivery time", 5, 5),
    ],
)
def test_a_lead_time_is_in_days(header, cell, days):
    book = changed(stocked(Suppliers={header: []}), Suppliers={"F2": cell})
    assert read(book).problem.suppliers[0].lead_time == days


@pytest.mark.parametrize(
    ("name", "cell", "field", "value"),
    [
        ("Weeks to plan", "26 weeks", "weeks", 26),
        ("Weeks to plan", "3 months", "weeks", 13),
        ("Weeks to plan", "1 year", "weeks", 52),
        ("Order every", "14 days", "order_every", 2),
        ("Order every (weeks)", 2, "order_every", 2),
        ("Leftover value", "100%", "leftover_value", 1),
        ("Holding cost", "25% per year", "holding_cost", 0.25),
        ("Plan starts", START, "plan_starts", START),
        ("Plan starts", "Mon 4 Jan 2027", "plan_starts", START),
        ("Plan starts", "04.01.2027", "plan_starts", START),
        ("Plan starts", 46391, "plan_starts", START),
    ],
)
def test_a_setting(name, cell, field, value):
    assert getattr(read(stocked({name: cell})).problem.settings, field) == value


@pytest.mark.parametrize(
    ("settings", "start"),
    [
        ({"Weeks to plan": 0}, "B2: Weeks to plan is 0, and must be at least 1"),
        ({"Weeks to plan": 53}, "B2: Weeks to plan is 53, and must be at most 52"),
        ({"Weeks to plan": 2.5}, "B2: Weeks to plan is 2.5. Type a whole number of weeks"),
        ({"Order every": "10 days"}, "B3: Order every is 1.42857142857. Type a whole number of weeks"),
        ({"Service level": 0.49}, "B3: Service level is 49%, and must be at least 50%"),
        ({"Service level": 1}, "B3: Service level is 100%, and must be below 100%"),
        ({"Leftover value": 1.01}, "B3: Leftover value is 101%, and must be at most 100%"),
        ({"Buffer": 20}, "B3: Buffer is 2000%, and must be at most 500%. For 20%, type 20%"),
        ({"Plan starts": "04/01/2027"}, 'B3: Plan starts is the text "04/01/2027", which can be two dates'),
        ({"Plan starts": "soon"}, 'B3: Plan starts is "soon". Type a date'),
    ],
)
def test_a_setting_that_makes_no_sense(settings, start):
    (found,) = problems(stocked(settings))
    assert found.startswith(f"Settings!{start}")


@pytest.mark.parametrize(
    ("ranges", "start"),
    [
        ({"Products": {"Stock": [5, "lots"]}}, 'Products!C3: Stock is "lots"'),
        ({"Products": {"Stock (cases)": [5]}}, 'Products!C1: The column "Stock (cases)" cannot be read'),
        ({"Products": {"On hand (cases)": [5]}}, 'Products!C1: The column "On hand (cases)" cannot be read'),
        ({"Products": {"Min stock": [-1]}}, "Products!C2: Min stock is -1, and cannot be negative"),
        ({"Suppliers": {"Lead time": ["soon"]}}, 'Suppliers!F2: Lead time is "soon"'),
        ({"Suppliers": {"Lead time": ["2-3 weeks", "-"]}}, 'Suppliers!F2: Lead time is "2-3 weeks"'),
    ],
)
def test_a_cell_that_makes_no_sense(ranges, start):
    (found,) = problems(stocked(**ranges))
    assert found.startswith(start)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Stock", ["Yes", "No"]),
        ("Stock (€)", [99]),
        ("Shelf life", [datetime.date(2027, 5, 1)]),
        ("Buffer (days)", [3]),
    ],
)
def test_a_column_of_other_things_stays_the_buyers_own(header, cells):
    reading = read(stocked(Products={header: cells}))
    assert facts(reading) == facts(read(stocked())) and "taken to be your own" in str(reading.notes[0])


@pytest.mark.parametrize(
    ("ranges", "start"),
    [
        ({"Products": {"Shelf life": [7, 3]}}, "Products!C3: Shelf life is under 7 days"),
        ({"Products": {"Buffer": [2]}}, "Products!C2: Buffer is 200%. If 2% is meant"),
        ({"settings": {"Holding cost": 20}}, "Settings!B3: Holding cost is 2000%. If 20% is meant"),
        ({"Products": {"Open orders": [5]}}, 'Products!C1: "Open orders" is not read here. List open orders in'),
        ({"Offers": {"Lead time (days)": [5]}}, 'Offers!E1: "Lead time (days)" is not read here. To use it, move it'),
        (
            {"Offers": shop()["Offers"][:4], "Products": {"Stock": [1, 2, 3]}},
            "Products!C4: This Stock is ignored, since the product has no offer.",
        ),
    ],
)
def test_a_note(ranges, start):
    assert [note for note in notes_of(stocked(**ranges)) if note.startswith(start)]


def test_negative_stock_counts_as_0():
    reading = read(stocked(Products={"Stock": [-4, 9, -1]}))
    assert [product.stock for product in reading.problem.products] == [0, 9, 0]
    assert list(map(str, reading.notes)) == ["Products!C2: Stock is negative, and counts as 0. The same goes for C4."]


@pytest.mark.parametrize(
    ("days", "ending"),
    [
        (63, None),
        (64, "leaves only 3 weeks to sell in. Set Weeks to plan to 14 or more."),
        (90, "ends after the plan does, so nothing can be ordered there. Set Weeks to plan to 17 or more."),
        (343, "That would take 53 weeks to plan, which is more than a plan can have."),
    ],
)
def test_a_long_lead_time_gets_the_weeks_that_would_do(days, ending):
    notes = notes_of(stocked(Suppliers={"Lead time": [0, days]}))
    assert [note.startswith("Suppliers!F3") and note.endswith(ending) for note in notes] == [True] * bool(ending)


def test_without_weeks_to_plan_nothing_on_stock_is_read_and_one_note_names_it():
    tables = stocked(
        NO_WEEKS | {"Service level": 7, "Buffer": None},
        Products={"On hand": ["lots", -3], "Min stock": [], "Volume": ["large"]},
        Suppliers={"Lead time": ["#N/A"]},
        OnOrder=on_order(["Unknown", -1, "then"]),
        Seasons=seasons(),
    )
    reading = read(tables)
    assert facts(reading) == facts(read(shop(Settings=None)))
    assert list(map(str, reading.notes)) == [
        "Products!C1: Stock is planned only with the setting Weeks to plan, so these were not used: "
        '"On hand" in Products, "Lead time" in Suppliers, the range OnOrder, the setting Service level.',
        'Products!E1: These columns were not used. In Products: "Volume".',
    ]


def test_a_range_of_the_buyers_own_may_be_called_seasons():
    assert notes_of(shop(Seasons=[["Name", "From"], ["Summer", "June"]])) == []


def test_an_override_turns_stock_on_and_off():
    on = read(stocked(NO_WEEKS, Products={"Stock": [5]}), **{"Weeks to plan": "4"}).problem
    off = read(stocked(Products={"Stock": ["lots"]}), **{"Weeks to plan": ""}).problem
    assert (on.settings.weeks, on.products[0].stock, off.settings.weeks) == (4, 5, 0)


@pytest.mark.parametrize(
    ("settings", "size", "note"),
    [
        ({}, 1200, ""),
        ({"Sizes cover": "26 weeks"}, 600, ""),
        ({"Sizes cover": "1 month"}, 3592, ""),
        ({"Sizes cover": "1 period"}, 15600, "Settings!B3: The periods of Sizes cover count as weeks."),
        ({"Sizes cover": "26 weeks", "Periods to plan": 2}, 600, "Settings!B4: Periods to plan is not used"),
    ],
)
def test_sizes_are_scaled_to_the_weeks(settings, size, note):
    reading = read(stocked(settings))
    assert (reading.problem.sizes[0], str(reading.problem.settings.span)) == (size, "13 weeks")
    assert [str(found).startswith(note) for found in reading.notes] == [True] * bool(note)

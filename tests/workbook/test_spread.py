"""Spreads, as they are read."""

import pytest

from tests.support.books import problems, read, shop, with_column
from tests.support.untidy import changed, notes_of, same


def with_spreads(*values, header="Spread", **tables):
    return shop(Segments=with_column(shop()["Segments"], header, *values), **tables)


def settings(*rows):
    return [*shop()["Settings"], *rows]


def test_the_setting_fills_blank_cells_and_zeros():
    assert read(with_spreads(0.5, 0, None), Spread=0.25).problem.spreads.tolist() == [0.5, 0.25, 0.25]
    assert read(with_spreads(0, None, "-")).problem.spreads is None


@pytest.mark.parametrize(
    ("header", "values"), [("Spread", ["wide", 2]), ("Spread %", [5, 5, 5]), ("Spreads", [1, 1, 1])]
)
def test_an_older_workbooks_own_column_stays_its_own(header, values):
    tables = with_spreads(*values, header=header)
    same(tables, f'In Segments: "{header}"')
    assert read(tables).problem.spreads is None


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (with_spreads(0.5, None, 1), "Segments!C3: Spread is missing"),
        (with_spreads(0.5, -1, 1), "Segments!C3: Spread is -1"),
        (with_spreads(1, 1, 1, Settings=settings(["Safety margin", 0.1])), "Settings!B4: A Safety margin cannot"),
        (
            shop(Settings=settings(["Spread", "AUTO"])),
            "Settings!B4: Spread = auto needs a segment for each of at least 20",
        ),
        (shop(Settings=settings(["Spread", "wide"])), "Settings!B4: Spread is"),
        (
            changed(ReservationPrices={"C4": -1}),
            "ReservationPrices!C4: Reservation price is -1, and cannot be negative",
        ),
    ],
)
def test_bad_input_has_its_cell(tables, expected):
    (found,) = problems(tables)
    assert found.startswith(expected)


def test_auto_needs_blank_cells():
    assert problems(with_spreads(None, 1, Settings=settings(["Spread", "auto"])))[0].startswith(
        "Segments!C3: The setting"
    )


def test_a_change_moves_a_negative_price_by_a_share_of_its_size():
    rows = [["Scenario", "Table", "Column", "Change"], ["Up", "ReservationPrices", "All", 0.1]]
    reading = read(changed(with_spreads(1, 1, 1, Scenarios=rows), ReservationPrices={"B2": -2}))
    assert reading.scenarios["Up"].reservation_prices[0, :2].tolist() == [-1.8, 11]


def test_what_a_spread_skips_or_changes_gets_a_note():
    products = with_column(shop()["Products"], "Current price", None, None, 9)
    tables = with_spreads(
        1, 1, 1, Offers=shop()["Offers"][:4], Products=products, Settings=settings(["Use safer plan", "Yes"])
    )
    skipped, stays = notes_of(tables)
    assert skipped.startswith("Settings!B4: Use safer plan is skipped") and "as if it were a rival's" in stays
    assert read(tables).problem.rival_prices == {2: 9}

"""Doubtful input is read as typed, with a note that names its cell."""

import pytest
from openpyxl.styles import Font

from tests.support.books import fill, read, shop, with_column
from tests.support.untidy import changed, notes_of, same


@pytest.mark.parametrize(
    ("name", "column", "cell"),
    [("Products", "Max price", "C3"), ("Offers", "Max order", "E3"), ("Products", "Current price", "C3")],
)
def test_a_zero_that_may_mean_none(name, column, cell):
    reading = read(shop(**{name: with_column(shop()[name], column, None, 0, 0)}))
    (note,) = map(str, reading.notes)
    assert note.startswith(f"{name}!{cell}: {column} is 0") and note.endswith(f"The same goes for {cell[0]}4.")
    assert getattr(getattr(reading.problem, name.lower())[1], column.lower().replace(" ", "_")) == 0


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"Offers": {"C5": 0}}, "Offers!C5: Unit cost is 0"),
        ({"Discounts": {"D2": "0,00"}}, "Discounts!D2: Unit cost is 0"),
        ({"Suppliers": {"E2": 0}}, "Suppliers!E2: LTL rate is 0, so that freight is free"),
        ({"Settings": {"A2": "Budget", "B2": 0}}, "Settings!B2: Budget is 0"),
        ({"Rebates": {"C2": 0.5}}, "Rebates!C2: Rebate is 50%. If 0.5% is meant"),
    ],
)
def test_other_doubts(cells, expected):
    (note,) = notes_of(changed(**cells))
    assert note.startswith(expected)


def test_what_is_plainly_meant_gets_no_note():
    assert notes_of(changed(shop(Discounts=None), Offers={f"C{row}": 0 for row in range(2, 6)})) == []
    assert notes_of(changed(Rebates={"C2": (0.5, "0%")}, Suppliers={"E3": 0})) == []


def test_struck_out_cells():
    book = fill(shop())
    book["Offers"]["C3"].font = book["Offers"]["A5"].font = book["Offers"]["F2"].font = Font(strike=True)
    book["Products"]["A2"].font = Font(strike=False, bold=True)
    same(book, "Offers!C3: Struck-out cells were read like any other, in rows 3 and 5.")
    assert len(notes_of(book)) == 1

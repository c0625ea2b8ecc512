"""Min order value and Free freight from, as a buyer types them and reads of them."""

import datetime

import pytest

import xlopt
from tests.support import books


def shop(*columns, carry=None, **settings):
    """100 people pay 10 for what costs 6, and freight is 1 a unit. So the plain profit is 300."""
    headers, values = zip(*columns) if columns else ((), ())
    return {
        "Segments": [["Segment", "Size"], ["All", 100]],
        "ReservationPrices": [["Product", "All"], ["Tea", 10]],
        "Offers": [["Product", "Supplier", "Unit cost"], ["Tea", "Acme", 6]],
        "Products": [["Product", "Weight", "Carry"], ["Tea", 1, carry]],
        "Suppliers": [["Supplier", "LTL rate", *headers], ["Acme", 1, *values]],
        "Settings": [["Setting", "Value"], *([name.replace("_", " "), value] for name, value in settings.items())],
    }


@pytest.fixture
def solved(tmp_path):
    return lambda tables: xlopt.solve(books.save(tables, tmp_path / "book.xlsx"))


@pytest.mark.parametrize(
    ("columns", "settings", "profit", "units"),
    [
        ([("Min order value", 600)], {}, 300, [100]),
        ([("Min order value", 660)], {}, 230, [110]),
        ([("Min order value", 900)], {}, 0, []),
        ([("Min order value", 999_999_999)], {}, 0, []),
        ([("Free freight from", 600)], {}, 400, [100]),
        ([("Free freight from", 0)], {}, 400, [100]),
        ([("Free freight from", 660)], {}, 300, [100]),
        ([("Free freight from", 660)], {"Overbuy": "Yes"}, 340, [110]),
        ([("Free freight from", 999_999_999)], {"Overbuy": "Yes"}, 300, [100]),
        ([("Min order value", 1), ("Free freight from", 660)], {}, 340, [110]),
        ([("MOV", "660 €")], {}, 230, [110]),
        ([("Minimum order value (€)", 660), ("Free shipping over", 660)], {}, 340, [110]),
    ],
)
def test_a_worked_example(solved, columns, settings, profit, units):
    result = solved(shop(*columns, **settings))
    assert result.profit == pytest.approx(profit) and list(result.orders["quantity"]) == units


@pytest.mark.parametrize("header", ["Min order value", "Free freight from"])
@pytest.mark.parametrize("value", ["ask the rep", "2 pallets", True, datetime.date(2026, 1, 1)])
def test_a_column_of_other_things_stays_the_buyers_own(solved, header, value):
    result = solved(shop((header, value)))
    assert result.profit == 300 and f"your own, and not as {header}" in str(result.to_dict()["notes"])


def test_a_header_that_is_nearly_ours_gets_a_note_and_a_negative_amount_an_error(solved):
    result = solved(shop(("Min order valeu", 660)))
    assert result.profit == 300 and 'If it is meant as "Min order value"' in str(
        result.to_dict()["notes"][0]["message"]
    )
    assert books.problems(shop(("Min order value", -5)))[0].startswith("Suppliers!C2")


def test_the_buyer_is_told_of_the_terms_and_of_the_units_that_reach_them(solved, tmp_path):
    result = solved(shop(("Min order value", 630), ("Free freight from", 660)))
    result.save(tmp_path / "solved.xlsx")
    sheets = books.values((tmp_path / "solved.xlsx").read_bytes())
    assert "Terms in force: Min order value (Acme 630.00); Free freight from (Acme 660.00)." in str(sheets["Summary"])
    assert "its Min order value and free freight only with goods for 60.00" in str(sheets["Summary"])
    assert "Freight is free, since the order reaches 660.00." in str(sheets["PO Acme"])


def test_negotiation_says_how_far_free_freight_is(solved):
    (found,) = solved(shop(("Free freight from", 720), Negotiation="Yes")).to_dict()["negotiation"]["thresholds"]
    assert (found["kind"], found["units"], found["gain_if_granted"]) == ("free_freight", 20, 100)
    assert found["gain_if_bought"] == pytest.approx(100 - 20 * 6)


def test_the_stress_test_keeps_to_the_min_order_value(solved):
    tables = shop(("Min order value", 1200), Price_uncertainty=0.02)
    tables["Segments"].append(["Keen", 100])
    tables["ReservationPrices"] = [["Product", "All", "Keen"], ["Tea", 10, 12]]
    # When the first segment stays away, 200 units are still bought and shipped, and 100 are sold.
    assert solved(tables).to_dict()["stress_test"]["p5"] == pytest.approx(100 * 10 - 200 * 7)


def test_a_conflict_names_the_suppliers_cell(solved):
    with pytest.raises(xlopt.NoPlanError) as caught:
        solved(shop(("Min order value", 900), carry="Must", Budget=700))
    assert {(problem.sheet, problem.cell) for problem in caught.value.problems[1:]} == {
        ("Products", "C2"),
        ("Suppliers", "C2"),
        ("Settings", "B2"),
    }

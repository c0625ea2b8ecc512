"""A code that kept the apostrophe with which Excel marks text."""

import pytest

import xlopt
from tests.support.books import problems, read, shop
from tests.support.sales import sales

EAN = "4006381333931"


def tables(listed, offered, **others):
    return (
        shop(
            Segments=[["Segment", "Size"], [offered, 10]],
            ReservationPrices=[["Product", listed], [listed, 9]],
            Offers=[["Product", "Supplier", "Unit cost"], [offered, offered, 5]],
            Suppliers=[["Supplier", "Fixed cost"], [listed, 1]],
            Scenarios=[
                ["Scenario", "Table", "Row", "Column", "Value"],
                ["Up", "Offers", f"{offered} / {offered}", "Unit cost", 6],
            ],
            **dict.fromkeys(("Discounts", "Products", "Rebates")),
        )
        | others
    )


@pytest.mark.parametrize(
    "pair",
    [(f"'{EAN}", int(EAN)), (f"’{EAN}", EAN), ("'00123", 123), ("'AB-12", "ab-12"), ("'Nduja", "Nduja")],
    ids=str,
)
def test_it_matches_on_either_side(pair):
    for listed, offered in (pair, pair[::-1]):
        reading = read(tables(listed, offered))
        assert [product.name for product in reading.problem.products] == [str(listed)]
        assert [offer.unit_cost for offer in reading.scenarios["Up"].offers] == [6]


def test_a_code_with_and_without_it_is_a_repeat():
    (found,) = problems(tables(EAN, EAN, Suppliers=[["Supplier", "Fixed cost"], [EAN, 1], [f"'{EAN}", 2]]))
    assert "appears twice" in found


def test_sales_with_and_without_it_are_one_product():
    history = sales(weeks=4).replace({"Filter": EAN})
    early = history["Period"] == history["Period"].min()
    history.loc[early, ["Product", "Store"]] = "'" + history.loc[early, ["Product", "Store"]]
    found = xlopt.estimate(history)
    assert list(found.products["Product"]) == [EAN, "Café crème", "Mocha"] and found.notes == []

"""Volume and Truck volume, which count for a single order too."""

import pytest

from tests.support.books import problems, read
from tests.support.stock_input import stocked, what_if


def shop(products, suppliers, **ranges):
    """Acme has trucks, and sells the first two products."""
    return stocked({"Weeks to plan": None}, Products=products, Suppliers=suppliers, **ranges)


@pytest.mark.parametrize(
    ("products", "suppliers", "volumes", "room"),
    [
        ({"Volume": [0.5, 0]}, {"Truck volume": [30]}, [0.5, 0], 30),
        ({"Volume (pallets)": [0.5, 1]}, {"Truck volume": ["33 pallets"]}, [0.5, 1], 33),
        ({"m3": [0.5, 1]}, {"Truck volume": [30]}, [0.5, 1], 30),
        ({"Volume (l)": [500, "2 m³"]}, {"Truck volume (m3)": [30]}, [0.5, 2], 30),
    ],
)
def test_volumes_are_read_in_one_measure(products, suppliers, volumes, room):
    problem = read(shop(products, suppliers)).problem
    assert [product.volume for product in problem.products[:2]] == volumes
    assert problem.suppliers[0].truck_volume == room


@pytest.mark.parametrize(
    ("products", "suppliers", "start"),
    [
        ({"Volume": [1]}, {"Truck volume": [30]}, 'Products!C3: "Filter" needs a Volume in Products'),
        ({"Volume": [1, "big"]}, {"Truck volume": [30]}, 'Products!C3: Volume is "big"'),
        ({"CBM": [1, 1]}, {"Truck volume (pallets)": [30]}, "Suppliers!F2: Volumes are given in m³ and pallet"),
        ({"Volume": ["750 ml", "500 ml"]}, {"Truck volume": [30]}, "Suppliers!F2: Truck volume has no unit here"),
    ],
)
def test_volumes_that_make_no_sense(products, suppliers, start):
    (found,) = problems(shop(products, suppliers))
    assert found.startswith(start)


def test_a_column_of_the_buyers_own_about_trucks_is_not_read():
    for suppliers in ({"Truck volume": ["large"]}, {"Pallets per truck": [33]}):
        reading = read(shop({}, suppliers))
        assert reading.problem.suppliers[0].truck_volume is None and reading.notes[0].cell == "F1"


def test_volumes_are_read_for_a_scenario_that_needs_them():
    edits = what_if(["Suppliers", "Acme", "Truck volume", 30])
    edited = read(shop({"Volume": [0.5, 1]}, {}, Scenarios=edits)).scenarios["A"]
    assert (edited.suppliers[0].truck_volume, edited.products[0].volume) == (30, 0.5)


@pytest.mark.parametrize(
    ("products", "room", "cell", "advice"),
    [
        ({}, [30], "F2", "fill in a Volume in Products for each of its products."),
        ({"Volume": [None, None, "750 ml"]}, [30], "F2", "fill in a Volume in Products for each of its products."),
        ({}, [None, 30], "F3", "fill in its Truck capacity and Truck rate, and a Volume"),
        ({"Volume": [1, 1, 1]}, [None, 30], "F3", "fill in its Truck capacity and Truck rate"),
        ({"Volume": [1, "big", -1]}, [None, 30], "F3", "fill in its Truck capacity and Truck rate"),
    ],
)
def test_a_truck_volume_that_nothing_goes_with_stays_the_buyers_own(products, room, cell, advice):
    reading = read(shop(products, {"Truck volume": room}))
    assert reading.problem.suppliers == read(shop({}, {})).problem.suppliers
    (note,) = [note for note in reading.notes if note.sheet == "Suppliers"]
    assert note.cell == cell and advice in note.message


def test_one_suppliers_truck_volume_counts_beside_one_that_does_not():
    problem = read(shop({"Volume": [1, 1]}, {"Truck volume": [30, 20]})).problem
    assert [supplier.truck_volume for supplier in problem.suppliers] == [30, None]


def test_a_scenario_may_make_a_truck_volume_count():
    reading = read(shop({}, {"Truck volume": [30]}, Scenarios=what_if(["Products", None, "Volume", 1])))
    assert [found.suppliers[0].truck_volume for found in (reading.problem, reading.scenarios["A"])] == [None, 30]


@pytest.mark.parametrize(("row", "need"), [(1, "needs a Volume"), (2, "needs a Truck capacity")])
def test_a_scenarios_truck_volume_is_never_the_buyers_own(row, need):
    supplier = shop({}, {})["Suppliers"][row][0]
    found = problems(shop({}, {}, Scenarios=what_if(["Suppliers", supplier, "Truck volume", 30])))
    assert need in found[0]

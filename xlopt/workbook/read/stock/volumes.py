"""What a Truck volume needs: a Truck capacity, a Volume for each product, and one measure for them all."""

from dataclasses import replace

from xlopt.tables.findings import Findings
from xlopt.tables.text import listed
from xlopt.tables.units import VOLUMES
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.schema import TRUCK_VOLUME, VOLUME

_CUBIC_METRES = {"m³": 1.0, "litre": 1e-3, "ml": 1e-6, "ft³": 0.3048**3}
_OF_TRUCKS = ("m³", "ft³", "pallet")  # a bare number may be in one of these. Litres are as often a bottle's contents.
_COLUMNS = {"Products": VOLUME.name, "Suppliers": TRUCK_VOLUME.name}


def without_idle_truck_volumes(tables: Tables, findings: Findings) -> Tables:
    """Clear, with a note, each Truck volume that has no truck or no Volume to go with it.

    A workbook from before that column may have one of its own. What a scenario sets is ours, and is checked instead.
    """
    if not {"Suppliers", "Offers", "Products"} <= tables.keys():
        return tables
    with_volume = {row.values.get("Product") for row in tables["Products"] if row.filled(VOLUME.name)}
    measured = {_supplier(offer) for offer in tables["Offers"] if offer.values.get("Product") in with_volume}
    suppliers = []
    for row in tables["Suppliers"]:
        is_typed = TRUCK_VOLUME.name in row.values and TRUCK_VOLUME.name not in row.edited
        if is_typed and (lacking := _lacking(row, measured)):
            place = row.place(TRUCK_VOLUME.name)
            message = f'The Truck volume of "{_supplier(row)}" is taken to be your own, and was not used.'
            findings.note(place, f"{message} To make it count, fill in {lacking}.")
            row = row.with_value(TRUCK_VOLUME.name, None, place)
        suppliers.append(row)
    return tables | {"Suppliers": suppliers}


def _lacking(supplier: Row, measured: set[str]) -> str:
    truck = [] if supplier.filled("Truck capacity") else ["its Truck capacity and Truck rate"]
    volumes = [] if _supplier(supplier) in measured else ["a Volume in Products for each of its products"]
    return ", and ".join(truck + volumes)


def check_truck_volumes(tables: Tables, findings: Findings) -> None:
    """Report each Truck volume without a Truck capacity, and each product that it needs the Volume of."""
    by_volume = set()
    for row in (row for row in tables.get("Suppliers", []) if TRUCK_VOLUME.name in row.values):
        if row.filled("Truck capacity"):
            by_volume.add(row.values.get("Supplier"))
        else:
            message = "Truck volume needs a Truck capacity and a Truck rate. Fill them in, or clear Truck volume."
            findings.fault(row.place(TRUCK_VOLUME.name), message)
    if not by_volume or "Products" not in tables:
        return
    products = {row.values.get("Product"): row for row in tables["Products"]}
    offers = {row.values.get("Product"): row for row in tables.get("Offers", []) if _supplier(row) in by_volume}
    for name, offer in offers.items():
        row = products.get(name, Row({}))
        may_be_misspelt = name not in products and None in products  # which is reported already
        if name and not row.filled(VOLUME.name) and not may_be_misspelt:
            place = row.place(VOLUME.name) if row.positions else offer.place("Product")
            message = f'"{name}" needs a Volume in Products, since "{_supplier(offer)}" has a Truck volume.'
            findings.fault(place, f"{message} It may be 0.")


def _supplier(row: Row) -> str:
    return row.values.get("Supplier", "")


def _measure(row: Row, column: str) -> str:
    measure = row.unit(column).of
    return measure if measure in VOLUMES else ""


def in_one_volume(tables: Tables, findings: Findings) -> Tables:
    """Return the tables with volumes in several measures converted to cubic metres. A lone measure is left alone."""
    cells = [(row, name) for table, name in _COLUMNS.items() for row in tables.get(table, []) if row.values.get(name)]
    given = [cell for cell in cells if _measure(*cell)]
    bare = [cell for cell in cells if not _measure(*cell)]
    measures = list(dict.fromkeys(_measure(*cell) for cell in given))
    if not given or all(name == VOLUME.name for _, name in cells):  # without a truck they count for nothing
        return tables
    if len(measures) > 1 and "pallet" in measures:
        row, name = next(cell for cell in given if _measure(*cell) == "pallet")
        message = f"Volumes are given in {listed(measures)}, which cannot be converted. Use one measure throughout."
        findings.fault(row.place(name), message)
    elif bare and (len(measures) > 1 or measures[0] not in _OF_TRUCKS):
        row, name = bare[0]
        message = f"{name} has no unit here, while other volumes are in {listed(measures)}. Give it one."
        findings.fault(row.place(name), message)
    elif len(measures) > 1:
        row, name = next(cell for cell in given if _measure(*cell) != "m³")
        findings.note(row.place(name), f"Volumes in {listed(measures)} were all converted to m³.")
        present = {table: name for table, name in _COLUMNS.items() if table in tables}
        return tables | {table: [_converted(row, name) for row in tables[table]] for table, name in present.items()}
    return tables


def _converted(row: Row, column: str) -> Row:
    if not row.values.get(column):
        return row
    volume = row.values[column] * _CUBIC_METRES[_measure(row, column)]
    return replace(row, values=row.values | {column: float(f"{volume:.14g}")})
